package spell_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/focount/focount/internal/spell"
)

func TestNearest(t *testing.T) {
	candidates := []string{"x", "adj", "IND", "matchings", "induced-matchings"}
	for word, want := range map[string]string{
		"ajd": "adj", "ind": "IND", "matching": "matchings", "induced_matching": "induced-matchings",
		"y": "", "": "", "triangles": "",
	} {
		nearest, found := spell.Nearest(word, candidates)
		assert.Equal(t, want, nearest, word)
		assert.Equal(t, want != "", found, word)
	}
}
