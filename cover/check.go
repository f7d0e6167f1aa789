package cover

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/text"
	"github.com/focount/focount/treedecomp"
)

// ErrInvalid is wrapped by the error that says why pieces are not a cover.
var ErrInvalid = errors.New("not a cover of the graph")

// Report holds the ℓ and g for which a cover is a nice (r, ℓ, g)-tree cover.
type Report struct {
	// Overlap is the least ℓ: each piece meets fewer pieces than this, itself included.
	Overlap int
	// Widths holds the width of a validated tree decomposition of each piece, and Width the largest.
	Widths []int
	Width  int
	// Slope proves the third condition for g(q) = Slope*q - 1.
	Slope int
}

// Check checks the three conditions, from the pieces alone and whatever their
// Method. The first holds if every vertex is in a kernel, and every piece holds
// all that is within the radius of its kernel. The others yield the Report.
func (c *Cover) Check(ctx context.Context, g *graph.Graph) (*Report, error) {
	if err := c.checkNeighbourhoods(ctx, g); err != nil {
		return nil, err
	}
	overlap, err := c.overlap(ctx, g)
	if err != nil {
		return nil, err
	}
	planar, err := g.Planar(ctx)
	if err != nil {
		return nil, err
	}
	report, layer := &Report{Overlap: overlap, Width: -1}, layers(g)
	largest, thickest := 0, 0
	for _, piece := range c.Pieces {
		rim, thickness := span(piece.Vertices, layer)
		if !planar {
			rim = nil
		}
		width, err := widthOf(ctx, g.Induced(piece.Vertices), rim, thickness)
		if err != nil {
			return nil, err
		}
		report.Widths, report.Width = append(report.Widths, width), max(report.Width, width)
		largest, thickest = max(largest, len(piece.Vertices)), max(thickest, thickness)
	}
	// The union of q pieces has at most q*largest vertices. It also lies in
	// runs of at most q*thickest layers, each of which adds 3 to a planar width.
	report.Slope = largest
	if planar {
		report.Slope = min(largest, 3*thickest)
	}
	if len(c.Pieces) == 1 {
		report.Slope = report.Width + 1
	}
	return report, nil
}

func (c *Cover) checkNeighbourhoods(ctx context.Context, g *graph.Graph) error {
	answered, search := make([]bool, g.Order()), newExplorer(g)
	for i, piece := range c.Pieces {
		if !isVertexList(g, piece.Kernel) || !isVertexList(g, piece.Vertices) {
			return fmt.Errorf("%w: piece %d does not list vertices of the graph in increasing order", ErrInvalid, i+1)
		}
		for _, v := range search.within(c.Radius, piece.Kernel...) {
			if _, found := slices.BinarySearch(piece.Vertices, v); !found {
				return fmt.Errorf("%w: piece %d lacks vertex %s, which is within %d of its kernel",
					ErrInvalid, i+1, text.Quote(g.Name(v)), c.Radius)
			}
		}
		for _, v := range piece.Kernel {
			answered[v] = true
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if v := slices.Index(answered, false); v >= 0 {
		return fmt.Errorf("%w: vertex %s is in no kernel", ErrInvalid, text.Quote(g.Name(int32(v))))
	}
	return nil
}

func isVertexList(g *graph.Graph, list []int32) bool {
	last := int32(-1)
	for _, v := range list {
		if v <= last {
			return false
		}
		last = v
	}
	return int(last) < g.Order()
}

func (c *Cover) overlap(ctx context.Context, g *graph.Graph) (int, error) {
	holders := make([][]int32, g.Order())
	for i, piece := range c.Pieces {
		for _, v := range piece.Vertices {
			holders[v] = append(holders[v], int32(i))
		}
	}
	most, lastMet := 0, slices.Repeat([]int{-1}, len(c.Pieces))
	for i := 0; i < len(c.Pieces) && most < len(c.Pieces); i++ {
		met := 0
		for _, v := range c.Pieces[i].Vertices {
			for _, j := range holders[v] {
				if lastMet[j] != i {
					lastMet[j] = i
					met++
				}
			}
			if err := ctx.Err(); err != nil {
				return 0, err
			}
		}
		most = max(most, met)
	}
	return most + 1, nil
}

// span returns the places of those vertices that are in their lowest layer, and how many layers they span.
func span(vertices, layer []int32) (rim []int32, thickness int) {
	if len(vertices) == 0 {
		return nil, 0
	}
	lowest, highest := layer[vertices[0]], layer[vertices[0]]
	for _, v := range vertices {
		lowest, highest = min(lowest, layer[v]), max(highest, layer[v])
	}
	for i, v := range vertices {
		if layer[v] == lowest {
			rim = append(rim, int32(i))
		}
	}
	return rim, int(highest-lowest) + 1
}

// widthOf returns the width of a validated decomposition of a piece. If the
// heuristics pass what is guaranteed for a band with that rim, it builds the guarantee.
func widthOf(ctx context.Context, piece *graph.Graph, rim []int32, thickness int) (int, error) {
	d, err := treedecomp.Decompose(ctx, piece, treedecomp.Options{Quick: true})
	if err != nil {
		return 0, err
	}
	if rim != nil && d.Width() >= 3*thickness {
		band, err := treedecomp.Band(ctx, piece, rim)
		if err != nil {
			return 0, err
		}
		if band.Width() < d.Width() {
			d = band
		}
	}
	return d.Width(), d.Validate(ctx, piece)
}
