package elim

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/focount/focount/graph"
)

// requireTree checks a tree against the definitions in tree.go.
func requireTree(t *testing.T, g *graph.Graph, tree *Tree) {
	t.Helper()
	n := int32(g.Order())
	require.Len(t, tree.Order, int(n))
	first, size, width := make([]int32, n), make([]int32, n), 0
	for i := range n {
		require.Equal(t, i, tree.Step[tree.Order[i]])
		first[i], size[i] = i, 1
	}
	for i := range n {
		require.Equal(t, i-first[i]+1, size[i], "a subtree is consecutive")
		want := []int32{}
		for _, v := range tree.Order[first[i] : i+1] {
			for _, w := range g.Neighbours(v) {
				require.GreaterOrEqual(t, tree.Step[w], first[tree.Step[v]])
				if tree.Step[w] > i {
					want = append(want, tree.Step[w])
				}
			}
		}
		slices.Sort(want)
		want = slices.Compact(want)
		require.Equal(t, want, tree.Scope(i))
		width = max(width, len(want))
		if len(want) > 0 {
			first[want[0]] = min(first[want[0]], first[i])
			size[want[0]] += size[i]
		}
	}
	require.Equal(t, width, tree.Width)
}

func sparse(rng *rand.Rand, n, m int) *graph.Graph {
	var edges [][2]int32
	for range min(m, n*n) {
		edges = append(edges, [2]int32{rng.Int32N(int32(n)), rng.Int32N(int32(n))})
	}
	g, _ := graph.New(n, edges)
	return g
}

func TestSearchGivesTrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := range 45 {
		g := sparse(rng, n, rng.IntN(2*n+1))
		tree, err := Search(t.Context(), g, Options{Model: Plain})
		require.NoError(t, err)
		requireTree(t, g, tree)
		order := slices.Clone(tree.Order)
		rng.Shuffle(n, func(i, j int) { order[i], order[j] = order[j], order[i] })
		requireTree(t, g, FromOrder(g, order, Plain))
	}
}
