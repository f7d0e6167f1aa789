package graph

import (
	"cmp"

	"github.com/focount/focount/internal/limit"
)

// Limits bounds a graph that is read or generated. A field left at zero takes
// its default. A graph is refused before its memory is allocated.
type Limits struct {
	Vertices int   // by default 200 million; never more than 2³¹-3
	Edges    int   // as listed, with repeats; by default, and at most, 1,000 million
	Memory   int64 // bytes for the text and the graph together; by default 8 GiB
}

func (l Limits) memory() int64 { return cmp.Or(l.Memory, 8<<30) }

// admit checks a size that may be far too large for an integer.
func (l Limits) admit(vertices, edges float64) error {
	const bytesPerVertex, bytesPerEdge = 12, 24
	if most := min(cmp.Or(l.Vertices, 200e6), 1<<31-3); vertices > float64(most) {
		return limit.Errorf("%.12g vertices are more than the limit of %d", vertices, most)
	}
	if most := min(cmp.Or(l.Edges, 1e9), 1e9); edges > float64(most) {
		return limit.Errorf("%.12g edges are more than the limit of %d", edges, most)
	}
	if need := bytesPerVertex*vertices + bytesPerEdge*edges; need > float64(l.memory()) {
		return limit.Errorf("the graph needs at least %s, and the memory limit leaves %s; try a larger --memory",
			limit.Bytes(need), limit.Bytes(float64(max(l.memory(), 0))))
	}
	return nil
}
