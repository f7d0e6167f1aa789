package sysmem

import (
	"os"

	"golang.org/x/sys/unix"
)

func allowed() uint64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	return min(uint64(info.Totalram)*uint64(info.Unit), cgroupLimit(os.DirFS("/")))
}
