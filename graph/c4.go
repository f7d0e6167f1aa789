package graph

// FourCycle returns the vertices of a cycle of length four, in their order
// round it, if g has one. The cycle may have chords.
//
// It looks for two paths of two edges from a cycle's vertex of highest degree
// (Chiba and Nishizeki, 1985). An edge then costs the smaller degree of its
// ends, so the time is O(n + m·arboricity) however large the hubs are.
func (g *Graph) FourCycle() ([4]int32, bool) {
	// The latest path to each vertex. Its start is stored plus one.
	paths := make([]struct{ start, middle int32 }, g.Order())
	for v := range int32(g.Order()) {
		for _, u := range g.Neighbours(v) {
			if !g.lighter(u, v) {
				continue
			}
			for _, w := range g.Neighbours(u) {
				if w == v {
					continue
				}
				if paths[w].start == v+1 {
					return [4]int32{v, paths[w].middle, w, u}, true
				}
				paths[w].start, paths[w].middle = v+1, u
			}
		}
	}
	return [4]int32{}, false
}

// lighter orders the vertices by degree, then by number.
func (g *Graph) lighter(u, v int32) bool {
	return g.Degree(u) < g.Degree(v) || g.Degree(u) == g.Degree(v) && u < v
}
