package main

import (
	"os"
	"runtime/debug"
	"syscall"
)

// forgetOwnPeak keeps the graphs made here out of a child's peak, which Linux
// starts from its parent's.
func forgetOwnPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // without it, peaks are only too high
}

func peakMemory(state *os.ProcessState) int64 {
	if usage, ok := state.SysUsage().(*syscall.Rusage); ok {
		return 1024 * int64(usage.Maxrss)
	}
	return 0
}
