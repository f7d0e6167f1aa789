package counting

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/focount/focount/fo"
	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/graphtest"
	"github.com/focount/focount/treedecomp"
)

// parse takes the name of a built-in query, or a program.
func parse(t testing.TB, source string) *fo.Query {
	query, err := fo.Builtin(source)
	if strings.Contains(source, ":=") {
		query, err = fo.Parse("test", source)
	}
	require.NoError(t, err)
	return query
}

func newCounter(t testing.TB, source string, o Options) *Counter {
	c, err := New(parse(t, source), o)
	require.NoError(t, err)
	return c
}

func TestMeaningsOfK(t *testing.T) {
	const (
		subsets  = "query (S: set vertex) := true"
		degrees  = "param k  query (S: set vertex) := forall x . x in S -> exists>=k y . adj(x, y)"
		farPairs = "param k  query {x, y} := dist(x, y) > k"
		walks    = "param k  query {x[1..k]} := x[1] = x[1] & and{1 <= i < k} adj(x[i], x[i+1])"
		evens    = "param k  query {x[1..2*k]: vertex} := true"
		preset   = "param k = 2  query {x[1..k]: vertex} := true"
	)
	for _, c := range []struct {
		source  string
		options Options
		want    string
	}{
		{subsets, Options{}, "{32 [] -1}"},
		{subsets, Options{K: new(0)}, "{1 [] -1}"},
		{subsets, Options{K: new(2)}, "{10 [] -1}"},
		{subsets, Options{K: new(1_000_000_000)}, "{0 [] -1}"},
		{subsets, Options{K: new(7), Goal: BySize}, "{32 [1 5 10 10 5 1 0 0] -1}"},
		{subsets, Options{K: new(2), Goal: Largest}, "{10 [] 2}"},
		{subsets, Options{K: new(6), Goal: Smallest}, "{0 [] -1}"},
		{"query (S: set vertex) := false", Options{Goal: BySize}, "{0 [0] -1}"},
		{degrees, Options{K: new(2)}, "{8 [] -1}"},
		{degrees, Options{K: new(2), Goal: Largest}, "{1 [] 3}"},
		{degrees, Options{K: new(2), Goal: BySize}, "{7 [1 3 3] -1}"},
		{degrees, Options{Params: map[string]int{"k": 2}, Goal: BySize}, "{8 [1 3 3 1] -1}"},
		{degrees, Options{Params: map[string]int{"k": 2}, K: new(1)}, "{3 [] -1}"},
		{farPairs, Options{K: new(3)}, "{1 [] -1}"},
		{farPairs, Options{K: new(3), Goal: BySize}, "{1 [0 0 1 0] -1}"},
		{"query {x, y} := adj(x, y)", Options{Goal: BySize}, "{4 [0 0 4] -1}"},
		{"query {x, y} := adj(x, y)", Options{K: new(3)}, "{0 [] -1}"},
		{walks, Options{K: new(3), Goal: BySize}, "{12 [0 5 4 3] -1}"},
		{evens, Options{K: new(2)}, "{5 [] -1}"},
		{evens, Options{K: new(5), Goal: BySize}, "{16 [1 0 10 0 5 0] -1}"},
		{preset, Options{}, "{10 [] -1}"},
		{preset, Options{K: new(1)}, "{5 [] -1}"},
		{"paths", Options{K: new(3), Goal: Largest}, "{3 [] 2}"},
		{"paths", Options{K: new(3), Goal: BySize}, "{9 [0 4 3 2] -1}"},
		{"induced-matchings", Options{K: new(1_000_000_000)}, "{0 [] -1}"},
	} {
		for _, c.options.Engine = range []Engine{Auto, DP, Brute} {
			for _, shards := range []int{0, 3} {
				got, err := countInShards(t.Context(), newCounter(t, c.source, c.options), Input{Graph: graphtest.Path(5)}, shards)
				require.NoError(t, err, c)
				assert.Equal(t, c.want, fmt.Sprint(got), c)
			}
		}
	}
}

func TestBadOptions(t *testing.T) {
	const tuples = "query (x: vertex) := true"
	for want, c := range map[string]struct {
		source  string
		options Options
	}{
		"cannot be negative":        {"matchings", Options{K: new(-1)}},
		"have no size":              {tuples, Options{Goal: BySize}},
		"nothing to set":            {tuples, Options{K: new(1)}},
		"no parameter `k`":          {tuples, Options{Params: map[string]int{"k": 1}}},
		"no parameter `r`":          {tuples, Options{Params: map[string]int{"r": 1}}},
		"needs -k":                  {"paths", Options{Goal: BySize}},
		"only engine dp has tiers":  {tuples, Options{GeneralTier: true, Engine: Cover}},
		"listed up to size 1000000": {"matchings", Options{K: new(1_000_000_000), Goal: BySize}},
		"unknown":                   {tuples, Options{Engine: 9}},
	} {
		_, err := New(parse(t, c.source), c.options)
		assert.ErrorContains(t, err, want)
	}
}

func TestBadInput(t *testing.T) {
	g := graphtest.Path(3)
	foreign, err := treedecomp.Decompose(t.Context(), graphtest.Path(2), treedecomp.Options{})
	require.NoError(t, err)
	labels := map[string][]bool{"Red": make([]bool, 3)}
	c := newCounter(t, "label Red: vertex  query (x) := Red(x)", Options{})
	for want, in := range map[string]Input{
		"no graph":      {},
		"has no values": {Graph: g},
		"needs 3":       {Graph: g, Labels: map[string][]bool{"Red": {true}}},
		"no shard 2":    {Graph: g, Labels: labels, Shard: 2, Shards: 2},
		"vertices":      {Graph: g, Labels: labels, Decomposition: foreign},
	} {
		_, err := c.Plan(t.Context(), in)
		assert.ErrorContains(t, err, want)
	}
	plan, err := c.Plan(t.Context(), Input{Graph: g, Labels: labels, Shards: 2})
	require.NoError(t, err)
	_, err = plan.Run(t.Context())
	assert.ErrorContains(t, err, "only a part")
}

func TestMergedEqualsUnsplit(t *testing.T) {
	mesh := graphtest.Mesh(rand.New(rand.NewPCG(1, 1)), 12, 12)
	for _, c := range []struct {
		source  string
		options Options
		graph   *graph.Graph
		divides bool
	}{
		{"induced-matchings", Options{Engine: DP, Goal: BySize}, graphtest.Grid(6, 6), true},
		{"induced-matchings", Options{Engine: DP, Goal: Largest}, graphtest.Grid(6, 7), true},
		{"dominating-sets", Options{Goal: Smallest}, graphtest.Grid(6, 6), true},
		{"induced-matchings", Options{Engine: Cover, Goal: BySize, K: new(4)}, mesh, true},
		{"independent-sets", Options{K: new(4)}, mesh, true},
		{"triangles", Options{Engine: Cover}, mesh, false},
		{"triangles", Options{Engine: DP}, graphtest.Wheel(9), false},
		{"matchings", Options{Engine: Brute, Goal: Largest}, graphtest.Wheel(5), false},
	} {
		counter := newCounter(t, c.source, c.options)
		want, err := counter.Count(t.Context(), c.graph)
		require.NoError(t, err)
		for _, shards := range []int{1, 2, 3, 8, 200} {
			got, err := countInShards(t.Context(), counter, Input{Graph: c.graph}, shards)
			require.NoError(t, err)
			assert.Equal(t, fmt.Sprint(want), fmt.Sprint(got), "%s in %d shards", c.source, shards)
		}
		plan, err := counter.Plan(t.Context(), Input{Graph: c.graph, Shards: 8})
		require.NoError(t, err)
		if c.divides {
			assert.NotEmpty(t, plan.Explain().Split, c.source)
		}
	}
}

func TestMergedResiduesEqualUnsplit(t *testing.T) {
	const shards = 12
	g := graphtest.Grid(18, 24)
	for _, goal := range []Goal{Total, Largest} {
		counter := newCounter(t, "independent-sets", Options{Goal: goal})
		plan, err := counter.Plan(t.Context(), Input{Graph: g, Shards: shards})
		require.NoError(t, err)
		require.Contains(t, plan.Explain().Split, "residues")
		want, err := counter.Count(t.Context(), g)
		require.NoError(t, err)
		got, err := countInShards(t.Context(), counter, Input{Graph: g}, shards)
		require.NoError(t, err)
		assert.Equal(t, fmt.Sprint(want), fmt.Sprint(got))
	}
}

func TestShardsOnUnlikeMachines(t *testing.T) {
	for _, k := range []*int{nil, new(4)} {
		in := Input{Graph: graphtest.Grid(9, 9), Shards: 3}
		var parts []Part
		fingerprints := map[uint64]bool{}
		for ; in.Shard < in.Shards; in.Shard++ {
			plan, err := newCounter(t, "induced-matchings", Options{K: k, Threads: 1 + 3*in.Shard, Memory: 32 << 20 << (4 * in.Shard)}).Plan(t.Context(), in)
			require.NoError(t, err)
			part, err := plan.RunPart(t.Context())
			require.NoError(t, err)
			parts, fingerprints[plan.Fingerprint()] = append(parts, part), true
		}
		got, err := Merge(parts...)
		require.NoError(t, err)
		want, err := newCounter(t, "induced-matchings", Options{K: k}).Count(t.Context(), in.Graph)
		require.NoError(t, err)
		assert.Equal(t, want.Count.String(), got.Count.String())
		assert.Len(t, fingerprints, 1)
	}
}

func TestMergeRefusesStrangers(t *testing.T) {
	one := []*big.Int{big.NewInt(1)}
	for name, parts := range map[string][]Part{
		"none":            nil,
		"other goals":     {{K: -1}, {K: -1, Goal: BySize}},
		"sum and product": {{Counts: one}, {Counts: one, ProductBits: 8}},
		"other lengths":   {{Counts: one, ProductBits: 8}, {ProductBits: 8}},
		"a remainder":     {{K: -1, Counts: one, Orderings: 2}},
		"a negative sum":  {{K: -1, Counts: []*big.Int{big.NewInt(-1)}}},
		"sum and residue": {{Counts: one}, {Counts: one, Modulus: big.NewInt(7)}},
		"a common factor": {{Counts: one, Modulus: big.NewInt(6)}, {Counts: one, Modulus: big.NewInt(9)}},
		"a zero modulus":  {{Counts: one, Modulus: new(big.Int)}},
		"other optima":    {{Counts: one, Modulus: big.NewInt(5)}, {Counts: one, Modulus: big.NewInt(7), First: 1}},
		"a nil count":     {{Counts: []*big.Int{nil}}},
	} {
		_, err := Merge(parts...)
		assert.Error(t, err, name)
	}
}

// All graphs draw on one budget, so a byte that is not given back would end a long stream.
func TestTheBudgetIsGivenBack(t *testing.T) {
	for _, source := range []string{"induced-matchings", "triangles", "dominating-sets"} {
		for _, engine := range []Engine{Auto, DP, Cover} {
			c := newCounter(t, source, Options{Engine: engine, K: new(3), Memory: 64 << 20})
			for _, g := range append(graphtest.All(5), graphtest.Grid(5, 30)) {
				_, err := c.Count(t.Context(), g)
				require.NoError(t, err)
				for _, err := range c.Solutions(t.Context(), Input{Graph: g}) {
					require.True(t, err == nil || engine == Cover, err)
					break
				}
			}
			// The general tier may keep its automaton, which is at most a 64th.
			spare := int64(0)
			if c.UsesGeneralTier() || source == "triangles" {
				spare = 2 << 20
			}
			assert.NoError(t, c.budget.Take(64<<20-spare, "everything"), "%s by %s", source, engine)
		}
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for engine := range Brute + 1 {
		_, err := newCounter(t, "matchings", Options{Engine: engine, K: new(2)}).Count(ctx, graphtest.Grid(4, 4))
		assert.ErrorIs(t, err, context.Canceled)
	}
}
