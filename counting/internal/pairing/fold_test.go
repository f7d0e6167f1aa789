package pairing

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/focount/focount/internal/brute"
	"github.com/focount/focount/internal/graphtest"
	"github.com/focount/focount/internal/logic"
	"github.com/focount/focount/internal/logictest"
)

const head = "query (S: set vertex) := "

var spellings = []string{
	head + "forall x in S . exists=1 y . adj(x, y) & y in S",
	head + "forall x in S . exists y in S . adj(x, y) & forall z in S . adj(x, z) -> z = y",
	head + "forall x in S . exists=1 e . inc(e, x) & forall y . inc(e, y) -> y in S",
	head + "(forall x in S . exists y in S . adj(x, y)) & forall x, y, z in S . adj(x, y) & adj(x, z) -> y = z",
	head + "forall x in S . (exists=1 y . adj(x, y) & y in S) & exists>=3 y . adj(x, y)",
	"param k query {v[1..k]: vertex} := and{1 <= i <= k} exists=1 y . adj(v[i], y) & or{1 <= j <= k} y = v[j]",
}

// vertexSets lists a query's solutions as bit masks, those on edges by their ends.
func vertexSets(t *testing.T, q *logic.Query, s logic.Structure) (masks []uint) {
	for a, err := range brute.Solutions(t.Context(), q, s, 0, brute.Unbounded) {
		require.NoError(t, err)
		var mask uint
		for _, member := range a[0] {
			u, v := member, member
			if q.Head[0].Sort() == logic.Edge.Set() {
				ends := s.Graph.Edges()[member]
				u, v = ends[0], ends[1]
			}
			mask |= 1<<u | 1<<v
		}
		masks = append(masks, mask)
	}
	slices.Sort(masks)
	return masks
}

func TestFoldKeepsTheSolutionsOnAllSmallGraphs(t *testing.T) {
	for _, source := range spellings {
		q := logictest.Query(t, source, -1)
		folded := Fold(q)
		require.NotNil(t, folded, source)
		for n := range 6 {
			for _, g := range graphtest.All(n) {
				s := logic.Structure{Graph: g}
				require.Equal(t, vertexSets(t, q, s), vertexSets(t, folded, s), "%s on %s", source, g.Graph6())
			}
		}
	}
}

func TestFoldCarriesRandomConjunctsOver(t *testing.T) {
	paired, folds := logictest.Query(t, spellings[0], -1), 0
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 1))
		source := logictest.Random(rng, logictest.Options{Head: logictest.SetHead, Guarded: seed%2 == 0, Depth: 3})
		q := logictest.Query(t, source, -1)
		if !slices.Equal(q.Head, paired.Head) {
			continue
		}
		q = logic.Normalise(&logic.Query{Head: q.Head, Body: logic.NewBuilder().And(q.Body, paired.Body), Labels: q.Labels})
		folded := Fold(q)
		if folded == nil {
			continue
		}
		folds++
		for range 4 {
			s := logictest.Structure(rng, q, graphtest.Random(rng, 6, 0.35))
			require.Equal(t, vertexSets(t, q, s), vertexSets(t, folded, s), "%s on %s", source, s.Graph.Graph6())
		}
	}
	require.Greater(t, folds, 30)
}

func TestFoldRefusesMembersThatNeedNotPairUp(t *testing.T) {
	for _, source := range []string{
		head + "true",
		head + "forall x in S . exists<=1 y . adj(x, y) & y in S",
		head + "forall x in S . exists y . adj(x, y) & y in S",
		head + "forall x in S . exists=2 y . adj(x, y) & y in S",
		head + "forall x . exists=1 y . adj(x, y) & y in S",
		head + "forall x in S . exists=1 y . adj(x, y) & !(y in S)",
		head + "exists<=1 x . x in S & !exists=1 y . adj(x, y) & y in S",
		"label Red: vertex " + head + "forall x in S . Red(x) | exists=1 y . adj(x, y) & y in S",
		"query (M: set edge) := forall x . exists<=1 e . inc(e, x) & e in M",
	} {
		require.Nil(t, Fold(logictest.Query(t, source, -1)), source)
	}
}
