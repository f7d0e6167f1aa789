package treedecomp

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/text"
)

// SyntaxError says where and why a file is not in the PACE .td format.
type SyntaxError struct {
	File   string
	Line   int
	Reason string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Reason) }

// numbering returns the number that stands for each vertex in a .td file, and
// whether those are the vertices' names. They are if the names are 1 to n in some order.
func numbering(g *graph.Graph) (numbers []int32, named bool) {
	numbers, named = make([]int32, g.Order()), true
	for i := 0; i < len(numbers) && named; i++ {
		var v int32
		if v, named = g.Vertex(strconv.Itoa(i + 1)); named {
			numbers[v] = int32(i + 1)
		}
	}
	for v := 0; v < len(numbers) && !named; v++ {
		numbers[v] = int32(v + 1)
	}
	return numbers, named
}

// Write writes d, a decomposition of g, in the PACE .td format. Unless the vertices
// are named 1 to n, it numbers them in g's order and lists their names in comments.
func (d *Decomposition) Write(w io.Writer, g *graph.Graph) error {
	if d.order != g.Order() {
		return d.Validate(context.Background(), g)
	}
	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriter(w)
	numbers, named := numbering(g)
	_, _ = fmt.Fprintf(out, "s td %d %d %d\n", len(d.bags), d.Width()+1, d.order)
	for v := 0; v < d.order && !named; v++ {
		_, _ = fmt.Fprintf(out, "c vertex %d is %s\n", v+1, text.Quote(g.Name(int32(v))))
	}
	var line []byte
	for i, bag := range d.bags {
		line = strconv.AppendInt(append(line[:0], "b "...), int64(i+1), 10)
		for _, v := range bag {
			line = strconv.AppendInt(append(line, ' '), int64(numbers[v]), 10)
		}
		if _, err := out.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	for _, e := range d.edges {
		line = append(strconv.AppendInt(line[:0], int64(e[0]+1), 10), ' ')
		_, _ = out.Write(append(strconv.AppendInt(line, int64(e[1]+1), 10), '\n'))
	}
	return out.Flush()
}

// Read reads a decomposition of g in the PACE .td format, with vertices numbered
// as Write numbers them, and validates it. A malformed file gives a *SyntaxError,
// and one that is well formed but no decomposition of g an *InvalidError.
// Messages call the file name.
func Read(ctx context.Context, r io.Reader, name string, g *graph.Graph) (*Decomposition, error) {
	p, watch := parser{file: name}, watcher{ctx: ctx}
	lines := bufio.NewScanner(text.NewReader(r))
	lines.Buffer(nil, math.MaxInt32)
	for lines.Scan() {
		p.line++
		if err := cmp.Or(p.parseLine(lines.Bytes()), watch.tick(len(lines.Bytes())/4)); err != nil {
			return nil, err
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	d, err := p.finish()
	if err != nil {
		return nil, err
	}
	if d.order == g.Order() {
		vertex := make([]int32, d.order+1)
		numbers, _ := numbering(g)
		for v, number := range numbers {
			vertex[number] = int32(v)
		}
		if err := d.rename(&watch, vertex); err != nil {
			return nil, err
		}
	}
	if err := d.Validate(ctx, g); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return d, nil
}

// parser is as strict as the PACE challenge's own validator. It allocates by
// what it has read, never by what the header promises.
type parser struct {
	file                    string
	line, headerLine        int
	bagCount, largest, size int32 // from the header
	bags                    []parsedBag
	edges                   [][2]int32
	fields                  [][]byte
}

type parsedBag struct {
	line    int
	index   int32
	members []int32
}

func (p *parser) fail(line int, format string, args ...any) error {
	return &SyntaxError{p.file, max(line, 1), fmt.Sprintf(format, args...)}
}

func (p *parser) number(field []byte, what string, least, most int32) (int32, error) {
	value, err := strconv.ParseInt(string(field), 10, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, p.fail(p.line, "expected a number for the %s, found %.20q", what, field)
	}
	if value < int64(least) || value > int64(most) {
		return 0, p.fail(p.line, "%s %.20s is not between %d and %d", what, field, least, most)
	}
	return int32(value), nil
}

func (p *parser) parseLine(line []byte) error {
	p.fields = slices.AppendSeq(p.fields[:0], bytes.FieldsSeq(line))
	if len(p.fields) == 0 {
		return p.fail(p.line, "the .td format allows no empty line; remove it")
	}
	switch kind := p.fields[0]; {
	case kind[0]|0x20 == 'c':
		return nil
	case bytes.EqualFold(kind, []byte("s")):
		return p.parseHeader(p.fields[1:])
	case p.headerLine == 0:
		return p.fail(p.line, `expected the header "s td BAGS LARGEST VERTICES" first`)
	case bytes.EqualFold(kind, []byte("b")):
		return p.parseBag(p.fields[1:])
	}
	return p.parseEdge(p.fields)
}

func (p *parser) parseHeader(fields [][]byte) (err error) {
	if p.headerLine != 0 {
		return p.fail(p.line, "a second header; the first is on line %d", p.headerLine)
	}
	if len(fields) != 4 || !bytes.EqualFold(fields[0], []byte("td")) {
		return p.fail(p.line, `the header must be "s td BAGS LARGEST VERTICES"`)
	}
	p.headerLine = p.line
	if p.bagCount, err = p.number(fields[1], "bag count", 0, math.MaxInt32); err != nil {
		return err
	}
	if p.largest, err = p.number(fields[2], "bag size", 0, math.MaxInt32); err != nil {
		return err
	}
	p.size, err = p.number(fields[3], "vertex count", 0, math.MaxInt32)
	return err
}

func (p *parser) parseBag(fields [][]byte) error {
	if len(fields) == 0 {
		return p.fail(p.line, `a bag needs its number: "b BAG VERTEX..."`)
	}
	if len(p.edges) > 0 {
		return p.fail(p.line, "a bag after the first edge; all bags must come first")
	}
	index, err := p.number(fields[0], "bag", 1, p.bagCount)
	if err != nil {
		return err
	}
	members := make([]int32, len(fields)-1)
	for i, field := range fields[1:] {
		if members[i], err = p.number(field, "vertex", 1, p.size); err != nil {
			return err
		}
	}
	slices.Sort(members)
	for i := 1; i < len(members); i++ {
		if members[i] == members[i-1] {
			return p.fail(p.line, "bag %d lists vertex %d twice", index, members[i])
		}
	}
	p.bags = append(p.bags, parsedBag{p.line, index - 1, members})
	return nil
}

func (p *parser) parseEdge(fields [][]byte) error {
	if len(fields) != 2 {
		return p.fail(p.line, `expected a bag, "b BAG VERTEX...", or an edge, "BAG BAG"`)
	}
	var edge [2]int32
	for i, field := range fields {
		bag, err := p.number(field, "bag", 1, p.bagCount)
		if err != nil {
			return err
		}
		edge[i] = bag - 1
	}
	p.edges = append(p.edges, edge)
	return nil
}

// finish checks the file against its header. The bags still hold the file's numbers.
func (p *parser) finish() (*Decomposition, error) {
	if p.headerLine == 0 {
		return nil, p.fail(p.line, `the file has no header "s td BAGS LARGEST VERTICES"`)
	}
	if len(p.bags) < int(p.bagCount) {
		return nil, p.fail(p.headerLine, "the header promises %d bags, but the file has %d", p.bagCount, len(p.bags))
	}
	d := &Decomposition{order: int(p.size), bags: make([][]int32, p.bagCount), edges: p.edges}
	for _, bag := range p.bags {
		if d.bags[bag.index] != nil {
			return nil, p.fail(bag.line, "bag %d is given twice", bag.index+1)
		}
		d.bags[bag.index] = bag.members
	}
	if largest := d.Width() + 1; largest != int(p.largest) {
		return nil, p.fail(p.headerLine, "the header says that the largest bag has %d vertices, but it has %d", p.largest, largest)
	}
	return d, nil
}
