package graph

import (
	"context"
	"slices"
)

// Planar reports whether g can be drawn in the plane without crossings.
// It takes linear time, and its only error is the context's.
func (g *Graph) Planar(ctx context.Context) (bool, error) {
	t := leftRight{ctx: ctx}
	planar := t.test(g)
	return planar, t.err
}

// noArc stands for no edge of a leftRight, and for no vertex.
const noArc = -1

// leftRight is the left-right planarity test of de Fraysseix and Rosenstiehl,
// in Brandes's formulation. A graph is planar if the back edges of a
// depth-first tree can be put on its two sides so that none cross. Vertices go
// by their preorder numbers, which keeps the later passes in the cache.
type leftRight struct {
	ctx   context.Context
	err   error
	ticks int

	vertex   []int32 // by preorder number
	height   []int32
	entry    []int32 // the tree edge into each vertex
	edges    []orientedEdge
	outStart []int32 // out lists the edges that leave each vertex, the outermost first
	out      []int32
	pairs    []conflictPair
}

// orientedEdge is a tree edge that points away from the root, or a back edge that points towards it.
type orientedEdge struct {
	from, to  int32
	low, low2 int32 // the two lowest heights to which a back edge at or beyond it returns
	lowEdge   int32 // a back edge that returns to low
	bottom    int32 // the number of conflict pairs when the test reached it
	like      int32 // the edge on whose side it lies, or opposite if flipped
	flipped   bool
}

// returnRun is a chain of back edges, linked by like from high to low, that must lie on one side.
type returnRun struct{ low, high int32 }

// conflictPair is two runs that must lie on opposite sides.
type conflictPair struct{ left, right returnRun }

func emptyPair() conflictPair {
	return conflictPair{returnRun{noArc, noArc}, returnRun{noArc, noArc}}
}

func (t *leftRight) alive() bool {
	if t.ticks++; t.ticks&0x3fff == 1 {
		t.err = t.ctx.Err()
	}
	return t.err == nil
}

func (t *leftRight) test(g *Graph) bool {
	if n := g.Order(); n > 2 && g.Size() > 3*n-6 {
		return false
	}
	return t.orient(g) && t.sortEdges() && t.walk(t.reach, t.leave)
}

// orient searches depth first, directs the edges, and finds how low each returns.
func (t *leftRight) orient(g *Graph) bool {
	n := g.Order()
	t.vertex, t.height, t.entry = make([]int32, 0, n), make([]int32, 0, n), make([]int32, 0, n)
	t.edges = make([]orientedEdge, 0, g.Size())
	number, next := slices.Repeat([]int32{noArc}, n), make([]int32, n)
	discover := func(v, height, entry int32) int32 {
		number[v], next[len(t.vertex)] = int32(len(t.vertex)), g.first[v]
		t.vertex, t.height, t.entry = append(t.vertex, v), append(t.height, height), append(t.entry, entry)
		return number[v]
	}
	for root := range int32(n) {
		if number[root] != noArc {
			continue
		}
		for v := discover(root, 0, noArc); t.alive(); {
			if next[v] == g.first[t.vertex[v]+1] {
				if t.entry[v] == noArc {
					break
				}
				t.passLowUp(t.entry[v])
				v = t.edges[t.entry[v]].from
				continue
			}
			w, e, h := g.neighbours[next[v]], int32(len(t.edges)), t.height[v]
			next[v]++
			if to := number[w]; to == noArc {
				to = discover(w, h+1, e)
				t.edges = append(t.edges, orientedEdge{from: v, to: to, low: h, low2: h, like: noArc})
				v = to
			} else if to < v && t.height[to] < h-1 {
				t.edges = append(t.edges, orientedEdge{from: v, to: to, low: t.height[to], low2: h, like: noArc})
				t.passLowUp(e)
			}
		}
	}
	return t.err == nil
}

func (t *leftRight) passLowUp(e int32) {
	edge := &t.edges[e]
	if t.entry[edge.from] == noArc {
		return
	}
	switch parent := &t.edges[t.entry[edge.from]]; {
	case edge.low < parent.low:
		parent.low, parent.low2 = edge.low, min(parent.low, edge.low2)
	case edge.low > parent.low:
		parent.low2 = min(parent.low2, edge.low)
	default:
		parent.low2 = min(parent.low2, edge.low2)
	}
}

// nesting is larger for an edge that must lie inside another on the same side.
func (t *leftRight) nesting(e *orientedEdge) int {
	if e.low2 < t.height[e.from] {
		return 2*int(e.low) + 1
	}
	return 2 * int(e.low)
}

// sortEdges fills out by a counting sort.
func (t *leftRight) sortEdges() bool {
	n := len(t.vertex)
	place, sorted := make([]int32, 2*n+1), make([]int32, len(t.edges))
	t.outStart, t.out = make([]int32, n+2), make([]int32, len(t.edges))
	for e := range t.edges {
		place[t.nesting(&t.edges[e])+1]++
		t.outStart[t.edges[e].from+2]++
	}
	for _, counts := range [][]int32{place, t.outStart} {
		for i := 1; i < len(counts); i++ {
			counts[i] += counts[i-1]
		}
	}
	for e := range t.edges {
		at := &place[t.nesting(&t.edges[e])]
		sorted[*at] = int32(e)
		*at++
	}
	for _, e := range sorted {
		if !t.alive() {
			return false
		}
		at := &t.outStart[t.edges[e].from+1]
		t.out[*at] = e
		*at++
	}
	return true
}

func (t *leftRight) leaving(v int32) []int32 { return t.out[t.outStart[v]:t.outStart[v+1]] }

// walk visits the edges depth first in the order of out, until leave returns false.
func (t *leftRight) walk(reach func(e int32), leave func(e int32) bool) bool {
	next := slices.Clone(t.outStart)
	for root, entry := range t.entry {
		for v := int32(root); entry == noArc; {
			e := t.entry[v]
			if next[v] < t.outStart[v+1] {
				e = t.out[next[v]]
				next[v]++
				reach(e)
				if to := t.edges[e].to; to > v {
					v = to
					continue
				}
			} else if e == noArc {
				break
			}
			if !t.alive() || !leave(e) {
				return false
			}
			v = t.edges[e].from
		}
	}
	return true
}

func (t *leftRight) reach(e int32) {
	edge := &t.edges[e]
	edge.bottom = int32(len(t.pairs))
	if edge.to < edge.from {
		edge.lowEdge = e
		t.pairs = append(t.pairs, conflictPair{returnRun{noArc, noArc}, returnRun{e, e}})
	}
}

// leave sets the back edges at or beyond e against those of its earlier siblings.
func (t *leftRight) leave(e int32) bool {
	edge := &t.edges[e]
	if edge.to > edge.from {
		t.dropReturns(edge)
	}
	if edge.low >= t.height[edge.from] {
		return true
	}
	parent := &t.edges[t.entry[edge.from]]
	if e == t.leaving(edge.from)[0] {
		parent.lowEdge = edge.lowEdge
		return true
	}
	merged := emptyPair()
	if !t.mergeOwn(&merged, edge, parent) || !t.mergeConflicting(&merged, edge) {
		return false
	}
	if merged != emptyPair() {
		t.pairs = append(t.pairs, merged)
	}
	return true
}

func (t *leftRight) pop() conflictPair {
	top := t.pairs[len(t.pairs)-1]
	t.pairs = t.pairs[:len(t.pairs)-1]
	return top
}

// extend continues a run with a lower one.
func (t *leftRight) extend(run *returnRun, lower returnRun) {
	switch {
	case lower.high == noArc:
	case run.high == noArc:
		*run = lower
	default:
		t.edges[run.low].like, run.low = lower.high, lower.low
	}
}

// mergeOwn puts all the back edges at or beyond an edge on the right.
func (t *leftRight) mergeOwn(merged *conflictPair, edge, parent *orientedEdge) bool {
	for len(t.pairs) > int(edge.bottom) {
		pair := t.pop()
		run := pair.right
		if run.high == noArc {
			run = pair.left
		} else if pair.left.high != noArc {
			return false
		}
		if lowest := &t.edges[run.low]; lowest.low > parent.low {
			t.extend(&merged.right, run)
		} else {
			lowest.like = parent.lowEdge
		}
	}
	return true
}

// mergeConflicting puts on the left the earlier back edges that return higher than an edge does.
func (t *leftRight) mergeConflicting(merged *conflictPair, edge *orientedEdge) bool {
	conflicts := func(run returnRun) bool { return run.high != noArc && t.edges[run.high].low > edge.low }
	for len(t.pairs) > 0 {
		pair := t.pairs[len(t.pairs)-1]
		if conflicts(pair.right) {
			pair.left, pair.right = pair.right, pair.left
		}
		if conflicts(pair.right) {
			return false
		}
		if !conflicts(pair.left) {
			break
		}
		t.pop()
		t.extend(&merged.right, pair.right)
		t.extend(&merged.left, pair.left)
	}
	return true
}

// dropReturns forgets the back edges that end where a tree edge starts, and
// gives it the side of the highest that is left.
func (t *leftRight) dropReturns(edge *orientedEdge) {
	height := t.height[edge.from]
	passes := func(run returnRun) bool { return run.low != noArc && t.edges[run.low].low < height }
	for len(t.pairs) > int(edge.bottom) {
		top := &t.pairs[len(t.pairs)-1]
		if passes(top.left) || passes(top.right) {
			t.trim(&top.left, top.right, edge.from)
			t.trim(&top.right, top.left, edge.from)
			edge.like = top.right.high
			if left := top.left.high; left != noArc && (edge.like == noArc || t.edges[left].low > t.edges[edge.like].low) {
				edge.like = left
			}
			return
		}
		if left := t.pop().left.low; left != noArc {
			t.edges[left].flipped = true
		}
	}
}

func (t *leftRight) trim(run *returnRun, opposite returnRun, end int32) {
	for run.high != noArc && t.edges[run.high].to == end {
		run.high = t.edges[run.high].like
	}
	if run.high == noArc && run.low != noArc {
		t.edges[run.low].like, t.edges[run.low].flipped = opposite.low, true
		run.low = noArc
	}
}
