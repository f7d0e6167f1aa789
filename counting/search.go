package counting

import (
	"context"
	"iter"
	"slices"

	"github.com/focount/focount/counting/internal/guided"
	"github.com/focount/focount/internal/brute"
	"github.com/focount/focount/internal/limit"
	"github.com/focount/focount/internal/logic"
)

// A search finds solutions by trying assignments, where the dynamic program has refused or was not asked.
type search struct {
	*Counter
	in      Input
	refusal error
	brute   *course
	// guides holds, for each leg, its backtracking search or nil.
	guides []*guided.Search
	work   float64
}

func (c *Counter) planSearch(ctx context.Context, in Input, refusal error) (*search, error) {
	if c.options.Engine != Brute && (c.options.Engine != Auto || in.Decomposition != nil) {
		return nil, refusal
	}
	base, err := c.newTask(ctx, in)
	if err != nil {
		return nil, err
	}
	s := &search{Counter: c, in: in, refusal: refusal}
	if s.brute, err = c.checking.plan(ctx, c.question, base); err != nil {
		return nil, err
	}
	s.guides = make([]*guided.Search, len(s.brute.legs))
	for i, l := range s.brute.legs {
		if c.options.Engine == Auto && l.shape == oneSize && len(l.form.Head) > 0 {
			guide := guided.Compile(l.engine.(bruteEngine).normal())
			if work := guide.Cost(base.Structure); work < l.work {
				s.guides[i], l.work = guide, work
			}
		}
		s.work += l.work
	}
	return s, nil
}

func (s *search) run(ctx context.Context, yield func(Solution) bool) error {
	if s.options.Engine == Auto && s.work > hopelessStandIn {
		return limit.Errorf("no engine can find the solutions:\n  dp: %v\n  brute: %v", verdict{refusal: s.refusal}.reason(), tooLong(s.work, Brute))
	}
	least, most := s.question.sizesAsked(s.in.Graph)
	if goal := s.question.goal; least < most && (goal == Largest || goal == Smallest) {
		part, err := s.brute.run(ctx, s.question)
		if least, most = part.result().Size, part.result().Size; err != nil || most < 0 {
			return err
		}
	}
	for i, l := range slices.Backward(s.brute.legs) {
		var assignments iter.Seq2[logic.Assignment, error]
		if s.guides[i] != nil {
			assignments = s.guides[i].Solutions(ctx, l.task.Structure)
		} else {
			assignments = brute.Solutions(ctx, l.plan.(brutePlan).query, l.task.Structure, least, most)
		}
		for a, err := range assignments {
			if l.form.Unordered {
				a = logic.Assignment{slices.Concat(a...)}
			}
			if err != nil || !yield(Solution(a)) {
				return err
			}
		}
	}
	return nil
}
