package command

import (
	"context"
	"fmt"
	"strings"

	"github.com/focount/focount/fo"
)

type queriesCommand struct {
	Name string `arg:"" optional:"" help:"The query whose source to show."`
	jsonFlag
}

func (queriesCommand) Help() string {
	return `A source is a good start for a query of your own.

Examples:

  focount queries
  focount queries dominating-sets > mine.fo`
}

func (c *queriesCommand) run(_ context.Context, s *session) (err error) {
	if c.Name != "" {
		_, err = fo.Builtin(c.Name)
	}
	for _, b := range fo.Builtins() {
		switch {
		case err != nil || c.Name != "" && c.Name != b.Name:
		case c.JSON:
			err = s.printJSON(map[string]string{"name": b.Name, "summary": b.Summary, "source": b.Source})
		case c.Name != "":
			err = s.printLines([]string{strings.TrimSpace(b.Source)})
		default:
			err = s.printLines([]string{fmt.Sprintf("%-26s %s", b.Name, b.Summary)})
		}
	}
	return err
}
