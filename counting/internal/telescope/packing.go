package telescope

import (
	"github.com/focount/focount/counting/internal/modal"
	"github.com/focount/focount/internal/logic"
)

// maxTreeLikeRadius is the largest radius of a packing that has a vertex program.
const maxTreeLikeRadius = 2

// prove finds the constraint of a query. Where its text does not show one, its
// vertex program may be that of a packing, whose members keep a distance.
func prove(q *logic.Query) (*constraint, error) {
	c, err := analyse(q)
	if err == nil || oneSet(q) != nil {
		return c, err
	}
	for radius := range maxTreeLikeRadius + 1 {
		if same := packingQuery(q, radius); modal.Equivalent(q, same) {
			return analyse(same)
		}
	}
	return nil, err
}

// packingQuery returns the query, with the head of q, for the sets whose members are farther apart than a radius.
func packingQuery(q *logic.Query, radius int) *logic.Query {
	b, set := logic.NewBuilder(), q.Head[0]
	first, second := logic.NewVar(1, set.Sort().Element()), logic.NewVar(2, set.Sort().Element())
	var near *logic.Formula
	if first.Sort() == logic.Vertex {
		near = b.Within(first, second, radius)
	} else {
		x, y := logic.NewVar(3, logic.Vertex), logic.NewVar(4, logic.Vertex)
		near = b.Exists(x, b.Exists(y, b.And(b.Inc(first, x), b.Inc(second, y), b.Within(x, y, radius))))
	}
	conflict := b.And(b.In(first, set), b.In(second, set), b.Not(b.Equal(first, second)), near)
	return logic.Normalise(&logic.Query{Head: q.Head, Body: b.Not(b.Exists(first, b.Exists(second, conflict))), Labels: q.Labels})
}
