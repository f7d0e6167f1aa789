package counting

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"sync"

	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/logic"
)

// A route is one way to answer the question: an engine, and the forms of the
// query that it is given. It compiles them when it is first planned.
type route struct {
	engine Engine
	method string
	// perSize routes take one step for each size asked. The others take one in all.
	perSize bool
	// compile returns nil if there are no solutions of that size in any graph.
	compile func(size int) (*step, error)
	// planning is about what it costs, in nanoseconds, to learn what the route would cost.
	planning func(*graph.Graph) float64
	steps    sync.Map // size → func() (*step, error)
}

// A step is a compiled form of the query.
type step struct {
	engine task.Engine
	form   *logic.Query
	shape  shape
	// describe returns the form as text, and what the engine has to say about it.
	describe func() (string, []string)
}

// shape says how a form's count relates to the solutions.
type shape uint8

const (
	whole   shape = iota // the form has the same solutions, and the same sizes
	oneSize              // its total is the count of one size
	tuples               // its total is that, once for every ordering
	atSize               // its count at that size is the count of that size
)

func (r *route) step(size int) (*step, error) {
	if !r.perSize {
		size = 0
	}
	once, found := r.steps.Load(size)
	if !found {
		once, _ = r.steps.LoadOrStore(size, sync.OnceValues(func() (*step, error) { return r.compile(size) }))
	}
	return once.(func() (*step, error))()
}

// A course is a route planned for one input.
type course struct {
	route *route
	legs  []leg
	task.Estimate
	fingerprint uint64
}

type leg struct {
	*step
	task *task.Task
	plan task.Plan
	size int
	work float64
}

// plan plans the route's steps. The largest size comes first, as it is the likeliest to be refused.
func (r *route) plan(ctx context.Context, q *question, base task.Task) (*course, error) {
	c := &course{route: r}
	least, most := q.sizesAsked(base.Graph)
	if !r.perSize {
		least = max(least, most)
	}
	for size := most; size >= least; size-- {
		s, err := r.step(size)
		if err != nil {
			return nil, err
		}
		if s == nil {
			continue
		}
		t := q.task(base, s.shape, size)
		if base.Progress != nil {
			position := len(c.legs)
			t.Progress = func(done float64) { base.Progress(c.fraction(position, done)) }
		}
		plan, err := s.engine.Plan(ctx, t)
		if err != nil {
			return nil, err
		}
		c.add(leg{step: s, task: t, plan: plan, size: size})
	}
	return c, nil
}

func (c *course) add(l leg) {
	const prime = 1099511628211
	e := l.plan.Estimate()
	if len(c.legs) == 0 {
		c.Split, c.Notes = e.Split, e.Notes
	}
	l.work = e.Work
	c.legs = append(c.legs, l)
	c.Work, c.Rough = c.Work+e.Work, c.Rough || e.Rough
	c.Memory, c.MinMemory = max(c.Memory, e.Memory), max(c.MinMemory, e.MinMemory)
	if l.task.Shard.Count > 0 {
		c.fingerprint = c.fingerprint*prime ^ l.plan.Fingerprint()
	}
}

// fraction turns the progress of one leg into that of the course.
func (c *course) fraction(position int, done float64) float64 {
	if len(c.legs) < 2 || position >= len(c.legs) {
		return done
	}
	work := done * c.legs[position].work
	for _, l := range c.legs[:position] {
		work += l.work
	}
	return work / c.Work
}

// runWithin runs a rough course, which gives up after that much work. Zero is no bound.
func (c *course) runWithin(ctx context.Context, q *question, work float64) (Part, error) {
	for _, l := range c.legs {
		l.task.RunCap = work
	}
	return c.run(ctx, q)
}

func (c *course) run(ctx context.Context, q *question) (Part, error) {
	part := Part{Goal: q.goal, K: q.k}
	if len(c.legs) == 0 {
		return part, nil
	}
	for _, l := range c.legs {
		if l.shape == tuples {
			part.Orderings = max(part.Orderings, l.size)
		}
	}
	if c.route.perSize {
		part.First = c.legs[len(c.legs)-1].size
		part.Counts = zeros(c.legs[0].size - part.First + 1)
	}
	for _, l := range c.legs {
		result, err := l.plan.Run(ctx)
		if err != nil {
			return Part{}, err
		}
		if l.shape == whole {
			return wholePart(part, l.task, result), nil
		}
		if result.Modulus != nil {
			return Part{}, fmt.Errorf("%w: one size came as a residue", ErrInternal)
		}
		part.Counts[l.size-part.First].Set(l.count(result, part.Orderings))
	}
	return part, nil
}

func wholePart(part Part, t *task.Task, result task.Result) Part {
	part.Counts, part.ProductBits, part.Modulus = result.Counts, result.ProductBits, result.Modulus
	if t.Goal == task.Largest || t.Goal == task.Smallest {
		part.First = max(result.Size, 0)
	}
	if missing := t.MaxSize + 1 - len(part.Counts); part.ProductBits > 0 && missing > 0 {
		part.Counts = slices.Concat(part.Counts, zeros(missing))
	}
	return part
}

// count reads the leg's size off a result, as many times over as there are orderings of that many elements.
func (l leg) count(result task.Result, orderings int) *big.Int {
	index, ordered := 0, 0
	switch l.shape {
	case atSize:
		index = l.size
	case tuples:
		ordered = l.size
	}
	if index >= len(result.Counts) {
		return new(big.Int)
	}
	scale := new(big.Int).MulRange(int64(ordered+1), int64(orderings))
	return scale.Mul(scale, result.Counts[index])
}
