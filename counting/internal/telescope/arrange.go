package telescope

import (
	"cmp"
	"slices"
)

// rows is a graph whose lists are sorted, and split into earlier and later nodes.
type rows struct {
	bounds []int32 // the list of v starts at bounds[2v], and its later part at bounds[2v+1]
	to     []int32
}

func (r *rows) Neighbours(v int32) []int32 { return r.to[r.bounds[2*v]:r.bounds[2*v+2]] }
func (r *rows) earlier(v int32) []int32    { return r.to[r.bounds[2*v]:r.bounds[2*v+1]] }

// arc returns the place of v in the list of u.
func (r *rows) arc(u, v int32) int32 {
	i, _ := slices.BinarySearch(r.Neighbours(u), v)
	return r.bounds[2*u] + int32(i)
}

// An arrangement is a system renumbered in the order in which its sites are
// removed: hubs by falling degree, then the rest in breadth-first layers.
type arrangement struct {
	system
	linkRows, hostRows *rows
	hubs               int
	layers             []int32 // where each layer starts
}

func (s *system) degree(v int32) int { return len(s.links.Neighbours(v)) + len(s.hostOf(v)) }

// hubDegree is the least degree of a hub.
func (s *system) hubDegree() int {
	arcs := s.arcs
	if s.shape == groups {
		arcs /= 2
	}
	return max(12, 5*arcs/max(2*s.sites, 1))
}

func (s *system) arrangementBytes() int64 { return 28*int64(s.nodes) + 4*int64(s.arcs) }

// arrange renumbers the system. If it is careful, the order within a layer
// follows from the shape of a lattice, not from its numbering.
func (s *system) arrange(careful bool, threads int, m *meter) *arrangement {
	if !m.reserve(s.arrangementBytes(), "renumbering the graph") {
		return nil
	}
	sw := newSweep(s, careful)
	start := sw.placeHubs()
	a := &arrangement{system: *s, hubs: len(sw.order)}
	if !sw.spreadAll(start, m) {
		return nil
	}
	if s.shape == groups {
		sw.sitesFirst()
	}
	a.layers = sw.layers
	a.linkRows = sw.renumber(s.links, s.nodes, threads, m)
	a.links = a.linkRows
	switch {
	case s.ownHost():
		a.hostRows = sw.renumber(s.host, s.sites, threads, m)
		a.host = a.hostRows
	case s.host != nil:
		a.hostRows, a.host = a.linkRows, a.links
	}
	return a
}

type sweep struct {
	*system
	careful bool
	order   []int32
	place   []int32 // one more than the position in order, or 0
	layers  []int32
	placed  int32 // sites
}

func newSweep(s *system, careful bool) *sweep {
	return &sweep{system: s, careful: careful, order: make([]int32, 0, s.nodes), place: make([]int32, s.nodes)}
}

// spreadAll places all the other nodes, first the component of start unless that is -1.
func (sw *sweep) spreadAll(start int32, m *meter) bool {
	if start >= 0 {
		sw.spread(start, m)
	}
	for v := range int32(sw.nodes) {
		if sw.place[v] == 0 && !sw.spread(v, m) {
			break
		}
	}
	return m.err == nil
}

func (sw *sweep) add(v int32) {
	sw.order = append(sw.order, v)
	sw.place[v] = int32(len(sw.order))
	if int(v) < sw.sites {
		sw.placed++
	}
}

// placeHubs returns a site of least positive degree among the others, or -1.
func (sw *sweep) placeHubs() int32 {
	var hubs []int32
	threshold := sw.hubDegree()
	start, least := int32(-1), threshold
	for v := range int32(sw.sites) {
		if degree := sw.degree(v); degree >= threshold {
			hubs = append(hubs, v)
		} else if 0 < degree && degree < least {
			start, least = v, degree
		}
	}
	slices.SortFunc(hubs, func(u, v int32) int { return cmp.Or(sw.degree(v)-sw.degree(u), int(u-v)) })
	for _, v := range hubs {
		sw.add(v)
	}
	return start
}

// spread places the component of start, layer by layer.
func (sw *sweep) spread(start int32, m *meter) bool {
	done, layerStart := len(sw.order), sw.placed
	for sw.add(start); done < len(sw.order); {
		if sw.placed > layerStart {
			sw.layers = append(sw.layers, layerStart)
		}
		layerStart = sw.placed
		for end := len(sw.order); done < end; done++ {
			if !m.spend(1) {
				return false
			}
			sw.addAround(sw.order[done])
		}
	}
	return true
}

func (sw *sweep) addAround(parent int32) {
	first := len(sw.order)
	for _, list := range [...][]int32{sw.links.Neighbours(parent), sw.hostOf(parent)} {
		for _, v := range list {
			if sw.place[v] == 0 {
				sw.add(v)
			}
		}
	}
	if children := sw.order[first:]; sw.careful && len(children) > 1 {
		sw.sortChildren(children, int32(first))
	}
}

// sortChildren puts first the children whose placed neighbours came first.
func (sw *sweep) sortChildren(children []int32, first int32) {
	type keyed struct {
		pull int64
		v    int32
	}
	keys := make([]keyed, 0, 16)
	for _, v := range children {
		pull := int64(0)
		for _, u := range sw.links.Neighbours(v) {
			if p := sw.place[u]; p <= first {
				pull += int64(p)
			}
		}
		keys = append(keys, keyed{pull, v})
	}
	slices.SortFunc(keys, func(a, b keyed) int {
		if a.pull != b.pull {
			return cmp.Compare(a.pull, b.pull)
		}
		return cmp.Or(sw.degree(a.v)-sw.degree(b.v), int(a.v-b.v))
	})
	for i, key := range keys {
		children[i], sw.place[key.v] = key.v, first+int32(i)+1
	}
}

func (sw *sweep) sitesFirst() {
	next := [2]int32{0, int32(sw.sites)}
	for _, v := range sw.order {
		side := 0
		if int(v) >= sw.sites {
			side = 1
		}
		next[side]++
		sw.place[v] = next[side]
	}
	for v, place := range sw.place {
		sw.order[place-1] = int32(v)
	}
}

// renumber copies a graph on the first count nodes. It reads the old lists in
// their own order, which spares the cache.
func (sw *sweep) renumber(old adjacency, count, threads int, m *meter) *rows {
	r := &rows{bounds: make([]int32, 2*count+1)}
	for v := range int32(count) {
		r.bounds[2*sw.place[v]] = int32(len(old.Neighbours(v)))
	}
	for v := range count {
		r.bounds[2*v+2] += r.bounds[2*v]
	}
	r.to = make([]int32, r.bounds[2*count])
	fill := func(from, to int) {
		for v := from; v < to && (v%pollInterval != 0 || m.ctx.Err() == nil); v++ {
			r.fill(sw.place[v]-1, old.Neighbours(int32(v)), sw.place)
		}
	}
	parts := min(threads, 1+count/(1<<15))
	inParallel(parts, func(i int) { fill(count*i/parts, count*(i+1)/parts) })
	m.poll()
	return r
}

func (r *rows) fill(v int32, old, place []int32) {
	list, split := r.Neighbours(v), r.bounds[2*v]
	for i, u := range old {
		list[i] = place[u] - 1
		if list[i] < v {
			split++
		}
	}
	slices.Sort(list)
	r.bounds[2*v+1] = split
}
