package fo_test

import (
	"errors"
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/focount/focount/fo"
)

func ExampleParse() {
	q, err := fo.Parse("leaves.fo", "query (x) := ∃=1 y . adj(x,y)  # one neighbour")
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Print(q)
	// Output: query (x) := exists=1 y . adj(x, y)
}

func ExampleError() {
	_, err := fo.Parse("ends.fo", "query (e: edge, x: vertex) := inc(x, e)")
	if fault, found := errors.AsType[*fo.Error](err); found {
		fmt.Println(fault.Line, fault.Column)
		fmt.Println(fault.Message)
		fmt.Println(fault.Hint)
	}
	// Output:
	// 1 35
	// `x` is a vertex, but `inc` needs an edge here
	// write `inc(e, x)`: the edge, then the vertex
}

func ExampleBuiltin() {
	_, err := fo.Builtin("3-colorings")
	fmt.Println(err)
	// Output: no built-in query is called "3-colorings"; did you mean "3-colourings"?
}

func TestEveryFileIsListedAndPrintsBack(t *testing.T) {
	files, err := os.ReadDir("builtin")
	require.NoError(t, err)
	require.Len(t, fo.Builtins(), len(files))
	for _, info := range fo.Builtins() {
		q, err := fo.Builtin(info.Name)
		require.NoError(t, err)
		require.Equal(t, info.Name, q.Name())
		require.Contains(t, q.Source(), "# "+info.Summary+".\n")
		again, err := fo.Parse("printed", q.String())
		require.NoError(t, err)
		require.Equal(t, q.String(), again.String())
	}
}

func BenchmarkBuiltin(b *testing.B) {
	for b.Loop() {
		_, err := fo.Builtin("induced-matchings")
		require.NoError(b, err)
	}
}
