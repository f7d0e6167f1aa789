package local

import (
	"maps"
	"slices"

	"github.com/focount/focount/internal/logic"
)

// edgeAround returns an edge of which every witness of a quantifier is an end.
func edgeAround(f *logic.Formula) (logic.Var, bool) {
	for _, l := range (literal{Formula: f.Kids[0]}).conjuncts() {
		if l.Op == logic.Inc && !l.negated && l.B == f.A {
			return l.A, true
		}
	}
	return 0, false
}

// restrictExists is restrict for a quantifier. The ends of an edge are tried, not counted.
func (a *algebra) restrictExists(p poly, f *logic.Formula, s scope) poly {
	edge, found := edgeAround(f)
	if !found {
		return a.times(p, a.exists(f, s))
	}
	body, ends := literal{Formula: f.Kids[0]}, s.points[edge]
	first, second := s.with(f.A, [2]point{ends[0], ends[0]}), s.with(f.A, [2]point{ends[1], ends[1]})
	switch f.N {
	case 1:
		return a.minus(p, a.restrict(a.restrict(p, body.not(), first), body.not(), second))
	case 2:
		return a.restrict(a.restrict(p, body, first), body, second)
	}
	return nil
}

// witnesses declares the variable of a quantifier and restricts p to its body.
// Where any one witness will do, so will any one tuple of witnesses: wide
// quantifiers just inside are then declared too, which spares their links.
// It also returns the first unused variable.
func (a *algebra) witnesses(p poly, f *logic.Formula, s scope) (poly, int) {
	s, domain := a.declare(s, f.A)
	var kept, pulled []literal
	for _, l := range (literal{Formula: f.Kids[0]}).conjuncts() {
		if f.N == 1 && isPlainExists(l) && s.width(l.Formula) > 2 {
			pulled = append(pulled, l)
		} else {
			kept = append(kept, l)
		}
	}
	p = a.restrictAll(a.times(p, domain), kept, s)
	for _, l := range pulled {
		p, s.next = a.witnesses(p, l.Formula, s)
	}
	return p, s.next
}

func isPlainExists(l literal) bool {
	if l.Op != logic.Exists || l.negated || l.N > 1 {
		return false
	}
	_, isEnd := edgeAround(l.Formula)
	return !isEnd
}

// width returns how many variables of the algebra are free in f.
func (s scope) width(f *logic.Formula) int {
	var free varSet
	for _, v := range f.Free {
		for _, p := range s.points[v] {
			if p >= 0 {
				free |= only(variable(p))
			}
		}
	}
	return free.size()
}

// exists returns the indicator of a quantifier: its witnesses, counted and compared.
func (a *algebra) exists(f *logic.Formula, s scope) poly {
	values := appendInts(nil, int64(s.next))
	for _, v := range f.Free {
		values = appendInts(values, int64(s.points[v][0]), int64(s.points[v][1]))
	}
	key := instance{f, string(values)}
	if known, found := a.lowered[key]; found {
		return known
	}
	if f.N > a.size(f.A.Sort()) {
		return nil
	}
	tuples, next := a.witnesses(truthValue(true), f, s)
	witnesses := a.ground(a.sum(tuples, below(next)&^below(s.next)))
	least := int64(f.N) << f.A.Sort()
	result, found := a.byGiants(f, s, witnesses, least)
	if !found {
		result = a.atLeast(witnesses, least)
	}
	a.lowered[key] = result
	return result
}

// byGiants spares a wide link where a quantifier is decided unless one of its
// variables is a giant, as when a few vertices are to dominate the graph. Each
// giant is then put in as a fixed vertex.
func (a *algebra) byGiants(f *logic.Formula, s scope, witnesses poly, least int64) (poly, bool) {
	variables := witnesses.variables()
	if _, known := a.span(witnesses, nil).atLeast(least); known || variables.size() < 3 {
		return nil, false
	}
	giants := a.findGiants()
	holds, known := a.span(witnesses, giants).atLeast(least)
	if !known {
		return nil, false
	}
	result := truthValue(holds)
	for _, v := range variables.members() {
		result = a.minus(result, a.times(result, a.among(giants.marked, v)))
		for _, giant := range giants.list {
			fixed := s.fixing(point(v), ^point(giant))
			result = a.plus(result, a.times(a.related(nil, point(v), ^point(giant)), a.exists(f, fixed)))
		}
	}
	return result, true
}

// restrictNearFixed applies the atomic conjuncts that relate the last variable to
// fixed vertices. As one label they often turn out to hold nowhere. It returns the others.
func (a *algebra) restrictNearFixed(p poly, parts []literal, s scope) (poly, []literal) {
	last, label := point(s.next-1), truthValue(true)
	others := slices.DeleteFunc(slices.Clone(parts), func(l literal) bool {
		if len(l.Kids) > 0 || len(l.Free) != 2 || l.A.Sort() == logic.Edge {
			return false
		}
		x, y := s.points[l.A][0], s.points[l.B][0]
		if min(x, y) >= 0 || max(x, y) != last {
			return false
		}
		label = a.restrict(label, l, s)
		return true
	})
	if len(others) < len(parts) {
		p = a.times(p, a.atLeast(label, 1))
	}
	return p, others
}

func (s scope) fixing(old, fixed point) scope {
	s.points = maps.Clone(s.points)
	for v, points := range s.points {
		for i := range points {
			if points[i] == old {
				points[i] = fixed
			}
		}
		s.points[v] = points
	}
	return s
}
