package graphtest

import (
	"math/bits"
	"slices"

	"github.com/focount/focount/graph"
)

const largestOrder = 7

// All returns every graph of 0 to n vertices up to isomorphism, smaller ones
// first. That is 53 graphs for n = 5, 209 for 6, and 1253 for 7, the most it takes.
func All(n int) []*graph.Graph {
	if n > largestOrder {
		panic("graphtest: All takes at most 7 vertices")
	}
	var all []*graph.Graph
	level := []small{{}}
	for order := 0; order <= n; order++ {
		if order > 0 {
			level = extend(level)
		}
		for _, s := range level {
			all = append(all, s.graph())
		}
	}
	return all
}

// small is a graph as an adjacency matrix.
type small struct {
	n    int
	rows [largestOrder]uint8
}

// extend adds a vertex to the graphs in every way, and keeps one of each shape.
func extend(level []small) []small {
	var next []small
	seen := map[uint32]bool{}
	for _, base := range level {
		for neighbours := range uint8(1) << base.n {
			s := base
			for u := range base.n {
				s.rows[u] |= neighbours >> u & 1 << base.n
			}
			s.rows[s.n] = neighbours
			s.n++
			if code := s.leastCode(make([]int, 0, s.n), 0); !seen[code] {
				seen[code], next = true, append(next, s)
			}
		}
	}
	return next
}

// leastCode returns the least matrix over the orders by rising degree that start with placed.
func (s *small) leastCode(placed []int, code uint32) uint32 {
	if len(placed) == s.n {
		return code
	}
	lowest := s.n
	for v := range s.n {
		if !slices.Contains(placed, v) {
			lowest = min(lowest, bits.OnesCount8(s.rows[v]))
		}
	}
	least := ^uint32(0)
	for v := range s.n {
		if bits.OnesCount8(s.rows[v]) == lowest && !slices.Contains(placed, v) {
			longer := code
			for _, u := range placed {
				longer = longer<<1 | uint32(s.rows[v]>>u&1)
			}
			least = min(least, s.leastCode(append(placed, v), longer))
		}
	}
	return least
}

func (s *small) graph() *graph.Graph {
	var edges edgeList
	for v := range s.n {
		for u := range v {
			if s.rows[v]>>u&1 == 1 {
				edges.join(u, v)
			}
		}
	}
	return must(graph.New(s.n, edges))
}
