package logic

import "slices"

// Symmetric reports whether the body of an Unordered query is known to hold
// for all orderings of distinct elements as soon as it holds for one. A true
// answer is proven; a false one means only that no proof was found. The body
// may still hold or fail in any way on tuples with repeats.
func Symmetric(q *Query) bool { return NewBuilder().SymmetricIn(q.Body, q.Head, nil) }

// SymmetricIn reports whether f is known to be unchanged by permuting vars,
// where these and the others are distinct elements of one sort.
func (b *Builder) SymmetricIn(f *Formula, vars, others []Var) bool {
	if len(vars) < 2 {
		return true
	}
	// A swap and a rotation generate all permutations.
	swap, rotation := map[Var]Var{vars[0]: vars[1], vars[1]: vars[0]}, map[Var]Var{}
	for i, v := range vars {
		rotation[v] = vars[(i+1)%len(vars)]
	}
	distinct := slices.Concat(vars, others)
	return b.Equivalent(f, b.Substitute(f, swap), distinct) &&
		(len(vars) == 2 || b.Equivalent(f, b.Substitute(f, rotation), distinct))
}
