package local

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/focount/focount/internal/limit"
	"github.com/focount/focount/internal/logic"
)

// predicate is a formula with at most one free variable. Its truth is computed
// once on each structure, at every element.
type predicate struct {
	formula *logic.Formula
	shape   int
	search  func() *search
}

// library holds the predicates of one query. It is safe for concurrent use.
type library struct {
	tuning
	mutex      sync.Mutex
	shapes     *shapes
	predicates map[int]*predicate
}

// tuning holds the settings that tests change to reach every path on small graphs.
type tuning struct {
	hubDegree int     // a vertex of greater degree is a hub
	maxFuel   int     // 0 leaves only the search
	eager     bool    // use the algebra wherever it applies
	patience  float64 // the most nanoseconds of real work to do while planning
	farApart  int     // vertices whose numbers differ by this much share no cache
}

func newLibrary() *library {
	return &library{
		tuning: tuning{hubDegree: 24, maxFuel: maxFuel, patience: 3e9, farApart: 1 << 13},
		shapes: newShapes(), predicates: map[int]*predicate{},
	}
}

func (lib *library) predicate(f *logic.Formula) *predicate {
	lib.mutex.Lock()
	defer lib.mutex.Unlock()
	shape := lib.shapes.of(f, func(logic.Var) int { return 0 })
	if lib.predicates[shape] == nil {
		lib.predicates[shape] = &predicate{f, shape, sync.OnceValue(func() *search { return compilePredicate(lib, f) })}
	}
	return lib.predicates[shape]
}

// truth returns where a predicate holds, which must not be changed.
func (s *session) truth(p *predicate) []bool {
	truth, found := s.truths[p]
	if found {
		return truth
	}
	switch f := p.formula; {
	case f.Op == logic.Label:
		truth = s.Labels[f.N]
	case len(f.Free) == 1:
		truth = s.everywhere(p)
	case f.Op == logic.Exists:
		truth = []bool{s.witnesses(f) >= f.N}
	default:
		st := s.stage(p.search())
		truth = []bool{s.sampler().walker(st).all(st.closed)}
	}
	s.truths[p] = truth
	return truth
}

// witnesses counts the values that satisfy the body of a closed quantifier.
func (s *session) witnesses(f *logic.Formula) (count int) {
	for _, holds := range s.truth(s.library.predicate(f.Kids[0])) {
		if holds {
			count++
		}
	}
	if len(f.Kids[0].Free) == 0 {
		count *= s.size(f.A.Sort())
	}
	return count
}

// everywhere computes a predicate with a free variable, by the cheaper method.
func (s *session) everywhere(p *predicate) []bool {
	st, sort := s.stage(p.search()), p.formula.Free[0].Sort()
	anchors := s.elements(sort)
	holds := st.count
	s.take(len(anchors))
	truth, work := make([]bool, len(anchors)), s.searchCost(st, anchors)
	if p.formula.Op == logic.Exists && s.isWorthSweeping(st, work) {
		anchors = s.sweep(st, anchors, truth)
		work = s.searchCost(st, anchors)
	}
	if p.formula.Op == logic.Exists && s.isWorthExpanding(work) {
		s.attempt(s.rival(work), func(a *algebra) {
			value := a.pointwise(p.formula)
			if cost := s.estimate(s.stratify(sort, anchors), value); cost < s.rival(work) {
				holds, work = value, cost
			}
		})
	}
	s.spend(work)
	s.each(anchors, work, func(w *worker, a int32) num {
		truth[a] = !holds(w, a).isZero()
		return num{}
	})
	return truth
}

// pointwise returns the indicator of a quantifier with one free variable.
func (a *algebra) pointwise(f *logic.Formula) func(w *worker, element int32) num {
	s, domain := a.declare(scope{}, f.Free[0])
	p := a.ground(a.restrictExists(domain, f, s))
	if f.Free[0].Sort() == logic.Vertex {
		return func(w *worker, v int32) num { return w.polyValue(p, []int32{v}) }
	}
	return func(w *worker, e int32) num { return w.polyValue(p, w.graph.Edges()[e][:]) }
}

// Predicate is a compiled formula with no set variable and at most one free
// variable. It is safe for concurrent use.
type Predicate struct {
	library *library
	root    *predicate
}

// NewPredicate compiles a formula in normal form, to be evaluated on many structures.
func NewPredicate(f *logic.Formula) (*Predicate, error) {
	if err := admit(f, map[*logic.Formula]bool{}); err != nil {
		return nil, err
	}
	if len(f.Free) > 1 {
		return nil, fmt.Errorf("a predicate has at most one free variable, not %d", len(f.Free))
	}
	lib := newLibrary()
	return &Predicate{lib, lib.predicate(f)}, nil
}

// Evaluate returns the truth of the formula at every element, or one entry for
// a sentence. The result must not be changed, and is not charged to the budget.
func (p *Predicate) Evaluate(ctx context.Context, on logic.Structure, threads int, budget *limit.Budget) (truth []bool, err error) {
	s := newSession(ctx, p.library, on, threads, budget)
	s.patience = math.Inf(1)
	defer s.release()
	err = catch(func() {
		must(ctx.Err())
		truth = s.truth(p.root)
	})
	return truth, err
}

// Evaluate compiles a formula and evaluates it once; see Predicate.
func Evaluate(ctx context.Context, f *logic.Formula, on logic.Structure, threads int, budget *limit.Budget) ([]bool, error) {
	p, err := NewPredicate(f)
	if err != nil {
		return nil, err
	}
	return p.Evaluate(ctx, on, threads, budget)
}
