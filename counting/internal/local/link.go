package local

import "slices"

// recentRow remembers the row of a binary link, as nearby anchors ask for the same ones.
type recentRow struct {
	atom   *atom
	fixed  int32
	target int
	row    row
}

const recentRows, maxRecentLength = 256, 1 << 11

// rowOf returns a link as a function of one variable, given the values of the others.
func (w *worker) rowOf(f *factor, bound []int32, free variable) row {
	w.tick(2)
	if f.arity > 2 {
		return w.derivedRow(f, bound, slices.Index(f.args(), free))
	}
	target := 1
	if f.slots[0] == free {
		target = 0
	}
	fixed := bound[f.slots[1-target]]
	side := target
	if f.symmetric {
		side = 0
	}
	if w.rows.recent == nil {
		w.rows.recent = make([]recentRow, recentRows)
	}
	recent := &w.rows.recent[scatter(int(fixed)+(2*f.id+side)<<20, recentRows)]
	if recent.atom == f.atom && recent.fixed == fixed && recent.target == side {
		return recent.row
	}
	r := w.derivedRow(f, bound, target)
	if len(r.own.ids) <= maxRecentLength {
		*recent = recentRow{f.atom, fixed, side, r}
	}
	return r
}

func (w *worker) derivedRow(f *factor, bound []int32, target int) row {
	var args [maxArity]int32
	for i, v := range f.args() {
		args[i] = bound[v]
	}
	switch f.kind {
	case edgeAtom:
		return w.edgeRow(f.atom, args[1-target], target)
	case withinAtom:
		return w.ballRow(args[1-target], f.radius)
	case termAtom:
		return w.termRow(f.atom, args[:f.arity], target)
	}
	return w.thresholdRow(f.atom, args[:f.arity], variable(target))
}

func (w *worker) edgeRow(a *atom, v int32, target int) row {
	compute := func() row {
		neighbours := w.markedNeighbours(a, v)
		if a.ascending {
			neighbours = beyond(neighbours, v, target == 1)
		}
		return row{own: vector{ids: neighbours}}
	}
	degree := w.graph.Degree(v)
	if degree <= w.hubDegree {
		return compute()
	}
	if a.symmetric {
		target = 0
	}
	return w.sharedRow(appendInts(append(w.cache.key[:0], keyEdges), int64(a.id), int64(v), int64(target)), degree, compute)
}

// beyond returns the members of an increasing list from v on, or those below it.
func beyond(list []int32, v int32, above bool) []int32 {
	at := 0
	if len(list) > 16 {
		at, _ = slices.BinarySearch(list, v)
	}
	for at < len(list) && list[at] < v {
		at++
	}
	if above {
		return list[at:]
	}
	return list[:at]
}

func (w *worker) markedNeighbours(a *atom, v int32) []int32 {
	neighbours := w.graph.Neighbours(v)
	if a.marked == nil {
		return neighbours
	}
	w.tick(len(neighbours))
	kept := w.rows.ids.make(len(neighbours))[:0]
	for i, e := range w.graph.Incident(v) {
		if a.marked[e] {
			kept = append(kept, neighbours[i])
		}
	}
	return kept
}

// value computes an atom of arity 1 or more at some vertices.
func (w *worker) value(a *atom, args []int32) num {
	switch a.kind {
	case termAtom:
		return w.termValue(a, args)
	case thresholdAtom:
		f := w.frame(a)
		for i := range a.threshold.inputs {
			f.inputs[i] = w.factorValue(&a.threshold.inputs[i], args).word()
		}
		w.tick(a.threshold.steps)
		return integer(a.threshold.of(f.inputs))
	}
	f := apply(a, 0, 1)
	r := w.rowOf(&f, args, 1)
	return integer(r.at(args[1]))
}

// factorValue returns a factor at the values of the variables.
func (w *worker) factorValue(f *factor, bound []int32) num {
	switch f.arity {
	case 0:
		return f.values.low
	case 1:
		return w.at(f.atom, bound[f.slots[0]])
	}
	var args [maxArity]int32
	for i, v := range f.args() {
		args[i] = bound[v]
	}
	return w.value(f.atom, args[:f.arity])
}

// polyValue returns a polynomial, whose numbers and columns are known, at the values of the variables.
func (w *worker) polyValue(p poly, bound []int32) (total num) {
	for i := range p {
		product := p[i].scale
		w.tick(2)
		for v, value := range bound {
			if bound[p[i].same[v]] != value {
				product = num{}
			}
		}
		for j := 0; j < len(p[i].factors) && !product.isZero(); j++ {
			product = product.times(w.factorValue(&p[i].factors[j], bound))
		}
		total = total.plus(product)
	}
	return total
}

// thresholdRow returns a threshold as a function of one argument. It is 0 away
// from the rows of the links that mention that argument.
func (w *worker) thresholdRow(a *atom, args []int32, target variable) row {
	f, t := w.frame(a), a.threshold
	rows, sum := f.rows[0][:0], &f.sum
	for i := range t.inputs {
		if input := &t.inputs[i]; !input.variables().has(target) {
			f.inputs[i] = w.factorValue(input, args).word()
		} else if input.arity > 1 {
			rows = append(rows, w.rowOf(input, args, target))
			sum.addVector(&vector{ids: rows[len(rows)-1].own.ids}, 1)
		}
	}
	f.rows[0] = rows
	w.merge(sum)
	// Where a row has its own entries, correct what the shared parts alone would give.
	var shared []row
	if slices.ContainsFunc(rows, func(r row) bool { return len(r.shared) > 0 }) {
		for _, r := range rows {
			shared = append(shared, row{shared: r.shared})
		}
	}
	for i, v := range sum.ids {
		if sum.values[i] = f.thresholdAt(t, target, rows, v); shared != nil {
			sum.values[i] -= f.thresholdAt(t, target, shared, v)
		}
	}
	sum.addRow(f.sharedThresholdRow(t, target, shared), 1)
	return w.total(sum)
}

// sharedThresholdRow applies a threshold to rows that are wholly shared. Their
// smallest part adds a correction to the result for the others.
func (f *frame) sharedThresholdRow(t *threshold, target variable, rows []row) row {
	smallest, length := -1, 0
	for i, r := range rows {
		if n := len(r.shared); n > 0 && (smallest < 0 || len(r.shared[n-1].ids) < length) {
			smallest, length = i, len(r.shared[n-1].ids)
		}
	}
	if smallest < 0 {
		return row{}
	}
	key := appendInts(append(f.cache.key[:0], keyThreshold), int64(f.atomID), int64(target))
	for i := range t.inputs {
		if !t.inputs[i].variables().has(target) {
			key = appendInts(key, f.inputs[i])
		}
	}
	parts := 0
	for _, r := range rows {
		key, parts = appendParts(key, r.shared), max(parts, len(r.shared))
	}
	return f.sharedRow(key, usersOf(length, parts), func() row {
		var sum rowSum
		top, _ := rows[smallest].top()
		fewer := slices.Clone(rows)
		fewer[smallest] = row{shared: rows[smallest].rest()}
		for _, v := range top.ids {
			if change := f.thresholdAt(t, target, rows, v) - f.thresholdAt(t, target, fewer, v); change != 0 {
				sum.add(v, change)
			}
		}
		sum.addRow(f.sharedThresholdRow(t, target, fewer), 1)
		return f.total(&sum)
	})
}

// thresholdAt evaluates t with v for target, and rows for the links that mention it.
func (f *frame) thresholdAt(t *threshold, target variable, rows []row, v int32) int64 {
	steps := t.steps
	for _, i := range t.mentions[target] {
		if t.inputs[i].arity == 1 {
			f.inputs[i] = f.at(t.inputs[i].atom, v).word()
		} else {
			steps += 2 * len(rows[0].shared)
			f.inputs[i], rows = rows[0].at(v), rows[1:]
		}
	}
	f.tick(steps)
	return t.of(f.inputs)
}
