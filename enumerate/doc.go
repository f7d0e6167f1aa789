// Package enumerate visits the induced matchings of a graph one by one. It
// shares nothing but the graph with the counting engines, so it is an
// independent witness for their results.
//
// The search is Algorithm 1 of Kurita, Wasa, Uno and Arimura, "Efficient
// Enumeration of Induced Matchings in a Graph without Cycles with Length
// Four". It keeps a matching and the residual graph of the edges that could
// still join it, and takes a pivot v of largest degree there. Solutions that
// avoid v lie in the residual graph without v. For those that hold an edge vu,
// the neighbours of v go too, once for all u, and then the sector of u: the
// edges at its other neighbours. Without 4-cycles no edge lies in more than
// two sectors, which makes the amortised time of a solution constant. Set-up
// and memory are O(n + m), and the result is right on every graph.
//
// Nearly all solutions come from tiny residual graphs. One of at most 64 edges
// is turned into a machine word of candidates and a word of compatible edges
// for each, after which a solution costs one AND. The conversion is linear in
// the edges, and every edge is a solution, so the time bound stands.
// A residual graph too dense to be free of 4-cycles is finished on its
// adjacency matrix instead.
//
// Undoing a deletion restores the state bit for bit. The search tree is
// therefore the same whichever subtrees are skipped, and threads and shards
// can divide it by each walking its top and numbering what hangs below.
package enumerate
