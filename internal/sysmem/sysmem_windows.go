package sysmem

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

func allowed() uint64 {
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GetPhysicallyInstalledSystemMemory")
	if query.Find() != nil {
		return 0
	}
	var kibibytes uint64
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&kibibytes))); ok == 0 {
		return 0
	}
	return kibibytes << 10
}

func peakResident() uint64 { return 0 }
