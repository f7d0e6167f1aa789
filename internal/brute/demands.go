package brute

import (
	"slices"

	"github.com/focount/focount/internal/logic"
)

// Trying a conjunct as soon as its variables have values changes no answer,
// and saves most of the loops in formulas like "exists x, y, z . A(x) & ...".

// maxOpened bounds how many connectives are looked into for conjuncts.
const maxOpened = 1 << 10

// demand asks that a formula has a value.
type demand struct {
	*node
	value bool
}

func (e *evaluator) meets(demands []demand) bool {
	for _, d := range demands {
		if e.holds(d.node) != d.value {
			return false
		}
	}
	return true
}

// conjuncts returns demands that are all met exactly if n is true.
func conjuncts(n *node) (list []demand) {
	opened := 0
	var add func(n *node, value bool)
	add = func(n *node, value bool) {
		splits := n.Op == logic.Not || n.Op == logic.And && value || n.Op == logic.Or && !value
		if !splits || opened == maxOpened {
			list = append(list, demand{n, value})
			return
		}
		opened++
		for _, kid := range n.kids {
			add(kid, value != (n.Op == logic.Not))
		}
	}
	add(n, true)
	return list
}

// innerDemands returns the conjuncts under a run of quantifiers that use none of its variables.
func innerDemands(quantifier *node) []demand {
	demands := slices.Clone(quantifier.early)
	if body := quantifier.kids[0]; body.Op != logic.Exists {
		demands = conjuncts(body)
	}
	return slices.DeleteFunc(demands, func(d demand) bool { return d.HasFree(quantifier.A) })
}

// satisfied reports whether the head's current values are a solution.
func (e *evaluator) satisfied() bool {
	if !e.query.Unordered {
		return e.holds(e.body)
	}
	if e.stages == nil {
		e.stages = stages(e.body, len(e.query.Head))
	}
	return e.someOrdering(0)
}

// stages groups the conjuncts of a query's body by how many head variables they need.
func stages(body *node, headLength int) [][]demand {
	groups := make([][]demand, headLength+1)
	for _, d := range conjuncts(body) {
		placed := 0
		if len(d.Free) > 0 {
			placed = d.Free[len(d.Free)-1].Number() + 1
		}
		groups[placed] = append(groups[placed], d)
	}
	return groups
}

// someOrdering tries every ordering of the head's values after the first few.
func (e *evaluator) someOrdering(placed int) bool {
	if !e.meets(e.stages[placed]) {
		return false
	}
	head := e.query.Head
	found := placed == len(head)
	for i := placed; i < len(head) && !found && e.running(1); i++ {
		here, there := &e.element[head[placed]], &e.element[head[i]]
		*here, *there = *there, *here
		found = e.someOrdering(placed + 1)
		*here, *there = *there, *here
	}
	return found
}
