package enumerate

import "math/bits"

const (
	wordEdges = 64
	// tallyEdges candidates give so few solutions that nothing need interrupt them.
	tallyEdges = 20
)

// A word is a residual graph of at most wordEdges edges, one bit to an edge.
type word struct {
	edge       [wordEdges]int32
	compatible [wordEdges]uint64
	// The edges at a vertex, and those at it or a neighbour. Zero between loads.
	vertices []struct{ at, near uint64 }
}

// loadWord converts the residual graph, and returns the set of its edges.
func (s *search) loadWord() uint64 {
	w := &s.word
	edges := w.edge[:s.size()]
	for i, e := 0, s.firstEdge(); i < len(edges); i, e = i+1, s.edges[e].next {
		edges[i] = int32(e)
		w.vertices[s.ends[e][0]].at |= 1 << i
		w.vertices[s.ends[e][1]].at |= 1 << i
	}
	for _, e := range edges {
		u, v := &w.vertices[s.ends[e][0]], &w.vertices[s.ends[e][1]]
		u.near |= v.at
		v.near |= u.at
	}
	for i, e := range edges {
		w.compatible[i] = ^(w.vertices[s.ends[e][0]].near | w.vertices[s.ends[e][1]].near)
	}
	touched := s.sorted[len(s.sorted)-s.touched():]
	for _, v := range touched {
		w.vertices[v].at, w.vertices[v].near = 0, 0
	}
	s.steps += uint64(3*len(edges) + len(touched))
	return 1<<len(edges) - 1
}

// extendInWord visits every matching that adds candidates to the current one.
// It recurses at most wordEdges deep.
func (s *search) extendInWord(candidates uint64) {
	size, left := len(s.matching), bits.OnesCount64(candidates)
	if s.yield == nil && left <= tallyEdges && size+1 >= s.least {
		visited := s.word.tally(candidates, s.counts[size+1:])
		s.found += visited
		s.steps += visited
		return
	}
	for ; left > 0 && size+left >= s.least && s.running(); left-- {
		i := bits.TrailingZeros64(candidates) % wordEdges
		candidates &= candidates - 1
		s.matching = append(s.matching[:size], s.word.edge[i])
		s.visit()
		if rest := candidates & s.word.compatible[i]; rest != 0 && size+1 < s.most {
			s.extendInWord(rest)
		}
	}
	s.matching = s.matching[:size]
}

// tally is extendInWord for counting: each turn of its loop is one solution.
// Those with j+1 more edges go to counts[j], and none is longer than counts
// allows. It returns their number.
func (w *word) tally(candidates uint64, counts []uint64) uint64 {
	var here, below uint64
	for candidates != 0 {
		i := bits.TrailingZeros64(candidates) % wordEdges
		candidates &= candidates - 1
		here++
		if rest := candidates & w.compatible[i]; len(counts) > 1 && rest != 0 {
			below += w.tally(rest, counts[1:])
		}
	}
	counts[0] += here
	return here + below
}
