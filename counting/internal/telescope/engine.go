package telescope

import (
	"context"
	"fmt"
	"hash/fnv"

	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/internal/limit"
	"github.com/focount/focount/internal/logic"
)

// maxOrder is the largest size up to which series are worked out.
const maxOrder = 200

const split = "the pieces of a cover"

// Engine counts by size, up to a bound, the sets that obey a pairwise local constraint.
type Engine struct {
	constraint *constraint
}

// Compile derives the conflicts of a query in normal form. It refuses, with a
// limit error, a query that it cannot prove to be pairwise and local.
func Compile(q *logic.Query) (*Engine, error) {
	c, err := analyse(q)
	if err != nil {
		return nil, err
	}
	return &Engine{constraint: c}, nil
}

// Radius returns the greatest distance at which two members can conflict.
func (e *Engine) Radius() int { return e.constraint.radius() }

type plan struct {
	task.Task
	constraint *constraint
	estimate   task.Estimate

	k            int
	system       *system      // nil if there is no solution, or if it is deferred
	deferred     bool         // finding the system is so much work that it is left to Run
	arrangement  *arrangement // nil until it is needed
	held         int64        // bytes in system and arrangement
	repeats      bool         // equal surroundings are solved once
	idle         bool         // another shard does everything
	tabulates    bool         // the recursion is deep enough for tables to pay
	reach        int
	sectionSites int
}

// Plan implements task.Engine.
func (e *Engine) Plan(ctx context.Context, t *task.Task) (task.Plan, error) {
	if t.Goal != task.BySize || t.MaxSize < 0 {
		return nil, limit.Errorf("the cover engine counts sets only up to a given size; try -k")
	}
	p := &plan{Task: *t, constraint: e.constraint, sectionSites: sectionSites}
	p.Shard.Count, p.Threads = max(t.Shard.Count, 1), max(t.Threads, 1)
	m := &meter{ctx: ctx, budget: t.Budget, most: p.patience()}
	defer m.release()
	err := p.prepare(m)
	if err == errTooManySteps {
		err = p.postpone(ctx)
	}
	if err != nil {
		return nil, err
	}
	p.held = m.reserved
	return p, nil
}

// patience is how many steps planning may spend on finding the system.
func (p *plan) patience() int64 {
	return 1<<22 + 32*int64(p.Graph.Order()+p.Graph.Size())
}

func (p *plan) prepare(m *meter) (err error) {
	if p.system, err = p.constraint.system(p.Structure, m); err != nil {
		return err
	}
	m.most = 0
	p.note("members conflict up to distance %d", p.constraint.radius())
	if p.system == nil {
		return nil
	}
	if p.k = min(p.MaxSize, p.system.largest()); p.k > maxOrder {
		return errOrder()
	}
	if p.k < p.MaxSize {
		// Factors cut off early would not multiply to 0 in the later terms.
		p.idle, p.Shard = p.Shard.Index > 0, task.Shard{Count: 1}
	}
	if p.k > 1 {
		p.reach = p.system.reach(p.k)
		p.choose(m)
	}
	return m.err
}

// choose estimates the plain recursion, and looks for something better if that is worth the time.
func (p *plan) choose(m *meter) {
	s := p.system
	setup := nsPerArranged*float64(s.nodes) + nsPerArc*float64(s.arcs)
	work := newProber(s, false, m).cost(0, int32(s.sites), p.k)
	p.tabulates = p.k > 2 && work > 2*setup
	p.note("a product over %d sites, by local recursion", s.sites)
	if work > 8*setup+1e6 && (p.WorkCap <= 0 || p.WorkCap > 8*setup) {
		if p.arrangement = s.arrange(true, p.Threads, m); m.err != nil {
			return
		}
		work = p.refine(m)
	}
	p.estimate.Work = 3000 + setup + work/float64(p.Shard.Count)
	p.estimate.Memory = float64(s.arrangementBytes() + int64(p.Threads)*p.workerBytes())
	if p.k == p.MaxSize {
		p.estimate.Split = split
	}
}

// refine estimates the work on the arrangement, and settles how it is done.
func (p *plan) refine(m *meter) float64 {
	a := p.arrangement
	prober := newProber(&a.system, true, m)
	hubs, rest := prober.cost(0, int32(a.hubs), p.k), prober.cost(int32(a.hubs), int32(a.sites), p.k)
	if a.hubs > 0 {
		p.note("%d hubs go first", a.hubs)
	}
	if a.hubs < a.sites {
		fresh, look := newExplorer(a).sampleRepeats(int32(a.hubs), p.reach, m)
		if cheaper := fresh*rest + look*float64(a.sites-a.hubs); cheaper < 0.9*rest {
			p.repeats, rest = true, cheaper
			p.note("sites with equal surroundings are solved once")
		}
	}
	return hubs + rest
}

func (p *plan) note(format string, args ...any) {
	p.estimate.Notes = append(p.estimate.Notes, fmt.Sprintf(format, args...))
}

func (p *plan) Estimate() task.Estimate { return p.estimate }

// Fingerprint covers whatever decides which sites a shard takes.
func (p *plan) Fingerprint() uint64 {
	h := fnv.New64a()
	_, _ = fmt.Fprint(h, "telescope 1", p.MaxSize, p.Shard.Count, p.constraint.gap, p.constraint.metric, p.deferred, p.arrangement != nil)
	return h.Sum64()
}
