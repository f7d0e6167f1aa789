//go:build !linux && !darwin && !windows

package sysmem

func allowed() uint64 { return 0 }

func peakResident() uint64 { return 0 }
