// Package local counts the solutions of any first-order query, in about linear
// time on sparse graphs. It has two methods, and picks one for the query and for
// each subformula with one free variable by running both on a sample.
//
// The search is nested loops. Each variable is drawn from a guard, such as the
// neighbours of an earlier one, if the formula implies one, and otherwise from
// all elements. For a {} head it counts the first satisfying ordering of each
// set. It is right for every formula, and best for connected patterns on graphs
// of small degree.
//
// The algebra writes the indicator of a formula as a polynomial: "and" is a
// product, "not a" is 1 - a, and an edge is a pair of adjacent vertices. The
// atoms are columns, which give each vertex a number, and links, which are 0
// unless their arguments are near each other. Summed over its variables, a
// monomial is a product of connected terms, so far-apart elements never meet. A
// quantifier compares such a sum with a bound. That test is the test with its
// links cut, which depends on columns alone and is resolved by grouping vertices
// by value, plus a correction that is again a link.
//
// A connected term is summed by binding one variable at a time. Fixing all the
// arguments of a link but one leaves a row: a short vector, plus a few long ones
// that stem from hubs and are shared with other rows. The sum is linear in each
// row, so the short vectors are looped over, and what is left depends on hubs
// alone and is cached. A hub's neighbours are thus visited a few times each, not
// in pairs. The exception is a test that ties three or more variables together
// through a hub.
//
// A search visits one of the solutions that a symmetry of the pattern relates,
// and a large graph with scattered numbers is renumbered first.
//
// Where the polynomial would be too large, the search runs however long it takes.
package local
