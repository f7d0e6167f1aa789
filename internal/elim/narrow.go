package elim

import (
	"context"

	"github.com/focount/focount/graph"
)

// Narrow returns an elimination order of small width, for a graph of any size and width.
func Narrow(ctx context.Context, g *graph.Graph, quick bool, threads int) ([]int32, error) {
	m := meter{ctx: ctx}
	order := new(greedy).anyWidth(&m, g)
	return order, m.err
}
