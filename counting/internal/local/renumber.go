package local

import (
	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/logic"
)

// renumberTime is the work for each vertex and edge, in nanoseconds, above which
// renumbering a scattered graph pays for itself.
const renumberTime = 50

// isScattered reports whether neighbours mostly lie far apart in memory, so
// that nearly every step of a search would miss the processor's caches.
func (s *session) isScattered() bool {
	const samples = 64
	g, far := s.Graph, 0
	if g.Order() < s.farApart*4 {
		return false
	}
	for i := range samples {
		v := int32(scatter(i, g.Order()))
		if neighbours := g.Neighbours(v); len(neighbours) > 0 {
			if gap := int(neighbours[i%len(neighbours)] - v); max(gap, -gap) >= s.farApart {
				far++
			}
		}
	}
	return far > samples/2
}

func renumberedBytes(g *graph.Graph) float64 { return float64(20*g.Order() + 24*g.Size()) }

// renumber puts the vertices in breadth-first order, and forgets all that was computed.
func (s *session) renumber(declared []logic.LabelDecl) {
	old := s.Graph
	s.release()
	s.take(int(renumberedBytes(old)))
	number, order := make([]int32, old.Order()), make([]int32, 0, old.Order()) // number counts from 1
	edges := make([][2]int32, 0, old.Size())
	reach := func(v int32) int32 {
		if number[v] == 0 {
			order = append(order, v)
			number[v] = int32(len(order))
		}
		return number[v] - 1
	}
	var done int32
	for root := range int32(old.Order()) {
		for reach(root); int(done) < len(order); done++ {
			s.sampler().tick(4)
			for _, v := range old.Neighbours(order[done]) {
				if other := reach(v); other > done {
					edges = append(edges, [2]int32{done, other})
				}
			}
		}
	}
	g, err := graph.New(old.Order(), edges)
	must(err)
	labels := make([][]bool, len(declared))
	for i, label := range declared {
		labels[i] = make([]bool, len(s.Labels[i]))
		for a := range labels[i] {
			if label.Sort == logic.Vertex {
				labels[i][a] = s.Labels[i][order[a]]
			} else {
				e, _ := old.Edge(order[g.Edges()[a][0]], order[g.Edges()[a][1]])
				labels[i][a] = s.Labels[i][e]
			}
		}
	}
	s.Structure, s.knowledge = logic.Structure{Graph: g, Labels: labels}, newKnowledge()
}
