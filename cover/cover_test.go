package cover_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/focount/focount/cover"
	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/graphtest"
	"github.com/focount/focount/treedecomp"
)

func ExampleBuild() {
	ctx := context.Background()
	g, _ := graph.Generate("grid:30x30")
	c, _ := cover.Build(ctx, g, 1)
	report, _ := c.Check(ctx, g)
	fmt.Printf("%d %s, ℓ = %d, g(q) = %dq - 1\n", len(c.Pieces), c.Method, report.Overlap, report.Slope)
	// Output: 30 bands, ℓ = 4, g(q) = 12q - 1
}

func checked(t *testing.T, g *graph.Graph, radius int) (*cover.Cover, *cover.Report) {
	t.Helper()
	c, err := cover.Build(t.Context(), g, radius)
	require.NoError(t, err)
	report, err := c.Check(t.Context(), g)
	require.NoError(t, err)
	return c, report
}

func TestCoversMeetTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 200 {
		n, radius := round%40, rng.IntN(4)
		g := graphtest.Random(rng, n, 5*rng.Float64()/float64(n+1))
		c, report := checked(t, g, radius)
		for v := range int32(n) {
			ball := []int32{v}
			for range radius {
				for _, u := range ball {
					ball = append(ball, g.Neighbours(u)...)
				}
			}
			require.True(t, slices.ContainsFunc(c.Pieces, func(p cover.Piece) bool {
				return !slices.ContainsFunc(ball, func(u int32) bool { return !slices.Contains(p.Vertices, u) })
			}))
		}
		most, kernels := 0, 0
		var union []int32
		for q, p := range c.Pieces {
			met := 0
			for _, other := range c.Pieces {
				if slices.ContainsFunc(p.Vertices, func(u int32) bool { return slices.Contains(other.Vertices, u) }) {
					met++
				}
			}
			most, kernels = max(most, met), kernels+len(p.Kernel)
			union = slices.Compact(slices.Sorted(slices.Values(append(union, p.Vertices...))))
			bound, err := treedecomp.LowerBound(t.Context(), g.Induced(union))
			require.NoError(t, err)
			require.Less(t, bound, report.Slope*(q+1))
		}
		require.Equal(t, most+1, report.Overlap)
		require.Equal(t, n, kernels)
	}
}

func TestBoundsDoNotGrowWithTheGraph(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, side := range []int{20, 60} {
		for _, g := range []*graph.Graph{graphtest.Mesh(rng, side, side), graphtest.Hubs(rng, side, side)} {
			c, report := checked(t, graphtest.Shuffle(rng, g), 2)
			assert.Equal(t, cover.Bands, c.Method)
			assert.LessOrEqual(t, report.Overlap, 4)
			assert.LessOrEqual(t, report.Slope, 24)
			assert.Less(t, report.Width, 24)
		}
		c, report := checked(t, graphtest.Cubic(rng, side*side), 1)
		assert.Equal(t, cover.Balls, c.Method)
		assert.LessOrEqual(t, report.Slope, 10)   // a ball of radius 2
		assert.LessOrEqual(t, report.Overlap, 46) // the centres lie in a ball of radius 4
		c, report = checked(t, graphtest.KTree(rng, side*side, 5), 2)
		assert.Equal(t, cover.Whole, c.Method)
		assert.LessOrEqual(t, report.Width, 7)
	}
}

func TestCheckFindsDamage(t *testing.T) {
	g := graphtest.Grid(9, 9)
	for want, damage := range map[string]func(c *cover.Cover){
		"within 2 of its kernel": func(c *cover.Cover) { c.Radius++ },
		"lacks vertex":           func(c *cover.Cover) { c.Pieces[2].Vertices = c.Pieces[2].Vertices[1:] },
		"is in no kernel":        func(c *cover.Cover) { c.Pieces = c.Pieces[1:] },
		"does not list":          func(c *cover.Cover) { c.Pieces[0].Kernel = []int32{81} },
	} {
		c, _ := checked(t, g, 1)
		damage(c)
		_, err := c.Check(t.Context(), g)
		require.ErrorIs(t, err, cover.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
}

func TestExtremeRadii(t *testing.T) {
	_, err := cover.Build(t.Context(), graphtest.Path(3), -1)
	require.Error(t, err)
	for _, g := range []*graph.Graph{graphtest.Path(9), graphtest.Complete(6)} {
		c, _ := checked(t, g, 1<<31-1)
		assert.Len(t, c.Pieces, 1)
	}
}
