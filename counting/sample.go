package counting

import (
	"context"
	"errors"
	"iter"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/focount/focount/counting/internal/dp"
	"github.com/focount/focount/internal/brute"
	"github.com/focount/focount/internal/limit"
)

// Sample yields solutions without end, each drawn anew and exactly uniformly
// from those that Count counts. If there are none it yields nothing, and after an error nothing more.
func (c *Counter) Sample(ctx context.Context, in Input, source rand.Source) iter.Seq2[Solution, error] {
	return sequence(func(yield func(Solution) bool) error {
		rng := rand.New(source)
		ranked, err := c.rank(ctx, in, (*dp.Engine).Solutions)
		defer release(ranked)
		if refusal := err; errors.Is(refusal, limit.ErrExceeded) {
			if v := c.Variables(); len(v) == 1 && v[0].Set && c.question.k >= 0 && c.question.goal != BySize && c.options.Engine == Auto {
				return c.reject(ctx, in, rng, refusal, yield)
			}
			ranked, err = c.collect(ctx, in, refusal)
		}
		total := new(big.Int)
		for _, s := range ranked {
			total.Add(total, s.count)
		}
		if err != nil || total.Sign() == 0 {
			return err
		}
		for ctx.Err() == nil && yield(pick(ranked, below(rng, total))) {
		}
		return ctx.Err()
	})
}

// below draws uniformly from 0 to bound-1, in the same way on every machine.
func below(rng *rand.Rand, bound *big.Int) *big.Int {
	bits := bound.BitLen()
	digits, drawn := make([]byte, (bits+7)/8), new(big.Int)
	for {
		for i := range digits {
			digits[i] = byte(rng.Uint64())
		}
		digits[0] >>= 8*len(digits) - bits
		if drawn.SetBytes(digits).Cmp(bound) < 0 {
			return drawn
		}
	}
}

func pick(strata []stratum, rank *big.Int) Solution {
	for rank.Cmp(strata[0].count) >= 0 {
		rank.Sub(rank, strata[0].count)
		strata = strata[1:]
	}
	return strata[0].at(rank)
}

// collect ranks the solutions by finding and keeping them all.
func (c *Counter) collect(ctx context.Context, in Input, refusal error) ([]stratum, error) {
	var all []Solution
	var full error
	budget := limit.NewBudget(c.options.Memory)
	err := c.search(ctx, in, refusal, func(s Solution) bool {
		bytes := 48
		for _, values := range s {
			bytes += 32 + 4*len(values)
		}
		all, full = append(all, s), budget.Take(int64(bytes), "keeping the solutions")
		return full == nil
	})
	at := func(rank *big.Int) Solution {
		s := slices.Clone(all[rank.Int64()])
		for i := range s {
			s[i] = slices.Clone(s[i])
		}
		return s
	}
	return []stratum{{count: big.NewInt(int64(len(all))), at: at}}, errors.Join(err, full)
}

// reject draws sets of the one size asked until they are solutions. That is
// quick where most such sets are, as for small sizes in a large sparse graph.
func (c *Counter) reject(ctx context.Context, in Input, rng *rand.Rand, refusal error, yield func(Solution) bool) error {
	plan, err := c.Plan(ctx, in)
	if err != nil {
		return err
	}
	result, err := plan.Run(ctx)
	if err != nil || result.Count.Sign() == 0 {
		return err
	}
	planned, err := c.planSearch(ctx, in)
	if err != nil {
		return err
	}
	l, size, n := planned.legs[0], c.question.k, c.question.greatestSize(in.Graph)
	form := l.engine.(bruteEngine).normal()
	solutions, _ := result.Count.Float64() // for the estimate alone
	if err := c.mayStandIn(in, brute.Cost(form, l.task.Structure, size)/solutions, refusal); err != nil {
		return err
	}
	checker := brute.NewChecker(ctx, form, l.task.Structure)
	for ctx.Err() == nil {
		s := Solution{subset(rng, n, size)}
		if holds, err := checker.Holds(assignment(form, s)); err != nil || holds && !yield(s) {
			return err
		}
	}
	return ctx.Err()
}

// subset draws a uniform set of that many numbers below n, by Floyd's method.
func subset(rng *rand.Rand, n, size int) []int32 {
	members := make([]int32, 0, size)
	for top := n - size; top < n; top++ {
		member := rng.Int32N(int32(top + 1))
		if place, taken := slices.BinarySearch(members, member); taken {
			members = append(members, int32(top))
		} else {
			members = slices.Insert(members, place, member)
		}
	}
	return members
}
