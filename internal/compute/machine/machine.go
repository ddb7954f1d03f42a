// Package machine tells how many processors and how much memory the process may
// really use, and shares them out among runs.
package machine

import (
	"math"
	"os"
	"runtime"
)

// unlimited stands for a limit that is absent or cannot be read.
const unlimited = math.MaxInt64

// CPUs returns the number of processors that the process may keep busy, given
// its affinity, any control group's quota, and GOMAXPROCS.
func CPUs() int {
	// The runtime reads the quota too, but never goes below two for it.
	return int(min(int64(runtime.GOMAXPROCS(0)), cpuQuota(os.DirFS("/"))))
}
