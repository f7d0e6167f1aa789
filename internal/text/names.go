package text

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// punctuation is what listings put around and between names, other than spaces.
const punctuation = `-"'\#,;:|(){}[]`

// Quote returns a vertex name as a listing spells it: bare if it can be, and in
// double quotes with Go's escapes if it is empty or holds a space, a character
// that does not print, or one of -"'\#,;:|(){}[].
func Quote(name string) string {
	special := func(r rune) bool {
		return r == ' ' || r == utf8.RuneError || !unicode.IsPrint(r) || strings.ContainsRune(punctuation, r)
	}
	if name == "" || strings.ContainsFunc(name, special) {
		return strconv.Quote(name)
	}
	return name
}

// QuoteEdge returns the edge between two named vertices as a listing spells it.
func QuoteEdge(u, v string) string { return Quote(u) + "-" + Quote(v) }

// Item is a vertex or an edge in a listing.
type Item struct {
	U, V   string // V is set for an edge
	IsEdge bool
}

// String returns the item as a listing spells it.
func (item Item) String() string {
	if item.IsEdge {
		return QuoteEdge(item.U, item.V)
	}
	return Quote(item.U)
}

// AppendItems splits a line into the vertices and edges that Quote and QuoteEdge
// wrote, and appends them to items. Spaces, commas, semicolons, bars and
// brackets separate items.
func AppendItems(items []Item, line string) ([]Item, error) {
	for {
		if line = strings.TrimLeftFunc(line, separates); line == "" {
			return items, nil
		}
		var item Item
		var err error
		if item.U, line, err = CutName(line); err != nil {
			return items, err
		}
		if line, item.IsEdge = strings.CutPrefix(line, "-"); item.IsEdge {
			if item.V, line, err = CutName(line); err != nil {
				return items, err
			}
		}
		if next, _ := utf8.DecodeRuneInString(line); line != "" && !separates(next) {
			return items, fmt.Errorf("unexpected %q after %.60s: put a name that holds a hyphen or a quote in double quotes", next, item)
		}
		items = append(items, item)
	}
}

func separates(r rune) bool {
	return unicode.IsSpace(r) || r < utf8.RuneSelf && strings.IndexByte(",;|(){}[]", byte(r)) >= 0
}

// CutName reads one bare or quoted name from the start of s.
func CutName(s string) (name, rest string, err error) {
	if strings.HasPrefix(s, `"`) {
		quoted, err := strconv.QuotedPrefix(s)
		if err != nil {
			return "", s, fmt.Errorf("the quoted name at %.40q is not closed, or has a bad escape", s)
		}
		name, err = strconv.Unquote(quoted)
		return name, s[len(quoted):], err
	}
	end := strings.IndexFunc(s, func(r rune) bool { return r == '-' || r == '"' || separates(r) })
	if end < 0 {
		end = len(s)
	}
	if end == 0 {
		return "", s, errors.New("a hyphen needs a vertex on each side, as in 1-2")
	}
	return s[:end], s[end:], nil
}
