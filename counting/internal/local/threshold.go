package local

import (
	"slices"

	"github.com/focount/focount/internal/logic"
)

// threshold is offset plus the weights of the tests whose polynomial is at least least.
//
// It is evaluated modulo 2^64, which is exact because each polynomial is first
// shown to stay within 64 bits. On part of a row it may give any value, but
// always the same one, and such values cancel.
type threshold struct {
	least, offset int64
	tests         []test
	inputs        []factor
	mentions      [maxArity][]int // the inputs that mention each variable
	steps         int
}

type test struct {
	weight   int64
	poly     poly
	products []product
}

type product struct {
	scale  int64
	inputs []int
}

func (t *threshold) of(inputs []int64) int64 {
	value := t.offset
	for i := range t.tests {
		var sum int64
		for _, p := range t.tests[i].products {
			product := p.scale
			for _, input := range p.inputs {
				product *= inputs[input]
			}
			sum += product
		}
		if sum >= t.least {
			value += t.tests[i].weight
		}
	}
	return value
}

func (t *threshold) add(p poly, weight int64) {
	added := test{weight: weight, poly: p}
	for _, m := range p {
		compiled := product{scale: m.scale.word()}
		for _, f := range m.factors {
			at := slices.Index(t.inputs, f)
			if at < 0 {
				at, t.inputs = len(t.inputs), append(t.inputs, f)
				for _, v := range f.args() {
					t.mentions[v] = append(t.mentions[v], at)
				}
			}
			compiled.inputs = append(compiled.inputs, at)
		}
		added.products = append(added.products, compiled)
	}
	t.tests = append(t.tests, added)
	t.steps += 1 + len(p)/2
}

// atLeast returns the indicator of p being at least least, as a polynomial in
// columns and links.
func (a *algebra) atLeast(p poly, least int64) poly {
	p = a.ground(p)
	if holds, known := a.span(p, nil).atLeast(least); known {
		return truthValue(holds)
	}
	if u, v, found := findEquality(p); found {
		merged := identity()
		merged[v] = u
		apart := p.filter(func(m monomial) bool { return m.same[u] != m.same[v] })
		return a.choose(equal(u, v), a.atLeast(a.rename(p, merged), least), a.atLeast(apart, least))
	}
	var links []factor
	for _, m := range p {
		for _, f := range m.factors {
			if f.arity > 1 {
				links = append(links, f)
			}
		}
	}
	variables := p.variables()
	loose := variables &^ poly{{factors: links}}.variables()
	switch {
	case variables.size() == 1:
		return a.columnAtLeast(p, least, variables.first())
	case loose != 0:
		return a.byValues(p, least, loose.first())
	case !slices.ContainsFunc(links, func(f factor) bool { return !f.isPlainLink() }):
		return a.byLink(p, least, links[0])
	}
	// Two far groups, each with links of its own, have no short list of values.
	if inside, _ := component(variables, touching(links)); inside != variables || variables.size() > maxTied {
		must(errTooLarge)
	}
	return a.byDistance(p, least, variables.members())
}

// maxTied is the most variables in a threshold, which has a test for each partition of them.
const maxTied = 6

// ground computes the numbers and columns of p, and multiplies in those that are constant.
func (a *algebra) ground(p poly) poly {
	c := a.collect()
	for _, m := range a.rename(p, identity()) {
		m.factors = slices.DeleteFunc(slices.Clone(m.factors), func(f factor) bool {
			a.learn(f.atom)
			isConstant := f.arity <= 1 && f.values.low.compare(f.values.high) == 0
			if isConstant {
				m.scale = m.scale.times(f.values.low)
			}
			return isConstant
		})
		c.add(m)
	}
	return c.result()
}

func findEquality(p poly) (u, v variable, found bool) {
	for i := range p {
		for v, least := range p[i].same {
			if least != variable(v) {
				return least, variable(v), true
			}
		}
	}
	return 0, 0, false
}

// byLink splits on whether a plain link holds.
func (a *algebra) byLink(p poly, least int64, l factor) poly {
	holding := a.collect()
	for _, m := range p {
		m.factors = slices.DeleteFunc(slices.Clone(m.factors), func(f factor) bool { return f == l || l.implies(&f) })
		holding.add(m)
	}
	failing := p.filter(func(m monomial) bool {
		return !slices.ContainsFunc(m.factors, func(f factor) bool { return f == l || f.implies(&l) })
	})
	return a.choose(single(l), a.atLeast(holding.result(), least), a.atLeast(failing, least))
}

// scan pays for a pass over the vertices, and returns what it takes to evaluate polynomials in v.
func (a *algebra) scan(v variable) (bound []int32, w *worker) {
	work := float64(stepTime * 4 * a.Graph.Order())
	if a.allowance -= work; a.allowance < 0 {
		must(errTooLarge)
	}
	a.spend(work)
	a.take(2 * a.Graph.Order())
	return make([]int32, v+1), a.sampler()
}

func (a *algebra) columnAtLeast(p poly, least int64, v variable) poly {
	key := string(appendInts([]byte(p.key()), least))
	if known, found := a.compared[key]; found {
		return known
	}
	bound, w := a.scan(v)
	marks := make([]bool, a.Graph.Order())
	for _, bound[v] = range a.elements(logic.Vertex) {
		marks[bound[v]] = w.polyValue(p, bound).compare(integer(least)) >= 0
	}
	result := a.among(marks, v)
	a.compared[key] = result
	return result
}

// byValues removes a variable that no link mentions, by grouping the vertices
// by what they make of the test.
func (a *algebra) byValues(p poly, least int64, v variable) poly {
	// p is the sum of own[i] × rest[i], where own is about v alone.
	var own, rest []poly
	index := map[string]int{}
	for _, m := range p {
		with, without := split(m.factors, only(v))
		key := string(appendFactors(nil, without))
		if _, found := index[key]; !found {
			index[key] = len(own)
			own, rest = append(own, nil), append(rest, poly{{integer(1), m.same, without}})
		}
		own[index[key]] = append(own[index[key]], monomial{m.scale, m.same, with})
	}
	var (
		outcomes []poly
		members  [][]bool
		key      []byte
	)
	byValue, byOutcome, values := map[string]int{}, map[string]int{}, make([]num, len(own))
	bound, w := a.scan(v)
	for _, bound[v] = range a.elements(logic.Vertex) {
		key = key[:0]
		for i := range own {
			values[i] = w.polyValue(own[i], bound)
			key = values[i].appendKey(key)
		}
		group, found := byValue[string(key)]
		if !found {
			outcome := a.atLeast(a.combination(rest, values), least)
			if group, found = byOutcome[outcome.key()]; !found {
				a.take(a.Graph.Order())
				group, byOutcome[outcome.key()] = len(outcomes), len(outcomes)
				outcomes, members = append(outcomes, outcome), append(members, make([]bool, a.Graph.Order()))
			}
			byValue[string(key)] = group
		}
		members[group][bound[v]] = true
	}
	c := a.collect()
	for group, outcome := range outcomes {
		c.addProduct(a.among(members[group], v), outcome)
	}
	return c.result()
}

func (a *algebra) combination(polys []poly, scales []num) poly {
	c := a.collect()
	for i, p := range polys {
		c.addScaled(p, scales[i])
	}
	return c.result()
}

// byDistance writes a test as one link plus tests with fewer links. Cutting p
// along a partition of its variables drops the links between blocks. The sum of
// all the cut tests, weighted by the Möbius function of the lattice of
// partitions, cancels wherever the variables fall into two far groups.
func (a *algebra) byDistance(p poly, least int64, args []variable) poly {
	numbered, symmetric := a.rename(p, inward(args)), false
	if len(args) == 2 {
		swapped := []variable{args[1], args[0]}
		other := a.rename(p, inward(swapped))
		if symmetric = other.key() == numbered.key(); other.key() < numbered.key() {
			numbered, args = other, swapped
		}
	}
	x := a.intern(thresholdAtom, string(appendInts([]byte(numbered.key()), least)), func() *atom {
		return a.newThreshold(numbered, least, len(args), symmetric)
	})
	outward := identity()
	copy(outward[:], args)
	result := a.minus(single(apply(x, args...)), constant(integer(x.threshold.offset)))
	for _, cut := range x.threshold.tests[1:] {
		result = a.plusScaled(result, a.atLeast(a.rename(cut.poly, outward), least), -int(cut.weight))
	}
	return result
}

func inward(args []variable) renaming {
	r := identity()
	for i, v := range args {
		r[v] = variable(i)
	}
	return r
}

// newThreshold returns the link of byDistance. Its first test is the whole of p.
func (a *algebra) newThreshold(p poly, least int64, arity int, symmetric bool) *atom {
	var cuts []test
	index := map[string]int{}
	eachPartition(make([]int, 0, arity), 0, func(block []int, moebius int64) {
		a.charge(len(p))
		cut := p.filter(func(m monomial) bool {
			return !slices.ContainsFunc(m.factors, func(f factor) bool {
				return slices.ContainsFunc(f.args(), func(v variable) bool { return block[v] != block[f.slots[0]] })
			})
		})
		key := cut.key()
		if _, found := index[key]; !found {
			index[key], cuts = len(cuts), append(cuts, test{poly: cut})
		}
		cuts[index[key]].weight += moebius
	})
	t := &threshold{least: least}
	for i, cut := range cuts {
		span := a.span(cut.poly, nil)
		holds, known := span.atLeast(least)
		switch {
		case span.low.large != nil || span.high.large != nil:
			must(errTooLarge)
		case i == 0 || !known && cut.weight != 0:
			t.add(cut.poly, cut.weight)
		case holds:
			t.offset += cut.weight
		}
	}
	x := &atom{arity: arity, symmetric: symmetric, threshold: t, indicator: len(t.tests) == 1 && t.offset == 0}
	hops := 1
	for _, f := range t.inputs {
		if x.radius = max(x.radius, f.radius); f.arity > 1 && f.arity < arity {
			hops = arity - 1
		}
	}
	x.radius = min(x.radius*hops, a.Graph.Order())
	return x
}

// eachPartition extends block, which has that many blocks so far, to its
// capacity in every way. The partition with a single block comes first.
func eachPartition(block []int, blocks int, visit func(block []int, moebius int64)) {
	if len(block) == cap(block) {
		moebius := int64(1)
		for i := 1; i < blocks; i++ {
			moebius *= -int64(i)
		}
		visit(block, moebius)
		return
	}
	for b := range blocks + 1 {
		eachPartition(append(block, b), max(blocks, b+1), visit)
	}
}
