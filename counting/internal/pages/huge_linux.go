package pages

import "golang.org/x/sys/unix"

func preferHuge(bytes []byte) {
	_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) // only a hint
}
