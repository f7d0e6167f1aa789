package counting

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/internal/limit"
	"github.com/focount/focount/internal/units"
)

// Work, in nanoseconds, beyond which Auto refuses a plan instead of starting it.
const (
	hopelessWork = 1e17 // three years
	// A plan that only stands in for a refused or failed one is held to less,
	// since the user is better served by hearing why the first one failed.
	hopelessStandIn = 1e13
	// tightFit is how many times dearer a plan is taken to be if it may not fit in memory.
	tightFit = 1e3
	// trialWork is what a plan with a rough estimate may spend before its rivals are planned.
	trialWork = 5e7
)

// Alternative is a method that a plan does not use, and why.
type Alternative struct{ Method, Reason string }

// A planner chooses among a Counter's routes for one input.
type planner struct {
	*Counter
	base task.Task
	// failed holds the routes that ran into a limit after they had started.
	failed []*route
}

// choice is the outcome of comparing the routes.
type choice struct {
	best *course
	// verdicts are kept unformatted, because a stream of small graphs never reads them.
	verdicts []verdict
}

type verdict struct {
	route   *route
	work    float64 // 0 if it was not planned
	refusal error
}

func (v verdict) reason() string {
	switch {
	case v.refusal != nil:
		cause, _, _ := strings.Cut(v.refusal.Error(), "; try ") // an engine cannot know what else was tried
		return cause
	case v.work > 0:
		return "it would take about " + units.Time(v.work)
	}
	return "the plan in hand costs less than planning this one"
}

// choose plans the routes in turn, and stops planning where that would cost more than the best plan so far.
func (p *planner) choose(ctx context.Context) (choice, error) {
	var c choice
	base := p.base
	base.Shard.Index = 0 // every shard must make the same choice
	for _, r := range p.routesFor(base) {
		if slices.Contains(p.failed, r) {
			continue
		}
		if c.best != nil && base.WorkCap <= r.planning(base.Graph) {
			c.verdicts = append(c.verdicts, verdict{route: r})
			continue
		}
		planned, err := p.consider(ctx, r, base)
		if err != nil && (ctx.Err() != nil || !errors.Is(err, limit.ErrExceeded)) {
			return c, err
		}
		if err != nil {
			c.verdicts = append(c.verdicts, verdict{route: r, refusal: err})
			continue
		}
		c.verdicts = append(c.verdicts, verdict{route: r, work: max(planned.Work, 1)})
		if price := p.price(planned); c.best == nil || price < base.WorkCap {
			c.best, base.WorkCap = planned, price
		}
	}
	if c.best == nil {
		return c, p.refusal(c.verdicts)
	}
	return c, nil
}

func (p *planner) sharded() bool { return p.base.Shard.Count > 0 }

// consider plans one route. For shards it has no regard to memory, which differs between machines.
func (p *planner) consider(ctx context.Context, r *route, base task.Task) (*course, error) {
	if p.sharded() {
		base.Budget = nil
	}
	planned, err := r.plan(ctx, p.question, base)
	if err != nil {
		return nil, err
	}
	if p.options.Engine == Auto && p.base.Tree == nil {
		standIn := r.engine == Brute || len(p.failed) > 0
		if planned.Work > hopelessWork || standIn && planned.Work > hopelessStandIn {
			return nil, tooLong(planned.Work, r.engine)
		}
	}
	if !p.sharded() {
		err = p.fits(planned)
	}
	return planned, err
}

func tooLong(work float64, engine Engine) error {
	if work > 1000*hopelessWork {
		return limit.Errorf("it would never finish")
	}
	return limit.Errorf("it would take about %s; --engine %s starts it anyway", units.Time(work), engine)
}

func (p *planner) fits(c *course) error {
	if memory := float64(p.options.Memory); c.MinMemory > memory {
		return limit.Errorf("it needs at least %s, and probably %s, but the memory limit is %s",
			limit.Bytes(c.MinMemory), limit.Bytes(max(c.Memory, c.MinMemory)), limit.Bytes(memory))
	}
	return nil
}

func (p *planner) price(c *course) float64 {
	if !p.sharded() && c.Memory > float64(p.options.Memory) {
		return max(c.Work, 1) * tightFit
	}
	return max(c.Work, 1)
}

// ownShare plans the chosen route again, for this shard and this machine's memory.
func (p *planner) ownShare(ctx context.Context, r *route) (*course, error) {
	planned, err := r.plan(ctx, p.question, p.base)
	if err == nil {
		err = p.fits(planned)
	}
	if errors.Is(err, limit.ErrExceeded) {
		err = p.refusal([]verdict{{route: r, refusal: err}})
	}
	return planned, err
}

// run runs a course. One with a rough estimate may not take longer than its best rival would.
func (p *planner) run(ctx context.Context, c *course) (Part, error) {
	if !c.Rough || p.options.Engine != Auto || p.sharded() || p.base.RunCap > 0 {
		return c.run(ctx, p.question)
	}
	if c.Work < trialWork {
		if part, err := c.runWithin(ctx, p.question, trialWork); !errors.Is(err, limit.ErrExceeded) {
			return part, err
		}
	}
	others := *p
	others.failed = append(slices.Clip(p.failed), c.route)
	rival, err := others.choose(ctx)
	if errors.Is(err, limit.ErrExceeded) {
		return c.runWithin(ctx, p.question, 0)
	} else if err != nil {
		return Part{}, err
	}
	return c.runWithin(ctx, p.question, max(rival.best.Work, 1))
}

func (p *planner) refusal(verdicts []verdict) error {
	var reasons strings.Builder
	for _, v := range verdicts {
		fmt.Fprintf(&reasons, "\n  %s: %s", v.route.method, v.reason())
	}
	if p.options.Engine != Auto {
		return limit.Errorf("engine %s cannot take this:%s\ntry --engine auto, or %s", p.options.Engine, reasons.String(), p.advice())
	}
	return limit.Errorf("no engine can take this:%s\ntry %s", reasons.String(), p.advice())
}

func (p *planner) advice() string {
	switch {
	case p.question.sets != nil && p.question.k < 0:
		return "one small size with -k, or more --memory"
	case p.question.k > 0:
		return "a smaller -k, or more --memory"
	}
	return "a simpler formula, a smaller graph, or more --memory"
}
