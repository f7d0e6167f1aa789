package counting

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/focount/focount/internal/limit"
)

// Plan is the way that a Counter has chosen to answer for one input. Run it once at most.
type Plan struct {
	planner planner
	choice
}

// Explanation describes a Plan. Its texts are for people, and may change.
type Explanation struct {
	Engine Engine
	Method string
	// Split names what shards divide among them. It is empty if shard 0 does everything.
	Split        string
	Notes        []string
	Alternatives []Alternative
	// NormalForm is the query as the engine sees it.
	NormalForm string
}

// Plan estimates what the engines would cost on the input, and chooses one.
func (c *Counter) Plan(ctx context.Context, in Input) (plan *Plan, err error) {
	defer contain(&err)
	base, err := c.newTask(ctx, in)
	if err != nil {
		return nil, err
	}
	plan = &Plan{planner: planner{Counter: c, base: base}}
	if routes := c.routesFor(base); len(routes) == 1 && plan.planner.sharded() {
		plan.best = &course{route: routes[0]}
	} else {
		plan.choice, err = plan.planner.choose(ctx)
	}
	if err == nil && plan.planner.sharded() {
		plan.best, err = plan.planner.ownShare(ctx, plan.best.route)
	}
	if err != nil {
		return nil, err
	}
	return plan, nil
}

// Estimate returns roughly the nanoseconds that one core would take to run the plan, and the bytes.
func (p *Plan) Estimate() (work, memory float64) { return p.best.Work, p.best.Memory }

// Fingerprint is equal for shards whose parts may be merged, given the same
// query, options and input. It is 0 without shards.
func (p *Plan) Fingerprint() uint64 {
	if !p.planner.sharded() {
		return 0
	}
	return p.best.fingerprint ^ uint64(crc32.ChecksumIEEE([]byte(p.best.route.method)))
}

// Explain describes the plan. After Run, it describes the one that gave the answer.
func (p *Plan) Explain() Explanation {
	c := p.best
	e := Explanation{Engine: c.route.engine, Method: c.route.method, Split: c.Split}
	if len(c.legs) == 0 {
		e.Notes = []string{"the graph has too few elements for a solution of this size"}
	} else {
		var compiled []string
		e.NormalForm, compiled = c.legs[0].describe()
		e.NormalForm = p.planner.question.legend(c.legs[0].form) + e.NormalForm
		for _, note := range slices.Concat(compiled, c.Notes) {
			if !slices.Contains(e.Notes, note) {
				e.Notes = append(e.Notes, note)
			}
		}
	}
	if c.Rough {
		e.Notes = append(e.Notes, "the estimate is rough: the states are known only once they are built")
	}
	if len(c.legs) > 1 {
		e.Notes = append(e.Notes, fmt.Sprintf("each of %d sizes is counted apart; this describes the largest", len(c.legs)))
	}
	for _, v := range p.verdicts {
		if v.route != c.route {
			e.Alternatives = append(e.Alternatives, Alternative{v.route.method, v.reason()})
		}
	}
	return e
}

// Run answers the question. If the engine runs into a limit, the next best one takes over.
func (p *Plan) Run(ctx context.Context) (Result, error) {
	if p.planner.base.Shard.Count > 1 {
		return Result{}, errors.New("a shard has only a part of the answer: use RunPart and Merge")
	}
	part, err := p.RunPart(ctx)
	if err != nil {
		return Result{}, err
	}
	result, err := Merge(part)
	if err != nil {
		return Result{}, fmt.Errorf("%w: %s gave an impossible count", ErrInternal, p.best.route.method)
	}
	return result, nil
}

// RunPart does the work of the input's shard.
func (p *Plan) RunPart(ctx context.Context) (part Part, err error) {
	defer contain(&err)
	var failures []verdict
	for {
		part, err = p.planner.run(ctx, p.best)
		if err == nil || ctx.Err() != nil || !errors.Is(err, limit.ErrExceeded) {
			return part, err
		}
		if p.best.Memory > float64(p.planner.options.Memory) {
			err = limit.Errorf("%s; the estimate was %s", verdict{refusal: err}.reason(), limit.Bytes(p.best.Memory))
		}
		failures = append(failures, verdict{route: p.best.route, refusal: err})
		if p.planner.sharded() { // the other shards would not follow a change of plan
			return Part{}, limit.Errorf("%s: %v; try more shards, or more --memory", p.best.route.method, err)
		}
		p.planner.failed = append(p.planner.failed, p.best.route)
		p.best.legs = nil // frees the tables
		next, err := p.planner.choose(ctx)
		next.verdicts = slices.Concat(failures, next.verdicts)
		if errors.Is(err, limit.ErrExceeded) {
			err = p.planner.refusal(next.verdicts)
		}
		if err != nil {
			return Part{}, err
		}
		p.choice = next
	}
}
