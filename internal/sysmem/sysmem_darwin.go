package sysmem

import "golang.org/x/sys/unix"

func allowed() uint64 {
	bytes, _ := unix.SysctlUint64("hw.memsize") // 0 on failure
	return bytes
}

func peakResident() uint64 {
	var usage unix.Rusage
	if unix.Getrusage(unix.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return uint64(usage.Maxrss)
}
