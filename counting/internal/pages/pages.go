// Package pages allocates large arrays that are read all over. On small pages,
// nearly every access would miss the TLB.
package pages

import "unsafe"

const hugePage = 2 << 20

// Make is make, with a request for huge pages under a large array.
func Make[T any](length, capacity int) []T {
	list := make([]T, length, capacity)
	var item T
	if size := capacity * int(unsafe.Sizeof(item)); size >= 2*hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(list))), size)
		preferHuge(bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:])
	}
	return list
}
