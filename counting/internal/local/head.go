package local

import (
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/focount/focount/internal/logic"
)

// maxPermuted is the largest {} head whose orderings are all tried.
const maxPermuted = 5

// solutions returns a polynomial in numbers that is a multiple of the count of q, and that multiple.
func (a *algebra) solutions(q *logic.Query, symmetric bool) (p poly, multiple num) {
	var s scope
	p, multiple = truthValue(true), integer(1)
	for i, v := range q.Head {
		var domain poly
		s, domain = a.declare(s, v)
		p, multiple = a.times(p, domain), multiple.times(integer(1<<v.Sort()))
		if q.Unordered {
			multiple = multiple.times(integer(i + 1))
		}
	}
	if symmetric || !q.Unordered {
		p = a.restrict(p, literal{Formula: q.Body}, s)
	} else {
		p = a.minus(p, a.unsatisfied(p, q, s))
	}
	if q.Unordered {
		p = a.distinct(p, q.Head, s)
	}
	return a.sum(p, below(s.next)), multiple
}

// unsatisfied restricts p to the tuples of which no ordering satisfies the body.
func (a *algebra) unsatisfied(p poly, q *logic.Query, s scope) poly {
	k := len(q.Head)
	if k > maxPermuted {
		must(errTooLarge)
	}
	numbers, seen := newShapes(), map[int]bool{}
	for _, order := range combin.Permutations(k, k) {
		shape := numbers.of(q.Body, func(v logic.Var) int { return order[v.Number()] })
		if seen[shape] {
			continue
		}
		seen[shape] = true
		reordered := s
		for i, v := range q.Head {
			reordered = reordered.with(v, s.points[q.Head[order[i]]])
		}
		p = a.minus(p, a.restrict(p, literal{Formula: q.Body}, reordered))
	}
	return p
}

// embeddings is solutions for a rigid conjunction, which needs no reordering:
// each set has as many solutions as there are symmetries.
func (a *algebra) embeddings(j conjunction) (p poly, multiple num) {
	var (
		s    scope
		free []logic.Var
	)
	p, multiple = truthValue(true), integer(len(j.group))
	for _, v := range j.variables {
		if j.ends[v] == nil {
			var domain poly
			s, domain = a.declare(s, v)
			p, multiple, free = a.times(p, domain), multiple.times(integer(1<<v.Sort())), append(free, v)
		}
	}
	for _, v := range j.variables {
		if ends := j.ends[v]; ends != nil {
			s = s.with(v, [2]point{s.points[ends[0]][0], s.points[ends[1]][0]})
			p = a.times(p, a.domain(v, s))
		}
	}
	return a.sum(a.distinct(a.restrictAll(p, slices.Clone(j.parts), s), free, s), below(s.next)), multiple
}

// distinct restricts p to where variables of one sort all differ.
func (a *algebra) distinct(p poly, variables []logic.Var, s scope) poly {
	for i, u := range variables {
		for _, v := range variables[:i] {
			p = a.minus(p, a.times(p, a.identical(v.Sort(), s.points[u], s.points[v])))
		}
	}
	return p
}
