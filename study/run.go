package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// Run simulates the study into dir, which must be new, empty, or hold the same study. It does only the runs that are
// missing or damaged. After an error or a cancellation the folder keeps those that were finished.
func (s *Study) Run(ctx context.Context, dir string, o Options) (*Folder, error) {
	resolved, err := s.into(dir)
	if err != nil {
		return nil, err
	}
	runs, err := resolved.Slice(cmp.Or(o.Slice, "1/1"))
	if err != nil {
		return nil, err
	}
	workers, err := ensemble.New(resolved, o.Workers)
	if err != nil {
		return nil, err
	}
	folder, err := results.Prepare(dir, resolved)
	if err != nil {
		return nil, err
	}
	o.warn(slices.Concat(s.warnings, resolved.Warnings())...)
	pending, harmed, err := folder.Pending(ctx, runs)
	if err != nil {
		return nil, err
	}
	if len(harmed) > 0 {
		o.warn("files were deleted or changed after they were written, so these runs are done again: " + resolved.Describe(harmed))
	}
	progress := Progress{Task: "simulating " + resolved.Country.Name, Total: workers.Steps(len(pending))}
	if done := len(runs) - len(pending); done > 0 {
		progress.Note = fmt.Sprintf("%d of %d runs are already done", done, len(runs))
	}
	if err := simulateAll(ctx, workers, folder, pending, o.begin(progress)); err != nil {
		return nil, err
	}
	return &Folder{folder}, nil
}

// simulateAll does the runs into the folder, and then gathers its manifest, also after an error.
func simulateAll(ctx context.Context, e *ensemble.Ensemble, f *results.Folder, runs []plan.Run, step func()) error {
	err := e.Each(ctx, runs, step, func(ctx context.Context, i int, config engine.Config, release func()) error {
		// Another process that was given the same run may finish it first, and clear this one's files away.
		if f.IsComplete(runs[i]) {
			return nil
		}
		if err := simulate(ctx, f, runs[i], config, release); err != nil && !f.IsComplete(runs[i]) {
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

func simulate(ctx context.Context, f *results.Folder, run plan.Run, config engine.Config, release func()) error {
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
