// Package machine tells how many processors and how much memory the process may
// really use, and shares them out among runs.
//
// Under a container's or a Slurm job's limit (cgroup v1 or v2, with memory.high), the memory is that left in the group, with cached files counted as
// free. automemlimit would give only the limit. The collector's setting, which pool.go lowers during runs of 400,000 agents or more unless GOGC is
// set, is the program's only mutable global state.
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
