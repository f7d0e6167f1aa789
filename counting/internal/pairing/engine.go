package pairing

import (
	"context"
	"math/big"

	"github.com/focount/focount/counting/internal/task"
)

// Engine answers for a query by an engine for its Fold, in which every size is halved.
type Engine struct{ OnEdges task.Engine }

// Describe says for people what is counted.
func (Engine) Describe() []string {
	return []string{"members come in adjacent pairs, so the edges between them are counted"}
}

// Plan implements task.Engine.
func (e Engine) Plan(ctx context.Context, t *task.Task) (task.Plan, error) {
	halved := *t
	if t.MaxSize != task.Unbounded {
		halved.MaxSize /= 2
	}
	onEdges, err := e.OnEdges.Plan(ctx, &halved)
	if err != nil {
		return nil, err
	}
	return plan{onEdges, t.Goal}, nil
}

type plan struct {
	task.Plan
	goal task.Goal
}

// Run puts x² for x. That respects sums and products, so the parts of shards still merge.
func (p plan) Run(ctx context.Context) (task.Result, error) {
	result, err := p.Plan.Run(ctx)
	if err != nil {
		return task.Result{}, err
	}
	result.Size *= 2
	if p.goal == task.BySize && len(result.Counts) > 0 {
		counts := result.Counts[:1:1]
		for _, count := range result.Counts[1:] {
			counts = append(counts, new(big.Int), count)
		}
		result.Counts = counts
	}
	return result, nil
}
