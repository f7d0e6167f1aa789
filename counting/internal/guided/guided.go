// Package guided lists the solutions of a query on element variables by
// backtracking, on graphs of any treewidth.
//
// Variables are placed one at a time. One that an atom of the body ties to a
// placed variable takes only the values next to that one, and each conjunct is
// checked as soon as its variables are placed. So a connected pattern, such as
// a triangle, is found without trying far-apart elements.
package guided

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/brute"
	"github.com/focount/focount/internal/logic"
)

// A stage places one variable.
type stage struct {
	variable logic.Var
	tie      *logic.Formula // an Adj or Inc atom with a placed variable, or nil
	check    *logic.Query   // the conjuncts that are complete
}

// Search is a compiled query.
type Search struct {
	query     *logic.Query
	stages    []stage
	symmetric bool
}

// Compile takes a query in normal form whose head has element variables only, and at least one.
func Compile(q *logic.Query) *Search {
	s := &Search{query: q, symmetric: q.Unordered && logic.Symmetric(q)}
	waiting, placed := slices.Clone(q.Body.Conjuncts()), map[logic.Var]bool{}
	for range q.Head {
		next := stage{variable: q.Head[slices.IndexFunc(q.Head, func(v logic.Var) bool { return !placed[v] })]}
		for _, f := range waiting {
			if (f.Op == logic.Adj || f.Op == logic.Inc) && placed[f.A] != placed[f.B] {
				if next = (stage{variable: f.A, tie: f}); placed[f.A] {
					next.variable = f.B
				}
				break
			}
		}
		placed[next.variable] = true
		var complete []*logic.Formula
		waiting = slices.DeleteFunc(waiting, func(f *logic.Formula) bool {
			open := slices.ContainsFunc(f.Free, func(v logic.Var) bool { return !placed[v] })
			if !open {
				complete = append(complete, f)
			}
			return !open
		})
		next.check = &logic.Query{Head: q.Head, Body: logic.NewBuilder().And(complete...), Labels: q.Labels}
		s.stages = append(s.stages, next)
	}
	return s
}

func domain(g *graph.Graph, v logic.Var) int {
	if v.Sort() == logic.Edge {
		return g.Size()
	}
	return g.Order()
}

// Cost estimates the nanoseconds that the whole search takes.
func (s *Search) Cost(in logic.Structure) float64 {
	const callTime, most = 50, 1e300
	g := in.Graph
	branching, tuples := 0.0, 1.0 // the mean degree of a vertex that is reached along an edge
	for v := range int32(g.Order()) {
		branching += float64(g.Degree(v)) * float64(g.Degree(v)) / float64(max(2*g.Size(), 1))
	}
	for _, v := range s.query.Head {
		tuples = min(tuples*float64(max(domain(g, v), 1)), most)
	}
	work, calls := 0.0, 1.0
	for _, st := range s.stages {
		if st.tie == nil {
			calls *= float64(domain(g, st.variable))
		} else {
			calls *= max(branching, 2)
		}
		calls = min(calls, most)
		// A quantifier may run over the whole graph at every call.
		each := callTime + brute.Cost(st.check, in, brute.Unbounded)/tuples
		if st.check.Body.Height() > 0 {
			each += float64(g.Order() + g.Size())
		}
		work += calls * each
	}
	return min(work, most)
}

type walk struct {
	*Search
	graph    *graph.Graph
	checkers []*brute.Checker
	whole    *brute.Checker // of ordered tuples
	values   logic.Assignment
	yield    func(logic.Assignment, error) bool
	ctx      context.Context
}

// Solutions yields each solution once, in a new Assignment. Those of an
// Unordered query are in increasing order. After an error it yields nothing more.
func (s *Search) Solutions(ctx context.Context, in logic.Structure) iter.Seq2[logic.Assignment, error] {
	return func(yield func(logic.Assignment, error) bool) {
		w := walk{Search: s, graph: in.Graph, yield: yield, ctx: ctx}
		for _, st := range s.stages {
			if domain(in.Graph, st.variable) == 0 {
				return
			}
			w.checkers, w.values = append(w.checkers, brute.NewChecker(ctx, st.check, in)), append(w.values, []int32{0})
		}
		w.whole = brute.NewChecker(ctx, &logic.Query{Head: s.query.Head, Body: s.query.Body, Labels: s.query.Labels}, in)
		w.from(0)
	}
}

func (w *walk) value(v logic.Var) int32 { return w.values[v.Number()][0] }

// from places the variables from that stage on, and reports whether to go on.
func (w *walk) from(depth int) bool {
	if depth == len(w.stages) {
		return w.emit()
	}
	st := w.stages[depth]
	for a := range w.candidates(st) {
		if w.values[st.variable.Number()][0] = a; w.query.Unordered && w.isRedundant(depth) {
			continue
		}
		holds, err := w.checkers[depth].Holds(w.values)
		if err = cmp.Or(err, w.ctx.Err()); err != nil {
			w.yield(nil, err)
			return false
		}
		if holds && !w.from(depth+1) {
			return false
		}
	}
	return true
}

func (w *walk) candidates(st stage) iter.Seq[int32] {
	switch tie := st.tie; {
	case tie == nil:
		return func(yield func(int32) bool) {
			for a := int32(0); int(a) < domain(w.graph, st.variable) && yield(a); a++ {
			}
		}
	case tie.Op == logic.Adj && st.variable == tie.A:
		return slices.Values(w.graph.Neighbours(w.value(tie.B)))
	case tie.Op == logic.Adj:
		return slices.Values(w.graph.Neighbours(w.value(tie.A)))
	case st.variable == tie.A:
		return slices.Values(w.graph.Incident(w.value(tie.B)))
	default:
		return slices.Values(w.graph.Edges()[w.value(tie.A)][:])
	}
}

// isRedundant reports whether the latest value repeats one, or puts a symmetric tuple out of order.
func (w *walk) isRedundant(depth int) bool {
	latest := w.stages[depth].variable
	return slices.ContainsFunc(w.stages[:depth], func(st stage) bool {
		a, b := w.value(st.variable), w.value(latest)
		return a == b || w.symmetric && a < b != (st.variable < latest)
	})
}

// emit yields the tuple. Of the orderings of one set, only the least that satisfies the body is yielded.
func (w *walk) emit() bool {
	tuple := slices.Concat(w.values...)
	if w.query.Unordered && !w.symmetric {
		for earlier := slices.Clone(tuple); previous(earlier); {
			if holds, err := w.whole.Holds(slices.Collect(slices.Chunk(earlier, 1))); err != nil {
				w.yield(nil, err)
				return false
			} else if holds {
				return true
			}
		}
		slices.Sort(tuple)
	}
	return w.yield(slices.Collect(slices.Chunk(tuple, 1)), nil)
}

// previous steps distinct values to the ordering just before in lexicographic order, if there is one.
func previous(values []int32) bool {
	i := len(values) - 2
	for i >= 0 && values[i] < values[i+1] {
		i--
	}
	if i < 0 {
		return false
	}
	j := len(values) - 1
	for values[j] > values[i] {
		j--
	}
	values[i], values[j] = values[j], values[i]
	slices.Reverse(values[i+1:])
	return true
}
