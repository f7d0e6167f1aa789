package sysmem

import (
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestPeakCountsOnlyPagesThatWereTouched(t *testing.T) {
	const mapped, touched = 1 << 30, 64 << 20
	block, err := unix.Mmap(-1, 0, mapped, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
	require.NoError(t, err)
	for i := 0; i < touched; i += 4096 {
		block[i] = 1
	}
	require.NoError(t, unix.Munmap(block))
	require.Greater(t, Peak(), uint64(touched*3/4))
	require.Less(t, Peak(), uint64(mapped))
}
