package telescope

import (
	"context"
	"math/big"

	"github.com/focount/focount/counting/internal/task"
)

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
	log, steps, err := p.solve(m)
	if err != nil {
		return task.Result{}, 0, err
	}
	return p.result(log.mirror().exp()), steps, nil
}

// result wraps Z, or a shard's factor of it.
func (p *plan) result(z bigSeries) task.Result {
	result := task.Result{Counts: z.pointers()}
	if p.Shard.Count == 1 {
		return result
	}
	result.ProductBits = 1
	if p.system != nil {
		bound := new(big.Int).Binomial(int64(p.system.candidates), int64(min(p.k, p.system.candidates/2)))
		result.ProductBits = bound.BitLen()
	}
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(result.ProductBits))
	for _, count := range result.Counts {
		count.Mod(count, modulus)
	}
	return result
}
