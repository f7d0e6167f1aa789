package elim

import (
	"math/rand/v2"

	"github.com/focount/focount/graph"
)

// greedy eliminates, again and again, the vertex that looks cheapest.
type greedy struct {
	fillGraph
	buckets
	order   []int32
	inner   []int64 // the edges among each vertex's neighbours
	queued  []int32 // the score under which each vertex was last queued
	touched []int32
}

func (e *greedy) reset(g *graph.Graph) {
	e.load(g)
	e.empty()
	e.order = resize(e.order, g.Order())[:0]
}

// minDegree eliminates vertices of least degree until that passes maxWidth,
// and reports whether it got through. Either way e.order holds those it took.
func (e *greedy) minDegree(m *meter, g *graph.Graph, maxWidth int) bool {
	e.reset(g)
	consider := func(v int32) {
		if d := int(e.nodes[v].degree); d <= maxWidth {
			e.enqueue(v, d)
		}
	}
	for v := int32(g.Order()) - 1; v >= 0; v-- {
		consider(v)
	}
	for len(e.order) < g.Order() {
		v, d := e.dequeue(nil)
		if v == none {
			return false
		}
		if int(e.nodes[v].degree) != d {
			continue
		}
		if !m.spend(60 + 20*d + 4*d*d) {
			return false
		}
		e.order = append(e.order, v)
		around := e.remove(v)
		for i, a := range around {
			for _, b := range around[i+1:] {
				if !e.adjacent(a, b) {
					e.connect(a, b)
				}
			}
			consider(a)
		}
	}
	return true
}

// maxScore bounds the buckets of minFill. Larger scores count as equal.
const maxScore = 1 << 12

// minFill is like minDegree, but scores a vertex by twice the edges that it
// would add, plus bias times its degree. Ties are broken at random if random is not nil.
func (e *greedy) minFill(m *meter, g *graph.Graph, maxWidth, bias int, random *rand.PCG) bool {
	e.reset(g)
	if !e.countInner(m) {
		return false
	}
	e.queued = filled(e.queued, g.Order(), none)
	consider := func(v int32) {
		d := int64(e.nodes[v].degree)
		score := int32(min(d*(d-1)-2*e.inner[v]+int64(bias)*d, maxScore))
		if d == none || d > int64(maxWidth) {
			e.queued[v] = none
		} else if score != e.queued[v] {
			e.queued[v] = score
			e.enqueue(v, int(score))
		}
	}
	for v := range int32(g.Order()) {
		consider(v)
	}
	for len(e.order) < g.Order() {
		v, score := e.dequeue(random)
		if v == none {
			return false
		}
		if int(e.queued[v]) != score {
			continue
		}
		e.queued[v] = none
		if !e.eliminateCounting(m, v) {
			return false
		}
		for _, w := range e.touched {
			consider(w)
		}
	}
	return true
}

// countInner counts each triangle from each of its edges.
func (e *greedy) countInner(m *meter) bool {
	e.inner = filled(e.inner, len(e.nodes), 0)
	for v := range int32(len(e.nodes)) {
		for _, w := range e.list(v) {
			if e.touched = e.touched[:0]; w > v {
				e.closeTriangles(m, v, w)
			}
		}
		if m.err != nil {
			return false
		}
	}
	return true
}

// closeTriangles credits the edge ab to the common neighbours of its ends, and returns their number.
func (e *greedy) closeTriangles(m *meter, a, b int32) (common int64) {
	if e.nodes[a].degree > e.nodes[b].degree {
		a, b = b, a
	}
	list := e.neighbours(a)
	for _, w := range list {
		if w != b && e.adjacent(b, w) {
			e.inner[w]++
			e.touched = append(e.touched, w)
			common++
		}
	}
	m.spend(30 + 6*len(list) + 8*int(common))
	return common
}

// eliminateCounting eliminates v, keeps e.inner right, and lists in e.touched the vertices whose score may have changed.
func (e *greedy) eliminateCounting(m *meter, v int32) bool {
	e.order = append(e.order, v)
	around := e.remove(v)
	e.touched = append(e.touched[:0], around...)
	for i, a := range around {
		for _, b := range around[i+1:] {
			change := int64(-1)
			if !e.adjacent(a, b) {
				change = e.closeTriangles(m, a, b)
				e.connect(a, b)
			}
			e.inner[a] += change
			e.inner[b] += change
		}
		if !m.spend(40 + 3*len(around)) {
			return false
		}
	}
	return m.spend(60)
}
