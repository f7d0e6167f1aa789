package graph

// Limits bounds a graph that is read or generated. A field left at zero takes
// its default. A declared size is refused before its memory is allocated.
type Limits struct {
	Vertices int   // by default 200 million; never more than 2³¹-3
	Edges    int   // as listed, with repeats; by default, and at most, 1,000 million
	Memory   int64 // bytes for the text and the graph together; by default 8 GiB
}
