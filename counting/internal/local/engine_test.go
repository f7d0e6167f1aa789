package local

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/brute"
	"github.com/focount/focount/internal/graphtest"
	"github.com/focount/focount/internal/limit"
	"github.com/focount/focount/internal/logic"
	"github.com/focount/focount/internal/logictest"
)

func on(g *graph.Graph) logic.Structure { return logic.Structure{Graph: g} }

func exampleEngine(t testing.TB, name string, k int) *Engine {
	return compile(t, logictest.Query(t, example(name), k), usual)
}

// pattern returns a random conjunction, which often has symmetries and is sometimes rigid.
func pattern(rng *rand.Rand) string {
	n, loose := 2+rng.IntN(4), rng.IntN(3) == 0
	var vertices, edges, parts []string
	asEdges := rng.IntN(3) == 0
	for v := range n {
		vertices = append(vertices, fmt.Sprint("v", v))
		for u := range v {
			switch joined := rng.IntN(2) == 0 || v == 1; {
			case loose && v > 1 && rng.IntN(4) == 0:
			case joined && asEdges && len(edges) < 4:
				edges = append(edges, fmt.Sprint("e", len(edges)))
				parts = append(parts, fmt.Sprintf("IND(%s, v%d, v%d)", edges[len(edges)-1], u, v))
			case joined:
				parts = append(parts, fmt.Sprintf("adj(v%d, v%d)", u, v))
			case asEdges || loose && rng.IntN(2) == 0:
				parts = append(parts, fmt.Sprintf("v%d != v%d", u, v))
			default:
				parts = append(parts, fmt.Sprintf("dist(v%d, v%d) > 1", u, v))
			}
		}
		if loose && rng.IntN(4) == 0 {
			parts = append(parts, fmt.Sprintf("Red(v%d)", v))
		}
	}
	head, body := strings.Join(vertices, ", ")+": vertex", strings.Join(parts, " & ")
	if asEdges {
		head, body = strings.Join(edges, ", ")+": edge", "exists "+head+" . "+body
	}
	return fmt.Sprintf([]string{"%s query (%s) := %s", "%s query {%s} := %s"}[min(rng.IntN(3), 1)], "label Red: vertex", head, body)
}

func TestSymmetricPatterns(t *testing.T) {
	for i := range *formulas / 6 {
		rng := rand.New(rand.NewPCG(*seed, uint64(i)))
		source := pattern(rng)
		graphs := []*graph.Graph{graphtest.Random(rng, 5, 0.6), graphtest.Random(rng, 6, 0.4)}
		q := logictest.Query(t, source, 0)
		agree(t, source, 0, graphs, rng, func(on logic.Structure) string { return bruteCount(t, q, on) })
	}
}

func TestLongCyclesAndPathsInACompleteGraph(t *testing.T) {
	const n = 7
	for k := 3; k < n; k++ {
		sequences := new(big.Int).MulRange(int64(n-k+1), n).Int64()
		for name, want := range map[string]int64{"cycles": sequences / int64(2*k), "paths": sequences * int64(n-k) / 2} {
			agree(t, example(name), k, []*graph.Graph{graphtest.Complete(n)}, rand.New(rand.NewPCG(0, 0)),
				func(logic.Structure) string { return fmt.Sprint(want) })
		}
	}
}

func TestCountsPast128Bits(t *testing.T) {
	const leaves, arms = 20000, 10
	q := logictest.Query(t, `param k query (c: vertex, x[1..k]: vertex) := and{1 <= i <= k} adj(c, x[i])`, arms)
	want := new(big.Int).Exp(big.NewInt(leaves), big.NewInt(arms), nil)
	require.Greater(t, want.BitLen(), 128)
	assert.Equal(t, want.Add(want, big.NewInt(leaves)).String(), count(t, compile(t, q, usual), on(graphtest.Star(leaves+1))))

	// Here a column overflows: a path of two steps leads to a hub with many arms.
	q = logictest.Query(t, `param k query (a, b, c: vertex, x[1..k], y[1..k]: vertex) :=
		adj(a, b) & adj(b, c) & and{1 <= i <= k} adj(a, x[i]) & adj(c, y[i])`, 6)
	want.Exp(big.NewInt(leaves), big.NewInt(13), nil)
	assert.Equal(t, want.Add(want, big.NewInt(leaves*leaves)).String(), count(t, compile(t, q, usual), on(graphtest.Star(leaves+1))))
}

func TestNumMatchesBigInt(t *testing.T) {
	values := []num{{}, integer(1), integer(-1), integer(3 << 30), integer(-1 << 31), integer(1 << 32),
		integer(int64(math.MaxInt64)), integer(int64(math.MinInt64)), fromBig(new(big.Int).Lsh(big.NewInt(-5), 62))}
	for _, a := range values {
		for _, b := range values {
			assert.Zero(t, a.plus(b).big().Cmp(new(big.Int).Add(a.big(), b.big())))
			assert.Zero(t, a.times(b).big().Cmp(new(big.Int).Mul(a.big(), b.big())))
			assert.Equal(t, a.word()*b.word(), a.times(b).word())
			assert.Equal(t, a.big().Cmp(b.big()), a.compare(b))
		}
	}
}

// steps returns the work that a count really takes, apart from samples.
func steps(t *testing.T, e *Engine, g *graph.Graph) int {
	structure := logictest.Structure(rand.New(rand.NewPCG(1, 1)), e.query, g)
	s := newSession(context.Background(), e.library, structure, 1, nil)
	require.NoError(t, catch(func() {
		m := e.choose(s)
		m.count(m.anchors, m.work)
	}))
	total := 0
	for _, w := range s.workers {
		total += w.steps
	}
	return total
}

func TestWorkAroundHubsIsLinear(t *testing.T) {
	exempt := map[string]bool{"common-to-three": true, "private-neighbour": true, "induced-matchings": true, "dominating-edges": true}
	const n, perVertex = 3000, 1500 // the pairs of a hub's neighbours would be 3000 a vertex, at several steps each
	rng := rand.New(rand.NewPCG(4, 4))
	g := graphtest.Shuffle(rng, graphtest.Wheel(n))
	for _, example := range examples {
		if !exempt[example.name] {
			assert.Less(t, steps(t, exampleEngine(t, example.name, 3), g), perVertex*n, example.name)
		}
	}
}

func TestShardsAddUpAndThreadsDoNotMatter(t *testing.T) {
	g := graphtest.Hubs(rand.New(rand.NewPCG(5, 5)), 6, 40)
	splits := map[string]bool{}
	for i, name := range []string{"triangles", "cycles", "squares", "twins", "far-triples", "claw-free", "has-a-twin"} {
		e := exampleEngine(t, name, 4)
		if i%2 == 0 {
			e.library.tuning = renumbering()
		}
		whole, unsplit := run(t, e, task.Task{Structure: on(g), Threads: 1})
		splits[unsplit.Estimate().Split] = true
		for _, shards := range []int{1, 3} {
			total := new(big.Int)
			for i := range shards {
				share, p := run(t, e, task.Task{Structure: on(g), Threads: 1 + i, Shard: task.Shard{Index: i, Count: shards}})
				assert.Equal(t, unsplit.Fingerprint(), p.Fingerprint(), name)
				total.Add(total, share)
			}
			assert.Equal(t, whole.String(), total.String(), name)
		}
	}
	assert.Equal(t, map[string]bool{"": true, "anchors": true}, splits)
}

func TestCostlyPlanningIsDeferredOrGivenUp(t *testing.T) {
	g := graphtest.Friendship(30)
	q := logictest.Query(t, example("edge-and-far-corner"), 0)
	impatient := usual
	impatient.patience = 1
	total, p := run(t, compile(t, q, impatient), task.Task{Structure: on(g), Threads: 1})
	assert.Equal(t, deferredMethod, p.number)
	assert.Equal(t, count(t, compile(t, q, searchOnly), on(g)), total.String())

	_, err := compile(t, q, usual).Plan(context.Background(), &task.Task{Structure: on(g), Threads: 1, WorkCap: 1})
	assert.ErrorIs(t, err, limit.ErrExceeded)
}

func TestBudgetIsRespectedAndReturned(t *testing.T) {
	g, e := graphtest.Wheel(2000), exampleEngine(t, "near-twins", 0)
	outcomes := map[bool]bool{}
	for bytes := int64(1 << 12); bytes < 1<<23; bytes *= 2 {
		budget := limit.NewBudget(bytes)
		p, err := e.Plan(context.Background(), &task.Task{Structure: on(g), Threads: 2, Budget: budget})
		var result task.Result
		if err == nil {
			result, err = p.Run(context.Background())
		}
		if outcomes[err == nil] = true; err == nil {
			assert.Equal(t, "1999", result.Counts[0].String())
		} else {
			assert.ErrorIs(t, err, limit.ErrExceeded)
		}
		assert.NoError(t, budget.Take(bytes, "everything"))
	}
	assert.Len(t, outcomes, 2)
}

func TestProgressAndCancellation(t *testing.T) {
	for _, name := range []string{"triangles", "twins"} {
		for _, stopEarly := range []bool{false, true} {
			ctx, cancel := context.WithCancel(context.Background())
			var mutex sync.Mutex
			last := 0.0
			progress := func(done float64) {
				mutex.Lock()
				defer mutex.Unlock()
				if last = max(last, done); stopEarly {
					cancel()
				}
			}
			p, err := exampleEngine(t, name, 0).Plan(ctx, &task.Task{Structure: on(graphtest.Grid(150, 150)), Threads: 2, Progress: progress})
			require.NoError(t, err)
			if _, err = p.Run(ctx); stopEarly {
				assert.ErrorIs(t, err, context.Canceled)
			} else {
				assert.NoError(t, err)
				assert.InDelta(t, 1, last, 1e-6)
			}
			cancel()
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, source := range []string{
		`query (S: set vertex) := true`,
		`query () := exists S: set vertex . forall x, y: vertex . adj(x, y) -> (x in S <-> !(y in S))`,
	} {
		_, err := Compile(logictest.Query(t, source, 0))
		assert.ErrorIs(t, err, limit.ErrExceeded)
	}
	_, err := exampleEngine(t, "twins", 0).Plan(context.Background(), &task.Task{Structure: on(graphtest.Path(2)), Goal: task.Largest})
	assert.ErrorIs(t, err, limit.ErrExceeded)
	_, err = NewPredicate(logictest.Query(t, example("twins"), 0).Body)
	assert.Error(t, err)
}

func TestEvaluate(t *testing.T) {
	for i := range *formulas / 2 {
		rng := rand.New(rand.NewPCG(*seed, uint64(i)))
		head := []logictest.Head{logictest.SentenceHead, logictest.TupleHead, logictest.TupleHead}[i%3]
		q := logictest.Query(t, logictest.Random(rng, logictest.Options{FirstOrder: true, Head: head, MaxHead: 1}), 2)
		structure := logictest.Structure(rng, q, graphtest.Random(rng, rng.IntN(6), 0.5))
		got, err := Evaluate(context.Background(), q.Body, structure, 1, nil)
		require.NoError(t, err)
		if len(q.Body.Free) == 0 {
			sentence := &logic.Query{Body: q.Body, Labels: q.Labels}
			require.Equal(t, []bool{brute.Holds(sentence, structure, nil)}, got, q.Body)
			continue
		}
		require.Len(t, got, []int{structure.Graph.Order(), structure.Graph.Size()}[q.Head[0].Sort()])
		for a, holds := range got {
			require.Equal(t, brute.Holds(q, structure, logic.Assignment{{int32(a)}}), holds, q.Body)
		}
	}
}

func TestOnlyShuffledGraphsAreScattered(t *testing.T) {
	isScattered := func(g *graph.Graph) bool {
		return newSession(context.Background(), newLibrary(), on(g), 1, nil).isScattered()
	}
	grid := graphtest.Grid(220, 220)
	assert.False(t, isScattered(grid))
	assert.True(t, isScattered(graphtest.Shuffle(rand.New(rand.NewPCG(6, 6)), grid)))
}
