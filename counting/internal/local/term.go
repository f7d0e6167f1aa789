package local

import (
	"cmp"
	"math/bits"
	"slices"
)

// term is the sum, over its variables from the atom's arity up, of a product
// of factors. Those variables are connected by the links.
type term struct {
	order   int // how many variables there are
	factors []factor

	anchor  variable  // bound first, if the atom has no arguments
	copies  num       // how many tuples each one that the loops visit stands for
	columns [][]*atom // by variable
	links   [][]link  // by variable
	touches []varSet  // by variable: those it shares a link with
	wide    []link    // those of arity 3 or more
}

type link struct {
	factor
	over        varSet
	isAdjacency bool // any edge will do
}

// touching returns for each variable those that it shares a factor with.
func touching(factors []factor) []varSet {
	touches := make([]varSet, maxVariables)
	for i := range factors {
		over := factors[i].variables()
		for _, v := range factors[i].args() {
			touches[v] |= over
		}
	}
	return touches
}

// component returns the connected part of s that holds its first variable, and
// the variables outside s that it touches.
func component(s varSet, touches []varSet) (inside, boundary varSet) {
	inside = s & -s
	for todo := inside; todo != 0; {
		v := todo.first()
		boundary |= touches[v] &^ s
		todo = todo&^only(v) | touches[v]&s&^inside
		inside |= todo
	}
	return inside, boundary
}

// split separates the factors that mention a variable of s from the others.
func split(factors []factor, s varSet) (with, without []factor) {
	for _, f := range factors {
		if f.variables()&s != 0 {
			with = append(with, f)
		} else {
			without = append(without, f)
		}
	}
	return with, without
}

// sum adds p up over all values of some variables, which are above its others.
func (a *algebra) sum(p poly, over varSet) poly {
	c := a.collect()
	for _, m := range a.rename(p, identity()) {
		left := over
		for _, v := range over.members() {
			if m.same[v] != v {
				left, m.same[v] = left&^only(v), v
			}
		}
		for touches := touching(m.factors); left != 0; {
			inside, _ := component(left, touches)
			left &^= inside
			if with, without := split(m.factors, inside); len(with) == 0 {
				m.scale = m.scale.times(integer(a.Graph.Order()))
			} else {
				m.factors = append(without, a.connectedSum(with, inside))
			}
		}
		m.factors = slices.Clone(m.factors)
		if m.normalise() {
			c.add(m)
		}
	}
	return c.result()
}

// connectedSum returns the sum of a product over some connected variables.
// Whatever hangs from a single variable becomes a column, so trees cost one
// pass over the graph for each edge.
func (a *algebra) connectedSum(factors []factor, over varSet) factor {
	for pendant := findPendant(factors, over); pendant != 0; pendant = findPendant(factors, over) {
		with, without := split(factors, pendant)
		factors, over = append(without, a.connectedSum(with, pendant)), over&^pendant
	}
	args := (poly{{factors: factors}}.variables() &^ over).members()
	if len(args) <= 1 {
		factors, over = a.foldArcs(factors, args, over)
	}
	if len(args) > maxArity {
		must(errTooLarge)
	}
	a.charge(len(factors) * over.size())
	numbered, key := canonical(factors, args, over)
	symmetric := false
	if len(args) == 2 {
		swapped := []variable{args[1], args[0]}
		other, otherKey := canonical(factors, swapped, over)
		if symmetric = otherKey == key; otherKey < key {
			numbered, key, args = other, otherKey, swapped
		}
	}
	return apply(a.intern(termAtom, key, func() *atom {
		x := &atom{arity: len(args), symmetric: symmetric}
		x.term, x.radius = a.newTerm(numbered, len(args), len(args)+over.size()), reach(numbered, len(args))
		return x
	}), args...)
}

// findPendant returns the smallest connected part of over that touches just
// one other variable, itself summed over, or 0. The last part of a closed sum
// stays, as there is no use for its column.
func findPendant(factors []factor, over varSet) varSet {
	touches, isClosed := touching(factors), poly{{factors: factors}}.variables() == over
	var found []varSet
	for _, hinge := range over.members() {
		for left := over &^ only(hinge); left != 0; {
			inside, boundary := component(left, touches)
			if boundary == only(hinge) && (!isClosed || inside|boundary != over) {
				found = append(found, inside)
			}
			left &^= inside
		}
	}
	if len(found) == 0 {
		return 0
	}
	return slices.MinFunc(found, smallestFirst)
}

// foldArcs looks for a variable that is joined to the start only by way of
// several separate parts, as across a long cycle, and makes each part a link.
// One row of a link then replaces a search for each value of that variable.
func (a *algebra) foldArcs(factors []factor, args []variable, over varSet) ([]factor, varSet) {
	touches, starts := touching(factors), args
	if len(args) == 0 {
		starts = over.members()
	}
	var best []varSet
	largest := func(arcs []varSet) int { return slices.MaxFunc(arcs, smallestFirst).size() }
	for _, start := range starts {
		for _, end := range (over &^ touches[start]).members() {
			var arcs []varSet
			for left := over &^ only(start) &^ only(end); left != 0; {
				inside, _ := component(left, touches)
				arcs, left = append(arcs, inside), left&^inside
			}
			fits := !slices.ContainsFunc(arcs, func(arc varSet) bool { return !a.fitsRow(factors, arc) })
			if len(arcs) > 1 && fits && (best == nil || largest(arcs) < largest(best)) {
				best = arcs
			}
		}
	}
	for _, arc := range best {
		with, without := split(factors, arc)
		factors, over = append(without, a.connectedSum(with, arc)), over&^arc
	}
	return factors, over
}

// fitsRow reports whether the sum over an arc, and every partial sum in its
// rows, is sure to fit in 64 bits: it counts tuples, and there are not too many.
func (a *algebra) fitsRow(factors []factor, arc varSet) bool {
	with, _ := split(factors, arc)
	return arc.size()*bits.Len(uint(a.Graph.Order())) < 63 &&
		!slices.ContainsFunc(with, func(f factor) bool { return !f.isPlainLink() && f.kind != labelAtom })
}

// canonical renumbers the variables, args first, so that isomorphic terms
// nearly always get the same key. Equal keys always mean equal terms.
func canonical(factors []factor, args []variable, over varSet) ([]factor, string) {
	var (
		r      renaming
		colour [maxVariables]uint64
	)
	for i, v := range args {
		r[v], colour[v] = variable(i), uint64(i+1)
	}
	next := len(args)
	for left := over.members(); len(left) > 0; next++ {
		refine(factors, &colour)
		v := slices.MinFunc(left, func(u, v variable) int { return cmp.Compare(colour[u], colour[v]) })
		left = slices.DeleteFunc(left, func(u variable) bool { return u == v })
		r[v], colour[v] = variable(next), uint64(next+1)
	}
	numbered := renamedFactors(factors, &r)
	return numbered, string(appendFactors([]byte{byte(len(args)), byte(next)}, numbered))
}

func renamedFactors(factors []factor, r *renaming) []factor {
	renamed := make([]factor, len(factors))
	for i, f := range factors {
		renamed[i] = f.renamed(r)
	}
	slices.SortFunc(renamed, compareFactors)
	return renamed
}

func refine(factors []factor, colour *[maxVariables]uint64) {
	mix := func(x uint64) uint64 {
		x = (x ^ x>>31) * 0x9e3779b97f4a7c15
		return x ^ x>>29
	}
	for range 2 {
		old := *colour
		for _, f := range factors {
			var roles [maxArity]uint64
			whole := uint64(f.id)
			for i, v := range f.args() {
				if roles[i] = mix(old[v] + 1); !f.symmetric {
					roles[i] = mix(roles[i] + uint64(i))
				}
				whole += roles[i]
			}
			for i, v := range f.args() {
				colour[v] += mix(mix(whole) + roles[i])
			}
		}
	}
}

// reach bounds the distance between the first arity variables where no factor is 0.
func reach(factors []factor, arity int) (radius int) {
	const far = 1 << 30 // nearness caps it at the order of the graph
	for from := range arity {
		var distance [maxVariables]int
		for v := range distance {
			distance[v] = far
		}
		distance[from] = 0
		for range factors {
			for _, f := range factors {
				for _, u := range f.args() {
					for _, v := range f.args() {
						distance[v] = min(distance[v], distance[u]+f.radius)
					}
				}
			}
		}
		radius = max(radius, slices.Max(distance[:arity]))
	}
	return radius
}
