package telescope

import "context"

// A worker solves pieces in the order of their sites.
type worker struct {
	*meter
	walker   *walker // made when it is first needed
	sprinter *sprinter
	prober   *prober
	explorer *explorer
	plan     *plan
	memo     *memo
	log      series
	tally    tally
}

func (p *plan) workerBytes() int64 {
	bytes := 16 * int64(p.system.nodes)
	if p.repeats {
		bytes += min(memoBytes, 1024*int64(p.system.sites)) + 4*int64(p.system.nodes)
	}
	return bytes
}

func (p *plan) newWorker(ctx context.Context) *worker {
	w := &worker{meter: &meter{ctx: ctx, budget: p.Budget}, plan: p, log: make(series, p.k+1), tally: newTally(p.k)}
	if p.repeats {
		w.memo = &memo{explorer: newExplorer(p.arrangement), logs: map[string]siteLog{}}
	}
	return w
}

func (w *worker) solve(piece piece) {
	if w.plan.offers(piece) && w.solveBand(piece) {
		return
	}
	for t := piece.from; t < piece.to && w.spend(1); t++ {
		if log := w.recall(t); log.big != nil {
			w.tally.rest.add(log.big)
		} else {
			w.tally.add(log.words)
		}
	}
}

func (w *worker) recall(t int32) siteLog {
	if w.memo == nil || int(t) < w.memo.hubs || !w.memo.explore(t, t+1, w.plan.reach, maxKey) {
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
	if s := w.sprinter; s != nil {
		s.advance(t)
		if ratio := s.ratio(t, w.plan.k); s.overflow == 0 {
			return w.logOf(ratio)
		}
	}
	if w.walker == nil {
		w.walker = newWalker(w.plan.arrangement, w.plan.k, w.meter)
	}
	w.walker.advance(t)
	if ratio := w.walker.ratio(t, w.plan.k); w.walker.overflow == 0 {
		return w.logOf(ratio)
	}
	w.walker.undo(0)
	return siteLog{big: w.walker.bigRatio(t, w.plan.k).log()}
}

func (w *worker) logOf(ratio series) siteLog {
	switch {
	case ratio == nil:
		return siteLog{}
	case w.log.setLog(ratio) != 0:
		return siteLog{big: ratio.big().log()}
	}
	return siteLog{words: w.log}
}
