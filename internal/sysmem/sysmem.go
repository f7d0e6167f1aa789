// Package sysmem finds how much memory this process may use.
package sysmem

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// assumed stands in where the system does not say.
const assumed = 4 << 30

var (
	once  sync.Once
	share int64
)

// Default returns three quarters of what the machine and the process's control group allow.
func Default() int64 {
	once.Do(func() {
		bytes := allowed()
		if bytes == 0 {
			bytes = assumed
		}
		share = int64(min(bytes, math.MaxInt) / 4 * 3)
	})
	return share
}

// cgroupLimit returns the tightest memory limit on the way from the process's
// control group to the root. A container sees only the upper end of that way.
func cgroupLimit(root fs.FS) uint64 {
	tightest := uint64(math.MaxUint64)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // unreadable means no limit
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if slices.Contains(strings.Split(fields[1], ","), "memory") {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		} else if fields[1] != "" {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			text, _ := fs.ReadFile(root, path.Join(mount, group, file))
			if bytes, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
				tightest = min(tightest, bytes)
			}
			if group == "/" {
				break
			}
		}
	}
	return tightest
}
