package graph_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/graphtest"
	"github.com/stretchr/testify/require"
)

func twoVerticesShareTwoNeighbours(g *graph.Graph) bool {
	for u := range int32(g.Order()) {
		for v := range u {
			shared := slices.DeleteFunc(slices.Clone(g.Neighbours(u)), func(w int32) bool { return !g.Adjacent(v, w) })
			if len(shared) > 1 {
				return true
			}
		}
	}
	return false
}

func TestFourCycleAgreesWithTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	graphs := append(graphtest.All(7), graphtest.Polarity(7), graphtest.Friendship(20), new(graph.Graph))
	for range 300 {
		graphs = append(graphs, graphtest.Random(rng, 30, 0.12*rng.Float64()))
	}
	for _, g := range graphs {
		cycle, found := g.FourCycle()
		require.Equal(t, twoVerticesShareTwoNeighbours(g), found, g.Graph6())
		for i := 0; found && i < 4; i++ {
			require.True(t, g.Adjacent(cycle[i], cycle[(i+1)%4]) && cycle[i] != cycle[(i+2)%4], g.Graph6())
		}
	}
}

func TestFourCyclePassesAHub(t *testing.T) {
	_, found := graphtest.Friendship(300_000).FourCycle()
	require.False(t, found)
}

func BenchmarkFourCycle(b *testing.B) {
	g := graphtest.Shuffle(rand.New(rand.NewPCG(1, 2)), graphtest.Friendship(500_000))
	for b.Loop() {
		g.FourCycle()
	}
}
