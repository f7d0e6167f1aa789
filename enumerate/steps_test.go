package enumerate

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/graphtest"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// stepBound is the one constant that holds for every graph without a 4-cycle here.
const stepBound = 8

// A family has no 4-cycles. Its last size is for the benchmark alone.
type family struct {
	name  string
	sizes []int
	build func(int) *graph.Graph
}

func families(t testing.TB) []family {
	return []family{
		{"star", []int{10, 100, 1000, 3000}, graphtest.Star},
		{"double-star", []int{10, 100, 300}, func(n int) *graph.Graph { return stars(t, 2, n) }},
		{"triple-star", []int{5, 25, 75}, func(n int) *graph.Graph { return stars(t, 3, n) }},
		{"friendship", []int{4, 8, 16, 20}, graphtest.Friendship},
		{"path", []int{10, 20, 30, 40}, graphtest.Path},
		{"tree", []int{15, 25, 40, 50}, func(n int) *graph.Graph { return graphtest.Tree(rand.New(rand.NewPCG(1, 2)), n) }},
		{"polarity", []int{3, 5, 7}, graphtest.Polarity},
	}
}

// stars returns a tree: a root above so many hubs, each with so many leaves.
func stars(t testing.TB, hubs, leaves int) *graph.Graph {
	var edges [][2]int32
	for v := int32(1); int(v) <= hubs*(leaves+1); v++ {
		hub := v - (v-1)%int32(leaves+1)
		if hub == v {
			hub = 0
		}
		edges = append(edges, [2]int32{hub, v})
	}
	g, err := graph.New(len(edges)+1, edges)
	require.NoError(t, err)
	return g
}

// stepsPerSolution visits every solution.
func stepsPerSolution(t testing.TB, g *graph.Graph, algorithm Algorithm, small int) (steps, solutions float64) {
	all := walk(t, g, Options{Algorithm: algorithm}, small, func([]int32) { solutions++ })
	return float64(all) / solutions, solutions
}

func TestEIMTakesConstantSteps(t *testing.T) {
	for _, f := range families(t) {
		for _, size := range f.sizes[:len(f.sizes)-1] {
			g := f.build(size)
			_, cyclic := g.FourCycle()
			require.False(t, cyclic)
			// Words hide small graphs, so the bound must hold without them too.
			for _, small := range []int{0, wordEdges} {
				steps, _ := stepsPerSolution(t, g, EIM, small)
				assert.Less(t, steps, float64(stepBound), "%s %d, words of %d", f.name, size, small)
			}
		}
	}
	steps, _ := stepsPerSolution(t, graphtest.Star(500_000), EIM, wordEdges)
	assert.Less(t, steps, float64(stepBound))
}

func TestBinaryStepsGrowWithTheDegree(t *testing.T) {
	for _, g := range []func(int) *graph.Graph{graphtest.Star, func(n int) *graph.Graph { return stars(t, 2, n) }} {
		low, _ := stepsPerSolution(t, g(20), Binary, 0)
		high, _ := stepsPerSolution(t, g(160), Binary, 0)
		assert.Greater(t, high, 5*low)
		assert.Greater(t, high, float64(5*stepBound))
	}
}

func BenchmarkSteps(b *testing.B) {
	for _, f := range families(b) {
		for _, size := range f.sizes {
			b.Run(fmt.Sprintf("%s-%d", f.name, size), func(b *testing.B) {
				g := f.build(size)
				for b.Loop() {
					eim, solutions := stepsPerSolution(b, g, EIM, wordEdges)
					lists, _ := stepsPerSolution(b, g, EIM, 0)
					binary, _ := stepsPerSolution(b, g, Binary, 0)
					b.ReportMetric(solutions, "solutions")
					b.ReportMetric(eim, "eim")
					b.ReportMetric(lists, "eim-without-words")
					b.ReportMetric(binary, "binary")
				}
			})
		}
	}
}
