// Package graph holds simple undirected graphs in a compact, immutable form,
// and reads, generates and examines them.
package graph

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"
)

// Graph is a simple undirected graph. Its vertices are 0 to Order()-1, and its
// edges 0 to Size()-1 in the lexicographic order of their ends. It is safe for
// concurrent use. The slices that its methods return must not be changed.
type Graph struct {
	first      []int32 // the arcs of v are first[v] to first[v+1]-1
	neighbours []int32
	name       func(v int32) string // nil: vertex v is called v+firstName
	firstName  int

	// Most engines never ask for edge numbers, so they are made on first use.
	numberOnce sync.Once
	arcEdge    []int32
	ends       [][2]int32

	indexOnce sync.Once
	byName    map[string]int32
}

// New returns the graph on n vertices, named 1 to n, with the given edges.
// Loops are dropped, and repeated or reversed edges are merged.
func New(n int, edges [][2]int32) (*Graph, error) {
	if n < 0 || n >= math.MaxInt32 || len(edges) > math.MaxInt32/2 {
		return nil, fmt.Errorf("cannot hold a graph of %d vertices and %d edges", n, len(edges))
	}
	for _, e := range edges {
		if min(e[0], e[1]) < 0 || int(max(e[0], e[1])) >= n {
			return nil, fmt.Errorf("edge {%d, %d} has an end outside 0..%d", e[0], e[1], n-1)
		}
	}
	return build(n, edges), nil
}

// NewNamed is like New, but vertex v is called names[v]. The names must differ.
func NewNamed(names []string, edges [][2]int32) (*Graph, error) {
	g, err := New(len(names), edges)
	if err != nil {
		return nil, err
	}
	names = slices.Clone(names)
	g.name = func(v int32) string { return names[v] }
	for v, name := range names {
		if last, _ := g.Vertex(name); int(last) != v {
			return nil, fmt.Errorf("vertices %d and %d are both called %q", v, last, name)
		}
	}
	return g, nil
}

// Order returns the number of vertices.
func (g *Graph) Order() int { return max(len(g.first)-1, 0) }

// Size returns the number of edges.
func (g *Graph) Size() int { return len(g.neighbours) / 2 }

// Degree returns the number of neighbours of v.
func (g *Graph) Degree(v int32) int { return int(g.first[v+1] - g.first[v]) }

// Neighbours returns the neighbours of v in increasing order.
func (g *Graph) Neighbours(v int32) []int32 {
	return g.neighbours[g.first[v]:g.first[v+1]:g.first[v+1]]
}

// Incident returns the edges at v, in the order of Neighbours(v).
func (g *Graph) Incident(v int32) []int32 {
	g.numberOnce.Do(g.numberEdges)
	return g.arcEdge[g.first[v]:g.first[v+1]:g.first[v+1]]
}

// Edges returns the ends of every edge, the smaller first, by edge number.
func (g *Graph) Edges() [][2]int32 {
	g.numberOnce.Do(g.numberEdges)
	return g.ends
}

// Adjacent reports whether an edge joins u and v.
func (g *Graph) Adjacent(u, v int32) bool {
	if g.Degree(u) > g.Degree(v) {
		u, v = v, u
	}
	_, found := slices.BinarySearch(g.Neighbours(u), v)
	return found
}

// Edge returns the number of the edge that joins u and v, if there is one.
func (g *Graph) Edge(u, v int32) (int32, bool) {
	i, found := slices.BinarySearch(g.Neighbours(u), v)
	if !found {
		return 0, false
	}
	return g.Incident(u)[i], true
}

func (g *Graph) numberEdges() {
	g.arcEdge = make([]int32, len(g.neighbours))
	g.ends = make([][2]int32, 0, g.Size())
	next := slices.Clone(g.first)
	for u := range int32(g.Order()) {
		for arc := next[u]; arc < g.first[u+1]; arc++ {
			v, e := g.neighbours[arc], int32(len(g.ends))
			g.arcEdge[arc], g.arcEdge[next[v]] = e, e
			next[v]++
			g.ends = append(g.ends, [2]int32{u, v})
		}
	}
}

// Name returns what the input called v.
func (g *Graph) Name(v int32) string {
	if g.name != nil {
		return g.name(v)
	}
	return strconv.Itoa(int(v) + g.firstName)
}

// Vertex returns the vertex with the given name, if there is one.
func (g *Graph) Vertex(name string) (int32, bool) {
	if g.name == nil {
		number, err := strconv.Atoi(name)
		if err != nil || number < g.firstName || number-g.firstName >= g.Order() || strconv.Itoa(number) != name {
			return 0, false
		}
		return int32(number - g.firstName), true
	}
	g.indexOnce.Do(func() {
		g.byName = make(map[string]int32, g.Order())
		for v := range int32(g.Order()) {
			g.byName[g.name(v)] = v
		}
	})
	v, found := g.byName[name]
	return v, found
}
