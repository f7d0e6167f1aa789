package dp

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/focount/focount/counting/internal/modal"
	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/internal/logic"
)

// On a tiny graph, finding a decomposition and tracing its tables costs more
// than trying every run of the vertex program.
const (
	maxTinyOrder         = 14
	triesPerOrderSquared = 60 // about what tables would cost
)

// backtracker tries the runs of a program one by one, until it runs out of tries.
type backtracker struct {
	*program
	script  script
	states  [maxTinyOrder]modal.State
	maxSize int
	tries   int
	bySize  []uint64
}

// backtrack answers the task at once if the graph is tiny and has few runs.
func (p *plan) backtrack() (task.Plan, bool) {
	t, n := p.task, p.task.Graph.Order()
	if !t.Shortcuts || n > maxTinyOrder || t.Tree != nil || t.Shard.Count > 0 || len(p.rules.Leftovers) > 0 || p.program.Unsatisfiable {
		return nil, false
	}
	b := backtracker{program: p.program, script: p.wholeScript(), maxSize: math.MaxInt, tries: triesPerOrderSquared * (n + 1) * (n + 1)}
	if p.cutsOff() {
		b.maxSize = t.MaxSize
	}
	if b.try(0, 0, 0); b.tries < 0 {
		return nil, false
	}
	return answer{b.result(t.Goal)}, true
}

// wholeScript takes the vertices in order, and forgets each after its last edge.
func (p *plan) wholeScript() script {
	g := p.task.Graph
	s := make(script, 0, 2*g.Order()+g.Size())
	for v := range int32(g.Order()) {
		s = append(s, instruction{operation: introduce, p: uint8(v), site: p.site(logic.Vertex, v)})
		earlier, _ := slices.BinarySearch(g.Neighbours(v), v)
		for _, u := range g.Neighbours(v)[:earlier] {
			s = append(s, instruction{operation: connect, p: uint8(u), q: uint8(v), site: p.edgeSite(u, v)})
			if g.Neighbours(u)[g.Degree(u)-1] == v {
				s = append(s, instruction{operation: forget, p: uint8(u)})
			}
		}
		if earlier == g.Degree(v) {
			s = append(s, instruction{operation: forget, p: uint8(v)})
		}
	}
	return s
}

// try counts the runs from an instruction on. It leaves the states as it found them.
func (b *backtracker) try(at, size int, global modal.State) {
	if b.tries--; b.tries < 0 || size > b.maxSize || global == modal.Dead {
		return
	}
	if at == len(b.script) {
		if b.Accepting[global] {
			b.bySize = append(b.bySize, make([]uint64, max(size+1-len(b.bySize), 0))...)
			b.bySize[size]++
		}
		return
	}
	in := &b.script[at]
	u, v := b.states[in.p], b.states[in.q]
	switch in.operation {
	case introduce:
		for _, start := range b.Starts[in.class] {
			b.states[in.p] = start
			b.try(at+1, size, global)
		}
	case connect:
		for _, move := range b.Edges[in.class].Moves(u, v) {
			b.states[in.p], b.states[in.q] = move.Ends[0], move.Ends[1]
			b.try(at+1, size+int(move.Size), b.GlobalSum(global, move.Global))
		}
		b.states[in.p], b.states[in.q] = u, v
	default:
		for _, finish := range b.Vertices[u].Finishes {
			b.try(at+1, size+int(finish.Size), b.GlobalSum(global, finish.Global))
		}
	}
}

func (b *backtracker) result(goal task.Goal) (r task.Result) {
	counts := b.bySize
	switch {
	case goal == task.Total:
		counts = []uint64{0}
		for _, count := range b.bySize {
			counts[0] += count
		}
	case goal != task.BySize && len(counts) > 0:
		if r.Size = len(counts) - 1; goal == task.Smallest {
			r.Size = slices.IndexFunc(counts, func(count uint64) bool { return count > 0 })
		}
		counts = counts[r.Size : r.Size+1]
	}
	for _, count := range counts {
		r.Counts = append(r.Counts, new(big.Int).SetUint64(count))
	}
	return r
}

// answer is a plan with nothing left to do.
type answer struct{ result task.Result }

var answerNotes = []string{"no tables: the graph is small enough to try every run of the vertex program"}

func (answer) Estimate() task.Estimate { return task.Estimate{Work: 1, Notes: answerNotes} }
func (answer) Fingerprint() uint64     { return 0 }

func (a answer) Run(ctx context.Context) (task.Result, error) { return a.result, ctx.Err() }
