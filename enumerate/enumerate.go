package enumerate

import (
	"context"
	"fmt"
	"iter"

	"github.com/focount/focount/graph"
)

// Algorithm is a way to divide the solutions.
type Algorithm int

const (
	// EIM branches on the edges at a vertex of largest degree. It takes
	// constant amortised time a solution on graphs without a 4-cycle.
	EIM Algorithm = iota
	// Binary branches on one edge at a time, and takes O(Δ²) time a solution.
	Binary
)

// Sizes selects solutions by their number of edges. The zero value selects all.
type Sizes struct {
	least, most int
	bounded     bool
}

// Exactly selects the solutions of k edges.
func Exactly(k int) Sizes { return Sizes{least: k, most: k, bounded: true} }

// UpTo selects the solutions of at most k edges.
func UpTo(k int) Sizes { return Sizes{most: k, bounded: true} }

// Options say what to visit, and how. The zero value visits everything by EIM.
type Options struct {
	Algorithm Algorithm
	Sizes     Sizes
}

func (o Options) validate() error {
	if o.Algorithm != EIM && o.Algorithm != Binary {
		return fmt.Errorf("unknown enumeration algorithm %d", o.Algorithm)
	}
	if o.Sizes.most < 0 {
		return fmt.Errorf("a matching cannot have %d edges", o.Sizes.most)
	}
	return nil
}

// Matchings yields each selected induced matching of g once, the empty one
// included, in an order that depends only on g and the options.
//
// A matching is an unsorted list of indices into g.Edges(). The slice is
// reused: do not change it, and copy it to keep it. If the options are invalid
// or ctx ends first, the last pair yielded holds the error.
func Matchings(ctx context.Context, g *graph.Graph, options Options) iter.Seq2[[]int32, error] {
	return func(yield func([]int32, error) bool) {
		err := options.validate()
		if err == nil {
			err = ctx.Err()
		}
		if err == nil {
			s := newSearch(g, options)
			s.poll = ctx.Err
			err = s.list(yield)
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// Memory returns a bound on the bytes that Matchings, or one thread of Count,
// holds while it searches g.
func Memory(g *graph.Graph) int64 {
	const fixed, perVertex, perEdge = 4096, 96, 72
	return fixed + perVertex*int64(g.Order()) + perEdge*int64(g.Size())
}
