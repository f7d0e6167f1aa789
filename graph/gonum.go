package graph

import (
	"fmt"
	"slices"
	"strconv"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
)

// FromGonum copies a gonum graph. Its nodes become vertices in the order of their
// IDs, which are their names. Directions, loops and repeated edges are dropped.
func FromGonum(source gonum.Graph) (*Graph, error) {
	var ids []int64
	for nodes := source.Nodes(); nodes.Next(); {
		ids = append(ids, nodes.Node().ID())
	}
	slices.Sort(ids)
	var edges [][2]int32
	for u, id := range ids {
		for heads := source.From(id); heads.Next(); {
			v, found := slices.BinarySearch(ids, heads.Node().ID())
			if !found {
				return nil, fmt.Errorf("node %d has the neighbour %d, which is not in the graph", id, heads.Node().ID())
			}
			edges = append(edges, [2]int32{int32(u), int32(v)})
		}
	}
	g, err := New(len(ids), edges)
	if err != nil {
		return nil, err
	}
	g.name = func(v int32) string { return strconv.FormatInt(ids[v], 10) }
	return g, nil
}

// Gonum returns a copy of the graph in which vertex v is the node with the ID v.
func (g *Graph) Gonum() *simple.UndirectedGraph {
	copied := simple.NewUndirectedGraph()
	for v := range g.Order() {
		copied.AddNode(simple.Node(v))
	}
	for _, e := range g.Edges() {
		copied.SetEdge(simple.Edge{F: simple.Node(e[0]), T: simple.Node(e[1])})
	}
	return copied
}
