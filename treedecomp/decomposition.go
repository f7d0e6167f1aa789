// Package treedecomp builds, validates, reads and writes tree decompositions.
//
// A tree decomposition of a graph is a tree of bags of vertices. Every vertex
// is in some bag, so are both ends of every edge, and the bags that hold any one
// vertex are connected. Its width is one less than the size of its largest bag.
package treedecomp

import (
	"context"
	"fmt"
	"slices"

	"github.com/focount/focount/graph"
)

// Decomposition is a tree decomposition, with bags numbered from 0. It is
// immutable: the slices that its methods return must not be changed.
type Decomposition struct {
	order int // of the graph
	bags  [][]int32
	edges [][2]int32
}

// New returns the decomposition of g with the given bags, and edges between
// them. If they are not one, its error is an *InvalidError.
func New(ctx context.Context, g *graph.Graph, bags [][]int32, edges [][2]int32) (*Decomposition, error) {
	d := &Decomposition{order: g.Order(), edges: slices.Clone(edges)}
	for i, bag := range bags {
		bag = slices.Compact(slices.Sorted(slices.Values(bag)))
		if len(bag) > 0 && (bag[0] < 0 || int(bag[len(bag)-1]) >= d.order) {
			return nil, &InvalidError{Fault: WrongGraph, Bags: []int32{int32(i)},
				reason: fmt.Sprintf("bag %d holds a vertex that the graph does not have", i+1)}
		}
		d.bags = append(d.bags, bag)
	}
	for _, e := range edges {
		if min(e[0], e[1]) < 0 || int(max(e[0], e[1])) >= len(bags) {
			return nil, &InvalidError{Fault: NotATree, Bags: e[:],
				reason: fmt.Sprintf("an edge joins bags %d and %d, but there are %d bags", e[0]+1, e[1]+1, len(bags))}
		}
	}
	if err := d.Validate(ctx, g); err != nil {
		return nil, err
	}
	return d, nil
}

// Len returns the number of bags.
func (d *Decomposition) Len() int { return len(d.bags) }

// Bag returns the vertices of bag i in increasing order.
func (d *Decomposition) Bag(i int) []int32 { return d.bags[i] }

// Edges returns the edges of the tree, as pairs of bags.
func (d *Decomposition) Edges() [][2]int32 { return d.edges }

// Width returns the size of the largest bag less one, so -1 if the graph has no vertices.
func (d *Decomposition) Width() int {
	largest := 0
	for _, bag := range d.bags {
		largest = max(largest, len(bag))
	}
	return largest - 1
}

// EliminationOrder validates d, and returns an order in which the vertices of g
// can be eliminated so that each shares a bag with all its remaining neighbours.
func (d *Decomposition) EliminationOrder(ctx context.Context, g *graph.Graph) ([]int32, error) {
	r, err := d.root(ctx, g)
	if err != nil {
		return nil, err
	}
	slices.Reverse(r.introduced)
	return r.introduced, nil
}

// fromOrder returns the decomposition of an elimination order. A vertex whose
// bag lies inside a child's shares that bag, so a long chain of steps in a wide
// graph costs one bag and not one a step.
func fromOrder(ctx context.Context, g *graph.Graph, order []int32) (*Decomposition, error) {
	n := int32(len(order))
	step := make([]int32, n)
	for i, v := range order {
		step[v] = int32(i)
	}
	d := &Decomposition{order: g.Order()}
	var pending [][]int32 // of each bag, the steps that are still to come
	var extra []int32
	first, next := slices.Repeat([]int32{none}, int(n)), make([]int32, n) // the bags that wait for each step
	lastRoot, watch := int32(none), watcher{ctx: ctx}
	for i := range n {
		own := first[i]
		for b := own; b != none; b = next[b] {
			if len(pending[b]) > len(pending[own]) {
				own = b
			}
		}
		extra = append(extra[:0], i)
		for _, w := range g.Neighbours(order[i]) {
			if step[w] > i {
				extra = append(extra, step[w])
			}
		}
		for b := first[i]; b != none; b = next[b] {
			if b != own {
				extra = append(extra, pending[b]...)
			}
		}
		var inherited []int32
		if own != none {
			inherited = pending[own]
		}
		if err := watch.tick(len(extra)); err != nil {
			return nil, err
		}
		if extra = slices.DeleteFunc(extra, func(j int32) bool { return holds(inherited, j) }); len(extra) > 0 {
			slices.Sort(extra)
			bag := mergeSorted(inherited, slices.Compact(extra))
			own, d.bags, pending = int32(len(d.bags)), append(d.bags, bag), append(pending, bag)
			if err := watch.hold(len(bag)); err != nil {
				return nil, err
			}
		}
		for b := first[i]; b != none; b = next[b] {
			if b != own {
				d.edges = append(d.edges, [2]int32{b, own})
			}
		}
		if pending[own] = pending[own][1:]; len(pending[own]) > 0 {
			parent := pending[own][0]
			next[own], first[parent] = first[parent], own
			continue
		}
		if lastRoot != none {
			d.edges = append(d.edges, [2]int32{lastRoot, own})
		}
		lastRoot = own
	}
	return d, d.rename(&watch, order)
}

// rename turns the steps in the bags into vertices.
func (d *Decomposition) rename(watch *watcher, order []int32) error {
	for _, bag := range d.bags {
		for k, j := range bag {
			bag[k] = order[j]
		}
		slices.Sort(bag)
		if err := watch.tick(len(bag)); err != nil {
			return err
		}
	}
	return nil
}

func holds(sorted []int32, v int32) bool {
	_, found := slices.BinarySearch(sorted, v)
	return found
}

func mergeSorted(long, short []int32) []int32 {
	merged := make([]int32, 0, len(long)+len(short))
	for _, v := range short {
		at, _ := slices.BinarySearch(long, v)
		merged, long = append(append(merged, long[:at]...), v), long[at:]
	}
	return append(merged, long...)
}
