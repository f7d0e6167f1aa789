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

// Equivalent reports whether f and g are known to agree in every structure,
// whenever the given variables have distinct values.
func (b *Builder) Equivalent(f, g *Formula, distinct []Var) bool {
	if b.Import(f) == b.Import(g) {
		return true
	}
	free := slices.Concat(f.Free, g.Free, distinct)
	slices.Sort(free)
	free = slices.Compact(free)
	// Give the free variables the first numbers, and keep all binders clear of them.
	own := NewBuilder()
	names, place := make([]Var, len(free)), map[Var]Var{}
	away := func(v Var) Var { return NewVar(v.Number()+len(free), v.Sort()) }
	for i, v := range free {
		names[i] = NewVar(i, v.Sort())
		place[away(v)] = names[i]
	}
	apart := make([]Var, len(distinct))
	for i, v := range distinct {
		apart[i] = place[away(v)]
	}
	canonical := func(f *Formula) *Formula {
		f = own.Substitute(own.renumber(f, away), place)
		return own.assumeDistinct(normalBody(own.assumeDistinct(f, apart), names, len(names), true), apart)
	}
	return canonical(f) == canonical(g)
}
