package enumerate

import "errors"

// PlanVersion names the way in which Count divides solutions among shards.
// Shards add up to the whole only if they were counted under the same version.
const PlanVersion = 1

const (
	planStepsPerThread = 1 << 17
	planStepsPerShard  = 1 << 18
	maxPlanParts       = 1024
)

var errOutOfSteps = errors.New("the steps allowed are spent")

// A plan cuts the search tree into tasks. The top of the tree is the root and
// every matching below it whose residual graph has more than threshold edges.
// The tasks are its matchings and the subtrees that hang from it, in the order
// of the search.
type plan struct {
	threshold int
	tasks     uint64
}

// walkTop goes through the tasks below the current matching, and does those for
// which take says so. It returns the most edges left in one that could be
// divided. The steps allowed for planning bound the depth of its recursion.
func (s *search) walkTop(threshold int, take func() bool) (largest int) {
	if take() {
		s.visit()
	}
	f := s.newFrame()
	for s.running() && s.cutNext(&f, min(threshold, s.small)) {
		for s.running() && s.nextSpoke(&f) {
			largest = max(largest, s.walkChild(&f, threshold, take))
		}
	}
	if s.err != nil {
		return 0
	}
	largest = max(largest, s.walkRest(take))
	s.retreat(&f, f.base)
	return largest
}

// walkRest deals out what is left at the end of a chain of 0-children.
func (s *search) walkRest(take func() bool) (largest int) {
	if s.divisible(0) {
		if s.dense() {
			s.finishInMatrix(take)
			return 0
		}
		largest = s.size()
	}
	if take() {
		s.extensions()
	}
	return largest
}

func (s *search) walkChild(f *frame, threshold int, take func() bool) (largest int) {
	if s.room() < 2 {
		// This is a task whatever its size, so only its owner needs its graph.
		if take() {
			s.clearSector(f)
			s.subtree()
		}
		return 0
	}
	s.clearSector(f)
	if s.divisible(threshold) {
		return s.walkTop(threshold, take)
	}
	if s.divisible(0) {
		largest = s.size()
	}
	if take() {
		s.subtree()
	}
	return largest
}

// makePlan lowers the threshold for as long as the steps last. Steps, unlike
// time, are the same on every machine.
func (s *search) makePlan(steps uint64, poll func() error) (plan, error) {
	var best plan
	s.restart(func() error {
		if best.tasks > 0 && s.steps > steps {
			return errOutOfSteps
		}
		return poll()
	})
	for threshold := s.size(); threshold >= 0; {
		next := plan{threshold: threshold}
		largest := s.walkTop(threshold, func() bool { next.tasks++; return false })
		if errors.Is(s.err, errOutOfSteps) {
			break
		}
		if s.err != nil {
			return plan{}, s.err
		}
		best, threshold = next, largest-1
	}
	return best, nil
}

// owner returns the shard that does a task. Each round of tasks is dealt from
// a scrambled start, lest the regular shape of a tree favour some shards.
func owner(task, shards uint64) uint64 {
	start := task / shards * 0x9e3779b97f4a7c15
	start = (start ^ start>>32) * 0xd6e8feb86659fd93
	return (start>>32 + task%shards) % shards
}
