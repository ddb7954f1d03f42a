// Package machine tells how many processors and how much memory the process may
// really use, and shares them out among jobs.
package machine

import (
	"fmt"
	"math"
	"os"
	"runtime"

	"hpvmicro/internal/base/usererr"
)

// MaxWorkers is the most workers that a user may ask for.
const MaxWorkers = 4096

// unlimited stands for a limit that is absent or cannot be read.
const unlimited = math.MaxInt64

// CPUs returns the number of processors that the process may keep busy, given
// its affinity, any control group's quota, and GOMAXPROCS.
func CPUs() int {
	// The runtime reads the quota too, but never goes below two for it.
	return int(min(int64(runtime.GOMAXPROCS(0)), cpuQuota(os.DirFS("/"))))
}

// Workers shares asked workers (0 for [CPUs]) among jobs that need bytesPerJob
// each. Workers go to whole jobs first, as far as memory holds them, and the rest
// to threads within each job. It refuses a job that memory cannot hold at all.
func Workers(asked, jobs int, bytesPerJob int64) (parallel, threadsEach int, err error) {
	workers, err := Resolve(asked)
	if err != nil {
		return 0, 0, err
	}
	return share(workers, jobs, bytesPerJob, Memory())
}

// Resolve checks the value of --workers, and turns 0 into [CPUs].
func Resolve(asked int) (int, error) {
	if asked < 0 || asked > MaxWorkers {
		return 0, usererr.New("--workers: %d is outside the range 1 to %d", asked, MaxWorkers)
	}
	if asked == 0 {
		return CPUs(), nil
	}
	return asked, nil
}

func share(workers, jobs int, bytesPerJob, memory int64) (parallel, threadsEach int, err error) {
	room := memory - memory/10 // a tenth is left for the runtime and for output
	if bytesPerJob > room {
		return 0, 0, usererr.New("one run needs about %s of memory, and this machine has %s to spare; use fewer agents or scenarios",
			size(bytesPerJob), size(room))
	}
	parallel = int(min(int64(workers), int64(max(jobs, 1)), room/max(bytesPerJob, 1)))
	return parallel, workers / parallel, nil
}

func size(bytes int64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.0f MB", float64(bytes)/1e6)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}
