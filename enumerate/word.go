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
	ends       [wordEdges][2]int32
	compatible [wordEdges]uint64
	vertices   []surroundings // zero except within link
}

// surroundings are the edges at a vertex, and those at any of its neighbours.
type surroundings struct{ at, near uint64 }

// finishInWord visits the extensions in a residual graph that fits a word.
func (s *search) finishInWord() {
	for i, e := 0, s.firstEdge(); e != s.endOfEdges(); i, e = i+1, s.edges[e].next {
		s.word.edge[i], s.word.ends[i] = int32(e), s.ends[e]
	}
	s.steps += 5 * uint64(s.size()) // this pass, and the four of link
	s.extendInWord(s.word.link(s.size()))
}

// link works out which of the first n edges are compatible, and returns the set of all n.
func (w *word) link(n int) uint64 {
	edges, vertices := w.ends[:n], w.vertices
	for i, e := range edges {
		vertices[e[0]].at |= 1 << (i % wordEdges)
		vertices[e[1]].at |= 1 << (i % wordEdges)
	}
	for _, e := range edges {
		u, v := &vertices[e[0]], &vertices[e[1]]
		u.near |= v.at
		v.near |= u.at
	}
	for i, e := range edges {
		w.compatible[i] = ^(vertices[e[0]].near | vertices[e[1]].near)
	}
	for _, e := range edges {
		vertices[e[0]], vertices[e[1]] = surroundings{}, surroundings{}
	}
	return 1<<n - 1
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
