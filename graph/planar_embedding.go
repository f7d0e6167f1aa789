package graph

import (
	"cmp"
	"context"
	"errors"
	"slices"
)

// ErrNotPlanar says that a graph has no embedding in the plane.
var ErrNotPlanar = errors.New("the graph is not planar")

// Embedding is a drawing in the plane without crossings, given by the
// clockwise order of the neighbours of each vertex.
type Embedding struct {
	g     *Graph
	after []int32 // by arc
}

// Embedding returns an embedding of g in the plane, in linear time.
// Its error is ErrNotPlanar or the context's.
func (g *Graph) Embedding(ctx context.Context) (*Embedding, error) {
	t := leftRight{ctx: ctx}
	if t.test(g) && t.settleSides() {
		if rings := t.rings(); t.err == nil {
			if after := t.successors(g, rings); t.err == nil {
				return &Embedding{g, after}, nil
			}
		}
	}
	return nil, cmp.Or(t.err, ErrNotPlanar)
}

// After returns the neighbour of v that follows its neighbour u clockwise.
// So the face that runs along the edge from u to v goes on from v to After(v, u).
func (e *Embedding) After(v, u int32) int32 {
	at, _ := slices.BinarySearch(e.g.Neighbours(v), u)
	return e.after[int(e.g.first[v])+at]
}

// Around returns the neighbours of v in clockwise order, in a new slice.
func (e *Embedding) Around(v int32) []int32 {
	around := slices.Clone(e.g.Neighbours(v))
	for i := 1; i < len(around); i++ {
		around[i] = e.After(v, around[i-1])
	}
	return around
}

// settleSides makes flipped mean "on the left", and sorts each vertex's edges from left to right.
func (t *leftRight) settleSides() bool {
	var chain, right []int32
	for e := range int32(len(t.edges)) {
		for chain = chain[:0]; t.edges[e].like != noArc; e = t.edges[e].like {
			chain = append(chain, e)
		}
		for _, link := range slices.Backward(chain) {
			edge := &t.edges[link]
			edge.flipped, edge.like = edge.flipped != t.edges[edge.like].flipped, noArc
		}
		if !t.alive() {
			return false
		}
	}
	for v := range int32(len(t.vertex)) {
		left := t.leaving(v)[:0]
		right = right[:0]
		for _, e := range t.leaving(v) {
			if t.edges[e].flipped {
				left = append(left, e)
			} else {
				right = append(right, e)
			}
		}
		slices.Reverse(left)
		copy(t.leaving(v)[len(left):], right)
	}
	return true
}

// halfEdge is a link in the ring around a vertex. Edge e has the half 2e where it starts, and 2e+1 where it ends.
type halfEdge struct{ previous, next int32 }

func (t *leftRight) rings() []halfEdge {
	ring := make([]halfEdge, 2*len(t.edges))
	insertAfter := func(at, half int32) {
		ring[half] = halfEdge{at, ring[at].next}
		ring[ring[at].next].previous, ring[at].next = half, half
	}
	for v := range int32(len(t.vertex)) {
		last := int32(noArc)
		add := func(half int32) {
			if ring[half] = (halfEdge{half, half}); last != noArc {
				insertAfter(last, half)
			}
			last = half
		}
		if t.entry[v] != noArc {
			add(2*t.entry[v] + 1)
		}
		for _, e := range t.leaving(v) {
			add(2 * e)
		}
	}
	// A back edge ends beside the tree edge by which the walk left its end.
	leftmost, branch := make([]int32, len(t.vertex)), make([]int32, len(t.vertex))
	t.walk(func(e int32) {
		switch edge := &t.edges[e]; {
		case edge.to > edge.from:
			leftmost[edge.from], branch[edge.from] = 2*e, 2*e
		case edge.flipped:
			insertAfter(ring[leftmost[edge.to]].previous, 2*e+1)
			leftmost[edge.to] = 2*e + 1
		default:
			insertAfter(branch[edge.to], 2*e+1)
		}
	}, func(int32) bool { return true })
	return ring
}

// successors turns the rings into Embedding.after.
func (t *leftRight) successors(g *Graph, ring []halfEdge) []int32 {
	far := func(half int32) int32 {
		if half&1 == 0 {
			return t.vertex[t.edges[half>>1].to]
		}
		return t.vertex[t.edges[half>>1].from]
	}
	after, follower := make([]int32, len(ring)), make([]int32, len(t.vertex))
	for number, v := range t.vertex {
		if g.Degree(v) == 0 || !t.alive() {
			continue
		}
		half := 2*t.entry[number] + 1
		if t.entry[number] == noArc {
			half = 2 * t.leaving(int32(number))[0]
		}
		for range g.Degree(v) {
			follower[far(half)] = far(ring[half].next)
			half = ring[half].next
		}
		for i, u := range g.Neighbours(v) {
			after[int(g.first[v])+i] = follower[u]
		}
	}
	return after
}
