package machine

import (
	"os"

	"golang.org/x/sys/unix"
)

// Memory returns the bytes that the process may use: what is available, within
// what its control groups and ulimit -v have left.
func Memory() int64 {
	root := os.DirFS("/")
	memory := linuxMemory(root)
	var limit unix.Rlimit
	mapped := kilobytes(root, "proc/self/status", "VmSize:")
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) == nil && limit.Cur < unlimited && mapped != unlimited {
		memory = min(memory, max(0, int64(limit.Cur)-mapped))
	}
	return memory
}
