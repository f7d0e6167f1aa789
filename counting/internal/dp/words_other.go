//go:build !linux

package dp

func newWords(length, capacity int) []uint64 { return make([]uint64, length, capacity) }
