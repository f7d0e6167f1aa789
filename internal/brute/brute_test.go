package brute_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/brute"
	"github.com/focount/focount/internal/graphtest"
	"github.com/focount/focount/internal/logic"
	"github.com/focount/focount/internal/logictest"
)

// pathAndPoint is the path 0-1-2-3 and the isolated vertex 4, with a label on 0 and 1.
func pathAndPoint(t *testing.T) logic.Structure {
	g, err := graph.New(5, [][2]int32{{0, 1}, {1, 2}, {2, 3}})
	require.NoError(t, err)
	return logic.Structure{Graph: g, Labels: [][]bool{{true, true, false, false, false}}}
}

func count(t testing.TB, source string, s logic.Structure, maxSize int) string {
	counts, err := brute.CountUpTo(t.Context(), logictest.Raw(t, source, -1), s, maxSize)
	require.NoError(t, err)
	return fmt.Sprint(counts)
}

func TestCountsWorkedOutByHand(t *testing.T) {
	for source, want := range map[string]string{
		"query () := exists x . forall y . !adj(x, y)": "[1]",
		"query () := forall x . exists y . adj(x, y)":  "[0]",
		"query (x, y: vertex) := true":                 "[25]",
		"query (e, x, y) := IND(e, x, y)":              "[6]",
		"query (e, x) := inc(e, x)":                    "[6]",
		"query (x, y) := dist(x, y) = 2":               "[4]",
		"query (x, y) := dist(x, y) > 1000000000000":   "[8]",
		"query (x) := exists=1 y . adj(x, y)":          "[2]",
		"label A query {x, y: vertex} := !A(x) & A(y)": "[0 0 6]",
		"query {x, y: vertex} := x = y":                "[0]",
		"query {a, b, c} := adj(a, c) & adj(b, c)":     "[0 0 0 2]",
		"query (M: set edge) := true":                  "[1 3 3 1]",
		"query (M: set edge, e) := e in M":             "[0 3 6 3]",
		"query (M, N: set edge) := M = N":              "[1 0 3 0 3 0 1]",
		"query (x, y) := forall S . x in S & (forall u in S . forall v . adj(u, v) -> v in S) -> y in S": "[17]",
	} {
		assert.Equal(t, want, count(t, source, pathAndPoint(t), brute.Unbounded), source)
	}
}

func TestEmptySorts(t *testing.T) {
	empty := logic.Structure{Graph: graphtest.All(0)[0]}
	for source, want := range map[string]string{
		"query () := exists x: vertex . true":     "[0]",
		"query () := forall e: edge . false":      "[1]",
		"query () := exists S: set vertex . true": "[1]",
		"query (S: set vertex) := true":           "[1]",
		"query (x: vertex) := true":               "[0]",
	} {
		assert.Equal(t, want, count(t, source, empty, brute.Unbounded), source)
	}
}

func TestSmallSizesOfALargeGraph(t *testing.T) {
	s := logic.Structure{Graph: graphtest.Grid(10, 10)}
	const independent = "query (S) := forall x, y in S . !adj(x, y)"
	require.Equal(t, "[1 100 4770]", count(t, independent, s, 2))
	q := logictest.Raw(t, independent, -1)
	require.Less(t, 1e9*brute.Cost(q, s, 2), brute.Cost(q, s, brute.Unbounded))
	require.False(t, math.IsInf(brute.Cost(q, logic.Structure{Graph: graphtest.Grid(100, 100)}, brute.Unbounded), 0))
}

func TestSolutionsAndHolds(t *testing.T) {
	s, q := pathAndPoint(t), logictest.Raw(t, "query (M: set edge) := forall x . exists<=1 e in M . inc(e, x)", -1)
	var found []logic.Assignment
	for a, err := range brute.Solutions(t.Context(), q, s, 1, 2) {
		require.NoError(t, err)
		require.True(t, brute.Holds(q, s, a))
		found = append(found, a)
	}
	require.Equal(t, []logic.Assignment{{{0}}, {{1}}, {{2}}, {{0, 2}}}, found)
	for _, wrong := range []logic.Assignment{{{0, 1}}, {{3}}, {{-1}}, {}} {
		require.False(t, brute.Holds(q, s, wrong))
	}
	q = logictest.Raw(t, "label A query {x, y: vertex} := A(y)", -1)
	require.True(t, brute.Holds(q, s, logic.Assignment{{0}, {4}}))
	require.False(t, brute.Holds(q, s, logic.Assignment{{0}, {0}}))
	require.False(t, brute.Holds(q, s, logic.Assignment{{3}, {4}}))
}

// expiring is a context that is cancelled once it has been asked a few times.
type expiring struct {
	context.Context
	left int
}

func (c *expiring) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationStopsEveryLoop(t *testing.T) {
	s := logic.Structure{Graph: graphtest.Grid(10, 10)}
	for _, source := range []string{
		"query (S: set vertex) := false",
		"query (x[1..20]: vertex) := x[1] != x[1]",
		"query {x[1..20]: vertex} := x[1] = x[20]",
		"query () := exists S: set edge . false",
		"query () := exists x[1..20]: vertex . or{1 <= i < j <= 20} dist(x[i], x[j]) > 99",
	} {
		_, err := brute.Count(&expiring{t.Context(), 3}, logictest.Raw(t, source, -1), s)
		require.ErrorIs(t, err, context.Canceled, source)
	}
}
