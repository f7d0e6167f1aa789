package command

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"sync"

	"github.com/focount/focount/cmd/focount/internal/console"
	"github.com/focount/focount/counting"
	"github.com/focount/focount/internal/limit"
)

type countCommand struct {
	Graphs []string `arg:"" name:"graph" help:"${graph}"`
	queryFlags
	goalFlags
	engineFlags
	shardFlag
	formatFlag
	jsonFlag
}

func (countCommand) Help() string {
	return `Prints one line a graph, in input order. With --largest or --smallest that is the size, then how many solutions have it.

Examples:

  focount count --by-size buckyball
  focount count -k 4 roads.gr
  focount count -q dominating-sets --smallest grid:8x8
  focount count -e 'query {x, y} := dist(x, y) = 2' petersen
  nauty-geng -c 8 | focount count --by-size -`
}

func (c *countCommand) run(ctx context.Context, s *session) error {
	q, err := newInquiry(s, c.queryFlags, c.goal(), c.engineFlags)
	if err != nil {
		return err
	}
	source, err := c.open(s, c.Graphs...)
	if err != nil {
		return err
	}
	j := job{inquiry: q, command: "count", json: c.JSON, divisible: true}
	var warning sync.Once
	j.plan = func(ctx context.Context, in counting.Input) (piece, error) {
		plan, err := q.counter.Plan(ctx, in)
		if err != nil {
			return piece{}, err
		}
		_, memory := plan.Estimate()
		if memory > 10*float64(s.memory) {
			warning.Do(func() {
				s.Notef("note: this may need about %s, and the memory limit is %s; trying, since estimates can be far out",
					limit.Bytes(memory), limit.Bytes(float64(s.memory)))
			})
		}
		return piece{plan.Fingerprint(), memory, func(ctx context.Context) (o outcome, err error) {
			if o.part, err = plan.RunPart(ctx); err == nil && s.stats {
				e := plan.Explain()
				o.method = append([]string{e.Method, "estimate: " + cost(plan.Estimate())}, e.Notes...)
			}
			return o, err
		}}, nil
	}
	return j.run(ctx, s, source, c.Shard)
}

// countPrinter prints the results of count and of enumerate --count.
type countPrinter struct {
	*session
	json    bool
	columns int // of the terminal, or 0
	line    []byte
}

func (p *countPrinter) print(h heading, outcomes ...outcome) error {
	parts := make([]counting.Part, len(outcomes))
	for i, o := range outcomes {
		parts[i] = o.part
	}
	r, err := counting.Merge(parts...)
	if err != nil {
		return fmt.Errorf("%w: %s: %v", counting.ErrInternal, h.Graph, err)
	}
	line := p.line[:0]
	switch goal := parts[0].Goal; {
	case p.json:
		return p.printJSON(countObject(h, goal, r))
	case goal == counting.Total:
		line = r.Count.Append(line, 10)
	case goal == counting.BySize && p.columns > 0:
		if h.Index > 0 {
			line = append(line, '\n')
		}
		_, err := p.Write(fmt.Appendf(line, "%s\n%s", describe(h), console.SizeTable(r.BySize, r.Count, p.columns)))
		return err
	case goal == counting.BySize:
		for _, count := range r.BySize {
			line = append(count.Append(line, 10), ' ')
		}
		line = line[:len(line)-1]
	case r.Size < 0:
		line = append(line, "none 0"...)
	default:
		line = r.Count.Append(append(strconv.AppendInt(line, int64(r.Size), 10), ' '), 10)
	}
	p.line = append(line, '\n')
	_, err = p.Write(p.line)
	return err
}

func (*countPrinter) finish() error { return nil }

type countJSON struct {
	heading
	Size   json.RawMessage `json:"size,omitempty"`
	Count  string          `json:"count"`
	BySize []string        `json:"by_size,omitempty"`
}

func countObject(h heading, goal counting.Goal, r counting.Result) countJSON {
	object := countJSON{heading: h, Count: r.Count.String()}
	for _, count := range r.BySize {
		object.BySize = append(object.BySize, count.String())
	}
	if r.Size >= 0 {
		object.Size = json.RawMessage(strconv.Itoa(r.Size))
	} else if goal == counting.Largest || goal == counting.Smallest {
		object.Size = json.RawMessage("null")
	}
	return object
}

func (s *session) printJSON(object any) error {
	lines := json.NewEncoder(s)
	lines.SetEscapeHTML(false)
	return lines.Encode(object)
}
