package command

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/focount/focount/internal/graphtest"
)

func BenchmarkParse(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		selected, _ := parse(new(commonFlags), []string{"count", "petersen"})
		require.NotNil(b, selected)
	}
}

func BenchmarkStartUp(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		require.Zero(b, Main([]string{"count", "petersen", "-o", os.DevNull}))
	}
}

// BenchmarkStream runs each command on ten copies of all graphs of up to 7 vertices.
func BenchmarkStream(b *testing.B) {
	var codes strings.Builder
	graphs := graphtest.All(7)
	for _, g := range graphs {
		codes.WriteString(g.Graph6() + "\n")
	}
	file := filepath.Join(b.TempDir(), "small.g6")
	require.NoError(b, os.WriteFile(file, []byte(strings.Repeat(codes.String(), 10)), 0o600))
	for _, command := range []string{"count", "count -k 2", "enumerate --count --algorithm binary", "verify"} {
		b.Run(command, func(b *testing.B) {
			for b.Loop() {
				require.Zero(b, Main(append(strings.Fields(command), file, "-o", os.DevNull)))
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*10*len(graphs)), "ns/graph")
		})
	}
}
