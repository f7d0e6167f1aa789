package local

import "slices"

// giants are the few vertices that are adjacent to a good part of the graph.
type giants struct {
	list   []int32
	marked []bool
	spans  map[*atom]interval // of columns, over the other vertices
}

const maxGiants, giantShare = 12, 24

func (s *session) findGiants() *giants {
	if s.giant != nil {
		return s.giant
	}
	g := s.Graph
	s.giant = &giants{marked: make([]bool, g.Order()), spans: map[*atom]interval{}}
	var list []int32
	for v := range int32(g.Order()) {
		if g.Degree(v) > max(s.hubDegree, g.Order()/giantShare) {
			list = append(list, v)
		}
	}
	slices.SortStableFunc(list, func(u, v int32) int { return g.Degree(v) - g.Degree(u) })
	s.giant.list = list[:min(len(list), maxGiants, g.Order()/2)]
	for _, v := range s.giant.list {
		s.giant.marked[v] = true
	}
	return s.giant
}

// span bounds a polynomial whose numbers and columns are known. If avoided is
// not nil, the bound holds where no variable is a giant.
func (a *algebra) span(p poly, avoided *giants) (sum interval) {
	for _, m := range p {
		product := exactly(m.scale)
		if m.same != identity() {
			product = product.including(num{})
		}
		for _, f := range m.factors {
			product = product.times(a.atomSpan(f.atom, avoided))
		}
		sum = sum.plus(product)
	}
	return sum
}

// atomSpan bounds an atom. The bound on a link includes 0.
func (a *algebra) atomSpan(x *atom, avoided *giants) interval {
	switch {
	case x.arity == 1 && avoided != nil:
		if _, found := avoided.spans[x]; !found {
			avoided.spans[x] = a.spanOf(x, avoided.marked)
		}
		return avoided.spans[x]
	case x.arity <= 1:
		return x.values
	case x.indicator:
		return interval{high: integer(1)}
	case x.kind == thresholdAtom:
		span := exactly(integer(x.threshold.offset))
		for _, t := range x.threshold.tests {
			span = span.plus(interval{}.including(integer(t.weight)))
		}
		return span.including(num{})
	}
	span := interval{high: a.tuples(x, avoided)}
	for _, f := range x.term.factors {
		span = span.times(a.atomSpan(f.atom, nil))
	}
	return span
}

// tuples bounds how many of the products in a term can be other than 0.
func (a *algebra) tuples(x *atom, avoided *giants) num {
	count := integer(1)
	for bound := below(x.arity); bound != below(x.term.order); {
		next, fan := (^bound).first(), integer(a.Graph.Order())
		for _, f := range x.term.factors {
			open := f.variables() &^ bound
			// Long rows are measured only where it may spare a wide link.
			if f.arity != 2 || open.size() != 1 || f.kind != edgeAtom && x.arity < 3 {
				continue
			}
			from := avoided
			if f.variables()&below(x.arity) == 0 {
				from = nil
			}
			if longest := a.longestRow(f.atom, from); longest.compare(fan) < 0 {
				next, fan = open.first(), longest
			}
		}
		count, bound = count.times(fan), bound|only(next)
	}
	return count
}

// longestRow bounds how many vertices a binary link relates to one.
func (a *algebra) longestRow(x *atom, avoided *giants) num {
	if x.kind == edgeAtom {
		x = a.adjacency()
	} else {
		x = a.nearness(x.radius)
	}
	lengths := a.connectedSum([]factor{apply(x, 0, 1)}, only(1)).atom
	a.learn(lengths)
	return a.atomSpan(lengths, avoided).high
}
