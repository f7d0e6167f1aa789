package local

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"
)

// variable is a vertex variable of the algebra. An edge is two of them.
type variable = uint8

const (
	maxVariables = 32
	maxArity     = 8
)

// varSet is a set of variables.
type varSet uint32

func only(v variable) varSet { return 1 << v }

func below(v int) varSet { return varSet(uint64(1)<<v - 1) }

func (s varSet) has(v variable) bool { return s>>v&1 != 0 }
func (s varSet) size() int           { return bits.OnesCount32(uint32(s)) }
func (s varSet) first() variable     { return variable(bits.TrailingZeros32(uint32(s))) }

func (s varSet) members() []variable {
	var list []variable
	for ; s != 0; s &= s - 1 {
		list = append(list, s.first())
	}
	return list
}

// renaming maps each variable to another.
type renaming [maxVariables]variable

func identity() (r renaming) {
	for v := range r {
		r[v] = variable(v)
	}
	return r
}

// merge makes two classes one, in a renaming that maps each class to its least member.
func (r *renaming) merge(u, v variable) {
	kept, lost := min(r[u], r[v]), max(r[u], r[v])
	for x := range r {
		if r[x] == lost {
			r[x] = kept
		}
	}
}

// factor is an atom applied to variables.
type factor struct {
	*atom
	slots [maxArity]variable
}

func apply(a *atom, args ...variable) factor {
	f := factor{atom: a}
	copy(f.slots[:], args)
	return f
}

func (f *factor) args() []variable { return f.slots[:f.arity] }

func (f *factor) variables() (s varSet) {
	for _, v := range f.args() {
		s |= only(v)
	}
	return s
}

func (f factor) renamed(r *renaming) factor {
	for i, v := range f.args() {
		f.slots[i] = r[v]
	}
	if f.symmetric && f.slots[0] > f.slots[1] {
		f.slots[0], f.slots[1] = f.slots[1], f.slots[0]
	}
	return f
}

func compareFactors(f, g factor) int {
	if f.id != g.id {
		return f.id - g.id
	}
	return bytes.Compare(f.slots[:], g.slots[:])
}

func appendFactors(key []byte, factors []factor) []byte {
	key = binary.AppendUvarint(key, uint64(len(factors)))
	for i := range factors {
		key = append(binary.AppendUvarint(key, uint64(factors[i].id)), factors[i].args()...)
	}
	return key
}

// implies reports whether g is 1 wherever f is not 0, for two different factors.
func (f *factor) implies(g *factor) bool {
	if f.slots != g.slots || !f.isPlainLink() || !g.isPlainLink() || f.atom == g.atom {
		return false
	}
	return g.marked == nil && f.radius <= g.radius
}

// monomial is a multiple of a product of factors and equalities.
type monomial struct {
	scale   num
	same    renaming // maps each variable to the least that it must equal
	factors []factor // sorted, and on those least variables
}

// normalise restores the invariants of m, whose factors it overwrites, and
// reports whether m can be other than zero.
func (m *monomial) normalise() bool {
	kept := m.factors[:0]
	for _, f := range m.factors {
		f = f.renamed(&m.same)
		if !f.isPlainLink() || f.slots[0] != f.slots[1] {
			kept = append(kept, f)
		} else if f.kind == edgeAtom {
			return false
		}
	}
	slices.SortFunc(kept, compareFactors)
	kept = slices.CompactFunc(kept, func(f, g factor) bool { return f == g && f.indicator })
	for i := len(kept) - 1; i >= 0; i-- {
		for j := range kept {
			if kept[j].implies(&kept[i]) {
				kept = slices.Delete(kept, i, i+1)
				break
			}
		}
	}
	m.factors = kept
	return true
}

func (m *monomial) appendKey(key []byte) []byte {
	for v, least := range m.same {
		if least != variable(v) {
			key = append(key, variable(v), least)
		}
	}
	return appendFactors(append(key, maxVariables), m.factors)
}

// poly is a sum of unlike monomials: a function from tuples of vertices to integers.
type poly []monomial

func constant(value num) poly {
	if value.isZero() {
		return nil
	}
	return poly{{scale: value, same: identity()}}
}

func truthValue(holds bool) poly {
	if holds {
		return constant(integer(1))
	}
	return nil
}

func single(f factor) poly {
	m := monomial{integer(1), identity(), []factor{f}}
	if !m.normalise() {
		return nil
	}
	return poly{m}
}

func equal(u, v variable) poly {
	p := truthValue(true)
	p[0].same.merge(u, v)
	return p
}

// variables returns those that the factors of p mention.
func (p poly) variables() (s varSet) {
	for i := range p {
		for j := range p[i].factors {
			s |= p[i].factors[j].variables()
		}
	}
	return s
}

func (p poly) filter(keep func(m monomial) bool) poly {
	return slices.DeleteFunc(slices.Clone(p), func(m monomial) bool { return !keep(m) })
}

// key is equal for polynomials with the same monomials.
func (p poly) key() string {
	keys := make([][]byte, len(p))
	for i := range p {
		keys[i] = p[i].scale.appendKey(p[i].appendKey(nil))
	}
	slices.SortFunc(keys, bytes.Compare)
	return string(bytes.Join(keys, nil))
}

// collector adds up monomials.
type collector struct {
	*algebra
	sum   poly
	index map[string]int
	key   []byte
}

func (a *algebra) collect() *collector { return &collector{algebra: a, index: map[string]int{}} }

func (c *collector) add(m monomial) {
	c.charge(1 + len(m.factors)/4)
	c.key = m.appendKey(c.key[:0])
	if at, found := c.index[string(c.key)]; found {
		c.sum[at].scale = c.sum[at].scale.plus(m.scale)
		return
	}
	if len(c.sum) >= maxMonomials {
		must(errTooLarge)
	}
	c.index[string(c.key)] = len(c.sum)
	c.sum = append(c.sum, m)
}

func (c *collector) addScaled(p poly, scale num) {
	for _, m := range p {
		m.scale = m.scale.times(scale)
		c.add(m)
	}
}

func (c *collector) addProduct(p, q poly) {
	for i := range p {
		for j := range q {
			m := monomial{p[i].scale.times(q[j].scale), p[i].same, slices.Concat(p[i].factors, q[j].factors)}
			for v, least := range q[j].same {
				if least != variable(v) {
					m.same.merge(variable(v), least)
				}
			}
			if m.normalise() {
				c.add(m)
			} else {
				c.charge(1)
			}
		}
	}
}

func (c *collector) result() poly {
	return slices.DeleteFunc(c.sum, func(m monomial) bool { return m.scale.isZero() })
}

// plusScaled returns p + scale × q.
func (a *algebra) plusScaled(p, q poly, scale int) poly {
	if len(q) == 0 {
		return p
	}
	c := a.collect()
	c.addScaled(p, integer(1))
	c.addScaled(q, integer(scale))
	return c.result()
}

func (a *algebra) plus(p, q poly) poly  { return a.plusScaled(p, q, 1) }
func (a *algebra) minus(p, q poly) poly { return a.plusScaled(p, q, -1) }

func (a *algebra) times(p, q poly) poly {
	c := a.collect()
	c.addProduct(p, q)
	return c.result()
}

// choose returns yes where the condition is 1, and no where it is 0.
func (a *algebra) choose(condition, yes, no poly) poly {
	return a.plus(no, a.times(condition, a.minus(yes, no)))
}

// rename applies r, which may map two variables to one, and then rewrites the
// atoms that have a repeated argument.
func (a *algebra) rename(p poly, r renaming) poly {
	c := a.collect()
	for _, old := range p {
		m := monomial{scale: old.scale, same: identity()}
		for v, least := range old.same {
			if least != variable(v) {
				m.same.merge(r[v], r[least])
			}
		}
		var repeated []factor
		for _, f := range old.factors {
			if f = f.renamed(&r).renamed(&m.same); f.isPlainLink() || f.variables().size() == f.arity {
				m.factors = append(m.factors, f)
			} else {
				repeated = append(repeated, f)
			}
		}
		if m.normalise() {
			product := poly{m}
			for _, f := range repeated {
				product = a.times(product, a.diagonal(f))
			}
			c.addScaled(product, integer(1))
		}
	}
	return c.result()
}

// diagonal rewrites a factor with a repeated argument from the definition of its atom.
func (a *algebra) diagonal(f factor) poly {
	// The work is done once for each pattern of repeats, on the atom's own variables.
	merged, outward, pattern := identity(), identity(), f
	for i, v := range f.args() {
		merged[i], outward[i] = variable(slices.Index(f.args(), v)), v
		pattern.slots[i] = merged[i]
	}
	p, found := a.diagonals[pattern]
	if !found {
		if f.kind == termAtom {
			body := poly{{integer(1), identity(), f.term.factors}}
			p = a.sum(a.rename(body, merged), below(f.term.order)&^below(f.arity))
		} else {
			p = constant(integer(f.threshold.offset))
			for _, test := range f.threshold.tests {
				p = a.plusScaled(p, a.atLeast(a.rename(test.poly, merged), f.threshold.least), int(test.weight))
			}
		}
		a.diagonals[pattern] = p
	}
	return a.rename(p, outward)
}

func smallestFirst(s, t varSet) int { return cmp.Compare(s.size(), t.size()) }
