package sysmem

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

func allowed() uint64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	return min(uint64(info.Totalram)*uint64(info.Unit), cgroupLimit(os.DirFS("/")))
}

// peakResident avoids getrusage, whose figure starts from that of the parent process.
func peakResident() uint64 {
	status, _ := os.ReadFile("/proc/self/status") // empty on failure
	_, figure, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes uint64
	if _, err := fmt.Sscan(figure, &kibibytes); err != nil {
		return 0
	}
	return kibibytes << 10
}
