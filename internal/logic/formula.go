// Package logic is the expanded form of a query, which is all that an engine
// sees: no definitions, families, parameters or names remain.
package logic

import (
	"slices"

	"github.com/focount/focount/graph"
)

// Sort is what a variable ranges over.
type Sort uint8

// The sorts. The low bit tells edges from vertices, the high bit sets from elements.
const (
	Vertex Sort = iota
	Edge
	VertexSet
	EdgeSet
)

// IsSet reports whether s is a sort of sets.
func (s Sort) IsSet() bool { return s >= VertexSet }

// Element returns the sort of a set's members, or s itself for an element sort.
func (s Sort) Element() Sort { return s & 1 }

// Set returns the sort of the sets of s's elements.
func (s Sort) Set() Sort { return s | VertexSet }

// String returns the sort as the language spells it.
func (s Sort) String() string { return [...]string{"vertex", "edge", "set vertex", "set edge"}[s] }

// Var is a variable: a number and a sort.
type Var int32

// NewVar returns the variable with the given number and sort.
func NewVar(number int, sort Sort) Var { return Var(number<<2 | int(sort)) }

// Sort returns the sort of v.
func (v Var) Sort() Sort { return Sort(v & 3) }

// Number returns the number of v.
func (v Var) Number() int { return int(v >> 2) }

// Op is the kind of a formula. It decides which other fields mean something.
type Op uint8

// The kinds of formula.
const (
	False  Op = iota
	True      //
	Equal     // A = B, on elements of one sort
	Adj       // adj(A, B)
	Inc       // inc(A, B): edge A has the end B
	Ind       // IND(A, B, C); absent from the normal form
	In        // element A is in set B
	Label     // element A has label number N
	Within    // dist(A, B) <= N; in the normal form N is at least 2
	Not       // of Kids[0]
	And       // of Kids
	Or        // of Kids
	Iff       // of Kids[0] and Kids[1]
	Exists    // at least N values of A satisfy Kids[0]; N >= 1, and N = 1 for a set
)

// Formula is an immutable node of a formula. Nodes are shared, so a pass over
// a formula should remember the ones it has seen. Binders may shadow.
type Formula struct {
	Op      Op
	A, B, C Var
	N       int
	Kids    []*Formula
	Free    []Var // the free variables, in increasing order
	ID      int   // tells the nodes of one Builder apart

	hash   uint64 // of the structure alone, so equal in every Builder and run
	height int
	owner  *owner
}

// Height returns the depth to which quantifiers nest in f.
func (f *Formula) Height() int { return f.height }

// HasFree reports whether v is free in f.
func (f *Formula) HasFree(v Var) bool {
	_, found := slices.BinarySearch(f.Free, v)
	return found
}

// Args returns the variables of an atom, and nothing for any other formula.
func (f *Formula) Args() []Var { return []Var{f.A, f.B, f.C}[:f.Op.arity()] }

func (op Op) arity() int {
	switch op {
	case Label:
		return 1
	case Equal, Adj, Inc, In, Within:
		return 2
	case Ind:
		return 3
	}
	return 0
}

// Query is a formula with the variables whose values are counted.
type Query struct {
	// Head[i] has the number i, and no quantifier binds it.
	Head []Var
	// Unordered marks a {} head: element variables of one sort, whose solutions
	// are the sets of distinct elements of which some ordering satisfies Body.
	Unordered bool
	Body      *Formula
	// Labels declares the labels, by number.
	Labels []LabelDecl
}

// LabelDecl declares a unary predicate.
type LabelDecl struct {
	Name string
	Sort Sort
}

// Structure is what a query is asked of.
type Structure struct {
	Graph *graph.Graph
	// Labels[i][a] tells whether element a has label number i.
	Labels [][]bool
}

// Assignment holds, for each head variable in turn, its one element or the
// members of its set in increasing order.
type Assignment [][]int32
