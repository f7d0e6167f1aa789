package local

import (
	"errors"
	"math"
	"sync"

	"github.com/focount/focount/internal/logic"
)

// atom is a function from tuples of vertices to integers. One of arity 0 is a
// number and one of arity 1 a column. The others are links: they are 0 unless
// all their arguments lie within radius of each other.
type atom struct {
	id        int
	kind      atomKind
	arity     int
	radius    int
	symmetric bool // of arity 2, with arguments that may be swapped
	indicator bool // its values are 0 and 1
	ascending bool // an edgeAtom that holds only if its first argument is the smaller

	marked    []bool // the vertices of a labelAtom; the edges of an edgeAtom, or nil for all
	term      *term
	threshold *threshold

	// For arities 0 and 1, once they are computed.
	isKnown bool
	column  *column
	values  interval
	work    float64 // the estimate for computing it, or 0
}

type atomKind uint8

const (
	labelAtom     atomKind = iota // the vertex is marked
	edgeAtom                      // a marked edge joins the two
	withinAtom                    // the two are within radius
	termAtom                      // a sum of products
	thresholdAtom                 // a sum of comparisons
)

func (a *atom) isPlainLink() bool { return a.kind == edgeAtom || a.kind == withinAtom }

// parts returns the factors that the atom is defined by.
func (a *atom) parts() []factor {
	switch a.kind {
	case termAtom:
		return a.term.factors
	case thresholdAtom:
		return a.threshold.inputs
	}
	return nil
}

// column holds a number for each vertex.
type column struct {
	small []int64
	large sync.Map // from vertex to num, where small is overflowed
}

const overflowed = math.MinInt64

func (c *column) set(v int32, value num) {
	if c.small[v] = value.small; value.large != nil || value.small == overflowed {
		c.small[v] = overflowed
		c.large.Store(v, value)
	}
}

// at returns the value of a column. A sample may ask before it is known.
func (w *worker) at(a *atom, v int32) num {
	switch {
	case a.kind == labelAtom && a.marked[v], w.probing && !a.isKnown:
		return num{small: 1}
	case a.kind == labelAtom:
		return num{}
	case a.column.small[v] != overflowed:
		return num{small: a.column.small[v]}
	}
	value, _ := a.column.large.Load(v)
	return value.(num)
}

// algebra turns formulas into polynomials in atoms, on one structure.
type algebra struct {
	*session
	atoms     map[string]*atom
	diagonals map[factor]poly
	lowered   map[instance]poly // quantifiers
	labelled  map[string]labelling
	compared  map[string]poly // tests on one variable

	// What the present attempt may still spend: steps of rewriting, and
	// nanoseconds on the columns that rewriting has to see.
	fuel      int
	allowance float64
}

// errTooLarge ends an attempt to use the algebra.
var errTooLarge = errors.New("the expansion is too large")

const (
	maxMonomials = 1 << 17
	maxFuel      = 1 << 22
	fuelTime     = 1000 // nanoseconds
)

// attempt reports whether build got by on less than a rival's work.
func (s *session) attempt(rival float64, build func(a *algebra)) bool {
	if s.expansion == nil {
		s.expansion = &algebra{
			session: s, atoms: map[string]*atom{}, diagonals: map[factor]poly{},
			lowered: map[instance]poly{}, labelled: map[string]labelling{}, compared: map[string]poly{},
		}
	}
	a := s.expansion
	fuel, allowance := a.fuel, a.allowance // attempts nest
	a.fuel, a.allowance = int(min(min(rival, s.workCap)/(6*fuelTime), float64(s.maxFuel))), rival
	err := catch(func() { build(a) })
	a.fuel, a.allowance = fuel, allowance
	if !errors.Is(err, errTooLarge) {
		must(err)
	}
	return err == nil
}

func (a *algebra) charge(fuel int) {
	a.sampler().tick(16 * fuel)
	if a.fuel -= fuel; a.fuel < 0 {
		must(errTooLarge)
	}
}

// intern returns the atom with that key, which fresh describes if it is new.
func (a *algebra) intern(kind atomKind, key string, fresh func() *atom) *atom {
	key = string(rune(kind)) + key
	found := a.atoms[key]
	if found == nil {
		found = fresh()
		found.id, found.kind = len(a.atoms), kind
		a.atoms[key] = found
	}
	return found
}

// pack returns the marks as a key, and how many are set.
func pack(marks []bool) (key string, count int) {
	packed := make([]byte, len(marks)/8+1)
	for i, marked := range marks {
		if marked {
			packed[i/8] |= 1 << (i % 8)
			count++
		}
	}
	return string(packed), count
}

// label returns the indicator of the marked elements: a constant if they are
// all or none, and otherwise an atom.
func (a *algebra) label(sort logic.Sort, marks []bool) (*atom, poly) {
	key, count := pack(marks)
	if count == 0 || count == len(marks) {
		return nil, truthValue(count > 0)
	}
	if sort == logic.Edge {
		return a.intern(edgeAtom, "="+key, func() *atom { return plainLink(1, marks) }), nil
	}
	return a.intern(labelAtom, key, func() *atom {
		return &atom{arity: 1, indicator: true, marked: marks, isKnown: true, values: interval{high: integer(1)}}
	}), nil
}

// among returns the indicator of v being marked.
func (a *algebra) among(marks []bool, v variable) poly {
	label, fixed := a.label(logic.Vertex, marks)
	if label == nil {
		return fixed
	}
	return single(apply(label, v))
}

func plainLink(radius int, marked []bool) *atom {
	return &atom{arity: 2, radius: radius, symmetric: true, indicator: true, marked: marked}
}

func (a *algebra) adjacency() *atom {
	return a.intern(edgeAtom, "", func() *atom { return plainLink(1, nil) })
}

func (a *algebra) nearness(radius int) *atom {
	radius = max(min(radius, a.Graph.Order()), 2)
	return a.intern(withinAtom, string(appendInts(nil, int64(radius))), func() *atom { return plainLink(radius, nil) })
}

// unknown appends the numbers and columns that computing x takes, x included,
// each after those it needs.
func unknown(x *atom, list []*atom, seen map[*atom]bool) []*atom {
	if x.isKnown || seen[x] {
		return list
	}
	seen[x] = true
	for _, f := range x.parts() {
		list = unknown(f.atom, list, seen)
	}
	if x.arity <= 1 {
		list = append(list, x)
	}
	return list
}

// perVertex returns the function to call on each vertex to compute a number or column.
func perVertex(x *atom) func(w *worker, v int32) num {
	if x.kind == termAtom {
		return func(w *worker, v int32) num { return w.anchored(x, v) }
	}
	return func(w *worker, v int32) num { return w.value(x, []int32{v}) }
}

// cost estimates the work of computing a number or column, once those it needs are known.
func (a *algebra) cost(x *atom) float64 {
	if x.work == 0 {
		x.work = 1 + a.estimate(a.vertexStrata(), perVertex(x))
	}
	return x.work
}

// learn computes the numbers and columns in x, for the rewriting to see.
func (a *algebra) learn(x *atom) {
	if x.isKnown || x.isPlainLink() {
		return
	}
	for _, needed := range unknown(x, nil, map[*atom]bool{}) {
		if a.allowance -= a.cost(needed); a.allowance < 0 {
			must(errTooLarge)
		}
		a.spend(needed.work)
		a.compute(needed)
	}
}

// compute finds the values of a number or column, once those it needs are known.
func (a *algebra) compute(x *atom) {
	vertices, value := a.elements(logic.Vertex), perVertex(x)
	if x.arity == 0 {
		x.values, x.isKnown = exactly(a.each(vertices, x.work, value)), true
		return
	}
	a.take(8 * len(vertices))
	x.column = &column{small: make([]int64, len(vertices))}
	a.each(vertices, x.work, func(w *worker, v int32) num {
		x.column.set(v, value(w, v))
		return num{}
	})
	x.isKnown = true
	x.values = a.spanOf(x, nil)
}

// spanOf returns the range of a known column over the vertices that are not skipped.
func (a *algebra) spanOf(x *atom, skipped []bool) (span interval) {
	w, isFirst := a.sampler(), true
	for _, v := range a.elements(logic.Vertex) {
		if skipped != nil && skipped[v] {
			continue
		}
		if value := w.at(x, v); isFirst {
			span, isFirst = exactly(value), false
		} else {
			span = span.including(value)
		}
	}
	return span
}
