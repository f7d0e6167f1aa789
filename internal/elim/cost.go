package elim

import "math"

// Plain is the model of a typical program with three states a vertex, of which
// neighbours exclude some.
var Plain = Model{Vertex: 3, Edge: 0.72, Shared: 4, RowTime: 4}

const (
	pairWork = 4     // a joined pair costs as much as this many rows of a chain
	stepWork = 8     // what a step costs however small its table is
	maxRows  = 1e200 // estimates saturate here, so that their sums stay finite
)

// pricer is a Model made ready for use.
type pricer struct {
	active    float64 // the states of a vertex other than the idle one
	exclusion float64 // the share of active pairs that an edge forbids
	sharing   float64 // by what share a shared vertex raises the logarithm of its factor
	busy      int
	maxWidth  int
	pairWork  float64
	rowTime   float64
}

func newPricer(m Model) pricer {
	if m == (Model{}) {
		m = Plain
	}
	vertex := min(max(m.Vertex, 1.01), 1e9)
	p := pricer{active: vertex - 1, busy: m.Busy, maxWidth: math.MaxInt32, pairWork: pairWork, rowTime: m.RowTime}
	if m.Edge > 0 && m.Edge < 1 {
		// This is the exclusion at which a long path grows by Vertex*Edge a vertex.
		growth := max(vertex*m.Edge, 1.005)
		p.exclusion = min((vertex-growth)/p.active*growth/(growth-1), 1)
	}
	if m.Shared > 0 {
		p.sharing = log2(m.Shared)/log2(vertex) - 1
	}
	if p.rowTime <= 0 {
		p.rowTime = Plain.RowTime
	}
	return p
}

// capped returns the rows over size vertices that would number 2^bits if sizes were not cut off.
func (p *pricer) capped(bits float64, size int) float64 {
	if p.busy <= 0 || size <= p.busy {
		return exp2(bits)
	}
	active := max(exp2(bits/float64(size))-1, 0)
	sum, term := 1.0, 1.0
	for j := 1; j <= p.busy && sum < maxRows; j++ {
		term *= active * float64(size-j+1) / float64(j)
		sum += term
	}
	return min(sum, maxRows)
}

// joinRun is a number of successive joins of the same shape.
type joinRun struct{ union, shared, times int32 }

// work prices a step whose bag of size vertices has 2^bits rows.
func (p *pricer) work(bits float64, size int, joins []joinRun) float64 {
	work := stepWork + p.capped(bits, size)
	each := bits / float64(size)
	for _, j := range joins {
		pairs := p.capped(each*(float64(j.union)+p.sharing*float64(j.shared)), int(j.union))
		work += float64(j.times) * (stepWork + p.pairWork*pairs)
	}
	return min(work*p.penalty(size), maxRows)
}

// penalty steers a search away from bags that are too large.
func (p *pricer) penalty(size int) float64 {
	if size-1 <= p.maxWidth {
		return 1
	}
	return exp2(float64(min(3+size-p.maxWidth, 30)))
}

// lists holds one list a vertex in two flat arrays.
type lists struct{ start, items []int32 }

func (l *lists) of(i int32) []int32 { return l.items[l.start[i]:l.start[i+1]] }

// bag gathers the vertices of one step, and notes the joins that bring them.
type bag struct {
	members []int32
	slot    []int32 // the place of a member; anything for other vertices
	joins   []joinRun
	joined  int
	chance  []float64
	inside  []int32
}

func (b *bag) clear() { b.members, b.joins, b.joined = b.members[:0], b.joins[:0], 0 }

func (b *bag) has(v int32) bool {
	at := b.slot[v]
	return int(at) < len(b.members) && b.members[at] == v
}

func (b *bag) add(v int32) {
	if !b.has(v) {
		b.slot[v] = int32(len(b.members))
		b.members = append(b.members, v)
	}
}

// join adds a child's scope. The children come first, and the largest of them before the others.
func (b *bag) join(scope []int32) {
	before := len(b.members)
	for _, v := range scope {
		b.add(v)
	}
	if before == 0 {
		return
	}
	b.joined++
	union, shared := int32(len(b.members)), int32(before+len(scope)-len(b.members))
	if last := len(b.joins) - 1; last >= 0 && b.joins[last].union == union && b.joins[last].shared == shared {
		b.joins[last].times++
		return
	}
	b.joins = append(b.joins, joinRun{union, shared, 1})
}

// bits returns the logarithm of the rows of a table on the members, which must
// be sorted; up lists each vertex's larger neighbours. It adds the vertices one
// by one and tracks the chance that each is active, as if they were independent.
// That is right on paths and stars, and somewhat high on cliques.
func (b *bag) bits(p *pricer, up *lists) float64 {
	size := len(b.members)
	if p.exclusion == 0 || size > 256 {
		return float64(size) * log2(1+p.active)
	}
	b.chance = resize(b.chance, size)
	rows := 1.0
	for at := size - 1; at >= 0; at-- {
		v := b.members[at]
		b.slot[v] = int32(at)
		weight, inside := p.active, b.inside[:0]
		for _, w := range up.of(v) {
			if b.has(w) {
				inside = append(inside, b.slot[w])
				weight *= 1 - p.exclusion*b.chance[b.slot[w]]
			}
		}
		rows *= 1 + weight
		idle := 1 / (1 + weight)
		b.chance[at], b.inside = weight*idle, inside
		for _, w := range inside {
			b.chance[w] *= (1 + weight*(1-p.exclusion)/(1.000001-p.exclusion*b.chance[w])) * idle
		}
	}
	return log2(min(rows, maxRows))
}

// log2 and exp2 are good to four digits. They are faster than those of package
// math, whose last bits also depend on the processor, and a plan must not.
func log2(x float64) float64 {
	word := math.Float64bits(x)
	mantissa := math.Float64frombits(word&(1<<52-1) | 1023<<52)
	z := (mantissa - 1) / (mantissa + 1)
	zz := z * z
	return float64(int(word>>52)-1023) + 2/math.Ln2*z*(1+zz*(1.0/3+zz*(1.0/5+zz/7)))
}

func exp2(x float64) float64 {
	if x > 664 {
		return maxRows
	}
	x = max(x, -64)
	whole := int(x+64.5) - 64
	y := (x - float64(whole)) * math.Ln2
	return math.Float64frombits(uint64(whole+1023)<<52) * (1 + y*(1+y*(0.5+y*(1.0/6+y*(1.0/24)))))
}

// resize returns a slice of length n, with any contents, that reuses s if it can.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// filled is resize with every element set to value.
func filled[T any](s []T, n int, value T) []T {
	s = resize(s, n)
	for i := range s {
		s[i] = value
	}
	return s
}
