package sysmem

import "golang.org/x/sys/unix"

func allowed() uint64 {
	bytes, _ := unix.SysctlUint64("hw.memsize") // 0 on failure
	return bytes
}
