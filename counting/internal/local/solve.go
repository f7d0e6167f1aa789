package local

import "math"

// frame is one worker's state for one atom. Atoms never contain themselves, so one is enough.
type frame struct {
	*worker
	*term
	atomID int
	bound  []int32 // by variable
	rows   [][]row // by variable: the links that wait for it alone; for a threshold, one list
	pushed []variable
	sum    rowSum
	inputs []int64 // of a threshold
}

func (w *worker) frame(a *atom) *frame {
	for len(w.frames) <= a.id {
		w.frames = append(w.frames, nil)
	}
	if w.frames[a.id] == nil {
		f := &frame{worker: w, term: a.term, atomID: a.id}
		if a.kind == termAtom {
			f.bound, f.rows = make([]int32, a.term.order), make([][]row, a.term.order)
		} else {
			f.inputs, f.rows = make([]int64, len(a.threshold.inputs)), make([][]row, 1)
		}
		w.frames[a.id] = f
	}
	return w.frames[a.id]
}

// anchored returns the part of a closed term that has v as its anchor, or a column's value at v.
func (w *worker) anchored(a *atom, v int32) num {
	f := w.frame(a)
	weight := f.weight(f.anchor, v, -1, 1)
	if weight.isZero() {
		return weight
	}
	return weight.times(f.copies).times(f.given(f.anchor, v, below(f.order)&^only(f.anchor)))
}

// termValue returns the value of a term with all its arguments fixed.
func (w *worker) termValue(a *atom, args []int32) (value num) {
	f := w.frame(a)
	open := below(f.order)
	if f.bindArguments(args, &open, -1) {
		value = f.solve(open).times(f.copies)
	}
	f.unbind(0)
	return value
}

// termRow returns a term as a function of the argument at target.
func (w *worker) termRow(a *atom, args []int32, target int) row {
	f := w.frame(a)
	open := below(f.order)
	if f.bindArguments(args, &open, target) {
		f.spread(open, variable(target), f.copies.word(), &f.sum)
	}
	f.unbind(0)
	return w.total(&f.sum)
}

func (f *frame) bindArguments(args []int32, open *varSet, except int) bool {
	for i, value := range args {
		if i == except {
			continue
		}
		if *open &^= only(variable(i)); !f.bind(variable(i), value, *open) {
			return false
		}
	}
	return true
}

// bind gives v a value, and hands a row to each open variable that a link now
// waits for alone. It stops and returns false at an empty row.
func (f *frame) bind(v variable, value int32, open varSet) bool {
	f.bound[v] = value
	for i := range f.links[v] {
		l := &f.links[v][i]
		waiting := l.over & open
		if waiting == 0 || waiting&(waiting-1) != 0 {
			continue
		}
		u := waiting.first()
		r := f.push(u)
		if neighbours := f.graph.Neighbours(value); l.isAdjacency && len(neighbours) <= f.hubDegree {
			if r.own.ids = neighbours; l.ascending {
				r.own.ids = beyond(neighbours, value, u == l.slots[1])
			}
		} else {
			*r = f.rowOf(&l.factor, f.bound, u)
		}
		if r.isEmpty() {
			return false
		}
	}
	return true
}

// push adds an empty row to those of u.
func (f *frame) push(u variable) *row {
	f.steps += 2
	f.rows[u], f.pushed = append(f.rows[u], row{}), append(f.pushed, u)
	return &f.rows[u][len(f.rows[u])-1]
}

func (f *frame) unbind(mark int) {
	for _, u := range f.pushed[mark:] {
		f.rows[u] = f.rows[u][:len(f.rows[u])-1]
	}
	f.pushed = f.pushed[:mark]
}

// weight multiplies scale by the columns of v at a value, and by its rows but one.
func (f *frame) weight(v variable, value int32, except int, scale int64) num {
	rows, product := f.rows[v], num{small: scale}
	for i := range rows {
		if i == except {
			continue
		}
		if entry := rows[i].at(value); entry == 0 {
			return num{}
		} else if entry != 1 {
			product = product.times(num{small: entry})
		}
	}
	for _, column := range f.columns[v] {
		if product = product.times(f.at(column, value)); product.isZero() {
			break
		}
	}
	return product
}

// lookUps returns the steps that weight takes.
func (f *frame) lookUps(v variable) int {
	steps := len(f.rows[v]) + len(f.columns[v])
	for i := range f.rows[v] {
		steps += 2 * len(f.rows[v][i].shared)
	}
	return steps
}

// given returns the sum over the open variables when v has that value.
func (f *frame) given(v variable, value int32, open varSet) (product num) {
	mark := len(f.pushed)
	if f.bind(v, value, open) {
		product = f.product(open)
	}
	f.unbind(mark)
	return product
}

// product returns the sum over open variables that need not be connected.
func (f *frame) product(open varSet) num {
	if open.size() == 1 {
		return f.solve(open)
	}
	product := num{small: 1}
	for open != 0 && !product.isZero() {
		inside, _ := component(open, f.touches)
		product, open = product.times(f.solve(inside)), open&^inside
	}
	return product
}

// choice is the row to loop over next.
type choice struct {
	variable variable
	index    int
	length   int
	isShared bool // no row of an open variable has a vector of its own
}

// pick chooses a short vector to loop over. Shared ones come last, when the
// whole sum can be cached.
func (f *frame) pick(open varSet) (best choice) {
	least := math.MaxInt
	for ; open != 0; open &= open - 1 {
		v := open.first()
		for i := range f.rows[v] {
			r := &f.rows[v][i]
			length := len(r.own.ids)
			cost := length
			if length == 0 {
				length = len(r.shared[len(r.shared)-1].ids)
				cost = math.MaxInt/2 + length
			} else if len(r.shared) > 0 {
				cost = 2*length + f.hubDegree
			}
			if cost < least {
				least, best = cost, choice{v, i, length, len(r.own.ids) == 0}
			}
		}
	}
	return best
}

// stateKey names the sum over the open variables, when all their rows are shared.
func (f *frame) stateKey(open varSet, target int) []byte {
	key := appendInts(append(f.cache.key[:0], keyTerm), int64(f.atomID), int64(open), int64(target))
	for left := open; left != 0; left &= left - 1 {
		for _, r := range f.rows[left.first()] {
			key = appendParts(key, r.shared)
		}
		key = append(key, 0)
	}
	for _, l := range f.wide {
		if (l.over & open).size() > 1 {
			for fixed := l.over &^ open; fixed != 0; fixed &= fixed - 1 {
				key = appendInts(key, int64(f.bound[fixed.first()]))
			}
		}
	}
	return key
}

// users guesses how many anchors share a cached sum.
func (f *frame) users(open varSet, c choice) int {
	for _, l := range f.wide {
		if (l.over&open).size() > 1 && l.over&^open != 0 {
			return 1
		}
	}
	return usersOf(c.length, len(f.rows[c.variable][c.index].shared))
}

// solve returns the sum over some connected open variables.
func (f *frame) solve(open varSet) num {
	c := f.pick(open)
	if !c.isShared {
		return f.solveBy(open, c)
	}
	return f.sharedSum(f.stateKey(open, -1), f.users(open, c), func() num { return f.solveBy(open, c) })
}

// solveBy uses that the sum is linear in the chosen row: it loops over one
// vector of it, and solves again with the rest.
func (f *frame) solveBy(open varSet, c choice) (total num) {
	v, others := c.variable, open&^only(c.variable)
	r, steps := &f.rows[v][c.index], f.lookUps(v)
	top, scale := r.top()
	visit := func(i int) bool {
		f.tick(steps)
		weight := f.weight(v, top.ids[i], c.index, scale*top.value(i))
		if weight.isZero() {
			return true
		}
		if others != 0 {
			weight = weight.times(f.given(v, top.ids[i], others))
		}
		total = total.plus(weight)
		return true
	}
	f.tick(3)
	switch {
	case others == 0 && top.values == nil && len(f.rows[v]) == 1 && len(f.columns[v]) == 0:
		total = integer(scale).times(integer(len(top.ids)))
	case f.probing:
		f.probe(len(top.ids), others == 0, visit)
	default:
		for i := range top.ids {
			visit(i)
		}
	}
	if rest := r.rest(); len(rest) > 0 {
		whole := *r
		*r = row{shared: rest}
		total = total.plus(f.solve(open))
		f.rows[v][c.index] = whole // the list may have moved
	}
	return total
}

// spread is solve with one open variable left free: it adds a multiple of the
// resulting row to sum.
func (f *frame) spread(open varSet, target variable, scale int64, sum *rowSum) {
	c := f.pick(open)
	if !c.isShared {
		f.spreadBy(open, c, target, scale, sum)
		return
	}
	sum.addRow(f.sharedRow(f.stateKey(open, int(target)), f.users(open, c), func() row {
		var inner rowSum
		f.spreadBy(open, c, target, 1, &inner)
		return f.total(&inner)
	}), scale)
}

func (f *frame) spreadBy(open varSet, c choice, target variable, scale int64, sum *rowSum) {
	v, others := c.variable, open&^only(c.variable)
	r, steps := &f.rows[v][c.index], f.lookUps(v)
	top, topScale := r.top()
	f.tick(3)
	var onward varSet // the part of others that holds target
	for left := others; v != target && !onward.has(target); left &^= onward {
		onward, _ = component(left, f.touches)
	}
	for i, value := range top.ids {
		f.tick(1 + steps)
		weight := f.weight(v, value, c.index, scale*topScale*top.value(i)).word()
		mark := len(f.pushed)
		if weight != 0 && f.bind(v, value, others) {
			if weight *= f.product(others &^ onward).word(); v == target {
				sum.add(value, weight)
			} else if weight != 0 {
				f.spread(onward, target, weight, sum)
			}
		}
		f.unbind(mark)
	}
	f.keepShort(sum)
	if rest := r.rest(); len(rest) > 0 {
		whole := *r
		*r = row{shared: rest}
		f.spread(open, target, scale, sum)
		f.rows[v][c.index] = whole // the list may have moved
	}
}
