package results

import (
	"context"
	"fmt"

	"hpvmicro/engine"
	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/plan"
)

// Simulate does the runs into the folder, and then gathers its manifest. After
// an error the folder keeps the runs that were finished, and only whole files.
func (f *Folder) Simulate(ctx context.Context, e *ensemble.Ensemble, runs []plan.Run, step func()) error {
	err := e.Each(ctx, runs, step, func(ctx context.Context, i int, config engine.Config, release func()) error {
		// Another process that was given the same run may finish it first, and clear this one's files away.
		if f.IsComplete(runs[i]) {
			return nil
		}
		if err := f.simulate(ctx, runs[i], config, release); err != nil && !f.IsComplete(runs[i]) {
			return err
		}
		return nil
	})
	if gatherErr := f.Gather(); err == nil {
		return gatherErr
	}
	return fmt.Errorf("%w; %d of %d runs are kept in %s, and the same command will do the rest",
		err, len(f.Complete), len(f.Complete)+len(f.Missing), f.Dir)
}

func (f *Folder) simulate(ctx context.Context, run plan.Run, config engine.Config, release func()) error {
	w, err := f.NewWriter(run)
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
