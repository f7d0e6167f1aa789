package local

import (
	"context"
	"errors"
	"math"
	"sync/atomic"

	"github.com/focount/focount/internal/limit"
	"github.com/focount/focount/internal/logic"
)

// session is all that is known about one query on one structure.
type session struct {
	logic.Structure
	tuning
	library *library
	ctx     context.Context
	threads int
	budget  *limit.Budget
	held    atomic.Int64 // bytes taken from budget
	meter   *meter
	workCap float64 // what another engine would take
	done    float64 // the work done while planning
	*knowledge
}

// knowledge is the part of a session that depends on how the vertices are numbered.
type knowledge struct {
	truths     map[*predicate][]bool
	expansion  *algebra
	workers    []*worker
	planner    *worker
	numbers    []int32 // 0, 1, 2, ...
	strata     []stratum
	giant      *giants
	components components
}

func newKnowledge() *knowledge { return &knowledge{truths: map[*predicate][]bool{}} }

func newSession(ctx context.Context, lib *library, on logic.Structure, threads int, budget *limit.Budget) *session {
	return &session{
		Structure: on, tuning: lib.tuning, library: lib, ctx: ctx, threads: max(threads, 1), budget: budget,
		workCap: math.Inf(1), knowledge: newKnowledge(),
	}
}

// sampler returns the worker that plans. No run uses it, so plans do not depend on threads.
func (s *session) sampler() *worker {
	if s.planner == nil {
		s.planner = s.newWorker()
	}
	return s.planner
}

func (s *session) size(sort logic.Sort) int {
	if sort == logic.Edge {
		return s.Graph.Size()
	}
	return s.Graph.Order()
}

func (s *session) bulk() int { return s.Graph.Order() + s.Graph.Size() }

func (s *session) elements(sort logic.Sort) []int32 {
	size := s.size(sort)
	if len(s.numbers) < size {
		s.take(4 * size)
		s.numbers = make([]int32, size)
		for i := range s.numbers {
			s.numbers[i] = int32(i)
		}
	}
	return s.numbers[:size]
}

func (s *session) vertexStrata() []stratum {
	if s.strata == nil {
		s.strata = s.stratify(logic.Vertex, s.elements(logic.Vertex))
	}
	return s.strata
}

func (s *session) tryTake(bytes int) error {
	err := s.budget.Take(int64(bytes), "counting local patterns")
	if err == nil {
		s.held.Add(int64(bytes))
	}
	return err
}

func (s *session) take(bytes int) { must(s.tryTake(bytes)) }

// release gives back all that was taken, and returns how much that was.
func (s *session) release() int64 {
	bytes := s.held.Swap(0)
	s.budget.Release(bytes)
	return bytes
}

var errImpatient = errors.New("too much work to do while planning")

// spend accounts for work that the rest of the planning depends on, before it is done.
func (s *session) spend(work float64) {
	if s.done += work; s.done > s.patience {
		must(errImpatient)
	}
}

// count returns the number of solutions whose first variable is anchor.
func (st *staged) count(w *worker, anchor int32) num {
	return integer(w.walker(st).count(0, anchor, -1))
}

// smallSearch is the most steps of a search that is not worth a sample.
const smallSearch = 1 << 13

func (s *session) searchCost(st *staged, anchors []int32) float64 {
	if most := math.Pow(float64(max(s.Graph.Order(), s.Graph.Size())), float64(st.depth)); most <= smallSearch {
		return stepTime * most / 4
	}
	return s.estimate(s.stratify(st.loops[0].sort, anchors), st.count)
}

// isWorthExpanding reports whether the algebra has a chance against a search of that cost.
func (s *session) isWorthExpanding(work float64) bool {
	return s.eager || work > 2e5+float64(6*stepTime*s.bulk())
}

// rival returns the work that the algebra must undercut.
func (s *session) rival(work float64) float64 {
	if s.eager {
		return math.Inf(1)
	}
	return work
}
