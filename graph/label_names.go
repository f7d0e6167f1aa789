package graph

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/focount/focount/internal/text"
)

// words splits a line of a label file, and leaves quotes in place. A cell of a
// spreadsheet stays whole if it is the name of a vertex, spaces and all.
func (r *labelReader) words(line string) []string {
	var words []string
	cells := splitOutsideQuotes(line, ",;\t")
	for _, cell := range cells {
		if len(cells) > 1 && r.isVertex(cell) {
			words = append(words, cell)
			continue
		}
		for _, word := range splitOutsideQuotes(cell, " ") {
			if word[0] == '#' && !r.isVertex(word) && !r.isEdge(word) {
				return words
			}
			words = append(words, word)
		}
	}
	return words
}

// splitOutsideQuotes returns the trimmed pieces that are not empty.
func splitOutsideQuotes(s, separators string) []string {
	return slices.DeleteFunc(cellsOutsideQuotes(s, separators), func(piece string) bool { return piece == "" })
}

func cellsOutsideQuotes(s, separators string) []string {
	var pieces []string
	start, quoted := 0, false
	for i := 0; i <= len(s); i++ {
		switch {
		case i == len(s) || !quoted && strings.IndexByte(separators, s[i]) >= 0:
			pieces = append(pieces, strings.TrimSpace(s[start:i]))
			start = i + 1
		case s[i] == '"':
			quoted = !quoted
		case s[i] == '\\' && quoted && i+1 < len(s):
			i++
		}
	}
	return pieces
}

// unquoted takes the quotes of a listing, or else those of CSV, off a word.
func unquoted(word string) string {
	if len(word) < 2 || word[0] != '"' || word[len(word)-1] != '"' {
		return word
	}
	if name, err := strconv.Unquote(word); err == nil {
		return name
	}
	return strings.ReplaceAll(word[1:len(word)-1], `""`, `"`)
}

func (r *labelReader) isVertex(word string) bool {
	_, found := r.g.Vertex(unquoted(word))
	return found
}

func (r *labelReader) isEdge(word string) bool { return len(r.readings(word)) > 0 }

func (r *labelReader) vertex(word string) (int32, error) {
	v, found := r.g.Vertex(unquoted(word))
	switch {
	case found:
		return v, nil
	case r.isEdge(word):
		return 0, fmt.Errorf("%.60s is a pair of vertices, but the label is declared on single ones", word)
	}
	return 0, fmt.Errorf("the graph has no vertex %.60q", unquoted(word))
}

func (r *labelReader) spellEdge(u, v string) string { return text.QuoteEdge(unquoted(u), unquoted(v)) }

// readings returns every way to split a word at a hyphen into two vertices.
func (r *labelReader) readings(word string) (pairs [][2]int32) {
	const mostHyphens = 100
	for i, tried := 0, 0; i < len(word) && tried < mostHyphens; i++ {
		if word[i] == '-' {
			tried++
			u, hasLeft := r.g.Vertex(unquoted(word[:i]))
			v, hasRight := r.g.Vertex(unquoted(word[i+1:]))
			if hasLeft && hasRight {
				pairs = append(pairs, [2]int32{u, v})
			}
		}
	}
	return pairs
}

func (r *labelReader) edge(word string) (int32, error) {
	pairs := r.readings(word)
	if len(pairs) == 0 {
		pairs = r.readings(unquoted(word)) // a spreadsheet may quote the whole cell
	}
	switch {
	case len(pairs) > 1:
		return 0, fmt.Errorf("%.60s splits into two names in more than one way; put each name in quotes", word)
	case len(pairs) == 0 && r.isVertex(word):
		return 0, fmt.Errorf("%.60s is a vertex, but the label is declared on edges, which are written as a-b", word)
	case len(pairs) == 0:
		return 0, fmt.Errorf("%.60s is not two vertices of the graph with a hyphen between them", word)
	}
	e, found := r.g.Edge(pairs[0][0], pairs[0][1])
	if !found {
		return 0, fmt.Errorf("the graph has no edge %.60s", word)
	}
	return e, nil
}
