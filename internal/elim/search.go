package elim

import (
	"context"
	"sync"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/limit"
)

// searcher holds the buffers of a search.
type searcher struct {
	best, trial layout
	greedy      greedy
}

var searchers sync.Pool

// Search returns a tree of g on which the modelled program is cheap. Its error
// is the context's, or wraps limit.ErrExceeded if no order kept within the options' bounds.
func Search(ctx context.Context, g *graph.Graph, o Options) (*Tree, error) {
	s, _ := searchers.Get().(*searcher)
	if s == nil {
		s = new(searcher)
	}
	if g.Order() < 1<<15 {
		defer searchers.Put(s)
	}
	m, p, within := &meter{ctx: ctx}, newPricer(o.Model), o.bounds()
	found := false
	try := func(order []int32) {
		if s.trial.fill(m, g, order, &p, within) {
			s.best, s.trial, within.work, found = s.trial, s.best, s.trial.work, true
		}
	}
	if s.greedy.minDegree(m, g, within.width) {
		try(s.greedy.order)
	}
	if !found || within.work*p.rowTime > 10*float64(m.spent) {
		order := make([]int32, g.Order())
		for v := range order {
			order[v] = int32(v)
		}
		try(order)
		if s.greedy.minFill(m, g, within.width, 0, nil) {
			try(s.greedy.order)
		}
	}
	if m.err != nil {
		return nil, m.err
	}
	if !found {
		return nil, limit.Errorf("found no tree decomposition that is narrow enough")
	}
	return s.best.tree(), nil
}
