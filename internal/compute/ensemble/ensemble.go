// Package ensemble runs a study's runs side by side, into a folder or against one.
package ensemble

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/compute/machine"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// outputBytes is about what one run's writers hold, whatever its size.
const outputBytes = 16 << 20

// Pool holds the workers for one study.
type Pool struct {
	study   *plan.Study
	config  func(plan.Run) engine.Config
	workers int
	fit     int // runs that go at once
	shards  int // workers that one run can use
}

// NewPool plans for that many workers, or with 0 for all usable processors.
// It refuses a study whose runs this machine's memory cannot hold.
func NewPool(s *plan.Study, workers int) (*Pool, error) {
	config, err := s.Configs()
	if err != nil {
		return nil, err
	}
	if workers, err = machine.Resolve(workers); err != nil {
		return nil, err
	}
	runs := s.Runs()
	first := config(runs[0])
	fit, _, err := machine.Workers(workers, len(runs), first.MemoryBytes()+outputBytes)
	if err != nil {
		return nil, usererr.New("%d agents: %w", s.Agents, err)
	}
	return &Pool{study: s, config: config, workers: workers, fit: fit, shards: first.Shards()}, nil
}

// Steps returns how often the step function is called in that many runs: once for each simulated year.
func (p *Pool) Steps(runs int) int64 {
	return int64(runs) * int64(p.study.BurnIn+p.study.Years())
}

// threads returns the workers for the i-th of n runs. Workers go to whole runs first,
// so a run gets several only where memory or the last round leaves some idle.
func (p *Pool) threads(i, n int) int {
	round := min(p.fit, n-i/p.fit*p.fit)
	return max(1, min(p.workers/round, p.shards))
}

// A run's arrays leave garbage as they grow, and by default Go lets that double the heap. A large
// run's heap is nearly all without pointers, so collecting it sooner costs no time to speak of.
const (
	largeRun        = 400_000 // agents
	largeRunGarbage = 25      // percent of the live heap
)

// task does the i-th run. It may call release once the engine has returned, to let the next run start.
type task func(ctx context.Context, i int, config engine.Config, release func()) error

// each does every run, and stops at the first error.
func (p *Pool) each(ctx context.Context, runs []plan.Run, step func(), do task) error {
	if p.study.Agents >= largeRun && os.Getenv("GOGC") == "" {
		defer debug.SetGCPercent(debug.SetGCPercent(largeRunGarbage))
	}
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(2 * p.fit) // as many runs may wait for the disk as are being simulated
	memory, idle := semaphore.NewWeighted(int64(p.fit)), semaphore.NewWeighted(int64(p.workers))
	for i, run := range runs {
		config := p.config(run)
		config.Workers, config.Progress = p.threads(i, len(runs)), step
		if memory.Acquire(running, 1) != nil || idle.Acquire(running, int64(config.Workers)) != nil {
			break
		}
		release := sync.OnceFunc(func() {
			runtime.GC() // lets the next run reuse this one's memory, where it would otherwise add to it
			memory.Release(1)
			idle.Release(int64(config.Workers))
		})
		group.Go(func() error {
			defer release()
			return do(running, i, config, release)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// Simulate does the runs into the folder, and then gathers its manifest. After
// an error the folder keeps the runs that were finished, and only whole files.
func (p *Pool) Simulate(ctx context.Context, folder *results.Folder, runs []plan.Run, step func()) error {
	err := p.each(ctx, runs, step, func(ctx context.Context, i int, config engine.Config, release func()) error {
		// Another process that was given the same run may finish it first, and clear this one's files away.
		if folder.IsComplete(runs[i]) {
			return nil
		}
		if err := simulate(ctx, folder, runs[i], config, release); err != nil && !folder.IsComplete(runs[i]) {
			return err
		}
		return nil
	})
	if gatherErr := folder.Gather(); err == nil {
		return gatherErr
	}
	cause := err.Error()
	if errors.Is(err, context.Canceled) {
		cause = "interrupted"
	}
	return fmt.Errorf("%s; %d of %d runs are kept in %s, and the same command will do the rest",
		cause, len(folder.Complete), len(folder.Complete)+len(folder.Missing), folder.Dir)
}

func simulate(ctx context.Context, folder *results.Folder, run plan.Run, config engine.Config, release func()) error {
	w, err := folder.NewWriter(run)
	if err != nil {
		return err
	}
	defer w.Discard()
	outcome, err := engine.Run(ctx, config, w.Add)
	if err != nil {
		return err
	}
	release()
	return w.Commit(outcome)
}

// Verify repeats the runs, each against the comparison that start gives for it. It
// returns each run's first difference, or nil where there is none.
func (p *Pool) Verify(ctx context.Context, runs []plan.Run, start func(plan.Run) (*results.Comparison, error), step func()) ([]error, error) {
	differences := make([]error, len(runs))
	err := p.each(ctx, runs, step, func(ctx context.Context, i int, config engine.Config, _ func()) error {
		comparison, err := start(runs[i])
		if err == nil {
			defer comparison.Close()
			if _, err = engine.Run(ctx, config, comparison.Add); err == nil {
				err = comparison.Finish()
			}
		}
		differences[i] = err
		return ctx.Err()
	})
	return differences, err
}
