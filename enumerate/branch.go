package enumerate

// A frame is one matching's place among its children. The chain of 0-children
// is a loop within the frame, so there are as many frames as matched edges.
//
// All but size are positions in the trail, which doubles as the record of the
// pivot's surroundings: first come its spokes (the edges to branch on), then
// the rim (the other edges at their ends), grouped by spoke. The binary
// partition has one spoke at a time, and no rim.
type frame struct {
	size         int // of the matching
	base         int
	spokes       int
	rim, rimEnd  int
	spoke        int // the next to take
	sector, done int // the part of the rim that belongs to the latest spoke
}

func (s *search) newFrame() frame {
	f := frame{size: len(s.matching), base: len(s.trail)}
	f.rest(f.base)
	return f
}

// rest leaves the frame without spokes, at a position in the trail.
func (f *frame) rest(at int) { f.spokes, f.spoke, f.rim, f.rimEnd = at, at, at, at }

// cut deletes the edges to branch on next, which gives the 0-child.
func (s *search) cut() {
	if s.algorithm == Binary {
		s.delete(2 * s.firstEdge())
	} else {
		s.isolate(s.pivot())
	}
}

// latestCut returns where the cut that ends the trail starts.
func (s *search) latestCut(f *frame) int {
	start := len(s.trail) - 1
	pivot := s.tail(s.trail[start].arc)
	for s.algorithm == EIM && start > f.base && s.tail(s.trail[start-1].arc) == pivot {
		start--
	}
	return start
}

// cutNext moves the frame down the chain of 0-children, if that is worth
// branching on and has more than small edges.
func (s *search) cutNext(f *frame, small int) bool {
	s.retreat(f, f.rim)
	if !s.branches(small) {
		return false
	}
	start := len(s.trail)
	s.cut()
	s.clearRim(f, start)
	return true
}

// cutPrevious moves the frame back up the chain of 0-children.
func (s *search) cutPrevious(f *frame) bool {
	s.retreat(f, f.spokes)
	if f.spokes == f.base {
		return false
	}
	s.clearRim(f, s.latestCut(f))
	return true
}

func (s *search) retreat(f *frame, trail int) {
	s.undo(trail)
	s.matching = s.matching[:f.size]
}

// clearRim deletes the edges that conflict with every spoke.
func (s *search) clearRim(f *frame, spokes int) {
	f.spokes, f.spoke, f.rim, f.done = spokes, spokes, len(s.trail), len(s.trail)
	if s.algorithm == EIM {
		for _, spoke := range s.trail[spokes:f.rim] {
			s.isolate(s.head(spoke.arc))
		}
	}
	f.rimEnd = len(s.trail)
}

// nextSpoke matches the frame's next spoke, if it has one. The residual graph
// is that child's only after clearSector.
func (s *search) nextSpoke(f *frame) bool {
	if f.spoke == f.rim {
		return false
	}
	s.retreat(f, f.rimEnd)
	spoke := s.trail[f.spoke].arc
	f.spoke++
	s.matching = append(s.matching, int32(spoke/2))
	f.sector = f.done
	for f.done < f.rimEnd && s.tail(s.trail[f.done].arc) == s.head(spoke) {
		f.done++
	}
	return true
}

// clearSector deletes the edges that conflict with the latest spoke alone.
func (s *search) clearSector(f *frame) {
	if s.algorithm == Binary {
		s.clearConflicts(s.matching[f.size])
		return
	}
	for _, d := range s.trail[f.sector:f.done] {
		s.isolate(s.head(d.arc))
	}
}

// clearConflicts deletes every edge that meets e or is joined to it. It reads
// the whole graph, because an edge that a 0-child of the binary partition has
// deleted still keeps the edges at its two ends from being matched together.
func (s *search) clearConflicts(e int32) {
	for _, end := range s.ends[e] {
		for _, v := range s.graph.Neighbours(end) {
			s.isolate(v)
		}
	}
}
