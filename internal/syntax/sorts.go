package syntax

import (
	"strings"

	"github.com/focount/focount/internal/logic"
)

const sortHint = "the sorts are `vertex`, `edge`, `set vertex` and `set edge`"

// bit is a truth value that may not be known yet, in a union-find forest.
type bit struct {
	parent       *bit
	known, value bool
}

func (b *bit) root() *bit {
	for b.parent != nil {
		if b.parent.parent != nil {
			b.parent = b.parent.parent
		}
		b = b.parent
	}
	return b
}

func (b *bit) clashes(other *bit) bool {
	b, other = b.root(), other.root()
	return b.known && other.known && b.value != other.value
}

func (b *bit) join(other *bit) {
	switch b, other = b.root(), other.root(); {
	case b == other:
	case b.known:
		other.parent = b
	default:
		b.parent = other
	}
}

// sortVar is a sort under inference: whether it is about edges, and whether it is a set.
type sortVar struct{ edge, set *bit }

func knownBit(value bool) *bit { return &bit{known: true, value: value} }

func unknownSort() sortVar { return sortVar{new(bit), new(bit)} }

func knownSort(sort logic.Sort) sortVar {
	return sortVar{knownBit(sort.Element() == logic.Edge), knownBit(sort.IsSet())}
}

func (s sortVar) element() sortVar { return sortVar{s.edge, knownBit(false)} }

func (s sortVar) setOf() sortVar { return sortVar{s.edge, knownBit(true)} }

// unify makes two sorts one, and reports whether they can be.
func (s sortVar) unify(other sortVar) bool {
	if s.edge.clashes(other.edge) || s.set.clashes(other.set) {
		return false
	}
	s.edge.join(other.edge)
	s.set.join(other.set)
	return true
}

// resolved returns the sort, taking what nothing makes a set for an element.
func (s sortVar) resolved() logic.Sort {
	sort := logic.Vertex
	if s.edge.root().value {
		sort = logic.Edge
	}
	if s.set.root().value {
		return sort.Set()
	}
	return sort
}

func (s sortVar) describe() string {
	switch {
	case s.edge.root().known:
		return [...]string{"a vertex", "an edge", "a set of vertices", "a set of edges"}[s.resolved()]
	case s.set.root().value:
		return "a set"
	}
	return "a vertex or an edge"
}

// writtenSort returns the sort that a binder spells out.
func (s *source) writtenSort(b *binder) sortVar {
	written := strings.Join(b.sort, " ")
	var names []string
	for sort := logic.Vertex; sort <= logic.EdgeSet; sort++ {
		if written == sort.String() {
			return knownSort(sort)
		}
		names = append(names, sort.String())
	}
	s.fail(b.sortPlace, suggest(written, names, sortHint), "`%s` is not a sort", written)
	return sortVar{}
}
