package treedecomp

import (
	"context"
	"fmt"
	"slices"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/text"
)

const none = -1

// Fault is a way in which bags fail to be a tree decomposition of a graph.
type Fault int

// The faults, with the witnesses that an InvalidError holds for each.
const (
	WrongGraph    Fault = iota + 1 // the bags are for a graph with other vertices
	NotATree                       // Bags: the ends of an edge on a cycle, or two bags that no path joins
	MissingVertex                  // Vertices: one that is in no bag
	MissingEdge                    // Vertices: the ends of an edge that is in no bag
	Disconnected                   // Vertices: one vertex; Bags: two that hold it, and one between them that does not
)

// InvalidError says why bags are not a tree decomposition of a graph.
// Its message numbers the bags from 1, as a .td file does.
type InvalidError struct {
	Fault    Fault
	Vertices []int32
	Bags     []int32
	reason   string
}

func (e *InvalidError) Error() string { return "not a tree decomposition of the graph: " + e.reason }

// Validate returns an *InvalidError unless d is a tree decomposition of g.
func (d *Decomposition) Validate(ctx context.Context, g *graph.Graph) error {
	_, err := d.root(ctx, g)
	return err
}

// rooted is a decomposition hung from one of its bags.
type rooted struct {
	downward   []int32 // the bags, each after its parent
	parent     []int32
	top        []int32 // the highest bag of each vertex
	introduced []int32 // the vertices, in the order of their highest bags
}

// root hangs d from its last bag, and validates it on the way.
func (d *Decomposition) root(ctx context.Context, g *graph.Graph) (*rooted, error) {
	if d.order != g.Order() {
		return nil, &InvalidError{Fault: WrongGraph, reason: fmt.Sprintf("it is for %d vertices, and the graph has %d", d.order, g.Order())}
	}
	r, watch := new(rooted), &watcher{ctx: ctx}
	if err := r.hang(d); err != nil {
		return nil, err
	}
	if err := r.findTops(watch, d, g); err != nil {
		return nil, err
	}
	for v, top := range r.top {
		if top == none {
			return nil, &InvalidError{Fault: MissingVertex, Vertices: []int32{int32(v)},
				reason: fmt.Sprintf("vertex %s is in no bag", text.Quote(g.Name(int32(v))))}
		}
	}
	// Two subtrees meet exactly if one holds the top of the other.
	for u := range int32(g.Order()) {
		for _, v := range g.Neighbours(u) {
			if u < v && !holds(d.bags[r.top[u]], v) && !holds(d.bags[r.top[v]], u) {
				return nil, &InvalidError{Fault: MissingEdge, Vertices: []int32{u, v},
					reason: fmt.Sprintf("no bag holds both ends of the edge %s", text.QuoteEdge(g.Name(u), g.Name(v)))}
			}
		}
		if err := watch.tick(g.Degree(u)); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func notATree(a, b int32, format string) error {
	return &InvalidError{Fault: NotATree, Bags: []int32{a, b}, reason: fmt.Sprintf(format, a+1, b+1)}
}

func (r *rooted) hang(d *Decomposition) error {
	n := len(d.bags)
	if n == 0 {
		return nil
	}
	// Edge e is the arcs 2e and 2e+1, which are threaded into a list for each bag.
	first, next := slices.Repeat([]int32{none}, n), make([]int32, 2*len(d.edges))
	for arc := range next {
		from := d.edges[arc/2][arc%2]
		next[arc], first[from] = first[from], int32(arc)
	}
	root, entry := int32(n-1), slices.Repeat([]int32{none}, n)
	r.parent, r.downward = slices.Repeat([]int32{none}, n), append(make([]int32, 0, n), root)
	for i := 0; i < len(r.downward); i++ {
		b := r.downward[i]
		for arc := first[b]; arc != none; arc = next[arc] {
			if arc/2 == entry[b] {
				continue
			}
			c := d.edges[arc/2][1-arc%2]
			if c == root || entry[c] != none {
				return notATree(b, c, "the edge between bags %d and %d closes a cycle")
			}
			r.parent[c], entry[c], r.downward = b, arc/2, append(r.downward, c)
		}
	}
	if apart := int32(slices.Index(entry, none)); apart != root {
		return notATree(apart, root, "no path joins bags %d and %d")
	}
	return nil
}

func (r *rooted) findTops(watch *watcher, d *Decomposition, g *graph.Graph) error {
	r.top, r.introduced = slices.Repeat([]int32{none}, d.order), make([]int32, 0, d.order)
	for _, b := range r.downward {
		for _, v := range d.bags[b] {
			if r.top[v] == none {
				r.top[v], r.introduced = b, append(r.introduced, v)
			} else if gap := r.parent[b]; !holds(d.bags[gap], v) {
				return &InvalidError{Fault: Disconnected, Vertices: []int32{v}, Bags: []int32{r.top[v], b, gap},
					reason: fmt.Sprintf("vertex %s is in bags %d and %d, but not in bag %d between them",
						text.Quote(g.Name(v)), r.top[v]+1, b+1, gap+1)}
			}
		}
		if err := watch.tick(len(d.bags[b])); err != nil {
			return err
		}
	}
	return nil
}
