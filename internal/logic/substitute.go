package logic

import (
	"encoding/binary"
	"slices"
)

// Substitute replaces free variables of f, all at once, by others of the same
// sorts. It renames binders that would capture them, to numbers above all the
// free variables there.
func (b *Builder) Substitute(f *Formula, to map[Var]Var) *Formula {
	f = b.Import(f)
	s := substitution{b: b, bind: b.AtLeast}
	return s.apply(f, func(v Var) Var {
		if image, found := to[v]; found {
			return image
		}
		return v
	})
}

// Replace is Substitute for one variable.
func (b *Builder) Replace(f *Formula, from, to Var) *Formula {
	return b.Substitute(f, map[Var]Var{from: to})
}

type substitution struct {
	b    *Builder
	bind func(n int, v Var, body *Formula) *Formula
	done map[string]*Formula
}

func (s *substitution) apply(f *Formula, image func(Var) Var) *Formula {
	if !slices.ContainsFunc(f.Free, func(v Var) bool { return image(v) != v }) {
		return f
	}
	if len(f.Kids) == 0 {
		args := [3]Var{}
		for i, v := range f.Args() {
			args[i] = image(v)
		}
		return s.b.atom(Formula{Op: f.Op, A: args[0], B: args[1], C: args[2], N: f.N})
	}
	s.b.spend(1 + len(f.Free)/8)
	images := make([]Var, len(f.Free))
	key := binary.AppendUvarint(make([]byte, 0, 32), uint64(f.ID))
	for i, v := range f.Free {
		images[i] = image(v)
		key = binary.AppendUvarint(key, uint64(images[i]))
	}
	result, done := s.done[string(key)]
	if done {
		return result
	}
	if f.Op == Exists {
		result = s.underBinder(f, images)
	} else {
		result = s.b.Rebuild(f, mapped(f.Kids, func(kid *Formula) *Formula { return s.apply(kid, image) }))
	}
	if s.done == nil {
		s.done = map[string]*Formula{}
	}
	s.done[string(key)] = result
	return result
}

func (s *substitution) underBinder(f *Formula, images []Var) *Formula {
	bound := f.A
	if slices.Contains(images, bound) {
		bound = NewVar(slices.Max(images).Number()+1, bound.Sort())
	}
	return s.bind(f.N, bound, s.apply(f.Kids[0], func(v Var) Var {
		if i, found := slices.BinarySearch(f.Free, v); found {
			return images[i]
		}
		return bound
	}))
}

// Walk calls visit once on every node of f, kids first.
func (f *Formula) Walk(visit func(*Formula)) {
	seen := map[*Formula]bool{}
	var walk func(*Formula)
	walk = func(f *Formula) {
		if !seen[f] {
			seen[f] = true
			for _, kid := range f.Kids {
				walk(kid)
			}
			visit(f)
		}
	}
	walk(f)
}

// renumber returns f with every variable, free or bound, changed by a one-to-one map.
func (b *Builder) renumber(f *Formula, image func(Var) Var) *Formula {
	done := map[*Formula]*Formula{}
	f.Walk(func(f *Formula) {
		like := Formula{Op: f.Op, N: f.N}
		for i, field := range []*Var{&like.A, &like.B, &like.C} {
			if i < f.Op.arity() || i == 0 && f.Op == Exists {
				*field = image([]Var{f.A, f.B, f.C}[i])
			}
		}
		done[f] = b.Rebuild(&like, mapped(f.Kids, func(kid *Formula) *Formula { return done[kid] }))
	})
	return done[f]
}
