// Package units reads and writes amounts for people.
package units

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Time writes an estimate, in nanoseconds, to two digits.
func Time(nanoseconds float64) string {
	steps := []struct {
		unit string
		next float64
	}{{"µs", 1000}, {"ms", 1000}, {"s", 60}, {"min", 60}, {"h", 24}, {"days", 365}, {"years", math.Inf(1)}}
	amount := max(nanoseconds/1000, 1)
	for len(steps) > 1 && amount >= max(steps[0].next, 100) {
		amount, steps = amount/steps[0].next, steps[1:]
	}
	rounded, _ := strconv.ParseFloat(fmt.Sprintf("%.2g", amount), 64)
	return fmt.Sprintf("%g %s", rounded, steps[0].unit)
}

// Plural writes a count with its noun.
func Plural(count int, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", count, many)
}

// ParseBytes reads a positive amount of memory. K, M, G and T are powers of
// 1024, alone or before iB, and powers of 1000 before B.
func ParseBytes(text string) (int64, error) {
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	unit := strings.ToLower(text[len(number):])
	amount, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	scale := map[string]float64{"": 1, "b": 1}
	for i, prefix := range strings.Split("k m g t", " ") {
		binary := math.Pow(1024, float64(i+1))
		scale[prefix], scale[prefix+"i"], scale[prefix+"ib"], scale[prefix+"b"] = binary, binary, binary, math.Pow(1000, float64(i+1))
	}
	if amount *= scale[unit]; err != nil || !(amount >= 1) {
		return 0, fmt.Errorf("%q is not an amount of memory, such as 512MiB or 4GiB", text)
	}
	return int64(min(amount, 1<<62)), nil
}

// ParseDuration reads a time such as 90s or 1h30m. A bare number is seconds.
func ParseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d < 0 {
		return 0, fmt.Errorf("%q is not a length of time, such as 90s, 10m or 1h30m", text)
	}
	return d, nil
}
