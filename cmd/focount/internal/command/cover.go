package command

import (
	"context"
	"fmt"
	"strings"

	"github.com/focount/focount/cover"
	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/text"
	"github.com/focount/focount/internal/units"
)

type coverCommand struct {
	Graph   string `arg:"" help:"${graph}"`
	Radius  number `short:"r" default:"1" placeholder:"R" help:"All within distance R of a vertex lies in one piece (default: 1)."`
	Summary bool   `help:"Leave out the pieces."`
	formatFlag
	jsonFlag
}

func (coverCommand) Help() string {
	return `Prints the overlap ℓ, the widths and the pieces of a nice (r, ℓ, g)-tree cover, after checking its three conditions.

Examples:

  focount cover --radius 2 grid:20x20
  focount cover --radius 3 --summary roads.gr`
}

type coverPiece struct {
	Width    int      `json:"width"`
	Kernel   []string `json:"kernel"`
	Vertices []string `json:"vertices"`
}

func (c *coverCommand) run(ctx context.Context, s *session) error {
	item, err := c.only(ctx, s, "cover", c.Graph)
	if err != nil {
		return err
	}
	built, err := cover.Build(ctx, item.Graph, int(c.Radius))
	if err != nil {
		return err
	}
	report, err := built.Check(ctx, item.Graph)
	if err != nil {
		return err
	}
	var pieces []coverPiece
	for i, p := range built.Pieces {
		if !c.Summary {
			pieces = append(pieces, coverPiece{report.Widths[i], names(item.Graph, p.Kernel), names(item.Graph, p.Vertices)})
		}
	}
	if c.JSON {
		return s.printJSON(struct {
			heading
			Radius  int          `json:"radius"`
			Method  cover.Method `json:"method"`
			Overlap int          `json:"overlap"`
			Width   int          `json:"width"`
			Slope   int          `json:"slope"`
			Pieces  []coverPiece `json:"pieces,omitempty"`
		}{headingOf(item), built.Radius, built.Method, report.Overlap, report.Width, report.Slope, pieces})
	}
	lines := []string{
		fmt.Sprint("radius:   ", built.Radius),
		fmt.Sprintf("pieces:   %d (%s)", len(built.Pieces), built.Method),
		fmt.Sprintf("overlap:  ℓ = %d", report.Overlap),
		fmt.Sprintf("width:    at most %d in one piece, and g(q) = %dq - 1 in any q", report.Width, report.Slope),
	}
	for i, p := range pieces {
		for j, name := range p.Vertices {
			p.Vertices[j] = text.Quote(name)
		}
		lines = append(lines, fmt.Sprintf("piece %d: width %d, %s: %s", i+1, p.Width, units.Plural(len(p.Vertices), "vertex", "vertices"), strings.Join(p.Vertices, " ")))
	}
	return s.printLines(lines)
}

func names(g *graph.Graph, vertices []int32) []string {
	list := make([]string, len(vertices))
	for i, v := range vertices {
		list[i] = g.Name(v)
	}
	return list
}
