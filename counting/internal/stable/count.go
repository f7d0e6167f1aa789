package stable

import (
	"context"
	"math/big"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/focount/focount/counting/internal/task"
)

// Count returns the number of independent sets of each size up to maxSize.
// Sets go to shards by their last member.
func (m *Matrix) Count(ctx context.Context, maxSize int, t *task.Task) ([]*big.Int, error) {
	maxSize = min(maxSize, m.size)
	shards := max(t.Shard.Count, 1)
	searches := make([]search, max(t.Threads, 1))
	var next atomic.Int64
	var group sync.WaitGroup
	for i := range searches {
		group.Go(func() {
			s := search{ctx: ctx, maxSize: maxSize}
			for maxSize > 0 && !s.stopped {
				done := t.Shard.Index + shards*int(next.Add(1)-1)
				if done >= m.size {
					break
				}
				last, l := m.size-1-done, s.level(1, m.width) // the largest branches come first
				s.descend(m, l.set, without(l.set, first(l.set, last), m.Row(last)), 1)
				if t.Progress != nil {
					t.Progress(float64(done) / float64(m.size))
				}
			}
			searches[i] = s
		})
	}
	group.Wait()
	if t.Shard.Index == 0 {
		searches[0].tally(0)[0]++
	}
	return bySize(searches, maxSize), context.Cause(ctx)
}

// search is one goroutine's part of a count.
type search struct {
	ctx     context.Context
	maxSize int
	// found[size][free] counts the sets of a size that stand for all their
	// extensions by so many free candidates. No entry overflows, since one step
	// adds at most the number of candidates.
	found   [][65]uint64
	levels  []*level
	steps   uint
	stopped bool
}

// level is the scratch space for the sets of one size.
type level struct {
	set     []uint64
	compact Matrix
	kept    []int
}

func (s *search) level(size, width int) *level {
	for len(s.levels) <= size {
		s.levels = append(s.levels, &level{})
	}
	l := s.levels[size]
	l.set = slices.Grow(l.set[:0], width)[:width]
	return l
}

func (s *search) tally(size int) *[65]uint64 {
	for len(s.found) <= size {
		s.found = append(s.found, [65]uint64{})
	}
	return &s.found[size]
}

func (s *search) halted() bool {
	if s.steps++; s.steps%(1<<12) == 0 && s.ctx.Err() != nil {
		s.stopped = true
	}
	return s.stopped
}

// descend counts a set of some size, and its extensions by the count candidates of a bit set, which it uses up.
func (s *search) descend(m *Matrix, set []uint64, count, size int) {
	const worthCopying = 16
	if count <= 1 || size+1 >= s.maxSize {
		s.tally(size)[0]++
		s.tally(size + 1)[0] += uint64(count)
		return
	}
	if count >= worthCopying && size+2 < s.maxSize && 2*widthFor(count) <= m.width {
		l := s.levels[size]
		l.kept = members(l.kept[:0], set)
		l.compact.restrict(m, l.kept)
		m, set = &l.compact, first(set[:widthFor(count)], count)
	}
	if m.width == 1 {
		s.tally(size + count)
		s.descendInWord(m.words, set[0], size, 0)
		return
	}
	s.tally(size)[0]++
	for top := len(set) - 1; top >= 0; top-- {
		for rest := s.level(size+1, top+1).set; set[top] != 0 && !s.halted(); {
			bit := bits.Len64(set[top]) - 1
			set[top] &^= 1 << bit
			s.descend(m, rest, without(rest, set, m.Row(64*top+bit)), size+1)
		}
	}
}

func (s *search) descendInWord(rows []uint64, set uint64, size, free int) {
	for set != 0 && size+1 < s.maxSize {
		v := bits.TrailingZeros64(set)
		set &= set - 1
		switch rest := set &^ rows[v]; {
		case rest == set:
			free++
		case rest == 0:
			s.found[size+1][free]++
		case s.halted():
			return
		default:
			s.descendInWord(rows, rest, size+1, free)
		}
	}
	// Either nothing is left, or only one more member matters, and any will do.
	s.found[size][free+bits.OnesCount64(set)]++
}

func bySize(searches []search, maxSize int) []*big.Int {
	var counts []*big.Int
	var term, binomial big.Int
	for _, s := range searches {
		for size := range s.found {
			for free, sets := range &s.found[size] {
				for more := 0; sets > 0 && more <= min(free, maxSize-size); more++ {
					for len(counts) <= size+more {
						counts = append(counts, new(big.Int))
					}
					counts[size+more].Add(counts[size+more], term.Mul(term.SetUint64(sets), binomial.Binomial(int64(free), int64(more))))
				}
			}
		}
	}
	return counts
}
