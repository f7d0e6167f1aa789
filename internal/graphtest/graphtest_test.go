package graphtest

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/focount/focount/graph"
)

func TestAllHasThePublishedNumbers(t *testing.T) {
	byOrder := make([]int, 8)
	for _, g := range All(7) {
		byOrder[g.Order()]++
	}
	assert.Equal(t, []int{1, 1, 2, 4, 11, 34, 156, 1044}, byOrder) // OEIS A000088
}

func TestSizes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	size := func(g *graph.Graph) [2]int { return [2]int{g.Order(), g.Size()} }
	assert.Equal(t, [2]int{12, 23}, size(Mesh(rng, 3, 4)))
	assert.Equal(t, [2]int{24, 38}, size(Hubs(rng, 3, 4)))
	assert.Equal(t, [2]int{31, 90}, size(Polarity(5)))
	assert.Equal(t, [2]int{50, 49}, size(Shuffle(rng, Tree(rng, 50))))
	assert.Equal(t, [2]int{6, 15}, size(Random(rng, 6, 1)))
	assert.InDelta(t, 2100, KTree(rng, 1000, 3).Size(), 100)
	assert.InDelta(t, 1500, Cubic(rng, 1000).Size(), 10)
}
