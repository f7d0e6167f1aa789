package counting

import (
	"context"
	"fmt"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/internal/graphtest"
	"github.com/focount/focount/internal/limit"
)

// stub is an engine with a given estimate and outcome.
type stub struct {
	task.Result
	estimate task.Estimate
	run      func() error
}

func (s stub) Plan(context.Context, *task.Task) (task.Plan, error) { return s, nil }
func (s stub) Estimate() task.Estimate                             { return s.estimate }
func (stub) Fingerprint() uint64                                   { return 0 }
func (s stub) Run(context.Context) (task.Result, error)            { return s.Result, s.run() }

func withEngines(c *Counter, engines ...task.Engine) *Counter {
	c.routes = nil
	for i, engine := range engines {
		compile := func(int) (*step, error) { return &step{engine: engine}, nil }
		c.routes = append(c.routes, &route{method: fmt.Sprint(i + 1), planning: linear(1000, 0), compile: compile})
	}
	return c
}

func TestPlanner(t *testing.T) {
	const memory = 1 << 20
	succeed := func() error { return nil }
	overflow := func() error { return limit.Errorf("out of room") }
	dear := stub{estimate: task.Estimate{Work: 1e8}, run: succeed}
	for name, c := range map[string]struct {
		first, second stub
		shards        int
		want          string // the number of the engine that answers, or an error
	}{
		"the cheaper wins":               {dear, stub{estimate: task.Estimate{Work: 1e7}, run: succeed}, 0, "2"},
		"a tiny estimate ends planning":  {stub{estimate: task.Estimate{Work: 10}, run: succeed}, stub{run: succeed}, 0, "1"},
		"a failure hands over":           {stub{run: overflow}, dear, 0, "2"},
		"both failures are told":         {stub{run: overflow}, stub{run: overflow}, 0, "1: out of room\n  2: out of room"},
		"a shard does not hand over":     {stub{run: overflow}, dear, 2, "more shards"},
		"a sure misfit is not started":   {stub{estimate: task.Estimate{MinMemory: 2 * memory}}, dear, 0, "2"},
		"a likely misfit comes second":   {stub{estimate: task.Estimate{Work: 1e7, Memory: 2 * memory}}, dear, 0, "2"},
		"memory does not steer a shard":  {stub{estimate: task.Estimate{MinMemory: 2 * memory}}, dear, 2, "needs at least 2 MiB"},
		"a hopeless stand-in is refused": {stub{run: overflow}, stub{estimate: task.Estimate{Work: 1e15}}, 0, "starts it anyway"},
		"a panic is an error":            {stub{run: func() error { panic("oops") }}, dear, 0, "internal error: oops"},
	} {
		c.first.Counts, c.second.Counts = []*big.Int{big.NewInt(1)}, []*big.Int{big.NewInt(2)}
		counter := withEngines(newCounter(t, "matchings", Options{Memory: memory}), c.first, c.second)
		got, err := countInShards(t.Context(), counter, Input{Graph: graphtest.Path(3)}, c.shards)
		if len(c.want) > 1 {
			assert.ErrorContains(t, err, c.want, name)
		} else if assert.NoError(t, err, name) {
			assert.Equal(t, c.want, got.Count.String(), name)
		}
	}
}

// rough is an engine that takes far longer than it says.
type rough struct {
	stub
	task *task.Task
	work float64
}

func (r rough) Plan(_ context.Context, t *task.Task) (task.Plan, error) {
	r.task = t
	return r, nil
}

func (r rough) Run(context.Context) (task.Result, error) {
	if r.task.RunCap > 0 && r.task.RunCap < r.work {
		return task.Result{}, limit.Errorf("too long")
	}
	return r.Result, nil
}

func TestRoughPlanYieldsToACheaperRival(t *testing.T) {
	for _, c := range []struct{ work, rival, want float64 }{{1e6, 1e3, 1}, {1e9, 1e10, 1}, {1e11, 1e10, 2}, {1e15, 1e14, 1}} {
		first := rough{stub{task.Result{Counts: []*big.Int{big.NewInt(1)}}, task.Estimate{Work: 10, Rough: true}, nil}, nil, c.work}
		second := stub{task.Result{Counts: []*big.Int{big.NewInt(2)}}, task.Estimate{Work: c.rival}, func() error { return nil }}
		got, err := withEngines(newCounter(t, "matchings", Options{}), first, second).Count(t.Context(), graphtest.Path(3))
		require.NoError(t, err)
		assert.EqualValues(t, c.want, got.Count.Int64(), c)
	}
}
