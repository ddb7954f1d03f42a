package machine

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// Memory returns the bytes of physical memory that are available.
func Memory() int64 {
	var status struct { // MEMORYSTATUSEX
		length, load     uint32
		total, available uint64
		_                [5]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	ok, _, _ := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx").Call(uintptr(unsafe.Pointer(&status)))
	if ok == 0 {
		return unlimited
	}
	return int64(status.available)
}
