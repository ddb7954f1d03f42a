package machine

import "golang.org/x/sys/unix"

// Memory returns the bytes of physical memory.
func Memory() int64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return unlimited
	}
	return int64(bytes)
}
