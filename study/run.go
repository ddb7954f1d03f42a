package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// Run simulates the study into dir, which must be new, empty, or hold the same study. It does only the runs that are
// missing or damaged. After an error or a cancellation the folder keeps those that were finished.
// A study with a precision goes on in rounds of further replicates, which a slice leaves to a run of the whole.
func (s *Study) Run(ctx context.Context, dir string, o Options) (*Folder, error) {
	resolved, err := s.into(dir)
	if err != nil {
		return nil, err
	}
	_, parts, err := plan.ParseSlice(cmp.Or(o.Slice, "1/1"))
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
	if o.Cache != "" {
		if err := workers.KeepBurnIns(o.Cache); err != nil {
			o.warn(fmt.Sprintf("burnt-in states are not kept: %v", err))
		}
	}
	for note := ""; ; {
		if err := runRound(ctx, workers, folder, note, o); err != nil {
			return nil, err
		}
		if resolved.Precision == nil || parts > 1 {
			return &Folder{folder}, nil
		}
		if len(folder.Missing) > 0 { // another process has added replicates
			continue
		}
		summary, err := analysis.Summarise(ctx, folder, analysis.Options{})
		if err != nil {
			return nil, err
		}
		wanted, before := summary.ReplicatesWanted(), folder.Study.Replicates
		if err := folder.Plan(wanted); err != nil || wanted == before {
			return &Folder{folder}, err
		}
		note = fmt.Sprintf("%s; going on to %d", summary.PrecisionNote(), wanted)
	}
}

// runRound does the missing runs of the replicates that are planned so far.
func runRound(ctx context.Context, workers *ensemble.Ensemble, folder *results.Folder, note string, o Options) error {
	runs, err := folder.Study.Slice(cmp.Or(o.Slice, "1/1"))
	if err != nil {
		return err
	}
	pending, harmed, err := folder.Pending(ctx, runs)
	if err != nil {
		return err
	}
	if len(harmed) > 0 {
		o.warn("files were deleted or changed after they were written, so these runs are done again: " + folder.Study.Describe(harmed))
	}
	progress := Progress{Task: "simulating " + folder.Study.Country.Name, Total: workers.Steps(len(pending)), Note: note}
	if done := len(runs) - len(pending); done > 0 && note == "" {
		progress.Note = fmt.Sprintf("%d of %d runs are already done", done, len(runs))
	}
	return simulateAll(ctx, workers, folder, pending, o.begin(progress))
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
