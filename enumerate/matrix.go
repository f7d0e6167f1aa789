package enumerate

import (
	"math/bits"
	"slices"
)

// A matrix is a dense residual graph as rows of bits. There a child keeps few
// of its parent's edges, and picking them out beats deleting the others.
// Vertices are numbered by rising degree.
type matrix struct {
	vertex []int32
	width  int // words to a row
	words  []uint64
}

func (m *matrix) row(v int) []uint64 { return m.words[v*m.width : (v+1)*m.width] }

func wordsFor(bits int) int { return (bits + 63) / 64 }

// dense reports whether the residual graph is to be finished in a matrix: that
// takes no more than a word an edge, and the edges are too many to avoid a
// 4-cycle (Reiman, 1958), so no promise of constant time is at stake.
func (s *search) dense() bool {
	n, m := uint64(s.touched()), uint64(s.size())
	return s.small > 0 && s.size() > s.small && n*uint64(wordsFor(int(n))) <= m && (4*m-n)*(4*m-n) > n*n*(4*n-3)
}

// finishInMatrix visits the extensions of the current matching. If take is
// set, it says which of the children are to be visited, with their subtrees.
func (s *search) finishInMatrix(take func() bool) {
	m, n := &s.matrix, s.touched()
	isolated := int32(len(s.sorted) - n)
	m.vertex, m.width = s.sorted[isolated:], wordsFor(n)
	// After the rows come the whole set and two for each of at most n/2 + 1 levels.
	m.words = slices.Grow(m.words[:0], (2*n+3)*m.width)[:(2*n+3)*m.width]
	clear(m.words[:(n+1)*m.width])
	for e := s.firstEdge(); e != s.endOfEdges(); e = s.edges[e].next {
		u, v := int(s.place[s.ends[e][0]]-isolated), int(s.place[s.ends[e][1]]-isolated)
		m.row(u)[v/64] |= 1 << (v % 64)
		m.row(v)[u/64] |= 1 << (u % 64)
	}
	s.steps += uint64(s.size())
	for v := range n {
		m.row(n)[v/64] |= 1 << (v % 64)
	}
	s.extendInMatrix(m.row(n), m.words[(n+1)*m.width:], take)
}

// extendInMatrix visits every matching that adds edges within a set of
// vertices. Each vertex in turn is the pivot of the set up to itself. Its depth
// is at most half the side of the matrix.
func (s *search) extendInMatrix(set, scratch []uint64, take func() bool) {
	// The vertices that have an edge so far. Children need no others.
	touched, scratch := scratch[:len(set)], scratch[len(set):]
	for i, pivots := range set {
		touched[i] = 0
		for ; pivots != 0; pivots &= pivots - 1 {
			s.steps++
			pivot := 64*i + bits.TrailingZeros64(pivots)
			for j, spokes := range s.matrix.row(pivot)[:i+1] {
				if spokes &= set[j]; j == i {
					spokes &^= pivots
				}
				if spokes == 0 {
					continue
				}
				touched[j] |= spokes
				touched[i] |= pivots & -pivots
				for ; spokes != 0; spokes &= spokes - 1 {
					if !s.running() {
						return
					}
					if take == nil || take() {
						s.matchInMatrix(pivot, 64*j+bits.TrailingZeros64(spokes), touched[:i+1], scratch)
					}
				}
			}
		}
	}
}

// matchInMatrix adds the edge uv, and then whatever the set has left.
func (s *search) matchInMatrix(u, v int, set, scratch []uint64) {
	m, size := &s.matrix, len(s.matching)
	s.matching = s.matching[:size+1]
	s.matching[size] = s.edgeInMatrix(u, v)
	s.visit()
	if s.room() > 0 {
		rest, nearU, nearV, left := scratch[:len(set)], m.row(u), m.row(v), 0
		for i, word := range set {
			rest[i] = word &^ (nearU[i] | nearV[i])
			left += bits.OnesCount64(rest[i])
		}
		if left > 1 && size+1+left/2 >= s.least && !s.extendIfSmall(rest) {
			s.extendInMatrix(rest, scratch[len(set):], nil)
		}
	}
	s.matching = s.matching[:size]
}

// edgeInMatrix returns the number of the edge uv, unless no one will read it.
func (s *search) edgeInMatrix(u, v int) (e int32) {
	if s.yield != nil {
		e, _ = s.graph.Edge(s.matrix.vertex[u], s.matrix.vertex[v])
	}
	return e
}

// extendIfSmall does the work of extendInMatrix if the set's edges fit a word.
func (s *search) extendIfSmall(set []uint64) bool {
	w, n := &s.word, 0
	for i, vertices := range set {
		for ; vertices != 0; vertices &= vertices - 1 {
			u := 64*i + bits.TrailingZeros64(vertices)
			for j, lower := range s.matrix.row(u)[:i+1] {
				if lower &= set[j]; j == i {
					lower &^= vertices
				}
				for ; lower != 0; lower &= lower - 1 {
					if n == s.small {
						return false
					}
					w.ends[n] = [2]int32{int32(u), int32(64*j + bits.TrailingZeros64(lower))}
					n++
				}
			}
		}
	}
	for i := 0; i < n && s.yield != nil; i++ {
		w.edge[i] = s.edgeInMatrix(int(w.ends[i][0]), int(w.ends[i][1]))
	}
	s.steps += 5 * uint64(n)
	if n > 0 {
		s.extendInWord(w.link(n))
	}
	return true
}
