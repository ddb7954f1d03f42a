package machine

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"hpvmicro/engine"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/base/usererr"
)

const (
	maxWorkers = 4096
	// outputBytes is about what one run's writers hold, whatever its size.
	outputBytes = 16 << 20
)

// Pool shares workers and memory among the runs of a study, a calibration or a validation.
type Pool struct {
	// Shards is the most workers that one run gets.
	Shards int

	workers, fit int // fit is the runs that go at once
	large        bool
	memory, idle *semaphore.Weighted
}

// NewPool plans for runs up to the size of largest, on that many workers, or with 0 on [CPUs].
// It refuses a run that this machine's memory cannot hold.
func NewPool(largest engine.Config, workers int) (*Pool, error) {
	if err := CheckWorkers(workers); err != nil {
		return nil, err
	}
	if workers == 0 {
		workers = CPUs()
	}
	fit, err := fitting(workers, largest.MemoryBytes()+outputBytes, Memory())
	if err != nil {
		return nil, usererr.New("%d agents: %w", largest.Agents, err)
	}
	return &Pool{largest.Shards(), workers, fit, largest.Agents >= largeRun, semaphore.NewWeighted(int64(fit)), semaphore.NewWeighted(int64(workers))}, nil
}

// CheckWorkers refuses a number that [NewPool] would.
func CheckWorkers(workers int) error {
	if workers < 0 || workers > maxWorkers {
		return usererr.New("--workers: %d is outside the range 1 to %d", workers, maxWorkers)
	}
	return nil
}

// AtOnce returns how many runs go at once.
func (p *Pool) AtOnce() int { return p.fit }

// fitting returns how many runs go at once.
func fitting(workers int, bytesPerRun, memory int64) (int, error) {
	room := memory - memory/10 // a tenth is left for the runtime and for output
	if bytesPerRun > room {
		return 0, fmt.Errorf("one run needs about %s of memory, and this machine has %s to spare; use fewer agents or scenarios", number.Bytes(bytesPerRun), number.Bytes(room))
	}
	return int(min(int64(workers), room/bytesPerRun)), nil
}

// threads returns the workers for the i-th of n runs. Workers go to whole runs first,
// so a run gets several only where memory or the last round leaves some idle.
func (p *Pool) threads(i, n int) int {
	round := min(p.fit, n-i/p.fit*p.fit)
	return max(1, min(p.workers/round, p.Shards))
}

// Each starts n runs in order, and stops at the first error. Goroutines may call it at once.
// A run may call release once the engine has returned, to let the next one start.
func (p *Pool) Each(ctx context.Context, n int, run func(ctx context.Context, i, workers int, release func()) error) error {
	if p.large && os.Getenv("GOGC") == "" {
		defer collectSooner()()
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(2 * p.fit) // as many runs may wait for the disk as are being simulated
	for i := range n {
		workers := p.threads(i, n)
		if p.memory.Acquire(running, 1) != nil {
			break
		}
		if p.idle.Acquire(running, int64(workers)) != nil {
			p.memory.Release(1)
			break
		}
		release := sync.OnceFunc(func() {
			runtime.GC() // lets the next run reuse this one's memory, where it would otherwise add to it
			p.memory.Release(1)
			p.idle.Release(int64(workers))
		})
		group.Go(func() error {
			defer release()
			return run(running, i, workers, release)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// A run's arrays leave garbage as they grow, and by default Go lets that double the heap. A large
// run's heap is nearly all without pointers, so collecting it sooner costs no time to speak of.
const (
	largeRun        = 400_000 // agents
	largeRunGarbage = 25      // percent of the live heap
)

// collector counts the users of a setting that the whole process shares.
var collector struct {
	sync.Mutex
	users, usual int
}

// collectSooner holds until the last of its callers has called restore.
func collectSooner() (restore func()) {
	collector.Lock()
	defer collector.Unlock()
	if collector.users++; collector.users == 1 {
		collector.usual = debug.SetGCPercent(largeRunGarbage)
	}
	return func() {
		collector.Lock()
		defer collector.Unlock()
		if collector.users--; collector.users == 0 {
			debug.SetGCPercent(collector.usual)
		}
	}
}
