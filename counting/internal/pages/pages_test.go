package pages

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMakeIsMake(t *testing.T) {
	for _, length := range []int{0, 5, hugePage} {
		list := Make[int32](length, length+3)
		assert.Equal(t, length+3, cap(list))
		assert.True(t, slices.Equal(make([]int32, length), list))
	}
}
