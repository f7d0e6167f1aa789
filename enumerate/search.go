package enumerate

import (
	"errors"

	"github.com/focount/focount/graph"
)

// pollSteps is the work between two looks at the outside world.
const pollSteps = 1 << 17

var errCallerDone = errors.New("the caller has seen enough")

// A search is one thread's walk over the tree of induced matchings.
type search struct {
	residual
	graph       *graph.Graph
	word        word
	matrix      matrix
	algorithm   Algorithm
	least, most int // the sizes wanted
	small       int // a residual graph of so few edges is finished in a word
	zeroFirst   bool

	matching []int32
	frames   []frame

	// A solution is yielded if yield is set, and otherwise counted.
	yield  func([]int32, error) bool
	counts []uint64
	found  uint64 // the sum of counts

	poll     func() error
	nextPoll uint64
	err      error // once set, the search only unwinds
}

func newSearch(g *graph.Graph, options Options) *search {
	s := &search{
		residual: newResidual(g), graph: g, algorithm: options.Algorithm,
		least: options.Sizes.least, most: min(g.Order()/2, g.Size()), nextPoll: pollSteps,
	}
	if options.Sizes.bounded {
		s.most = min(s.most, options.Sizes.most)
	}
	if s.algorithm == EIM {
		s.small = wordEdges
		s.word.vertices = make([]surroundings, g.Order())
	}
	s.matching = make([]int32, 0, s.most)
	return s
}

// list yields every solution.
func (s *search) list(yield func([]int32, error) bool) error {
	// The paper's order, 0-child first, starts with short solutions. With a
	// size to reach, it would start with the graphs least likely to reach it.
	s.yield, s.zeroFirst = yield, s.least == 0
	s.subtree()
	if errors.Is(s.err, errCallerDone) {
		return nil
	}
	return s.err
}

// running reports whether to go on.
func (s *search) running() bool {
	if s.steps >= s.nextPoll {
		s.pollNow()
	}
	return s.err == nil
}

func (s *search) pollNow() {
	s.nextPoll = s.steps + pollSteps
	if s.err == nil {
		s.err = s.poll()
	}
}

// visit reports the current matching, if its size is wanted.
func (s *search) visit() {
	s.steps++
	switch size := len(s.matching); {
	case size < s.least:
	case s.yield == nil:
		s.counts[size]++
		s.found++
	case !s.yield(s.matching[:size:size], nil):
		s.err = errCallerDone
	}
}

// room returns how many more edges the matching may take.
func (s *search) room() int { return s.most - len(s.matching) }

// promising reports whether adding edges might give a wanted solution.
func (s *search) promising() bool {
	reach := min(s.touched()/2, s.room())
	return reach > 0 && len(s.matching)+reach >= s.least
}

// divisible reports whether the residual graph has more than small edges, and
// the matching can use more than one of them.
func (s *search) divisible(small int) bool {
	return s.size() > small && s.room() > 1 && s.promising()
}

// branches reports whether the residual graph is to be divided on the lists.
func (s *search) branches(small int) bool { return s.divisible(small) && !s.dense() }

// subtree visits the current matching and all that extend it.
func (s *search) subtree() {
	s.visit()
	s.extensions()
}

// extensions visits every matching that adds residual edges to the current one.
func (s *search) extensions() {
	s.enter()
	for len(s.frames) > 0 && s.running() {
		if f := &s.frames[len(s.frames)-1]; s.nextSpoke(f) {
			s.clearSector(f)
			s.visit()
			s.enter()
		} else if !s.nextCut(f) {
			s.retreat(f, f.base)
			s.frames = s.frames[:len(s.frames)-1]
		}
	}
}

// enter opens a frame for the current matching, unless it needs none.
func (s *search) enter() {
	if !s.branches(s.small) {
		s.finish()
		return
	}
	f := s.newFrame()
	if s.zeroFirst {
		for s.branches(s.small) && s.running() {
			s.cut()
		}
		s.finish()
		f.rest(len(s.trail))
	}
	s.frames = append(s.frames, f)
}

func (s *search) nextCut(f *frame) bool {
	if s.zeroFirst {
		return s.cutPrevious(f)
	}
	if s.cutNext(f, s.small) {
		return true
	}
	s.finish()
	return false
}

// finish visits the extensions in a residual graph that is not divided further.
func (s *search) finish() {
	switch {
	case s.err != nil || !s.promising():
	case s.room() == 1:
		s.lastEdges()
	case s.dense():
		s.finishInMatrix(nil)
	default:
		s.finishInWord()
	}
}

// lastEdges completes the matching with each residual edge in turn.
func (s *search) lastEdges() {
	size, edges, end := len(s.matching), s.edges, s.endOfEdges()
	if s.yield == nil {
		var visited uint64
		for e := s.firstEdge(); e != end; e = edges[e].next {
			visited++
		}
		s.counts[size+1] += visited
		s.found += visited
		s.steps += visited
		return
	}
	for e := s.firstEdge(); e != end && s.running(); e = edges[e].next {
		s.matching = append(s.matching[:size], int32(e))
		s.visit()
	}
	s.matching = s.matching[:size]
}
