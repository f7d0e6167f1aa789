package enumerate

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/graphtest"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var algorithms = []Algorithm{EIM, Binary}

// byDefinition lists the sets of edges no two of which meet or are joined, in
// lexicographic order.
func byDefinition(g *graph.Graph) (all [][]int32) {
	n, edges := int32(g.Order()), g.Edges()
	adjacent := make([]bool, n*n)
	for _, e := range edges {
		adjacent[e[0]*n+e[1]], adjacent[e[1]*n+e[0]] = true, true
	}
	clash := func(e, f [2]int32) bool {
		return adjacent[e[0]*n+f[0]] || adjacent[e[0]*n+f[1]] || adjacent[e[1]*n+f[0]] || adjacent[e[1]*n+f[1]]
	}
	var grow func(matching []int32, from int32)
	grow = func(matching []int32, from int32) {
		all = append(all, append([]int32{}, matching...))
		for e := from; int(e) < g.Size(); e++ {
			if !slices.ContainsFunc(matching, func(f int32) bool { return clash(edges[e], edges[f]) }) {
				grow(append(matching, e), e+1)
			}
		}
	}
	grow(nil, 0)
	return all
}

func selected(all [][]int32, sizes Sizes) [][]int32 {
	return slices.DeleteFunc(slices.Clone(all), func(m []int32) bool {
		return len(m) < sizes.least || sizes.bounded && len(m) > sizes.most
	})
}

func bySize(matchings [][]int32) []uint64 {
	counts := []uint64{}
	for _, m := range matchings {
		for len(counts) <= len(m) {
			counts = append(counts, 0)
		}
		counts[len(m)]++
	}
	return counts
}

// walk runs the search behind Matchings, finishing graphs of up to small edges
// in a word, and returns its steps.
func walk(t testing.TB, g *graph.Graph, options Options, small int, visit func([]int32)) uint64 {
	s := newSearch(g, options)
	s.small, s.poll = min(s.small, small), t.Context().Err
	require.NoError(t, s.list(func(m []int32, _ error) bool { visit(m); return true }))
	return s.steps
}

func checkListing(t *testing.T, g *graph.Graph, options Options, want [][]int32, smalls ...int) {
	for _, small := range smalls {
		var got [][]int32
		walk(t, g, options, small, func(m []int32) { got = append(got, slices.Sorted(slices.Values(m))) })
		slices.SortFunc(got, slices.Compare)
		require.True(t, slices.EqualFunc(want, got, slices.Equal), "%s %+v, words of %d", g.Graph6(), options, small)
	}
}

func TestAgreesWithTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	graphs := append(graphtest.All(7), graphtest.Polarity(3), graphtest.Friendship(8), graphtest.Grid(4, 5),
		graphtest.Star(64), graphtest.Star(65), graphtest.Star(66), graphtest.Wheel(20), graphtest.Complete(20))
	for range 40 {
		graphs = append(graphs, graphtest.Random(rng, 8+rng.IntN(17), 0.05+0.6*rng.Float64()))
	}
	for _, g := range graphs {
		all := byDefinition(g)
		for _, sizes := range []Sizes{{}, Exactly(0), Exactly(1), Exactly(2), Exactly(3), Exactly(5), Exactly(math.MaxInt), UpTo(1), UpTo(2), UpTo(3)} {
			want := selected(all, sizes)
			for _, algorithm := range algorithms {
				options := Options{algorithm, sizes}
				checkListing(t, g, options, want, 0, 1, 5, wordEdges)
				require.Equal(t, bySize(want), count(t, g, CountOptions{Options: options}), "%s %+v", g.Graph6(), options)
			}
		}
	}
}

func TestMatricesOfSeveralWords(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, g := range []*graph.Graph{graphtest.Random(rng, 65, 0.75), graphtest.Random(rng, 130, 0.93)} {
		require.True(t, newSearch(g, Options{}).dense())
		all := byDefinition(g)
		for _, sizes := range []Sizes{{}, Exactly(2), Exactly(3), UpTo(2)} {
			want := selected(all, sizes)
			checkListing(t, g, Options{Sizes: sizes}, want, 1, wordEdges)
			sum, _ := sharded(t, g, Options{Sizes: sizes}, 2)
			require.Equal(t, bySize(want), sum)
		}
	}
}

func TestUndoRestoresEveryBit(t *testing.T) {
	g := graphtest.Random(rand.New(rand.NewPCG(3, 4)), 30, 0.3)
	for _, algorithm := range algorithms {
		used, fresh := newCountingSearch(g, Options{Algorithm: algorithm}), newResidual(g)
		used.poll = t.Context().Err
		used.subtree()
		require.Greater(t, used.steps, uint64(1000))
		used.steps = 0
		assert.Equal(t, fresh, used.residual)
	}
}

// first returns copies of the first n solutions.
func first(t testing.TB, g *graph.Graph, options Options, n int) (found [][]int32) {
	for m, err := range Matchings(t.Context(), g, options) {
		require.NoError(t, err)
		if found = append(found, slices.Clone(m)); len(found) == n {
			break
		}
	}
	return found
}

func TestStopsWhenTheCallerDoes(t *testing.T) {
	g := graphtest.Random(rand.New(rand.NewPCG(5, 6)), 18, 0.5)
	for _, options := range []Options{{}, {Binary, Sizes{}}, {EIM, Exactly(2)}, {EIM, UpTo(1)}} {
		all := first(t, g, options, math.MaxInt)
		for n := 1; n <= len(all); n++ {
			require.Equal(t, all[:n], first(t, g, options, n))
		}
	}
}

func TestLongPathStartsAtOnce(t *testing.T) {
	g := graphtest.Path(1_000_000)
	for _, algorithm := range algorithms {
		for _, m := range first(t, g, Options{Algorithm: algorithm}, 1000) {
			require.LessOrEqual(t, len(m), wordEdges, "short solutions come first")
		}
		deep := first(t, g, Options{algorithm, Exactly(200_000)}, 2)
		require.Len(t, deep, 2)
		slices.Sort(deep[1])
		require.Len(t, deep[1], 200_000)
		for i, e := range deep[1][1:] {
			require.True(t, e-deep[1][i] >= 3)
		}
	}
}

func TestSizesArePrunedNotFiltered(t *testing.T) {
	edges := make([][2]int32, 100)
	for i := range int32(len(edges)) {
		edges[i] = [2]int32{2 * i, 2*i + 1}
	}
	g, err := graph.New(2*len(edges), edges)
	require.NoError(t, err)
	for _, algorithm := range algorithms {
		for k, want := range map[int]int{2: 4950, 98: 4950, 100: 1, 101: 0} {
			var solutions int
			steps := walk(t, g, Options{algorithm, Exactly(k)}, wordEdges, func([]int32) { solutions++ })
			assert.Equal(t, want, solutions)
			assert.Less(t, steps, uint64(10_000_000), "the graph has 2^100 induced matchings")
		}
	}
}

func TestAllocatesNothingASolution(t *testing.T) {
	g := graphtest.Polarity(5)
	for _, algorithm := range algorithms {
		var solutions int
		allocations := testing.AllocsPerRun(1, func() {
			for _, err := range Matchings(t.Context(), g, Options{Algorithm: algorithm}) {
				if err == nil {
					solutions++
				}
			}
		})
		assert.Greater(t, solutions, 10_000)
		assert.Less(t, allocations, 25.0)
	}
}

func TestMatchingsEndWithTheContextsError(t *testing.T) {
	for _, g := range []*graph.Graph{graphtest.Path(60), graphtest.Grid(30, 30)} {
		ctx, cancel := context.WithCancel(t.Context())
		var last error
		var yielded int
		for _, err := range Matchings(ctx, g, Options{}) {
			require.NoError(t, last)
			cancel()
			last = err
			yielded++
		}
		cancel()
		assert.ErrorIs(t, last, context.Canceled)
		assert.LessOrEqual(t, yielded, pollSteps+1)
	}
}

func TestBadOptionsAreErrors(t *testing.T) {
	g := graphtest.Path(4)
	for _, options := range []Options{{Algorithm: 2}, {Sizes: Exactly(-1)}, {Sizes: UpTo(-1)}} {
		var errs []error
		for _, err := range Matchings(t.Context(), g, options) {
			errs = append(errs, err)
		}
		_, err := Count(t.Context(), g, CountOptions{Options: options})
		require.Error(t, err)
		assert.Equal(t, []error{err}, errs)
	}
	for _, options := range []CountOptions{{Threads: -1}, {Shard: 1}, {Shard: 2, Shards: 2}, {Shard: -1, Shards: 2}, {Shards: -1}} {
		_, err := Count(t.Context(), g, options)
		assert.Error(t, err, "%+v", options)
	}
}

func BenchmarkMatchings(b *testing.B) {
	g := graphtest.Grid(6, 6)
	for _, algorithm := range algorithms {
		b.Run(fmt.Sprint("binary=", algorithm == Binary), func(b *testing.B) {
			var solutions float64
			for b.Loop() {
				for _, err := range Matchings(b.Context(), g, Options{Algorithm: algorithm}) {
					if err != nil {
						b.Fatal(err)
					}
					solutions++
				}
			}
			b.ReportMetric(float64(b.Elapsed())/solutions, "ns/solution")
		})
	}
}
