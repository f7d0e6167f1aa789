package graph_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/graphtest"
)

// embeds reports whether g is planar, and checks its embedding by Euler's formula.
func embeds(t *testing.T, g *graph.Graph) bool {
	t.Helper()
	planar, err := g.Planar(t.Context())
	require.NoError(t, err)
	embedding, err := g.Embedding(t.Context())
	if !planar {
		require.ErrorIs(t, err, graph.ErrNotPlanar)
		return false
	}
	require.NoError(t, err)
	faces, walked := 0, map[[2]int32]bool{}
	for start := range int32(g.Order()) {
		if !slices.Equal(g.Neighbours(start), slices.Sorted(slices.Values(embedding.Around(start)))) {
			t.Fatalf("the ring around %d is %v", start, embedding.Around(start))
		}
		if g.Degree(start) == 0 {
			faces++
		}
		for _, v := range g.Neighbours(start) {
			if !walked[[2]int32{start, v}] {
				faces++
			}
			for u := start; !walked[[2]int32{u, v}]; u, v = v, embedding.After(v, u) {
				walked[[2]int32{u, v}] = true
			}
		}
	}
	require.Equal(t, 2*len(g.Components()), g.Order()-g.Size()+faces)
	return true
}

func TestPlanarGraphsHaveThePublishedNumbers(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	byOrder := make([]int, 8)
	for _, g := range graphtest.All(7) {
		planar := embeds(t, g)
		if planar {
			byOrder[g.Order()]++
		}
		for range 3 {
			require.Equal(t, planar, embeds(t, graphtest.Shuffle(rng, g)))
		}
	}
	assert.Equal(t, []int{1, 1, 2, 4, 11, 33, 142, 822}, byOrder) // OEIS A005470
}

func TestPartsOfMeshesArePlanar(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		mesh, keep := graphtest.Mesh(rng, 2+rng.IntN(12), 2+rng.IntN(12)), 0.5+rng.Float64()
		edges := slices.DeleteFunc(slices.Clone(mesh.Edges()), func([2]int32) bool { return rng.Float64() > keep })
		g, err := graph.New(mesh.Order(), edges)
		require.NoError(t, err)
		require.True(t, embeds(t, graphtest.Shuffle(rng, g)))
	}
}

func TestPlanarityOfFamilies(t *testing.T) {
	for spec, planar := range map[string]bool{
		"petersen": false, "buckyball": true, "torus:30x30": false, "hypercube:3": true, "hypercube:4": false,
		"king:3x3": true, "king:20x20": false, "wheel:5000": true,
	} {
		assert.Equal(t, planar, embeds(t, graphtest.Generate("%s", spec)), spec)
	}
}

func TestEmbeddingOfALongPath(t *testing.T) {
	embedding, err := graphtest.Path(1_000_000).Embedding(t.Context())
	require.NoError(t, err)
	assert.EqualValues(t, 500_001, embedding.After(500_000, 499_999))
}

func TestPlanarityIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := graphtest.Grid(9, 9).Planar(ctx)
	require.ErrorIs(t, err, context.Canceled)
	_, err = graphtest.Grid(9, 9).Embedding(ctx)
	require.ErrorIs(t, err, context.Canceled)
}

func BenchmarkEmbedding(b *testing.B) {
	rng := rand.New(rand.NewPCG(3, 3))
	for name, side := range map[string]int{"1e5": 316, "1e6": 1000} {
		b.Run(name, func(b *testing.B) {
			g := graphtest.Shuffle(rng, graphtest.Mesh(rng, side, side))
			for b.Loop() {
				_, err := g.Embedding(b.Context())
				require.NoError(b, err)
			}
		})
	}
}
