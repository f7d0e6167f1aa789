package sysmem

import (
	"math"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

func TestCgroupLimit(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  uint64
	}{
		"no control groups": {nil, math.MaxUint64},
		"version 2 without a limit": {map[string]string{
			"proc/self/cgroup": "0::/job\n", "sys/fs/cgroup/job/memory.max": "max\n",
		}, math.MaxUint64},
		"version 2, limit on the parent": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "9000\n", "sys/fs/cgroup/job/memory.max": "4000\n",
		}, 4000},
		"version 1 in a container": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/other\n4:blkio,memory:/outside/view\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "7000\n", "sys/fs/cgroup/other/memory.max": "1\n",
		}, 7000},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		assert.Equal(t, c.want, cgroupLimit(root), name)
	}
}

func TestDefaultIsUsable(t *testing.T) {
	assert.Greater(t, Default(), int64(16<<20))
}
