package graph_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/focount/focount/graph"
	"github.com/focount/focount/internal/text"
)

// readLabels lists what has the vertex label Red and then the edge label Heavy, on a path.
func readLabels(t testing.TB, content string) (string, error) {
	names := []string{"a", "b", "New York", "x-y", "#tag", `6"`, "Red:1", "Zoë"}
	var edges [][2]int32
	for v := range int32(len(names) - 1) {
		edges = append(edges, [2]int32{v, v + 1})
	}
	g, err := graph.NewNamed(names, edges)
	require.NoError(t, err)
	members, err := graph.ReadLabels(t.Context(), strings.NewReader(content), "l.txt", g, []graph.Label{{Name: "Red"}, {Name: "Heavy", OnEdges: true}})
	if err != nil {
		return "", err
	}
	var items []string
	for v, name := range names {
		if members[0][v] {
			items = append(items, text.Quote(name))
		}
	}
	for e, ends := range edges {
		if members[1][e] {
			items = append(items, text.QuoteEdge(names[ends[0]], names[ends[1]]))
		}
	}
	return strings.Join(items, " "), nil
}

func TestLabels(t *testing.T) {
	for content, want := range map[string]string{
		"Red a b\nHeavy a-b":                              "a b a-b",
		"# colours\nRed: a # first\n\nRed: b\nHeavy: b-a": "a b a-b",
		"red = a, b\nHEAVY\n":                             "a b",
		"Red:\nHeavy:":                                    "",
		"Red:a\nHeavy a b":                                "a a-b",
		`Red "New York" x-y "6\""` + "\nHeavy:":           `"New York" "x-y" "6\""`,
		"Red:\n" + `Heavy b-"New York" "x-y"-"#tag"`:      `b-"New York" "x-y"-"#tag"`,
		"Red:\nHeavy #tag-x-y":                            `"x-y"-"#tag"`,
		"#tag,Red\nRed:1,Red\nb,\nHeavy:":                 `"#tag" "Red:1"`,
		"New York,Red\nb,New York,Heavy":                  `"New York" b-"New York"`,
		"\"6\"\"\",\"Red\"\n\"a-b\",\"Heavy\"":            `"6\"" a-b`,
		"Colours;;\n;;\nVertex;Label\na;Red;\na;b;Heavy":  "a a-b",
		"sep=;\nlabel;node\nRed;a\nHeavy;a-b":             "a a-b",
		"a\tRed\rZo\xeb\tRed\ra-b Heavy\r":                "a Zoë a-b",
		utf16Text("Red Zoë\r\nHeavy:\r\n"):                "Zoë",
	} {
		got, err := readLabels(t, content)
		assert.NoError(t, err, content)
		assert.Equal(t, want, got, content)
	}
}

func TestLabelSheetsWithFurtherColumns(t *testing.T) {
	for content, want := range map[string]string{
		"vertex,label,remark\na,Red,checked\nb,,Zoë\n# b,Red,\nHeavy:":    "a",
		"Id;Friend;Colour\na;b;Red\nNew York;a, b;Red\nHeavy: a-b":        `a "New York" a-b`,
		"id,target,source,type,weight\n7,b,a,Heavy,2\n8,,Zoë,Red,\nb,Red": "b Zoë a-b",
	} {
		got, err := readLabels(t, content)
		assert.NoError(t, err, content)
		assert.Equal(t, want, got, content)
	}
	for content, want := range map[string]string{
		"a,b,Red":                             "l.txt:1: a row gives Red to one vertex or edge, not 2 names",
		"vertex,label,remark\na,Red,\nb,Rde,": `l.txt:3: "Rde" is not a label`,
		"vertex,label,remark\na,Red,\n,Red,":  "l.txt:3: a row gives Red to one vertex or edge, not 0 names",
		"vertex,remark,label\na,,Red\nRed,b,": "l.txt:3: the label Red stands in a column of names",
	} {
		_, err := readLabels(t, content)
		assert.ErrorContains(t, err, want, content)
	}
}

func TestLabelErrors(t *testing.T) {
	for content, want := range map[string]string{
		"Heavy:\nRed a c":       `l.txt:2: label Red: the graph has no vertex "c"`,
		"Blue: a":               `l.txt:1: "Blue" is not a label that the query declares (Red, Heavy)`,
		"a,Red\nb,Blue":         `l.txt:2: "Blue" is not a label`,
		"Rde zz\nRed a\nHeavy:": `l.txt:1: "Rde" is not a label`,
		"Red a\n\n":             `l.txt:2: the file ends without mentioning the label Heavy; if nothing has it, add the line "Heavy:"`,
		"":                      "l.txt:1: the file ends without mentioning the label Red",
		"Red a-b":               "l.txt:1: label Red: a-b is a pair of vertices",
		"Heavy a":               "l.txt:1: label Heavy: a is a vertex",
		"Heavy a-Zoë":           "l.txt:1: label Heavy: the graph has no edge a-Zoë",
		"Heavy a-c":             "l.txt:1: label Heavy: a-c is not two vertices",
		"Red a\nRed \x00":       "l.txt:2: this is binary data",
	} {
		_, err := readLabels(t, content)
		assert.ErrorContains(t, err, want, content)
	}
}

func TestAmbiguousLabelsAreRefused(t *testing.T) {
	g, err := graph.NewNamed([]string{"A", "B", "a", "a-b", "b-c", "c"}, [][2]int32{{2, 4}, {3, 5}})
	require.NoError(t, err)
	read := func(ctx context.Context, content string) error {
		_, err := graph.ReadLabels(ctx, strings.NewReader(content), "", g, []graph.Label{{Name: "A"}, {Name: "B"}, {Name: "E", OnEdges: true}})
		return err
	}
	assert.ErrorContains(t, read(t.Context(), "A,B"), "both A and B could be the label")
	assert.ErrorContains(t, read(t.Context(), "E a-b-c"), "more than one way")
	assert.NoError(t, read(t.Context(), "A: B\nB: A\nE: a-\"b-c\"\na-b,c,E"))
	assert.ErrorIs(t, read(cancelled(), "A: B"), context.Canceled)
}

func FuzzLabels(f *testing.F) {
	f.Add("Red: a \"New York\"\nHeavy a-b # c\n")
	f.Add("vertex;label\n\"6\"\"\";Red\na;b;Heavy\n")
	f.Add("id,weight,label\na,2,Red\n")
	f.Fuzz(func(t *testing.T, content string) {
		if _, err := readLabels(t, content); err != nil {
			assert.True(t, strings.HasPrefix(err.Error(), "l.txt:"), err)
		}
	})
}
