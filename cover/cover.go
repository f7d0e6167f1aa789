// Package cover builds and checks nice tree covers.
//
// A nice (r, ℓ, g)-tree cover of a graph (Frick, Generalized Model-Checking over
// Locally Tree-Decomposable Classes, 2004) is a family of vertex sets, its pieces, such that
//
//  1. everything within distance r of any one vertex lies in some piece;
//  2. each piece meets fewer than ℓ pieces, itself included; and
//  3. the union of any q pieces induces a subgraph of treewidth at most g(q).
//
// On planar graphs, and on those of bounded degree or treewidth, Build takes
// linear time for a fixed r, and ℓ and g do not depend on the size of the graph.
package cover

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/elim"
	"github.com/focount/focount/internal/limit"
)

// Method names a way to make pieces.
type Method string

// The methods of Build.
const (
	Bands Method = "bands" // of 4r breadth-first layers, for planar graphs
	Balls Method = "balls" // of radius at most 2r around scattered centres
	Whole Method = "whole" // one piece, for narrow graphs whose hubs would make balls overlap without bound
)

// Piece is one set of a cover. Both lists are in increasing order.
type Piece struct {
	// Kernel lists the vertices whose neighbourhoods this piece answers for.
	// The kernels that Build makes partition the vertices.
	Kernel   []int32
	Vertices []int32
}

// Cover is a family of pieces for one radius.
type Cover struct {
	Method Method
	Radius int
	Pieces []Piece
}

const (
	hubDegree  = 32      // above this degree, a graph no wider than this is left whole
	maxEntries = 1 << 28 // the most vertices that all the pieces together may list
)

// Build returns a nice tree cover of g for the given radius.
func Build(ctx context.Context, g *graph.Graph, radius int) (*Cover, error) {
	if radius < 0 {
		return nil, fmt.Errorf("the radius of a cover cannot be negative, and is %d", radius)
	}
	planar, err := g.Planar(ctx)
	if err != nil {
		return nil, err
	}
	reach := min(radius, g.Order())
	if planar {
		return &Cover{Bands, radius, bands(g, reach)}, ctx.Err()
	}
	vertices := make([]int32, g.Order())
	for v := range vertices {
		vertices[v] = int32(v)
	}
	if slices.ContainsFunc(vertices, func(v int32) bool { return g.Degree(v) > hubDegree }) {
		// A model of next to no cost asks for the first order that is narrow enough.
		_, err := elim.Search(ctx, g, elim.Options{Model: elim.Model{Vertex: 1, RowTime: 1e-3}, MaxWidth: hubDegree})
		if err == nil {
			return &Cover{Whole, radius, []Piece{{vertices, slices.Clone(vertices)}}}, nil
		}
		if !errors.Is(err, limit.ErrExceeded) {
			return nil, err
		}
		// Hubs go first, so that one ball takes all of a hub's neighbours.
		slices.SortStableFunc(vertices, func(u, v int32) int { return cmp.Compare(g.Degree(v), g.Degree(u)) })
	}
	pieces, err := balls(ctx, g, reach, vertices)
	if err != nil {
		return nil, err
	}
	return &Cover{Balls, radius, pieces}, nil
}

// layers returns each vertex's distance from the first vertex of its component.
func layers(g *graph.Graph) []int32 {
	layer, queue := slices.Repeat([]int32{-1}, g.Order()), make([]int32, 0, g.Order())
	for root := range int32(g.Order()) {
		if layer[root] >= 0 {
			continue
		}
		layer[root], queue = 0, append(queue[:0], root)
		for i := 0; i < len(queue); i++ {
			for _, w := range g.Neighbours(queue[i]) {
				if layer[w] < 0 {
					layer[w], queue = layer[queue[i]]+1, append(queue, w)
				}
			}
		}
	}
	return layer
}

// bands makes kernels of 2r layers, and pads each with r layers on both sides.
// So a band meets only the one before it and the one after.
func bands(g *graph.Graph, radius int) []Piece {
	if g.Order() == 0 {
		return nil
	}
	layer, thickness := layers(g), max(2*radius, 1)
	pieces := make([]Piece, int(slices.Max(layer))/thickness+1)
	for v, at := range layer {
		own := &pieces[int(at)/thickness]
		own.Kernel = append(own.Kernel, int32(v))
		for i := max(int(at)-radius, 0) / thickness; i <= min((int(at)+radius)/thickness, len(pieces)-1); i++ {
			pieces[i].Vertices = append(pieces[i].Vertices, int32(v))
		}
	}
	return pieces
}

// balls makes a centre of each vertex that no kernel holds yet. Its kernel is
// what is still free within the radius.
func balls(ctx context.Context, g *graph.Graph, radius int, centres []int32) ([]Piece, error) {
	var pieces []Piece
	taken, search, entries := make([]bool, g.Order()), newExplorer(g), 0
	for _, centre := range centres {
		if taken[centre] {
			continue
		}
		var kernel []int32
		for _, v := range search.within(radius, centre) {
			if !taken[v] {
				taken[v], kernel = true, append(kernel, v)
			}
		}
		piece := Piece{kernel, slices.Clone(search.within(radius, kernel...))}
		slices.Sort(piece.Kernel)
		slices.Sort(piece.Vertices)
		pieces = append(pieces, piece)
		if entries += len(piece.Vertices); entries > maxEntries {
			return nil, limit.Errorf("the pieces of the cover would list over %d vertices; try a smaller radius", maxEntries)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return pieces, nil
}

// explorer finds neighbourhoods, each in time that depends on it alone.
type explorer struct {
	g     *graph.Graph
	seen  []bool
	found []int32
}

func newExplorer(g *graph.Graph) *explorer { return &explorer{g: g, seen: make([]bool, g.Order())} }

// within returns the vertices within a radius of the sources. The next call overwrites them.
func (e *explorer) within(radius int, sources ...int32) []int32 {
	for _, v := range e.found {
		e.seen[v] = false
	}
	e.found = e.found[:0]
	e.add(sources)
	for done := 0; radius > 0 && done < len(e.found); radius-- {
		for end := len(e.found); done < end; done++ {
			e.add(e.g.Neighbours(e.found[done]))
		}
	}
	return e.found
}

func (e *explorer) add(vertices []int32) {
	for _, v := range vertices {
		if !e.seen[v] {
			e.seen[v], e.found = true, append(e.found, v)
		}
	}
}
