package parse

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/focount/focount/internal/text"
)

// readAdjacencyList reads rows of a vertex, perhaps a colon, and its neighbours.
func (f *File) readAdjacencyList() error {
	if f.hasColons() {
		return f.readColonLists()
	}
	t := f.newTable()
	for t.next() {
		if t.fields[0] == "" {
			return t.errorf("the row has no vertex in its first column")
		}
		if f.g.Order == 0 && hasEndColumns(t.row) {
			continue
		}
		if line, _, _ := strings.Cut(t.start.rest, "\n"); strings.Contains(line, " {") {
			return t.errorf("an adjacency list holds only names; NetworkX's multi-line lists are not supported")
		}
		f.joinAll(t.fields[0], t.fields[1:])
	}
	f.sortIfNumbers()
	return t.err
}

func (f *File) joinAll(head string, neighbours []string) {
	u := f.vertex(head)
	for _, name := range neighbours {
		if name != "" {
			f.join(u, f.vertex(name))
		}
	}
}

// cutHead splits "a: b c" or "a : b c". A colon inside a name has no space after it.
func cutHead(line string) (head, rest string, found bool) {
	head, rest = cutField(line)
	if end := groupEnd(line); end > 0 {
		head, rest = unquote(line[:end]), strings.TrimSpace(line[end:])
	} else if name, found := strings.CutSuffix(head, ":"); found {
		return name, rest, name != ""
	}
	mark, rest := cutField(rest)
	return head, rest, mark == ":"
}

// hasColons reports whether the first lines all have the form "a: b c".
func (f *File) hasColons() bool {
	defer f.goBack(f.cursor)
	for seen := range sampleRows {
		line, ok := f.nextLine("#%")
		if !ok {
			return seen > 0
		}
		if _, _, found := cutHead(line); !found {
			return false
		}
	}
	return true
}

func (f *File) readColonLists() error {
	t := &table{File: f}
	for {
		line, ok := f.nextLine("#%")
		if !ok {
			f.sortIfNumbers()
			return nil
		}
		head, list, found := cutHead(line)
		if !found {
			return f.errorf("expected a vertex and a colon, as on the other lines, not %.40q", line)
		}
		list, _, _ = strings.Cut(" "+list, " # ")
		list = strings.Trim(list, " \t;,[]{}")
		t.start, t.fields, t.delimiter = cursor{line: f.line - 1}, t.fields[:0], ' '
		if strings.Contains(outline(list[:min(len(list), 4096)]), ",") {
			t.delimiter, t.terminator = ',', "," // with a terminator, a quote cannot go on to the next line
			t.splitCells(list)
		} else {
			t.splitWords(list)
		}
		if t.err != nil {
			return t.err
		}
		f.joinAll(head, t.fields)
	}
}

// isAdjacencyList reports whether the table cannot be an edge list, having a row
// of one name, and has exactly one row for each name in it.
func (f *File) isAdjacencyList() bool {
	defer f.goBack(f.cursor)
	t := f.newTable()
	start, narrowest, widest := f.cursor, 2, 0
	heads := map[string]bool{}
	return t.all(start, func(r row) bool {
		fresh := !heads[r.fields[0]]
		heads[r.fields[0]] = true
		narrowest, widest = min(narrowest, len(r.fields)), max(widest, len(r.fields))
		return fresh && (widest > 2 || len(heads) < sampleRows) // a long path is not worth a table of heads
	}) && narrowest == 1 && widest > 2 && t.all(start, func(r row) bool {
		return !slices.ContainsFunc(r.fields, func(name string) bool { return !heads[name] })
	})
}

// hasMatrixNames reports whether the first row, after an empty corner, has the
// names that start the other rows.
func hasMatrixNames(rows []row) bool {
	if len(rows) < 3 || rows[0].fields[0] != "" || len(rows) != min(len(rows[0].fields), sampleRows) {
		return false
	}
	if slices.Contains([]string{" 0 1", " 0 1 2"}, rows[0].String()) {
		return false // what pandas puts above a short table of edges
	}
	for i, r := range rows[1:] {
		if r.fields[0] != rows[0].fields[i+1] {
			return false
		}
	}
	return true
}

// readMatrix reads a square table in which every cell that is neither empty nor
// zero is an edge. It may have names above it, before it, or both.
func (f *File) readMatrix() error {
	t := f.newTable()
	rows := t.sample()
	if len(rows) == 0 || t.err != nil {
		return cmp.Or(t.err, io.EOF)
	}
	height, width := 0, 0
	t.all(f.cursor, func(r row) bool {
		height, width = height+1, max(width, len(cells(r, len(rows))))
		return true
	})
	if t.err != nil || !f.running() {
		return t.err
	}
	top := rows[0]
	above := height == width+1 || hasMatrixNames(rows) || !isNumber(top.fields[len(top.fields)-1]) ||
		len(rows) > 1 && len(top.fields) == height-1 && len(rows[1].fields) == height && top.fields[0] == rows[1].fields[0]
	var columns []string
	if above {
		t.next()
		height--
		columns = top.fields[max(len(top.fields)-height, 0):]
	}
	if width != height && width != height+1 || above && len(columns) != height {
		return text.Errorf(top.line(), "an adjacency matrix is square, but this has %d rows and %d columns", height, width)
	}
	if err := f.declare(int64(height)); err != nil {
		return err
	}
	return t.readMatrixRows(columns, width > height)
}

// cells splits a row such as 0110 into its digits.
func cells(r row, rows int) []string {
	if len(r.fields) == 1 && rows > 1 && strings.Trim(r.fields[0], "01") == "" {
		return strings.Split(r.fields[0], "")
	}
	return r.fields
}

func (t *table) readMatrixRows(columns []string, named bool) error {
	names := slices.Clone(columns)
	for u := int32(0); t.next(); u++ {
		values := cells(t.row, t.g.Order)
		if named {
			if columns == nil {
				names = append(names, values[0])
			} else if values[0] != columns[u] {
				return t.errorf("row %.40q stands where the columns have %.40q", values[0], columns[u])
			}
			values = values[1:]
		}
		if len(values) < t.g.Order && t.delimiter == ' ' {
			return t.errorf("the row has %d entries, not %d", len(values), t.g.Order)
		}
		for v, value := range values {
			if value != "" && !isNumber(value) {
				return t.errorf("the entry %.40q is not a number", value)
			}
			if !isZero(value) {
				t.join(u, int32(v))
			}
		}
	}
	if names != nil {
		t.useLabels(names)
	}
	return t.err
}
