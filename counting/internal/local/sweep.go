package local

import "slices"

// The bounds that keep a sweep linear.
const (
	maxSweeps      = 512
	maxIdleSweeps  = 8  // in a row
	minSweepYield  = 32 // a sweep over many elements must help one in this many
	fewUndecidedIn = 8  // under one element in this many, any help will do
)

// isWorthSweeping asks for a costly search whose quantifier has no other in it.
func (s *session) isWorthSweeping(st *staged, work float64) bool {
	return st.depth == 2 && s.isWorthExpanding(work/8)
}

// sweep settles a quantifier with no guard at the elements where a few common
// witnesses do, such as "some junction is far from x". It tries each witness on
// all elements at once, so that its ball is found only once. It sets truth for
// those, and returns the others.
func (s *session) sweep(st *staged, anchors []int32, truth []bool) (undecided []int32) {
	outer := st.loops[0]
	inner, wanted := outer.checks[0].loop, outer.checks[0].n
	if inner.indirect != nil || len(st.domains[inner.open]) == 0 {
		return anchors
	}
	s.take(8 * len(anchors))
	w, domain := s.sampler().walker(st), st.domains[inner.open]
	undecided, found := slices.Clone(anchors), make([]int32, len(anchors))
	stride := max(len(domain)/maxSweeps, 1)
	for at, idle := 0, 0; at < len(domain) && idle < maxIdleSweeps && len(undecided) > 0; at += stride {
		before, helped, tried := w.steps, 0, len(undecided)
		undecided = slices.DeleteFunc(undecided, func(a int32) bool {
			if w.values[outer.slot] = a; w.binds(inner, domain[at], -1) {
				helped++
				found[a]++
				truth[a] = int(found[a]) >= wanted
			}
			return truth[a]
		})
		if idle++; helped*minSweepYield >= tried*wanted || helped > 0 && tried*fewUndecidedIn < len(anchors) {
			idle = 0
		}
		s.spend(float64(stepTime * (w.steps - before)))
	}
	return undecided
}
