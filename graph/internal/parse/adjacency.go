package parse

import (
	"slices"
	"strings"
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
		if strings.Contains(t.String(), "{}") || strings.Contains(t.String(), "{'") {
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

// cutHead splits "a: b c", "a : b c" or "1:2,3". Any other colon is part of a name.
func cutHead(line string) (head, rest string, found bool) {
	if head, rest, found = strings.Cut(line, ":"); found && isNatural(head) && !strings.Contains(rest, ":") {
		return head, rest, true
	}
	head, rest = cutField(line)
	if end := groupEnd(line); end > 0 {
		head, rest = unquote(line[:end]), strings.TrimSpace(line[end:])
	} else if name, found := strings.CutSuffix(head, ":"); found {
		return name, rest, name != "" && !strings.ContainsAny(name, `,;|{"`) && !strings.Contains(rest, ": ")
	}
	mark, rest := cutField(rest)
	return head, rest, mark == ":"
}

// hasColons reports whether most of the first lines have the form "a: b c".
func (f *File) hasColons() bool {
	defer f.goBack(f.cursor)
	lead := 0
	for range sampleRows {
		line, ok := f.nextLine("#%")
		if !ok {
			break
		}
		if _, _, found := cutHead(line); found {
			lead += 2
		}
		lead--
	}
	return lead > 0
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
