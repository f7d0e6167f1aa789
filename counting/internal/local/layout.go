package local

import "slices"

// newTerm lays out the loops of a term.
func (a *algebra) newTerm(factors []factor, arity, size int) *term {
	t := &term{order: size, factors: factors, columns: make([][]*atom, size), links: make([][]link, size)}
	var guided []factor
	guided, t.copies = a.orient(factors, below(size)&^below(arity))
	switch arity {
	case 0:
		t.anchor = bestAnchor(factors, size)
		guided = a.guide(guided, only(t.anchor), 0)
	case 1:
		guided = a.guide(guided, only(0), 1)
	default:
		for v := range variable(arity) {
			guided = a.guide(guided, below(arity)&^only(v), arity)
		}
	}
	for _, f := range guided {
		if f.arity == 1 {
			t.columns[f.slots[0]] = append(t.columns[f.slots[0]], f.atom)
			continue
		}
		l := link{f, f.variables(), f.kind == edgeAtom && f.marked == nil}
		for _, v := range f.args() {
			t.links[v] = append(t.links[v], l)
		}
		if f.arity > 2 {
			t.wide = append(t.wide, l)
		}
	}
	t.touches = touching(guided)
	return t
}

// orient puts in increasing order the summed variables that are adjacent and
// interchangeable. It returns how many tuples each one that is left stands for.
func (a *algebra) orient(factors []factor, over varSet) (oriented []factor, copies num) {
	oriented, copies = slices.Clone(factors), integer(1)
	var earlier [maxVariables]varSet
	for i, f := range factors {
		if f.kind != edgeAtom || f.variables()&^over != 0 {
			continue
		}
		u, v, swap := f.slots[0], f.slots[1], identity()
		swap[u], swap[v] = v, u
		if slices.Equal(renamedFactors(factors, &swap), factors) {
			earlier[v] |= only(u)
			oriented[i].atom = a.intern(edgeAtom, string(appendInts([]byte{'<'}, int64(f.id))), func() *atom {
				return &atom{arity: 2, radius: 1, indicator: true, marked: f.marked, ascending: true}
			})
		}
	}
	for _, twins := range earlier {
		copies = copies.times(integer(twins.size() + 1))
	}
	return oriented, copies
}

// closure returns the variables that can be bound, starting from some: a link
// lists the values of an argument once all its others are bound.
func closure(factors []factor, bound varSet) varSet {
	for before := varSet(0); before != bound; {
		before = bound
		for i := range factors {
			if open := factors[i].variables() &^ bound; factors[i].arity > 1 && open.size() == 1 {
				bound |= open
			}
		}
	}
	return bound
}

// guide adds distance bounds, which wide links imply, until every variable can
// be bound from the given ones. Each has an end that is summed over.
func (a *algebra) guide(factors []factor, bound varSet, arity int) []factor {
	for {
		bound = closure(factors, bound)
		var tightest *factor
		for i := range factors {
			over := factors[i].variables()
			if over&bound != 0 && over&^bound != 0 && (tightest == nil || factors[i].radius < tightest.radius) {
				tightest = &factors[i]
			}
		}
		if tightest == nil {
			return factors
		}
		over := tightest.variables()
		factors = append(factors, apply(a.nearness(tightest.radius), (over&bound).first(), (over&^bound&^below(arity)).first()))
	}
}

// bestAnchor prefers a variable that needs no guide, then one with a label, then one with many links.
func bestAnchor(factors []factor, size int) variable {
	merit := func(v variable) int {
		merit := 1000 * closure(factors, only(v)).size()
		for _, f := range factors {
			if f.kind == labelAtom && f.slots[0] == v {
				merit += 30
			} else if f.arity > 1 && f.variables().has(v) {
				merit++
			}
		}
		return merit
	}
	return slices.MaxFunc(below(size).members(), func(u, v variable) int { return merit(u) - merit(v) })
}
