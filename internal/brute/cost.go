package brute

import (
	"math"

	"github.com/focount/focount/internal/logic"
)

const (
	stepNanoseconds = 8
	// reach is the guessed chance that evaluation goes on from one kid of a
	// conjunction or disjunction to the next.
	reach   = 0.6
	maxCost = 1e300
)

// Cost estimates the nanoseconds that CountUpTo takes. It is finite.
func Cost(q *logic.Query, s logic.Structure, maxSize int) float64 {
	calls := assignments(q, s, maxSize)
	if q.Unordered {
		calls *= float64(max(1, len(q.Head)))
	}
	return min(stepNanoseconds*steps(q.Body, s, min(calls, maxCost)), maxCost)
}

// assignments returns how many values of the head are tried.
func assignments(q *logic.Query, s logic.Structure, maxSize int) float64 {
	tuples, members := 1.0, 0
	for i, v := range q.Head {
		switch n := domain(v, s); {
		case v.Sort().IsSet():
			members += n
		case q.Unordered:
			tuples = min(tuples*float64(max(0, n-i))/float64(i+1), maxCost)
		default:
			tuples = min(tuples*float64(n), maxCost)
		}
	}
	if maxSize < 0 || maxSize > members {
		maxSize = members
	}
	subsets, ofSize := 1.0, 1.0
	for size := 1; size <= maxSize && subsets < maxCost; size++ {
		ofSize *= float64(members-size+1) / float64(size)
		subsets += ofSize
	}
	return tuples * min(subsets, maxCost)
}

// steps estimates the work of evaluating a formula so many times, by passing
// the number of calls down from each node to its kids.
func steps(body *logic.Formula, s logic.Structure, times float64) float64 {
	var order []*logic.Formula
	body.Walk(func(f *logic.Formula) { order = append(order, f) })
	calls, total := map[*logic.Formula]float64{body: times}, 0.0
	for i := len(order) - 1; i >= 0; i-- {
		f := order[i]
		passed := min(calls[f], maxCost)
		total += passed
		if entries := tableSize(f, s); entries > 0 {
			passed = min(passed, float64(entries))
		}
		switch {
		case f.Op == logic.Within:
			total += passed * float64(s.Graph.Order()+s.Graph.Size()) / 4
		case f.Op == logic.Exists && f.A.Sort().IsSet():
			passed *= min(math.Exp2(float64(domain(f.A, s))), maxCost)
		case f.Op == logic.Exists:
			passed *= float64(domain(f.A, s))
		}
		for _, kid := range f.Kids {
			if calls[kid] += passed; f.Op != logic.Iff {
				passed *= reach
			}
		}
	}
	return total
}
