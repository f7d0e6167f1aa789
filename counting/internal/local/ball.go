package local

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/focount/focount/graph"
)

type ballScratch struct {
	seen   []bool
	queue  []int32
	recent [16]recentBall
	lastTo int32 // the second vertex of the last distance test that missed
}

type recentBall struct {
	centre  int32
	radius  int
	members []int32
}

// frontier is a vertex that a search did not pass, with the radius that was left.
type frontier struct {
	vertex int32
	radius int
}

// explore returns the vertices within radius of centre, unsorted and in scratch
// space, by paths that pass no vertex of degree above barrier; and those it met.
func (w *worker) explore(centre int32, radius, barrier int) (reached []int32, met []frontier) {
	b := &w.balls
	if b.seen == nil {
		w.take(9 * w.graph.Order())
		b.seen = make([]bool, w.graph.Order())
	}
	reached, b.seen[centre] = append(b.queue[:0], centre), true
	steps := 0
	for from := 0; radius > 0 && from < len(reached); radius-- {
		to := len(reached)
		for _, u := range reached[from:to] {
			neighbours := w.graph.Neighbours(u)
			if len(neighbours) > barrier {
				met = append(met, frontier{u, radius})
				continue
			}
			steps += len(neighbours)
			for _, v := range neighbours {
				if !b.seen[v] {
					reached, b.seen[v] = append(reached, v), true
				}
			}
		}
		from = to
	}
	for _, v := range reached {
		b.seen[v] = false
	}
	b.queue = reached
	w.tick(steps + 3*len(reached))
	return reached, met
}

func (w *worker) recentBall(centre int32, radius int) (ball *recentBall, found bool) {
	ball = &w.balls.recent[scatter(int(centre)+radius<<20, len(w.balls.recent))]
	return ball, ball.members != nil && ball.centre == centre && ball.radius == radius
}

// ball returns the vertices within radius of centre, in increasing order.
func (w *worker) ball(centre int32, radius int) []int32 {
	ball, found := w.recentBall(centre, radius)
	if !found {
		reached, _ := w.explore(centre, radius, math.MaxInt)
		*ball = recentBall{centre, radius, w.sorted(reached)}
	}
	return ball.members
}

// sorted returns a sorted copy of what explore reached.
func (w *worker) sorted(list []int32) []int32 {
	own, seen := w.rows.ids.clone(list), w.balls.seen
	if len(list) < len(seen)/32 {
		slices.Sort(own)
		return own
	}
	for _, v := range list {
		seen[v] = true
	}
	own = own[:0]
	for v, isMember := range seen {
		if isMember {
			own, seen[v] = append(own, int32(v)), false
		}
	}
	return own
}

// within tests a distance from whichever end the loops keep still.
func (w *worker) within(u, v int32, radius int) bool {
	if _, found := w.recentBall(u, radius); !found {
		if _, found = w.recentBall(v, radius); found || v == w.balls.lastTo {
			u, v = v, u
		} else {
			w.balls.lastTo = v
		}
	}
	w.tick(2)
	return find(w.ball(u, radius), v) >= 0
}

// ballRow returns a ball as disjoint parts. What lies beyond a hub, or beyond a
// larger hub than the centre, is shared with the other balls that meet it.
func (w *worker) ballRow(centre int32, radius int) row {
	if radius >= w.hubDegree/2 {
		if c := w.componentOf(centre); radius >= c.diameter {
			key := appendInts(append(w.cache.key[:0], keyComponent), int64(c.root))
			return w.sharedRow(key, c.size, func() row { return row{own: vector{ids: w.ball(c.root, radius)}} })
		}
	}
	degree := w.graph.Degree(centre)
	if degree <= w.hubDegree {
		return w.joinBalls(w.explore(centre, radius, w.hubDegree))
	}
	key := appendInts(append(w.cache.key[:0], keyBall), int64(centre), int64(radius))
	return w.sharedRow(key, degree, func() row { return w.joinBalls(w.explore(centre, radius, degree)) })
}

func (w *worker) joinBalls(reached []int32, met []frontier) row {
	if len(met) == 0 {
		return row{own: vector{ids: w.sorted(reached)}}
	}
	loose := slices.Clone(reached)
	var parts []part
	for _, hub := range met {
		beyond := w.ballRow(hub.vertex, hub.radius)
		loose, parts = append(loose, beyond.own.ids...), append(parts, beyond.shared...)
	}
	slices.SortFunc(parts, largestFirst)
	var union row
	for _, p := range slices.Compact(parts) {
		if len(union.shared) >= maxParts {
			w.tick(len(p.ids))
			loose = append(loose, p.ids...)
			continue
		}
		extra := w.outside(p, union.shared)
		loose, union.shared = append(loose, extra.own.ids...), append(union.shared, extra.shared...)
	}
	slices.Sort(loose)
	union.own.ids = w.rows.ids.clone(w.without(slices.Compact(loose), union.shared))
	slices.SortFunc(union.shared, largestFirst)
	return union
}

// outside returns the members of p that are in none of the others.
func (w *worker) outside(p part, others []part) row {
	if len(others) == 0 {
		return row{shared: []part{p}}
	}
	key := appendParts(binary.AppendUvarint(append(w.cache.key[:0], keyOutside), p.serial), others)
	return w.sharedRow(key, usersOf(len(p.ids), 1+len(others)), func() row {
		return row{own: vector{ids: w.without(slices.Clone(p.ids), others)}}
	})
}

func (w *worker) without(ids []int32, parts []part) []int32 {
	return slices.DeleteFunc(ids, func(v int32) bool {
		w.tick(3 + len(parts))
		return slices.ContainsFunc(parts, func(p part) bool { return p.at(v) != 0 })
	})
}

func largestFirst(a, b part) int {
	return cmp.Or(len(b.ids)-len(a.ids), cmp.Compare(a.serial, b.serial))
}

// components tells which balls are a whole connected component.
type components struct {
	once sync.Once
	of   []int32 // by vertex: one more than its place in list
	list []graphComponent
}

type graphComponent struct {
	root           int32
	size, diameter int // the diameter is an upper bound
}

func (s *session) componentOf(v int32) graphComponent {
	s.components.once.Do(func() { s.components.find(s.Graph) })
	return s.components.list[s.components.of[v]-1]
}

func (c *components) find(g *graph.Graph) {
	c.of = make([]int32, g.Order())
	var queue []int32
	for root := range int32(g.Order()) {
		if c.of[root] != 0 {
			continue
		}
		number, depth := int32(len(c.list)+1), -1
		queue, c.of[root] = append(queue[:0], root), number
		for from := 0; from < len(queue); depth++ {
			layer := queue[from:]
			from = len(queue)
			for _, u := range layer {
				for _, v := range g.Neighbours(u) {
					if c.of[v] == 0 {
						queue, c.of[v] = append(queue, v), number
					}
				}
			}
		}
		c.list = append(c.list, graphComponent{root, len(queue), min(2*depth, len(queue)-1)})
	}
}
