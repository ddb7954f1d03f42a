// Package crew shares the phases of a week among workers, with a barrier between phases. It knows nothing of the model.
package crew

import (
	"sync"
	"sync/atomic"
)

// spins is how often an idle worker looks for the next phase before it sleeps. A phase lasts
// well under a millisecond, so waking a sleeper each time would cost much of the gain.
const spins = 200_000

// Crew runs the tasks of a phase on several goroutines, of which the caller is one. Each
// worker prefers the same tasks every time, for its cache's sake, and then takes any that are
// left, so nobody waits for a worker that the system has not yet woken.
type Crew struct {
	workers int
	job     func(task int)
	claimed []paddedCounter // the last phase in which each task was taken
	phase   paddedCounter
	done    paddedCounter // tasks finished in all phases

	mutex     sync.Mutex
	wake      *sync.Cond
	sleepers  atomic.Int32
	dismissed atomic.Bool
	helpers   sync.WaitGroup
}

// paddedCounter has a cache line to itself.
type paddedCounter struct {
	atomic.Int64
	_ [120]byte
}

// New starts the workers. Callers should defer [Crew.Dismiss].
func New(workers, tasks int) *Crew {
	c := &Crew{workers: max(workers, 1), claimed: make([]paddedCounter, tasks)}
	c.wake = sync.NewCond(&c.mutex)
	for worker := 1; worker < workers; worker++ {
		c.helpers.Go(func() {
			for phase := int64(0); ; {
				c.await(func() bool { return c.phase.Load() > phase || c.dismissed.Load() })
				if c.dismissed.Load() {
					return
				}
				phase = c.phase.Load()
				c.work(worker, phase)
			}
		})
	}
	return c
}

// Each calls job for every task, and returns when all have finished.
func (c *Crew) Each(job func(task int)) {
	if c.workers == 1 {
		for task := range c.claimed {
			job(task)
		}
		return
	}
	c.job = job
	phase := c.phase.Add(1)
	c.signal()
	c.work(0, phase)
	c.await(func() bool { return c.done.Load() == phase*int64(len(c.claimed)) })
}

// Share calls job for each of any number of items, dealt round the tasks.
func (c *Crew) Share(items int, job func(item int)) {
	c.Each(func(task int) {
		for item := task; item < items; item += len(c.claimed) {
			job(item)
		}
	})
}

func (c *Crew) work(worker int, phase int64) {
	tasks := len(c.claimed)
	from, to := worker*tasks/c.workers, (worker+1)*tasks/c.workers
	take := func(task int) {
		if claim := &c.claimed[task]; claim.Load() == phase-1 && claim.CompareAndSwap(phase-1, phase) {
			c.job(task)
			if c.done.Add(1) == phase*int64(tasks) {
				c.signal()
			}
		}
	}
	for task := from; task < to; task++ {
		take(task)
	}
	// Others' tasks are taken from the far end, which their owners reach last.
	for i := 1; i <= tasks-(to-from); i++ {
		take((from - i + tasks) % tasks)
	}
}

func (c *Crew) await(ready func() bool) {
	for range spins {
		if ready() {
			return
		}
	}
	c.mutex.Lock()
	c.sleepers.Add(1)
	for !ready() {
		c.wake.Wait()
	}
	c.sleepers.Add(-1)
	c.mutex.Unlock()
}

func (c *Crew) signal() {
	if c.sleepers.Load() > 0 {
		c.mutex.Lock()
		c.wake.Broadcast()
		c.mutex.Unlock()
	}
}

// Dismiss ends the workers.
func (c *Crew) Dismiss() {
	c.dismissed.Store(true)
	c.signal()
	c.helpers.Wait()
}
