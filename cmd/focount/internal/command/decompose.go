package command

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/focount/focount/cmd/focount/internal/stream"
	"github.com/focount/focount/internal/units"
	"github.com/focount/focount/treedecomp"
)

type decomposeCommand struct {
	Graph string `arg:"" help:"${graph}"`
	Check string `xor:"mode" placeholder:"FILE.td" help:"Validate this decomposition instead; exit with 1 if it is not one."`
	Quick bool   `xor:"mode" help:"Keep to greedy heuristics."`
	formatFlag
	jsonFlag
}

func (decomposeCommand) Help() string {
	return `Prints a decomposition of small width in the PACE .td format, which count --td reads.

Examples:

  focount decompose buckyball > ball.td
  focount decompose --check ball.td buckyball`
}

func (c *decomposeCommand) run(ctx context.Context, s *session) error {
	item, err := c.only(ctx, s, "decompose", c.Graph)
	if err != nil {
		return err
	}
	if c.Check != "" {
		return c.check(ctx, s, item)
	}
	d, err := treedecomp.Decompose(ctx, item.Graph, treedecomp.Options{Quick: c.Quick, Threads: s.threads})
	if err != nil {
		return err
	}
	if s.stats {
		s.Notef("width: %d\nbags: %d", d.Width(), d.Len())
	}
	if c.JSON {
		bags := make([][]string, d.Len())
		for i := range bags {
			bags[i] = names(item.Graph, d.Bag(i))
		}
		return s.printJSON(struct {
			heading
			Width int        `json:"width"`
			Bags  [][]string `json:"bags"`
			Tree  [][2]int32 `json:"tree"`
		}{headingOf(item), d.Width(), bags, append([][2]int32{}, d.Edges()...)})
	}
	var whole bytes.Buffer
	if err = d.Write(&whole, item.Graph); err == nil {
		_, err = s.Write(whole.Bytes())
	}
	return err
}

func (c *decomposeCommand) check(ctx context.Context, s *session, item stream.Item) error {
	file, err := readSideFile(c.Check)
	if err != nil {
		return err
	}
	verdict := struct {
		heading
		Valid bool   `json:"valid"`
		Width *int   `json:"width,omitempty"`
		Fault string `json:"fault,omitempty"`
	}{heading: headingOf(item)}
	var line string
	d, err := treedecomp.Read(ctx, bytes.NewReader(file.content), file.name, item.Graph)
	if _, invalid := errors.AsType[*treedecomp.InvalidError](err); invalid {
		verdict.Fault, line = err.Error(), "invalid: "+err.Error()
	} else if err != nil {
		return err
	} else {
		verdict.Valid, verdict.Width = true, new(d.Width())
		line = fmt.Sprintf("valid: width %d, %s", d.Width(), units.Plural(d.Len(), "bag", "bags"))
	}
	if c.JSON {
		err = s.printJSON(verdict)
	} else {
		err = s.printLines([]string{line})
	}
	if err == nil && !verdict.Valid {
		return finding{status: statusDisagrees}
	}
	return err
}
