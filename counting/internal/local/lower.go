package local

import (
	"maps"
	"slices"
	"strconv"

	"github.com/focount/focount/internal/logic"
)

// point stands for a vertex: a variable of the algebra or, if negative, the
// complement of a fixed vertex.
type point int32

// scope gives each variable of a formula its vertex, or the two ends of its edge.
type scope struct {
	points map[logic.Var][2]point
	next   int // the first unused variable
}

func (s scope) with(v logic.Var, points [2]point) scope {
	bound := map[logic.Var][2]point{}
	maps.Copy(bound, s.points)
	bound[v] = points
	return scope{bound, s.next}
}

// declare gives v fresh variables. It also returns where they are an element:
// an edge appears twice, once in each direction.
func (a *algebra) declare(s scope, v logic.Var) (scope, poly) {
	first := point(s.next)
	if s.next += 1 + int(v.Sort()); s.next > maxVariables {
		must(errTooLarge)
	}
	s = s.with(v, [2]point{first, first + point(v.Sort())})
	return s, a.domain(v, s)
}

func (a *algebra) domain(v logic.Var, s scope) poly {
	if v.Sort() == logic.Vertex {
		return truthValue(true)
	}
	return a.related(a.adjacency(), s.points[v][0], s.points[v][1])
}

// restrict returns p times the indicator of l. Carrying p along lets its
// factors absorb or cancel those of l early.
func (a *algebra) restrict(p poly, l literal, s scope) poly {
	if len(p) == 0 {
		return nil
	}
	a.charge(1)
	switch l = l.bare(); {
	case len(l.Free) <= 1:
		return a.times(p, a.precomputed([]literal{l}, s))
	case l.isConjunction():
		return a.restrictAll(p, l.conjuncts(), s)
	case l.negated || l.Op == logic.Or:
		return a.minus(p, a.restrict(p, l.not(), s))
	case l.Op == logic.Iff:
		left := a.restrict(p, l.kid(0), s)
		return a.plus(a.restrict(left, l.kid(1), s), a.restrict(a.minus(p, left), l.kid(1).not(), s))
	case l.Op == logic.Exists:
		return a.restrictExists(p, l.Formula, s)
	}
	return a.times(p, a.relation(l.Formula, s.points[l.A], s.points[l.B]))
}

func (a *algebra) restrictAll(p poly, parts []literal, s scope) poly {
	slices.SortStableFunc(parts, func(x, y literal) int {
		if len(x.Free) == 1 && len(y.Free) == 1 {
			return int(x.Free[0] - y.Free[0])
		}
		return growth(x) - growth(y)
	})
	p, parts = a.restrictNearFixed(p, parts, s)
	for len(parts) > 0 && len(p) > 0 {
		l, taken := parts[0], 1
		switch {
		case len(l.Free) == 1:
			for taken < len(parts) && slices.Equal(parts[taken].Free, l.Free) {
				taken++
			}
			p = a.times(p, a.precomputed(parts[:taken], s))
		case len(l.Free) == 2 && len(l.Kids) > 0 && len(p) > 4:
			// A pair has a short polynomial, however many steps it takes to find.
			p = a.times(p, a.restrict(a.times(a.domain(l.Free[0], s), a.domain(l.Free[1], s)), l, s))
		default:
			p = a.restrict(p, l, s)
		}
		parts = parts[taken:]
	}
	return p
}

// growth orders conjuncts so that those that add no monomials come first.
func growth(l literal) int {
	switch {
	case len(l.Free) <= 1:
		return len(l.Free)
	case len(l.Kids) == 0 && !l.negated:
		return 2
	case l.Op == logic.Equal:
		return 5
	case len(l.Kids) > 0 && !l.negated:
		return 3
	}
	return 4
}

// precomputed returns the indicator of a sentence, or of literals that have one
// and the same free variable.
func (a *algebra) precomputed(parts []literal, s scope) poly {
	if l := parts[0]; len(l.Free) == 0 {
		return truthValue(a.truth(a.library.predicate(l.Formula))[0] != l.negated)
	}
	v := parts[0].Free[0]
	var key []byte
	for _, l := range parts {
		key = strconv.AppendBool(appendInts(key, int64(a.library.predicate(l.Formula).shape)), l.negated)
	}
	known, found := a.labelled[string(key)]
	if !found {
		marks := slices.Repeat([]bool{true}, a.size(v.Sort()))
		for _, l := range parts {
			for i, holds := range a.truth(a.library.predicate(l.Formula)) {
				marks[i] = marks[i] && holds != l.negated
			}
		}
		a.take(len(marks))
		known.atom, known.otherwise = a.label(v.Sort(), marks)
		a.labelled[string(key)] = known
	}
	switch at := s.points[v]; {
	case known.atom == nil:
		return known.otherwise
	case v.Sort() == logic.Edge:
		return a.related(known.atom, at[0], at[1])
	case at[0] < 0:
		return truthValue(known.marked[^at[0]])
	default:
		return single(apply(known.atom, variable(at[0])))
	}
}

// labelling is a label or, if its atom is nil, a constant.
type labelling struct {
	*atom
	otherwise poly
}

// relation returns the indicator of a binary atomic formula.
func (a *algebra) relation(f *logic.Formula, x, y [2]point) poly {
	switch f.Op {
	case logic.Adj:
		return a.related(a.adjacency(), x[0], y[0])
	case logic.Within:
		return a.related(a.nearness(f.N), x[0], y[0])
	case logic.Inc:
		return a.plus(a.related(nil, x[0], y[0]), a.related(nil, x[1], y[0]))
	}
	return a.identical(f.A.Sort(), x, y)
}

func (a *algebra) identical(sort logic.Sort, x, y [2]point) poly {
	if sort == logic.Vertex {
		return a.related(nil, x[0], y[0])
	}
	return a.plus(
		a.times(a.related(nil, x[0], y[0]), a.related(nil, x[1], y[1])),
		a.times(a.related(nil, x[0], y[1]), a.related(nil, x[1], y[0])))
}

// related returns the indicator of a plain link or, for nil, of equality.
func (a *algebra) related(link *atom, x, y point) poly {
	if x, y = min(x, y), max(x, y); x >= 0 {
		if link == nil {
			return equal(variable(x), variable(y))
		}
		return single(apply(link, variable(x), variable(y)))
	}
	_, w := a.scan(0)
	members := []int32{int32(^x)}
	if link != nil && link.kind == edgeAtom {
		members = w.markedNeighbours(link, members[0])
	} else if link != nil {
		members = w.ball(members[0], link.radius)
	}
	if y < 0 {
		return truthValue(find(members, int32(^y)) >= 0)
	}
	marks := make([]bool, a.Graph.Order())
	for _, v := range members {
		marks[v] = true
	}
	return a.among(marks, variable(y))
}
