package local

import (
	"context"
	"errors"
	"math"
	"math/big"
	"sync"

	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/internal/limit"
)

// Plan chooses a method. It computes the subformulas with one free variable on
// the way, unless that would take long.
func (e *Engine) Plan(ctx context.Context, t *task.Task) (task.Plan, error) {
	if t.Goal != task.Total {
		return nil, limit.Errorf("the local engine counts only totals")
	}
	s := newSession(ctx, e.library, t.Structure, t.Threads, t.Budget)
	if t.WorkCap > 0 {
		s.workCap = t.WorkCap
	}
	p := &plan{engine: e, session: s, task: *t}
	err := catch(p.prepare)
	if p.held = s.release(); err != nil {
		return nil, err
	}
	return p, nil
}

type plan struct {
	method
	engine  *Engine
	session *session
	task    task.Task
	held    int64 // the bytes that planning left in use
	running sync.Mutex

	// The run is to renumber the vertices first. It then chooses its method afresh.
	renumbers bool
}

func (p *plan) prepare() {
	s := p.session
	must(s.ctx.Err())
	patience := s.patience * (1 + float64(s.bulk())/1e6)
	if s.isScattered() {
		worthwhile := float64(renumberTime * s.bulk())
		if p.chooseWithin(worthwhile) {
			p.renumbers = p.work > worthwhile
			return
		}
		s.renumber(p.engine.query.Labels)
		s.done = 0
	}
	if !p.chooseWithin(patience) {
		p.method = method{
			number: deferredMethod, work: s.done,
			note: "a subformula is costly; the estimate leaves out what comes after it",
		}
	}
}

// chooseWithin reports whether a method was found with no more than that much work.
func (p *plan) chooseWithin(patience float64) bool {
	s := p.session
	s.patience = min(patience, s.workCap)
	err := catch(func() { p.method = p.engine.choose(s) })
	if !errors.Is(err, errImpatient) {
		must(err)
	} else if s.done > s.workCap {
		must(limit.Errorf("the local engine would take longer than another"))
	}
	return err == nil
}

// share returns the part of a method's work that falls to a shard.
func (m *method) share(shard task.Shard) float64 {
	switch {
	case m.number >= searchMethod:
		return 1 / float64(max(shard.Count, 1))
	case shard.Index > 0:
		return 0
	}
	return 1
}

func (p *plan) Estimate() task.Estimate {
	estimate := task.Estimate{Work: p.work * p.share(p.task.Shard), Memory: float64(p.held) + p.memory, Notes: []string{p.note}}
	if p.number >= searchMethod {
		estimate.Split = "anchors"
	}
	if p.renumbers {
		estimate.Memory += renumberedBytes(p.session.Graph)
	}
	return estimate
}

func (p *plan) Fingerprint() uint64 {
	fingerprint := p.number<<33 | uint64(len(p.anchors))<<1
	if p.renumbers {
		fingerprint++
	}
	return fingerprint
}

func (p *plan) Run(ctx context.Context) (task.Result, error) {
	p.running.Lock()
	defer p.running.Unlock()
	s := p.session
	s.ctx, s.workers, s.planner = ctx, nil, nil
	defer s.release()
	var count num
	if err := catch(func() { count = p.run() }); err != nil {
		return task.Result{}, err
	}
	return task.Result{Counts: []*big.Int{count.big()}}, nil
}

func (p *plan) run() num {
	s, m, shard := p.session, p.method, p.task.Shard
	if must(s.ctx.Err()); m.share(shard) == 0 {
		return num{}
	}
	if m.number < searchMethod {
		shard = task.Shard{}
	}
	if p.task.Progress != nil {
		s.meter = &meter{report: p.task.Progress, total: m.work * m.share(shard)}
	}
	s.take(int(p.held))
	if p.renumbers {
		s.renumber(p.engine.query.Labels)
	}
	if p.renumbers || m.number == deferredMethod {
		s.patience, s.workCap = math.Inf(1), math.Inf(1)
		if m = p.engine.choose(s); m.share(shard) == 0 {
			return num{}
		}
	}
	work := m.work * m.share(shard)
	s.meter.expect(work)
	return m.count(ownAnchors(m.anchors, shard), work)
}

func ownAnchors(anchors []int32, shard task.Shard) (own []int32) {
	if shard.Count <= 1 {
		return anchors
	}
	for i := shard.Index; i < len(anchors); i += shard.Count {
		own = append(own, anchors[i])
	}
	return own
}
