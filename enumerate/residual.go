package enumerate

import "github.com/focount/focount/graph"

// An arc is an edge seen from one end: twice the edge's number, plus one if
// that is the larger end.
type arc = uint32

// rings holds circular doubly linked lists. An unlinked item keeps its links,
// so items relinked in reverse order return to their places.
type rings []struct{ previous, next uint32 }

func (r rings) start(sentinel uint32) { r[sentinel].previous, r[sentinel].next = sentinel, sentinel }

func (r rings) add(sentinel, item uint32) {
	r[item].previous, r[item].next = r[sentinel].previous, sentinel
	r.relink(item)
}

func (r rings) unlink(item uint32) {
	links := r[item]
	r[links.previous].next, r[links.next].previous = links.next, links.previous
}

func (r rings) relink(item uint32) {
	links := r[item]
	r[links.previous].next, r[links.next].previous = item, item
}

// buckets keeps the vertices sorted by degree. The last one is always a pivot,
// so there is no pointer to the top bucket to move.
type buckets struct {
	sorted, place, degree []int32
	first                 []int32 // where each degree starts in sorted
}

func newBuckets(g *graph.Graph) buckets {
	n := g.Order()
	store := make([]int32, 4*n+2)
	b := buckets{sorted: store[:n], place: store[n : 2*n], degree: store[2*n : 3*n], first: store[3*n:]}
	for v := range int32(n) {
		b.degree[v] = int32(g.Degree(v))
		b.first[b.degree[v]]++
	}
	for d := 1; d < len(b.first); d++ {
		b.first[d] += b.first[d-1]
	}
	for v, d := range b.degree {
		b.first[d]--
		b.sorted[b.first[d]], b.place[v] = int32(v), b.first[d]
	}
	return b
}

// lower moves v down one bucket, and returns the place that it had.
func (b *buckets) lower(v int32) int32 {
	from, first := b.place[v], &b.first[b.degree[v]]
	b.swap(v, from, *first)
	*first++
	b.degree[v]--
	return from
}

// raise undoes the latest lower.
func (b *buckets) raise(v, to int32) {
	b.degree[v]++
	b.first[b.degree[v]]--
	b.swap(v, b.place[v], to)
}

func (b *buckets) swap(v, from, to int32) {
	other := b.sorted[to]
	b.sorted[from], b.place[other] = other, from
	b.sorted[to], b.place[v] = v, to
}

func (b *buckets) pivot() int32 { return b.sorted[len(b.sorted)-1] }

// touched returns the number of vertices that still have an edge.
func (b *buckets) touched() int { return len(b.sorted) - int(b.first[1]) }

// A deletion records what it takes to put an edge back.
type deletion struct {
	arc                  arc
	tailPlace, headPlace int32
}

// residual is a graph that loses edges and regains them in reverse order.
// A vertex without edges counts as deleted.
type residual struct {
	buckets
	ends  [][2]int32
	arcs  rings // a ring for each vertex, whose sentinels follow the arcs
	edges rings // one ring, whose sentinel follows the edges
	trail []deletion
	steps uint64 // edges deleted, restored or read, and matchings reached
}

func newResidual(g *graph.Graph) residual {
	n, m := g.Order(), g.Size()
	r := residual{
		buckets: newBuckets(g), ends: g.Edges(),
		arcs: make(rings, 2*m+n), edges: make(rings, m+1), trail: make([]deletion, 0, m),
	}
	for v := range int32(n) {
		r.arcs.start(r.ringOf(v))
	}
	r.edges.start(r.endOfEdges())
	for e, ends := range r.ends {
		r.edges.add(r.endOfEdges(), uint32(e))
		r.arcs.add(r.ringOf(ends[0]), arc(2*e))
		r.arcs.add(r.ringOf(ends[1]), arc(2*e+1))
	}
	return r
}

func (r *residual) ringOf(v int32) uint32 { return uint32(2*len(r.ends)) + uint32(v) }
func (r *residual) endOfEdges() uint32    { return uint32(len(r.ends)) }
func (r *residual) firstEdge() uint32     { return r.edges[r.endOfEdges()].next }
func (r *residual) tail(a arc) int32      { return r.ends[a/2][a&1] }
func (r *residual) head(a arc) int32      { return r.tail(a ^ 1) }
func (r *residual) size() int             { return len(r.ends) - len(r.trail) }

func (r *residual) delete(a arc) {
	r.steps++
	r.arcs.unlink(a)
	r.arcs.unlink(a ^ 1)
	r.edges.unlink(a / 2)
	r.trail = append(r.trail, deletion{a, r.lower(r.tail(a)), r.lower(r.head(a))})
}

// isolate deletes the edges at v. They join the trail as arcs that leave v.
func (r *residual) isolate(v int32) {
	r.steps++
	for r.degree[v] > 0 {
		r.delete(r.arcs[r.ringOf(v)].next)
	}
}

// undo restores edges until the trail has the given length.
func (r *residual) undo(length int) {
	for i := len(r.trail) - 1; i >= length; i-- {
		r.steps++
		d := r.trail[i]
		r.raise(r.head(d.arc), d.headPlace)
		r.raise(r.tail(d.arc), d.tailPlace)
		r.edges.relink(d.arc / 2)
		r.arcs.relink(d.arc ^ 1)
		r.arcs.relink(d.arc)
	}
	r.trail = r.trail[:length]
}
