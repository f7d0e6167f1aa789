// Package graphtest makes graphs for tests and benchmarks. Its functions panic
// on arguments that describe no graph.
package graphtest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/focount/focount/graph"
)

type edgeList [][2]int32

func (l *edgeList) join(u, v int) { *l = append(*l, [2]int32{int32(u), int32(v)}) }

func must(g *graph.Graph, err error) *graph.Graph {
	if err != nil {
		panic(err)
	}
	return g
}

// Generate returns the graph of a generator, such as Generate("torus:%dx%d", 3, 4).
func Generate(format string, args ...any) *graph.Graph {
	return must(graph.Generate(fmt.Sprintf(format, args...)))
}

// Grid returns the grid of r rows and c columns, numbered row by row.
func Grid(r, c int) *graph.Graph { return Generate("grid:%dx%d", r, c) }

// Path returns the path on n vertices.
func Path(n int) *graph.Graph { return Generate("path:%d", n) }

// Cycle returns the cycle on n vertices.
func Cycle(n int) *graph.Graph { return Generate("cycle:%d", n) }

// Complete returns the complete graph on n vertices.
func Complete(n int) *graph.Graph { return Generate("complete:%d", n) }

// Star returns the star on n vertices, whose centre is 0.
func Star(n int) *graph.Graph { return Generate("star:%d", n) }

// Wheel returns the wheel on n vertices, whose centre is 0.
func Wheel(n int) *graph.Graph { return Generate("wheel:%d", n) }

// Friendship returns n triangles that share vertex 0.
func Friendship(n int) *graph.Graph { return Generate("friendship:%d", n) }

// Random returns a graph on n vertices that has each edge with probability p.
func Random(rng *rand.Rand, n int, p float64) *graph.Graph {
	var edges edgeList
	for v := range n {
		for u := range v {
			if rng.Float64() < p {
				edges.join(u, v)
			}
		}
	}
	return must(graph.New(n, edges))
}

// Shuffle returns g with its vertices renumbered at random.
func Shuffle(rng *rand.Rand, g *graph.Graph) *graph.Graph {
	number := rng.Perm(g.Order())
	edges := make(edgeList, 0, g.Size())
	for _, e := range g.Edges() {
		edges.join(number[e[0]], number[e[1]])
	}
	return must(graph.New(g.Order(), edges))
}

// Mesh returns a grid with one random diagonal in every cell.
func Mesh(rng *rand.Rand, r, c int) *graph.Graph {
	edges := edgeList(slices.Clone(Grid(r, c).Edges()))
	for corner := range (r - 1) * c {
		if (corner+1)%c != 0 {
			flip := rng.IntN(2)
			edges.join(corner+flip, corner+c+1-flip)
		}
	}
	return must(graph.New(r*c, edges))
}

// Hubs returns a planar graph of large degree and treewidth: a grid in which one
// vertex of each row is joined to every vertex of its own path of c more.
func Hubs(rng *rand.Rand, r, c int) *graph.Graph {
	edges := edgeList(slices.Clone(Grid(r, c).Edges()))
	for row := range r {
		hub := row*c + rng.IntN(c)
		for i := range c {
			leaf := (r+row)*c + i
			edges.join(hub, leaf)
			if i > 0 {
				edges.join(leaf-1, leaf)
			}
		}
	}
	return must(graph.New(2*r*c, edges))
}

// Cubic returns a cycle with a random matching added, so of degree at most 3.
func Cubic(rng *rand.Rand, n int) *graph.Graph {
	var edges edgeList
	partners := rng.Perm(n)
	for v := range n {
		edges.join(v, (v+1)%n)
		if v%2 == 1 {
			edges.join(partners[v-1], partners[v])
		}
	}
	return must(graph.New(n, edges))
}

// KTree returns a random graph of treewidth at most w, with hubs: a w-tree on n
// vertices that keeps each edge with probability 0.7.
func KTree(rng *rand.Rand, n, w int) *graph.Graph {
	var edges edgeList
	bags := make([]int, 0, (w+1)*n) // w+1 members each, the newest last
	for v := w; v < n; v++ {
		if v == w {
			bags = append(bags, rng.Perm(w)...)
		} else if w > 0 {
			parent, dropped := bags[rng.IntN(v-w)*(w+1):][:w+1], rng.IntN(w)
			bags = append(append(bags, parent[:dropped]...), parent[dropped+1:]...)
		}
		for _, u := range bags[len(bags)-w:] {
			if rng.Float64() < 0.7 {
				edges.join(u, v)
			}
		}
		bags = append(bags, v)
	}
	return must(graph.New(n, edges))
}

// Tree returns a tree in which each vertex hangs from a random earlier one.
func Tree(rng *rand.Rand, n int) *graph.Graph {
	var edges edgeList
	for v := 1; v < n; v++ {
		edges.join(rng.IntN(v), v)
	}
	return must(graph.New(n, edges))
}

// Polarity returns a dense graph with no 4-cycle: the points of the projective
// plane of prime order q, joined when they are orthogonal.
func Polarity(q int) *graph.Graph {
	var points [][3]int
	for code := 1; code < 2*q*q; code++ {
		// One multiple of each vector has 1 as its first digit that is not 0.
		if code == 1 || code/q == 1 || code/(q*q) == 1 {
			points = append(points, [3]int{code / (q * q), code / q % q, code % q})
		}
	}
	var edges edgeList
	for v, a := range points {
		for u, b := range points[:v] {
			if (a[0]*b[0]+a[1]*b[1]+a[2]*b[2])%q == 0 {
				edges.join(u, v)
			}
		}
	}
	return must(graph.New(len(points), edges))
}
