package counting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/fo"
	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/elim"
	"github.com/focount/focount/internal/limit"
	"github.com/focount/focount/internal/logic"
	"github.com/focount/focount/internal/syntax"
	"github.com/focount/focount/internal/sysmem"
	"github.com/focount/focount/treedecomp"
)

var (
	// ErrLimit is wrapped by every error of this module that says a limit would
	// be or was passed, or that an engine cannot take a query.
	ErrLimit = limit.ErrExceeded
	// ErrInternal is wrapped by an error that is a fault in this module.
	ErrInternal = errors.New("internal error")
)

// Engine is a way to count.
type Engine uint8

// The engines.
const (
	Auto  Engine = iota // whichever is estimated to be the quickest
	DP                  // dynamic programming on a tree decomposition
	Cover               // local counting, for first-order queries and sets of a given size
	Brute               // trying every assignment
)

// String returns the engine's name on the command line.
func (e Engine) String() string {
	if e > Brute {
		return fmt.Sprintf("Engine(%d)", uint8(e))
	}
	return [...]string{"auto", "dp", "cover", "brute"}[e]
}

// Options say what to count, and with what means. The zero value counts all solutions.
type Options struct {
	Goal Goal
	// K, if not nil, sets the query's parameter k. If the query has none, or
	// Params sets it, K selects the solutions of that size. BySize ends at size K in either case.
	K *int
	// Params gives values to the query's parameters.
	Params map[string]int

	Engine Engine
	// GeneralTier makes the dynamic program do without its fast tier. It implies DP.
	GeneralTier bool
	// Threads is the most goroutines that one call keeps busy. Zero means GOMAXPROCS.
	Threads int
	// Memory bounds the tables of all the calls in progress, in bytes. Zero means
	// three quarters of what the machine or the control group allows.
	Memory int64
}

// Input is a graph with what else one call may be given. Only Graph is needed.
type Input struct {
	Graph *graph.Graph
	// Labels tells, for each label that the query declares, which vertices or edges have it, by their numbers.
	Labels map[string][]bool
	// Decomposition, if not nil, is validated and used. It implies DP.
	Decomposition *treedecomp.Decomposition
	// Shard, from 0 to Shards-1, picks one share of the work. Zero Shards means the whole.
	Shard, Shards int
	// Threads, if positive, replaces Options.Threads.
	Threads int
	// MaxWork, if positive, makes a plan whose cost cannot be foreseen give up
	// with ErrLimit after that much work, in the units of Plan.Estimate.
	MaxWork float64
	// Progress, if not nil, is told now and then what fraction is done. It may
	// be called from several goroutines at once.
	Progress func(done float64)
}

// Counter answers one question about any number of graphs. It compiles the
// query once, when an engine first needs it. It is safe for concurrent use.
type Counter struct {
	question *question
	options  Options
	budget   *limit.Budget
	routes   []*route
	// listing and checking serve Solutions, Sample and Holds.
	listing, checking *route
}

// New returns a Counter for the query.
func New(query *fo.Query, options Options) (c *Counter, err error) {
	defer contain(&err)
	if options.GeneralTier && options.Engine == Auto {
		options.Engine = DP
	}
	switch {
	case query == nil:
		return nil, errors.New("there is no query")
	case options.Goal > Smallest || options.Engine > Brute:
		return nil, errors.New("the goal or the engine is unknown")
	case options.Threads < 0 || options.Memory < 0:
		return nil, errors.New("threads and memory cannot be negative")
	case options.GeneralTier && options.Engine != DP:
		return nil, fmt.Errorf("only engine dp has tiers, not engine %s", options.Engine)
	}
	if options.Memory == 0 {
		options.Memory = sysmem.Default()
	}
	options.Threads = cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	q, err := newQuestion((*syntax.Program)(query), options)
	if err != nil {
		return nil, err
	}
	r := newRouter(q, options)
	return &Counter{question: q, options: options, budget: limit.NewBudget(options.Memory), routes: r.routes(), listing: r.dp(false), checking: r.brute()}, nil
}

// Count answers the question for g. Plan takes labels and other input too.
func (c *Counter) Count(ctx context.Context, g *graph.Graph) (Result, error) {
	plan, err := c.Plan(ctx, Input{Graph: g})
	if err != nil {
		return Result{}, err
	}
	return plan.Run(ctx)
}

// Size returns the size that all the solutions asked for have, or at which BySize ends, if there is one.
func (c *Counter) Size() (int, bool) { return c.question.k, c.question.k >= 0 }

func (c *Counter) newTask(ctx context.Context, in Input) (t task.Task, err error) {
	switch {
	case in.Graph == nil:
		return t, errors.New("there is no graph")
	case in.Shards < 0 || in.Shard < 0 || in.Shard >= max(in.Shards, 1):
		return t, fmt.Errorf("there is no shard %d of %d: they are numbered from 0", in.Shard, in.Shards)
	case in.Decomposition != nil && c.options.Engine != Auto && c.options.Engine != DP:
		return t, fmt.Errorf("only engine dp takes a tree decomposition, not engine %s", c.options.Engine)
	}
	if err := c.question.admit(in.Graph); err != nil {
		return t, err
	}
	t = task.Task{Budget: c.budget, Threads: cmp.Or(max(in.Threads, 0), c.options.Threads), RunCap: in.MaxWork, Progress: in.Progress}
	t.Shortcuts = c.options.Engine == Auto && in.Decomposition == nil
	if in.Shards > 1 {
		t.Shard = task.Shard{Index: in.Shard, Count: in.Shards}
	}
	if t.Structure, err = c.structure(in); err != nil || in.Decomposition == nil {
		return t, cmp.Or(err, ctx.Err())
	}
	order, err := in.Decomposition.EliminationOrder(ctx, in.Graph)
	if err == nil {
		t.Tree, err = elim.FromOrderWithin(ctx, in.Graph, order, elim.Options{Model: elim.Plain})
	}
	return t, err
}

func (c *Counter) structure(in Input) (logic.Structure, error) {
	s := logic.Structure{Graph: in.Graph}
	for _, label := range c.question.program.Labels() {
		marks, given := in.Labels[label.Name]
		if !given {
			return s, fmt.Errorf("the query's label %s has no values", label.Name)
		}
		if want := domain(in.Graph, label.Sort); len(marks) != want {
			return s, fmt.Errorf("the label %s has %d values, and needs %d, one for each %s", label.Name, len(marks), want, label.Sort)
		}
		s.Labels = append(s.Labels, marks)
	}
	return s, nil
}

// domain returns how many elements g has of the sort, or of its members' sort.
func domain(g *graph.Graph, sort logic.Sort) int {
	if sort.Element() == logic.Edge {
		return g.Size()
	}
	return g.Order()
}

// contain turns a panic into an error, so that a fault here cannot bring a caller down.
func contain(err *error) { *err = fault(recover(), *err) }

func fault(recovered any, otherwise error) error {
	if recovered == nil {
		return otherwise
	}
	return fmt.Errorf("%w: %v\n%s", ErrInternal, recovered, debug.Stack())
}
