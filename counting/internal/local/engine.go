package local

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/internal/limit"
	"github.com/focount/focount/internal/logic"
)

// Engine counts the solutions of one first-order query.
type Engine struct {
	query   *logic.Query
	library *library
	// Compiled on first use, since a planner may never ask.
	symmetric func() bool
	forms     func() []conjunction
	searches  func() []*search
}

// Compile takes the normal form of a query that has no set variable.
func Compile(q *logic.Query) (*Engine, error) {
	if slices.ContainsFunc(q.Head, func(v logic.Var) bool { return v.Sort().IsSet() }) {
		return nil, errSets
	}
	if err := admit(q.Body, map[*logic.Formula]bool{}); err != nil {
		return nil, err
	}
	e := &Engine{query: q, library: newLibrary()}
	e.symmetric = sync.OnceValue(func() bool { return q.Unordered && isSymmetric(q) })
	e.forms = sync.OnceValue(e.conjunctions)
	e.searches = sync.OnceValue(func() (searches []*search) {
		for _, j := range e.forms() {
			searches = append(searches, compileCount(e.library, q, j, e.symmetric()))
		}
		return searches
	})
	return e, nil
}

// conjunctions returns the body as it stands and, for a {} head, with its witnesses pulled out.
func (e *Engine) conjunctions() []conjunction {
	q := e.query
	plain := conjunction{variables: q.Head, parts: literal{Formula: q.Body}.conjuncts()}
	plain.symmetry = findSymmetry(plain, q.Unordered)
	if pulled := plain.withWitnesses(); q.Unordered && len(pulled.variables) > len(q.Head) {
		if pulled.symmetry = findSymmetry(pulled, true); pulled.isRigid {
			return []conjunction{pulled}
		}
		return []conjunction{plain, pulled}
	}
	return []conjunction{plain}
}

// method is a way to finish a count.
type method struct {
	number  uint64 // tells the methods of an engine apart
	work    float64
	memory  float64
	note    string
	anchors []int32 // what the shards divide, if they can
	count   func(anchors []int32, work float64) num
}

// The numbers of methods. The searches follow.
const (
	settledMethod uint64 = iota + 1
	deferredMethod
	algebraMethod
	searchMethod
)

func settled(count int) method {
	return method{
		number: settledMethod, note: "the answer was found while planning",
		count: func([]int32, float64) num { return integer(count) },
	}
}

// choose does the work that the choice of a method depends on, and chooses.
func (e *Engine) choose(s *session) method {
	q := e.query
	if q.Unordered && len(q.Head) > 0 && len(q.Head) > s.size(q.Head[0].Sort()) {
		return settled(0)
	}
	best := method{work: math.Inf(1)}
	for i, compiled := range e.searches() {
		st := s.stage(compiled)
		if !s.sampler().walker(st).all(st.closed) {
			return settled(0)
		}
		if len(st.loops) == 0 {
			return settled(1)
		}
		if m := s.bySearch(st); m.work < best.work {
			best, best.number = m, searchMethod+uint64(i)
		}
	}
	if s.isWorthExpanding(best.work) {
		s.attempt(s.rival(best.work), func(a *algebra) {
			if j := e.forms()[0]; j.isRigid {
				best = a.byTerms(a.embeddings(j))
			} else {
				best = a.byTerms(a.solutions(q, e.symmetric()))
			}
		})
	}
	return best
}

func (s *session) bySearch(st *staged) method {
	anchors := st.domains[st.loops[0].open]
	m := method{work: s.searchCost(st, anchors), anchors: anchors, note: "a guided search from each anchor"}
	if len(st.open) > 1 {
		m.note += ", with a loop over all elements inside it"
	}
	m.count = func(anchors []int32, work float64) num {
		return s.each(anchors, work, st.count).times(integer(st.copies))
	}
	return m
}

// byTerms counts by a polynomial in numbers, if that is within the allowance.
func (a *algebra) byTerms(p poly, multiple num) method {
	m := method{number: algebraMethod}
	var needed []*atom
	seen := map[*atom]bool{}
	for _, product := range p {
		for _, f := range product.factors {
			needed = unknown(f.atom, needed, seen)
		}
	}
	for _, x := range needed {
		m.memory += float64(8 * x.arity * a.Graph.Order())
		if m.work += a.cost(x); m.work > a.allowance {
			must(errTooLarge)
		}
	}
	m.note = fmt.Sprintf("inclusion and exclusion: %d products of connected terms, in %d passes over the graph", len(p), len(needed))
	m.count = func([]int32, float64) num {
		for _, x := range needed {
			if !x.isKnown {
				a.compute(x)
			}
		}
		count, remainder := new(big.Int).QuoRem(a.newWorker().polyValue(p, nil).big(), multiple.big(), new(big.Int))
		if remainder.Sign() != 0 || count.Sign() < 0 {
			must(errors.New("internal error: the terms of a first-order count do not add up"))
		}
		return fromBig(count)
	}
	return m
}

// Plan chooses a method. It computes the subformulas with one free variable on
// the way, unless that would take long.
func (e *Engine) Plan(ctx context.Context, t *task.Task) (task.Plan, error) {
	if t.Goal != task.Total {
		return nil, limit.Errorf("the local engine counts only totals")
	}
	s := newSession(ctx, e.library, t.Structure, t.Threads, t.Budget)
	s.patience *= 1 + float64(s.bulk())/1e6
	if t.WorkCap > 0 {
		s.patience, s.workCap = min(s.patience, t.WorkCap), t.WorkCap
	}
	p := &plan{session: s, task: *t}
	err := catch(func() {
		must(ctx.Err())
		p.method = e.choose(s)
	})
	p.held = s.release()
	switch {
	case !errors.Is(err, errImpatient):
	case s.done > s.workCap:
		err = limit.Errorf("the local engine would take longer than another")
	default:
		p.method, err = e.deferred(s), nil
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// deferred leaves the rest of the planning to the run.
func (e *Engine) deferred(s *session) method {
	return method{
		number: deferredMethod, work: s.done,
		note: "a subformula is costly; the estimate leaves out what comes after it",
		count: func([]int32, float64) num {
			s.patience, s.workCap = math.Inf(1), math.Inf(1)
			m := e.choose(s)
			return m.count(m.anchors, m.work)
		},
	}
}

type plan struct {
	method
	session *session
	task    task.Task
	held    int64 // the bytes that planning left in use
	running sync.Mutex
}

// share returns the part of the work that falls to the task's shard.
func (p *plan) share() float64 {
	switch shard := p.task.Shard; {
	case p.number >= searchMethod:
		return 1 / float64(max(shard.Count, 1))
	case shard.Index > 0:
		return 0
	}
	return 1
}

func (p *plan) Estimate() task.Estimate {
	estimate := task.Estimate{Work: p.work * p.share(), Memory: float64(p.held) + p.memory, Notes: []string{p.note}}
	if p.number >= searchMethod {
		estimate.Split = "anchors"
	}
	return estimate
}

func (p *plan) Fingerprint() uint64 { return p.number<<32 | uint64(len(p.anchors)) }

func (p *plan) Run(ctx context.Context) (task.Result, error) {
	p.running.Lock()
	defer p.running.Unlock()
	s, work := p.session, p.work*p.share()
	s.ctx, s.workers, s.planner = ctx, nil, nil
	if p.task.Progress != nil {
		s.meter = &meter{report: p.task.Progress, total: work}
	}
	defer s.release()
	var count num
	err := catch(func() {
		must(ctx.Err())
		if p.share() > 0 {
			s.take(int(p.held))
			count = p.count(p.ownAnchors(), work)
		}
	})
	if err != nil {
		return task.Result{}, err
	}
	return task.Result{Counts: []*big.Int{count.big()}}, nil
}

func (p *plan) ownAnchors() (own []int32) {
	shard := p.task.Shard
	if shard.Count <= 1 {
		return p.anchors
	}
	for i := shard.Index; i < len(p.anchors); i += shard.Count {
		own = append(own, p.anchors[i])
	}
	return own
}
