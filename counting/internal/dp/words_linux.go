package dp

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// newWords asks for huge pages under a large vector: it is read with long
// strides, and small pages would cost a fault and a TLB miss each.
func newWords(length, capacity int) []uint64 {
	const hugePage = 2 << 20
	words := make([]uint64, length, capacity)
	if 8*capacity >= 2*hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 8*capacity)
		aligned := bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:]
		_ = unix.Madvise(aligned, unix.MADV_HUGEPAGE) // only a hint
	}
	return words
}
