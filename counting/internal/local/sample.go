package local

import (
	"errors"
	"math/bits"

	"github.com/focount/focount/internal/logic"
)

// sample is the state of a worker that estimates costs and whose values mean
// nothing. Estimates count steps, never time, so that plans repeat.
type sample struct {
	probing   bool
	imagined  float64 // steps that a real run would take, beyond those taken
	hurryAt   int     // from this step on, loops try one value only
	stepLimit int
	atHub     bool // the anchor is a hub
}

var errSampleTooLong = errors.New("the sample took too many steps")

func (w *worker) spent() float64 { return float64(w.steps) + w.imagined }

// probe stands in for a loop of that length, which visit may end by returning
// false. It runs the first rounds, then a few that stand for all the others. An
// innermost loop is never hurried, as its first rounds may pay for a ball.
func (w *worker) probe(length int, isInnermost bool, visit func(i int) bool) {
	const first, spread = 4, 6
	for i, left := 0, spread; i < length; {
		rounds := 1
		if w.steps > w.hurryAt && !isInnermost {
			rounds = length - i
		} else if i >= first {
			rounds = (length - i + left - 1) / left
			left--
		}
		before := w.spent()
		if !visit(i + scatter(w.steps, rounds)) {
			return
		}
		w.imagined += min((w.spent()-before)*float64(rounds-1), maxWork)
		i += rounds
	}
}

// maxWork keeps estimates finite.
const maxWork = 1e200

// scatter returns a number below bound that looks unrelated to seed.
func scatter(seed, bound int) int {
	high, _ := bits.Mul64(uint64(seed+1)*0x9e3779b97f4a7c15, uint64(bound))
	return int(high)
}

// stratum is some anchors that stand for all those of about the same degree.
type stratum struct {
	picked []int32
	size   int
	isHub  bool
}

const samplesPerStratum = 12

func (s *session) stratify(sort logic.Sort, anchors []int32) []stratum {
	var strata [33]stratum
	for _, a := range anchors {
		var degree int
		if sort == logic.Vertex {
			degree = s.Graph.Degree(a)
		} else {
			ends := s.Graph.Edges()[a]
			degree = max(s.Graph.Degree(ends[0]), s.Graph.Degree(ends[1]))
		}
		t := &strata[bits.Len(uint(degree))]
		t.size++
		t.isHub = sort == logic.Vertex && degree > s.hubDegree
		if len(t.picked) < samplesPerStratum {
			t.picked = append(t.picked, a)
		} else if at := scatter(int(a), t.size); at < samplesPerStratum {
			t.picked[at] = a
		}
	}
	var used []stratum
	for _, t := range strata {
		if t.size > 0 {
			used = append(used, t)
		}
	}
	return used
}

// estimate returns about how many nanoseconds it takes to visit every anchor.
func (s *session) estimate(strata []stratum, visit func(w *worker, anchor int32) num) float64 {
	w := s.sampler()
	start := w.steps
	w.sample = sample{probing: true, stepLimit: start + 1<<21 + 32*s.bulk()}
	steps, tried := make([]float64, len(strata)), make([]float64, len(strata))
	var err error
	for round := 0; round < samplesPerStratum && err == nil; round++ {
		for i, t := range strata {
			if round >= len(t.picked) || err != nil {
				continue
			}
			w.imagined, w.hurryAt, w.atHub = 0, w.steps+1<<13, t.isHub
			before := w.spent()
			err = catch(func() { visit(w, t.picked[round]) })
			steps[i] += 2 + w.spent() - before
			tried[i]++
		}
	}
	w.probing = false
	total := 0.0
	for i, t := range strata {
		total += steps[i] / max(tried[i], 1) * float64(t.size)
	}
	if err != nil {
		if !errors.Is(err, errSampleTooLong) {
			must(err)
		}
		w.walking, w.frames = nil, nil // they were left half way
		total = max(total, float64(w.steps-start)*samplesPerStratum)
	}
	return min(stepTime*max(total, float64(w.steps-start)), maxWork)
}
