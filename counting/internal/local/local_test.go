package local

import (
	"context"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/brute"
	"github.com/focount/focount/internal/graphtest"
	"github.com/focount/focount/internal/logic"
	"github.com/focount/focount/internal/logictest"
)

var (
	formulas = flag.Int("formulas", 300, "how many random formulas to try")
	seed     = flag.Uint64("seed", 1, "the seed of the random formulas")
)

var (
	usual      = newLibrary().tuning
	searchOnly = tuning{hubDegree: usual.hubDegree, patience: usual.patience, farApart: usual.farApart}
)

// renumbering takes even a small graph for scattered.
func renumbering() tuning {
	settings := usual
	settings.farApart = 1
	return settings
}

// algebraic uses the algebra wherever it can, with hubs above that degree.
func algebraic(hubDegree int) tuning {
	return tuning{hubDegree: hubDegree, maxFuel: 1 << 14, eager: true, patience: usual.patience, farApart: usual.farApart}
}

func compile(t testing.TB, q *logic.Query, settings tuning) *Engine {
	e, err := Compile(q)
	require.NoError(t, err)
	e.library.tuning = settings
	return e
}

func run(t testing.TB, e *Engine, job task.Task) (*big.Int, *plan) {
	p, err := e.Plan(context.Background(), &job)
	require.NoError(t, err)
	result, err := p.Run(context.Background())
	require.NoError(t, err)
	return result.Counts[0], p.(*plan)
}

func count(t testing.TB, e *Engine, on logic.Structure) string {
	total, _ := run(t, e, task.Task{Structure: on, Threads: 2})
	return total.String()
}

func bruteCount(t testing.TB, q *logic.Query, on logic.Structure) string {
	counts, err := brute.Count(context.Background(), q, on)
	require.NoError(t, err)
	total := new(big.Int)
	for _, c := range counts {
		total.Add(total, c)
	}
	return total.String()
}

// agree checks every method against the expected counts.
func agree(t *testing.T, source string, k int, graphs []*graph.Graph, rng *rand.Rand, expect func(logic.Structure) string) {
	q := logictest.Query(t, source, k)
	settings := []tuning{usual, renumbering(), searchOnly, algebraic(0), algebraic(2), algebraic(4)}
	var engines []*Engine
	for _, s := range settings {
		engines = append(engines, compile(t, q, s))
	}
	for _, g := range graphs {
		on := logictest.Structure(rng, q, g)
		want := expect(on)
		for i, e := range engines {
			if got := count(t, e, on); got != want {
				t.Fatalf("got %s, want %s: k = %d, %+v, graph %s, labels %v\n%s", got, want, k, settings[i], g.Graph6(), on.Labels, source)
			}
		}
	}
}

func byBruteForce(t *testing.T, source string, k int) func(logic.Structure) string {
	raw := logictest.Raw(t, source, k)
	return func(on logic.Structure) string { return bruteCount(t, raw, on) }
}

func bySearch(t *testing.T, source string, k int) func(logic.Structure) string {
	e := compile(t, logictest.Query(t, source, k), searchOnly)
	return func(on logic.Structure) string { return count(t, e, on) }
}

func TestExamplesOnAllSmallGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	graphs := graphtest.All(4)
	graphs = append(graphs, graphtest.Wheel(5), graphtest.Cycle(5), graphtest.Friendship(2))
	for _, example := range examples {
		t.Run(example.name, func(t *testing.T) {
			agree(t, example.source, 3, graphs, rng, byBruteForce(t, example.source, 3))
		})
	}
}

func graphsWithHubs(rng *rand.Rand) []*graph.Graph {
	return []*graph.Graph{
		graphtest.Wheel(13), graphtest.Star(14), graphtest.Friendship(6), graphtest.Hubs(rng, 2, 5),
		graphtest.KTree(rng, 18, 2), graphtest.Tree(rng, 20), graphtest.Random(rng, 16, 0.15),
	}
}

func TestExamplesOnGraphsWithHubs(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, example := range examples {
		t.Run(example.name, func(t *testing.T) {
			agree(t, example.source, 3, graphsWithHubs(rng), rng, bySearch(t, example.source, 3))
		})
	}
}

func TestFamiliesOfEverySmallSize(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	graphs := []*graph.Graph{graphtest.Path(0), graphtest.Path(2), graphtest.Cycle(4), graphtest.Friendship(2)}
	for _, name := range []string{"induced-paths", "paths", "independent", "matchings", "dominating-sets"} {
		for _, k := range []int{0, 1, 2, 4} {
			t.Run(fmt.Sprint(name, k), func(t *testing.T) {
				agree(t, example(name), k, graphs, rng, byBruteForce(t, example(name), k))
			})
		}
	}
}

func example(name string) string {
	for _, example := range examples {
		if example.name == name {
			return example.source
		}
	}
	panic("no example called " + name)
}

func TestRandomFormulas(t *testing.T) {
	for i := range *formulas {
		rng := rand.New(rand.NewPCG(*seed, uint64(i)))
		source := logictest.Random(rng, logictest.Options{FirstOrder: true, Guarded: i%3 == 0, Depth: 3 + i%3})
		graphs := []*graph.Graph{graphtest.Random(rng, rng.IntN(5), 0.6), graphtest.Random(rng, 5, 0.45)}
		agree(t, source, i%4, graphs, rng, byBruteForce(t, source, i%4))
	}
}

// tangled returns a formula on vertices in which most quantifiers tie several
// variables together, as few of logictest's do.
func tangled(rng *rand.Rand, variables, depth int) string {
	if depth == 0 {
		x, y := variables-1, rng.IntN(variables)
		if x == y || rng.IntN(5) == 0 {
			x = rng.IntN(variables)
		}
		forms := []string{"adj(v%d, v%d)", "adj(v%d, v%d)", "adj(v%d, v%d)", "v%d = v%d", "dist(v%d, v%d) <= 2",
			"(Red(v%d) & Red(v%d))", "(exists e: edge . Blue(e) & IND(e, v%d, v%d))"}
		return []string{"", "", "!"}[rng.IntN(3)] + "(" + fmt.Sprintf(forms[rng.IntN(len(forms))], x, y) + ")"
	}
	quantifier := ""
	if variables < 5 && rng.IntN(3) > 0 {
		quantifier = fmt.Sprintf("%s v%d: vertex . ", []string{"exists", "forall", "exists>=2", "exists=1", "exists<=3"}[rng.IntN(5)], variables)
		variables++
	}
	connective := []string{"&", "&", "|", "->", "<->"}[rng.IntN(5)]
	return fmt.Sprintf("(%s%s %s %s)", quantifier, tangled(rng, variables, depth-1), connective, tangled(rng, variables, rng.IntN(depth)))
}

func TestTangledFormulas(t *testing.T) {
	heads := []string{"(v0: vertex)", "(v0, v1: vertex)", "{v0, v1: vertex}", "(v0, v1, v2: vertex)", "{v0, v1, v2: vertex}"}
	for i := range *formulas / 4 {
		rng := rand.New(rand.NewPCG(*seed, uint64(i)))
		head := i % len(heads)
		source := fmt.Sprintf("label Red: vertex label Blue: edge query %s := %s", heads[head], tangled(rng, (head+3)/2, 1+rng.IntN(3)))
		graphs := graphsWithHubs(rng)
		agree(t, source, 0, []*graph.Graph{graphs[rng.IntN(len(graphs))]}, rng, bySearch(t, source, 0))
		agree(t, source, 0, []*graph.Graph{graphtest.Random(rng, 6, 0.35)}, rng, byBruteForce(t, source, 0))
	}
}
