package units

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestTime(t *testing.T) {
	for nanoseconds, want := range map[float64]string{
		0: "1 µs", 4.56e5: "460 µs", 1.24e9: "1.2 s", 9e10: "90 s", 6e11: "10 min", 3.6e13: "10 h", 1e30: "3.2e+13 years",
	} {
		assert.Equal(t, want, Time(nanoseconds))
	}
}

func TestParseBytes(t *testing.T) {
	for text, want := range map[string]int64{"4GiB": 4 << 30, "4g": 4 << 30, "1.5 MiB": 3 << 19, "2GB": 2e9, "100": 100, "1e30T": 1 << 62} {
		got, err := ParseBytes(text)
		assert.NoError(t, err)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "GiB", "0", "-1G", "4 apples", "NaN", "Inf"} {
		_, err := ParseBytes(text)
		assert.Error(t, err, text)
	}
}

func TestParseDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{"90s": 90 * time.Second, "1.5": 1500 * time.Millisecond, "1h30m": 90 * time.Minute} {
		got, err := ParseDuration(text)
		assert.NoError(t, err)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "soon", "-1s"} {
		_, err := ParseDuration(text)
		assert.Error(t, err, text)
	}
}
