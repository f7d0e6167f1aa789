package graph

func gridEdges(rows, columns int, join func(u, v int)) {
	for v := range rows * columns {
		if (v+1)%columns != 0 {
			join(v, v+1)
		}
		if v >= columns {
			join(v-columns, v)
		}
	}
}

func kingEdges(rows, columns int, join func(u, v int)) {
	gridEdges(rows, columns, join)
	for v := range (rows - 1) * columns {
		if (v+1)%columns != 0 {
			join(v, v+columns+1)
			join(v+1, v+columns)
		}
	}
}

func torusEdges(rows, columns int, join func(u, v int)) {
	for row := range rows {
		ring(row*columns, columns, 1, join)
	}
	ring(0, rows*columns, columns, join)
}

// ring joins each of n vertices from first on to the one step places round.
func ring(first, n, step int, join func(u, v int)) {
	for i := range n {
		join(first+i, first+(i+step)%n)
	}
}

func completeEdges(n, _ int, join func(u, v int)) {
	for v := range n {
		for u := range v {
			join(u, v)
		}
	}
}

func bipartiteEdges(left, right int, join func(u, v int)) {
	for u := range left {
		for v := range right {
			join(u, left+v)
		}
	}
}

func hypercubeEdges(dimension, _ int, join func(u, v int)) {
	for v := range 1 << dimension {
		for bit := range dimension {
			if v>>bit&1 == 0 {
				join(v, v|1<<bit)
			}
		}
	}
}

func starEdges(n, _ int, join func(u, v int)) { bipartiteEdges(1, n-1, join) }

func wheelEdges(n, _ int, join func(u, v int)) {
	starEdges(n, 0, join)
	ring(1, n-1, 1, join)
}

func friendshipEdges(triangles, _ int, join func(u, v int)) {
	starEdges(2*triangles+1, 0, join)
	for i := range triangles {
		join(2*i+1, 2*i+2)
	}
}

func petersenEdges(_, _ int, join func(u, v int)) {
	ring(0, 5, 1, join)
	ring(5, 5, 2, join)
	for v := range 5 {
		join(v, v+5)
	}
}

// buckyballEdges joins five rings, from the pentagon at one pole to that at the
// other, and adds the spokes between them.
func buckyballEdges(_, _ int, join func(u, v int)) {
	const northPole, north, equator, south, southPole = 0, 5, 20, 40, 55
	ring(northPole, 5, 1, join)
	ring(north, 15, 1, join)
	ring(equator, 20, 1, join)
	ring(south, 15, 1, join)
	ring(southPole, 5, 1, join)
	for i := range 5 {
		join(northPole+i, north+3*i)
		join(north+3*i+1, equator+4*i+1)
		join(north+3*i+2, equator+(4*i+4)%20)
		join(equator+4*i+2, south+3*i)
		join(equator+4*i+3, south+3*i+2)
		join(south+3*i+1, southPole+i)
	}
}
