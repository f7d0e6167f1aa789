package telescope

import (
	"context"
	"math/big"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/focount/focount/counting/internal/task"
)

// A piece is a run of consecutive sites, its kernel, with what is left around them.
type piece struct{ from, to int32 }

// Run implements task.Plan.
func (p *plan) Run(ctx context.Context) (task.Result, error) {
	own := *p
	result, _, err := own.run(ctx)
	return result, err
}

// run also returns the steps spent on counting.
func (p *plan) run(ctx context.Context) (task.Result, int64, error) {
	m := &meter{ctx: ctx, budget: p.Budget}
	defer m.release()
	if m.poll(); p.deferred {
		p.estimate, p.WorkCap = task.Estimate{}, 0
		m.err = p.prepare(m)
	} else {
		m.reserve(p.held, "the conflicts between candidates")
	}
	if p.k > 1 && p.arrangement == nil && m.err == nil {
		p.arrangement = p.system.arrange(false, p.Threads, m)
	}
	switch {
	case m.err != nil:
		return task.Result{}, 0, m.err
	case p.system == nil || p.idle:
		return p.result(make(bigSeries, 1)), 0, nil
	case p.k <= 1:
		z := bigOne(p.k)
		if p.k == 1 && p.Shard.Index == 0 {
			z[1].SetInt64(int64(p.system.candidates))
		}
		return p.result(z), 0, nil
	}
	log, steps, err := p.solve(ctx, p.share())
	if err != nil {
		return task.Result{}, 0, err
	}
	return p.result(log.mirror().exp()), steps, nil
}

// result wraps Z, or a shard's factor of it.
func (p *plan) result(z bigSeries) task.Result {
	var result task.Result
	if p.Shard.Count == 1 {
		for i := range z {
			result.Counts = append(result.Counts, &z[i])
		}
		return result
	}
	result.ProductBits = 1
	if p.system != nil {
		bound := new(big.Int).Binomial(int64(p.system.candidates), int64(min(p.k, p.system.candidates/2)))
		result.ProductBits = bound.BitLen()
	}
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(result.ProductBits))
	for i := range z {
		result.Counts = append(result.Counts, z[i].Mod(&z[i], modulus))
	}
	return result
}

// share cuts the sites into pieces, each hub one by itself, and deals them to the shards in turn.
func (p *plan) share() []piece {
	a := p.arrangement
	length := int32(min(max((a.sites-a.hubs)/64/max(p.Shard.Count, 8), 1), 2048))
	var pieces []piece
	for from, turn := int32(0), 0; int(from) < a.sites; turn++ {
		to := min(from+length, int32(a.sites))
		if int(from) < a.hubs {
			to = from + 1
		}
		if turn%p.Shard.Count == p.Shard.Index {
			pieces = append(pieces, piece{from, to})
		}
		from = to
	}
	return pieces
}

func (p *plan) workerBytes() int64 {
	bytes := 16 * int64(p.system.nodes)
	if p.repeats {
		bytes += min(memoBytes, 1024*int64(p.system.sites)) + 4*int64(p.system.nodes)
	}
	return bytes
}

// solve returns the sum of the logs of the pieces' ratios, and the steps that it took.
func (p *plan) solve(ctx context.Context, pieces []piece) (bigSeries, int64, error) {
	workers := make([]*worker, max(min(p.Threads, len(pieces), 1+int(min(p.estimate.Work/2e5, 1e6))), 1))
	var next, done atomic.Int64
	work := func(ctx context.Context, i int) error {
		m := meter{ctx: ctx, budget: p.Budget}
		if !m.reserve(p.workerBytes(), "a thread's copy of the graph") {
			return m.err
		}
		w := p.newWorker(m)
		workers[i] = w
		defer w.release()
		for at := next.Add(1) - 1; at < int64(len(pieces)) && w.err == nil; at = next.Add(1) - 1 {
			w.solve(pieces[at])
			if p.Progress != nil {
				p.Progress(float64(done.Add(1)) / float64(len(pieces)))
			}
		}
		return w.err
	}
	var err error
	if len(workers) == 1 {
		err = work(ctx, 0)
	} else {
		group, ctx := errgroup.WithContext(ctx)
		for i := range workers {
			group.Go(func() error { return work(ctx, i) })
		}
		err = group.Wait()
	}
	if err != nil {
		return nil, 0, err
	}
	log, steps := make(bigSeries, p.k+1), int64(0)
	for _, w := range workers {
		log.add(w.tally.total())
		steps += w.steps
	}
	return log, steps, nil
}

// A worker solves pieces in the order of their sites.
type worker struct {
	*walker
	plan  *plan
	memo  *memo
	log   series
	tally tally
}

func (p *plan) newWorker(m meter) *worker {
	w := &worker{walker: newWalker(p.arrangement, p.k, m), plan: p, log: make(series, p.k+1), tally: newTally(p.k)}
	if p.repeats {
		w.memo = &memo{explorer: newExplorer(p.arrangement), logs: map[string]siteLog{}}
	}
	return w
}

func (w *worker) solve(piece piece) {
	for t := piece.from; t < piece.to && w.spend(1); t++ {
		w.advance(t)
		if log := w.recall(t); log.big != nil {
			w.tally.rest.add(log.big)
		} else {
			w.tally.add(log.words)
		}
	}
}

func (w *worker) recall(t int32) siteLog {
	if w.memo == nil || int(t) < w.hubs || !w.memo.explore(t, t+1, w.plan.reach, maxKey) {
		return w.siteLog(t)
	}
	w.spend(len(w.memo.nodes))
	log, known := w.memo.logs[string(w.memo.key)]
	if !known {
		log = w.siteLog(t)
		w.memo.store(log)
	}
	return log
}

func (w *worker) siteLog(t int32) siteLog {
	ratio := w.ratio(t, w.plan.k)
	switch {
	case w.overflow != 0:
		w.undo(0)
		return siteLog{big: w.bigRatio(t, w.plan.k).log()}
	case w.log.setLog(ratio) != 0:
		return siteLog{big: ratio.big().log()}
	}
	return siteLog{words: w.log}
}
