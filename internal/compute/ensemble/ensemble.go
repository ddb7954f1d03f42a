// Package ensemble runs a study's runs side by side.
package ensemble

import (
	"context"

	"hpvmicro/engine"
	"hpvmicro/internal/compute/cache"
	"hpvmicro/internal/compute/machine"
	"hpvmicro/internal/plan"
)

// Ensemble is a study with its workers.
type Ensemble struct {
	study  *plan.Study
	config func(plan.Run) engine.Config
	pool   *machine.Pool
	// burnIns gives a run's place in the cache. It is nil without one.
	burnIns func(plan.Run) engine.BurnInStore
}

// New plans for that many workers, or with 0 for all usable processors.
// It refuses a study whose runs this machine's memory cannot hold.
func New(s *plan.Study, workers int) (*Ensemble, error) {
	config, err := s.Configs()
	if err != nil {
		return nil, err
	}
	pool, err := machine.NewPool(config(s.Runs()[0]), workers)
	return &Ensemble{study: s, config: config, pool: pool}, err
}

// KeepBurnIns uses the cache in a folder, unless one run's state could take much of it.
func (e *Ensemble) KeepBurnIns(dir string) error {
	const bytesPerAgent = 100 // packed, and generous
	if e.study.Agents > cache.Limit/bytesPerAgent/4 {
		return nil
	}
	states, err := cache.Open(dir)
	if err != nil {
		return err
	}
	key, err := e.study.BurnInKeys()
	if err == nil {
		e.burnIns = func(run plan.Run) engine.BurnInStore { return states.Entry(key(run)) }
	}
	return err
}

// Steps returns how often the step function is called in that many runs: once for each simulated year.
func (e *Ensemble) Steps(runs int) int64 { return int64(runs) * int64(e.study.BurnIn+e.study.Years()) }

// Each calls do for every run, as [machine.Pool.Each] does.
func (e *Ensemble) Each(ctx context.Context, runs []plan.Run, step func(), do func(ctx context.Context, i int, config engine.Config, release func()) error) error {
	return e.pool.Each(ctx, len(runs), func(ctx context.Context, i, workers int, release func()) error {
		config := e.config(runs[i])
		config.Workers, config.Progress = workers, step
		if e.burnIns != nil {
			config.BurnIns = e.burnIns(runs[i])
		}
		return do(ctx, i, config, release)
	})
}
