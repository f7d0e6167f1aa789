// Package spell finds the word that a mistyped one was meant to be.
package spell

import "strings"

// Nearest returns the candidate closest to word, ignoring case, if one is
// close enough to be a slip of the hand. Ties go to the earlier candidate.
func Nearest(word string, candidates []string) (string, bool) {
	typed := []rune(strings.ToLower(word))
	best, bound := "", min(len(typed)/3+1, 4)
	for _, candidate := range candidates {
		other := []rune(strings.ToLower(candidate))
		if max(len(typed), len(other)) > 64 {
			continue
		}
		if d := distance(typed, other); d < bound {
			best, bound = candidate, d
		}
	}
	return best, best != ""
}

// distance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		before, last, row = last, row, before
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(last[j+1], row[j], last[j]) + 1
			if a[i] == b[j] {
				row[j+1] = last[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
