package treedecomp

import (
	"context"
	"fmt"
	"slices"

	"github.com/focount/focount/graph"
)

// Band returns a decomposition of width at most 3h-1 of a planar graph that has
// h breadth-first layers, starting from the layer rim. In a component with no
// vertex of rim, the first layer is its first vertex.
//
// Some embedding must have all of rim on one face, or the error is
// graph.ErrNotPlanar. That holds for a single vertex, and for the first of any
// run of consecutive breadth-first layers cut out of a planar graph.
func Band(ctx context.Context, g *graph.Graph, rim []int32) (*Decomposition, error) {
	for _, v := range rim {
		if v < 0 || int(v) >= g.Order() {
			return nil, fmt.Errorf("the rim holds %d, which is no vertex of the graph", v)
		}
	}
	apex, parent := int32(g.Order()), layerTree(g, rim)
	edges := slices.Clone(g.Edges())
	for v, p := range parent {
		if p == apex {
			edges = append(edges, [2]int32{int32(v), apex})
		}
	}
	closed, err := graph.New(g.Order()+1, edges)
	if err != nil {
		return nil, err
	}
	embedding, err := closed.Embedding(ctx)
	if err != nil {
		return nil, err
	}
	order, err := dualOrder(ctx, embedding, parent)
	if err != nil {
		return nil, err
	}
	return fromOrder(ctx, g, order)
}

// layerTree returns the parents in a breadth-first tree from an extra vertex, the apex, that is joined to the first layer.
func layerTree(g *graph.Graph, rim []int32) []int32 {
	apex := int32(g.Order())
	parent, queue := slices.Repeat([]int32{none}, g.Order()+1), make([]int32, 0, g.Order())
	adopt := func(from int32, vertices ...int32) {
		for _, v := range vertices {
			if parent[v] == none {
				parent[v], queue = from, append(queue, v)
			}
		}
	}
	adopt(apex, rim...)
	for done, unseen := 0, int32(0); done < g.Order(); done++ {
		for ; done == len(queue); unseen++ {
			adopt(apex, unseen)
		}
		adopt(queue[done], g.Neighbours(queue[done])...)
	}
	return parent
}

// dualOrder returns the elimination order of Baker's and Eppstein's construction.
// Cut each face into a fan of triangles. The edges outside a spanning tree join
// the triangles into a tree, and a triangle's bag is the three tree paths from
// its corners to the apex. No bag need be built: a walk down that tree of
// triangles meets the vertices in the reverse of an order that fits the bags.
func dualOrder(ctx context.Context, embedding *graph.Embedding, parent []int32) ([]int32, error) {
	apex := int32(len(parent) - 1)
	if apex == 0 {
		return nil, nil
	}
	order, met, watch := make([]int32, 0, apex), make([]bool, apex+1), watcher{ctx: ctx}
	met[apex] = true
	faces := [][2]int32{{apex, int32(slices.Index(parent, apex))}} // each by the arc across which it is entered
	for len(faces) > 0 {
		entry := faces[len(faces)-1]
		faces = faces[:len(faces)-1]
		for u, v := entry[0], entry[1]; ; {
			before := len(order)
			for w := v; !met[w]; w = parent[w] {
				met[w], order = true, append(order, w)
			}
			slices.Reverse(order[before:])
			if u, v = v, embedding.After(v, u); entry == [2]int32{u, v} {
				break
			}
			if parent[u] != v && parent[v] != u {
				faces = append(faces, [2]int32{v, u})
			}
			if err := watch.tick(1); err != nil {
				return nil, err
			}
		}
	}
	slices.Reverse(order)
	return order, nil
}
