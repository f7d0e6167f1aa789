package graph

// Graph6 returns the graph in nauty's graph6 format, with no line end. The
// result takes about n²/12 bytes for n vertices.
func (g *Graph) Graph6() string {
	n := g.Order()
	var out []byte
	digits := 1
	switch {
	case n >= 63<<12:
		out, digits = append(out, 63, 63), 6
	case n >= 63:
		out, digits = append(out, 63), 3
	}
	for i := digits - 1; i >= 0; i-- {
		out = append(out, byte(n>>(6*i)&63))
	}
	start := len(out)
	out = append(out, make([]byte, (n*(n-1)/2+5)/6)...)
	for v := range n {
		for _, u := range g.Neighbours(int32(v)) {
			if int(u) < v {
				bit := v*(v-1)/2 + int(u)
				out[start+bit/6] |= 32 >> (bit % 6)
			}
		}
	}
	for i := range out {
		out[i] += 63
	}
	return string(out)
}
