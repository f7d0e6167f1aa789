package guided

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/focount/focount/internal/brute"
	"github.com/focount/focount/internal/graphtest"
	"github.com/focount/focount/internal/logic"
	"github.com/focount/focount/internal/logictest"
)

func texts(t *testing.T, solutions iter.Seq2[logic.Assignment, error]) (all []string) {
	for a, err := range solutions {
		require.NoError(t, err)
		all = append(all, fmt.Sprint(a))
	}
	return all
}

func TestAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	sources := []string{
		"query {x, y, z} := adj(x, y) & adj(y, z) & adj(x, z)",
		"query {w, x, y, z} := adj(w, z) & adj(z, x) & adj(x, y)",
		"query (x, e, f, y) := inc(e, x) & inc(e, y) & inc(f, y) & x != y",
	}
	for range 100 {
		head := []logictest.Head{logictest.TupleHead, logictest.UnorderedHead}[rng.IntN(2)]
		sources = append(sources, logictest.Random(rng, logictest.Options{Head: head, FirstOrder: true, Depth: 3}))
	}
	for _, source := range sources {
		raw := logictest.Raw(t, source, -1)
		search := Compile(logic.Normalise(raw))
		for _, g := range graphtest.All(4) {
			s := logictest.Structure(rng, raw, graphtest.Shuffle(rng, g))
			require.ElementsMatch(t, texts(t, brute.Solutions(t.Context(), raw, s, 0, brute.Unbounded)), texts(t, search.Solutions(t.Context(), s)), source)
		}
	}
}

func TestConnectedPatternCostsLinearWork(t *testing.T) {
	search := Compile(logictest.Query(t, "query {x, y, z} := adj(x, y) & adj(y, z) & adj(x, z)", -1))
	small, large := logic.Structure{Graph: graphtest.Generate("king:10x100")}, logic.Structure{Graph: graphtest.Generate("king:10x1000")}
	assert.InDelta(t, 10, search.Cost(large)/search.Cost(small), 1)
	assert.Len(t, texts(t, search.Solutions(t.Context(), large)), 4*9*999)
}
