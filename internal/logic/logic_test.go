package logic_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/focount/focount/internal/logic"
	"github.com/focount/focount/internal/logictest"
)

// The properties that need brute force are tested in package logictest.

func TestNormalForms(t *testing.T) {
	const head = "label R: vertex query (x, y: vertex, e: edge) := "
	for source, want := range map[string]string{
		"IND(e, x, y)":                               "x0 != x1 & inc(e2, x0) & inc(e2, x1)",
		"dist(x, y) <= 1":                            "x0 = x1 | adj(x0, x1)",
		"exists z . z = y & adj(x, z)":               "adj(x0, x1)",
		"exists g . IND(g, y, x)":                    "adj(x0, x1)",
		"exists z . IND(e, x, z)":                    "inc(e2, x0)",
		"exists g: edge . R(x)":                      "L0(x0)",
		"x != y & adj(y, x)":                         "adj(x0, x1)",
		"R(x) & (!R(x) | R(y))":                      "L0(x0) & L0(x1)",
		"exists>=2 z . z = x":                        "false",
		"exists>=2 z . z = x | z = y":                "x0 != x1",
		"(exists u . R(u)) <-> (exists v . R(v))":    "true",
		"exists z . dist(x, z) <= 1 & R(z)":          "L0(x0) | (exists x3: vertex . adj(x0, x3) & L0(x3))",
		"exists v, u . R(v) & adj(u, v) & adj(x, u)": "exists x4: vertex . adj(x0, x4) & (exists x3: vertex . adj(x3, x4) & L0(x3))",
	} {
		assert.Equal(t, want, logictest.Query(t, head+source, 0).Body.String(), source)
	}
}

func TestAnEmptySortIsRemembered(t *testing.T) {
	for source, want := range map[string]string{
		"query (x: vertex) := exists e: edge . true":       "exists e1: edge . true",
		"query (x: vertex) := exists y: vertex . true":     "true",
		"query (S: set edge) := exists y: vertex . true":   "exists x1: vertex . true",
		"query () := exists e, f: edge, x: vertex . e = f": "exists e0: edge . true",
		"query () := exists M: set edge . true":            "true",
	} {
		assert.Equal(t, want, logictest.Query(t, source, 0).Body.String(), source)
	}
}

const (
	inducedHead = "param k query {e[1..k]: edge} := and{1 <= i < j <= k} "
	byAdjacency = inducedHead + "!exists x, y . inc(e[i], x) & inc(e[j], y) & (x = y | adj(x, y))"
	byEnds      = inducedHead + `e[i] != e[j] & !exists g, a, b, c, d, u, v . IND(e[i], a, b) & IND(e[j], c, d) &
		(IND(g, u, v) & (a = u & c = v | a = u & d = v | b = u & c = v | b = u & d = v) | a = c | b = d)`
)

func TestSpellingsShareANormalForm(t *testing.T) {
	require.Equal(t, logictest.Query(t, byAdjacency, -1).String(), logictest.Query(t, byEnds, -1).String())
	require.True(t, logic.Symmetric(logictest.Query(t, byEnds, 5)))
	require.True(t, logic.Symmetric(logictest.Raw(t, byEnds, 5)))
}

func TestLowerSubstitutesTheMembers(t *testing.T) {
	for _, source := range []string{byEnds, "query (M: set edge) := forall x . exists<=1 e in M . inc(e, x)"} {
		q := logic.Lower(logictest.Query(t, source, -1), 4)
		require.True(t, logic.Symmetric(q), source)
		q.Body.Walk(func(f *logic.Formula) {
			require.False(t, f.Op == logic.Exists && f.A.Sort() == logic.Edge, "%s", q)
		})
	}
}

func TestSubstituteAvoidsCapture(t *testing.T) {
	b, x, y := logic.NewBuilder(), logic.NewVar(0, logic.Vertex), logic.NewVar(1, logic.Vertex)
	f := b.And(b.Label(0, y), b.Exists(y, b.Adj(x, y)))
	swapped := b.Substitute(f, map[logic.Var]logic.Var{x: y, y: x})
	require.Equal(t, "L0(x0) & (exists x2: vertex . adj(x1, x2))", swapped.String())
}

func TestNodesOfAnotherBuilderAreCopied(t *testing.T) {
	one, other, x := logic.NewBuilder(), logic.NewBuilder(), logic.NewVar(0, logic.Vertex)
	f, g := one.Label(0, x), other.Label(1, x)
	require.Equal(t, f.ID, g.ID)
	both := one.And(f, g)
	require.NotEqual(t, both.Kids[0].ID, both.Kids[1].ID)
	require.Same(t, both, one.And(one.Label(1, x), f))
}

func TestSharedFormulasStaySmall(t *testing.T) {
	b := &logic.Builder{Verbatim: true}
	x, y, z := logic.NewVar(1, logic.Vertex), logic.NewVar(2, logic.Vertex), logic.NewVar(3, logic.Vertex)
	f := b.Adj(x, y)
	for range 100 {
		f = b.Exists(z, b.Or(b.Equal(x, z), b.And(b.Exists(x, b.And(b.Adj(x, z), f)), b.Exists(y, b.And(b.Adj(y, z), f)))))
	}
	q := logic.Normalise(&logic.Query{Body: b.Exists(x, b.Forall(y, f))})
	nodes := 0
	q.Body.Walk(func(*logic.Formula) { nodes++ })
	require.Less(t, nodes, 100_000)
	require.Less(t, len(q.String()), 30_000)
}

func TestFingerprintsTellQueriesApart(t *testing.T) {
	seen := map[uint64]string{}
	for _, source := range []string{
		"query (x, y) := adj(x, y)", "query {x, y} := adj(x, y)", "query (x, y) := !adj(x, y)", "query (x, y, z: vertex) := adj(x, y)",
		"query (x, y) := dist(x, y) < 4", "query (x, y) := dist(x, y) < 5", "label A query (x: vertex) := A(x)", "label B query (x: vertex) := B(x)",
	} {
		fingerprint := logictest.Query(t, source, 0).Fingerprint()
		require.NotContains(t, seen, fingerprint, source)
		seen[fingerprint] = source
	}
	require.Contains(t, seen, logictest.Query(t, "query (a, b) := exists e . IND(e, b, a)", 0).Fingerprint())
}

func BenchmarkNormalise(b *testing.B) {
	for _, k := range []int{-1, 5, 20} {
		q := logictest.Raw(b, byEnds, k)
		b.Run(fmt.Sprint("k=", k), func(b *testing.B) {
			for b.Loop() {
				logic.Normalise(q)
			}
		})
	}
}
