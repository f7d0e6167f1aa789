package graph

import "slices"

// Induced returns the subgraph on the given vertices, which must differ. Its
// vertex i is vertices[i], and keeps its name. The time depends on the number
// and the degrees of those vertices, not on the size of g.
func (g *Graph) Induced(vertices []int32) *Graph {
	vertices = slices.Clone(vertices)
	position := positions(vertices, g.Order())
	sub := &Graph{
		first: make([]int32, len(vertices)+1),
		name:  func(v int32) string { return g.Name(vertices[v]) },
	}
	arcs := 0
	for _, v := range vertices {
		arcs += min(g.Degree(v), len(vertices))
	}
	sub.neighbours = make([]int32, 0, arcs)
	for i, v := range vertices {
		if g.Degree(v) > 8*len(vertices) { // a hub: ask about each member instead
			for j, w := range vertices {
				if g.Adjacent(v, w) {
					sub.neighbours = append(sub.neighbours, int32(j))
				}
			}
		} else {
			for _, w := range g.Neighbours(v) {
				if j := position(w); j >= 0 {
					sub.neighbours = append(sub.neighbours, j)
				}
			}
			slices.Sort(sub.neighbours[sub.first[i]:])
		}
		sub.first[i+1] = int32(len(sub.neighbours))
	}
	return sub
}

// positions returns a function that finds a vertex's index in vertices, or -1.
func positions(vertices []int32, order int) func(int32) int32 {
	if order <= 64*len(vertices) {
		dense := make([]int32, order)
		for i, v := range vertices {
			dense[v] = int32(i) + 1
		}
		return func(v int32) int32 { return dense[v] - 1 }
	}
	sparse := make(map[int32]int32, len(vertices))
	for i, v := range vertices {
		sparse[v] = int32(i) + 1
	}
	return func(v int32) int32 { return sparse[v] - 1 }
}

// Components returns the vertices of each connected component, in the order of
// a breadth-first search from its smallest vertex. The components are ordered by
// that vertex.
func (g *Graph) Components() [][]int32 {
	var components [][]int32
	seen := make([]bool, g.Order())
	queue := make([]int32, 0, g.Order())
	for root := range int32(g.Order()) {
		if seen[root] {
			continue
		}
		start := len(queue)
		seen[root], queue = true, append(queue, root)
		for head := start; head < len(queue); head++ {
			for _, w := range g.Neighbours(queue[head]) {
				if !seen[w] {
					seen[w], queue = true, append(queue, w)
				}
			}
		}
		components = append(components, slices.Clip(queue[start:]))
	}
	return components
}
