package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"hpvmicro/engine"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// Run simulates the study into dir, which must be new, empty, or hold the same study. It does only the runs that are
// missing or damaged. After an error or a cancellation the folder keeps those that were finished.
// A study with a precision goes on in rounds of further replicates, which a slice leaves to a run of the whole.
// With several countries, each gets a folder within dir, and one that fails does not stop the others.
func (s *Study) Run(ctx context.Context, dir string, o Options) (*Folder, error) {
	studies, err := s.into(dir)
	if err != nil {
		return nil, err
	}
	if err := results.Settle(dir); err != nil {
		return nil, err
	}
	return s.run(ctx, dir, studies, make([]*results.Folder, len(studies)), o)
}

// run takes what it can from each country's old folder, which may be nil.
func (s *Study) run(ctx context.Context, dir string, studies []*plan.Study, old []*results.Folder, o Options) (*Folder, error) {
	part, parts, err := plan.ParseSlice(cmp.Or(o.Slice, "1/1"))
	if err != nil {
		return nil, err
	}
	ensembles, err := ensemble.New(o.Workers, studies...)
	if err != nil {
		return nil, err
	}
	dirs, group, err := foldersOf(dir, studies, old)
	if err != nil {
		return nil, err
	}
	var folder *results.Folder
	if group != nil {
		err = group.Claim(studies)
	} else {
		folder, err = results.Prepare(dir, studies[0])
	}
	if err != nil {
		return nil, err
	}
	o.warn(s.warningsOf(studies)...)
	for i := 0; i < len(ensembles) && o.Cache != ""; i++ {
		if err := ensembles[i].KeepBurnIns(o.Cache); err != nil {
			o.warn(fmt.Sprintf("burnt-in states are not kept: %v", err))
			break
		}
	}
	if group != nil {
		return runCountries(ctx, group, countryJobs(studies, ensembles, dirs, old, part, parts), o)
	}
	var runs []plan.Run
	if parts > 1 {
		runs = plan.Slices([]*plan.Study{folder.Study}, part, parts)[0]
	}
	if err := runCountry(ctx, ensembles[0], folder, old[0], runs, parts == 1, o); err != nil {
		return nil, err
	}
	return &Folder{stored: folder}, nil
}

// runCountry does some of a folder's runs, or the whole of its study.
func runCountry(ctx context.Context, workers *ensemble.Ensemble, folder, old *results.Folder, runs []plan.Run, whole bool, o Options) error {
	if err := folder.Inherit(old); err != nil {
		return err
	}
	for note := ""; ; {
		if whole {
			runs = folder.Study.Runs()
		}
		if err := runRound(ctx, workers, folder, runs, note, o); err != nil || folder.Study.Precision == nil || !whole {
			return err
		}
		if len(folder.Missing) > 0 { // another process has added replicates
			continue
		}
		summary, err := analysis.Summarise(ctx, folder, analysis.Options{})
		if err != nil {
			return err
		}
		wanted, before := summary.ReplicatesWanted(), folder.Study.Replicates
		if err := folder.Plan(wanted); err != nil || wanted == before {
			return err
		}
		note = fmt.Sprintf("%s; going on to %d", summary.PrecisionNote(), wanted)
	}
}

// runRound does those of some runs that are missing.
func runRound(ctx context.Context, workers *ensemble.Ensemble, folder *results.Folder, runs []plan.Run, note string, o Options) error {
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
	return simulateAll(ctx, workers, folder, pending, o.begin(progress), o.Stored)
}

// simulateAll does the runs into the folder, and then gathers its manifest, also after an error.
func simulateAll(ctx context.Context, e *ensemble.Ensemble, f *results.Folder, runs []plan.Run, step, stored func()) error {
	err := e.Each(ctx, runs, step, func(ctx context.Context, i int, config engine.Config, release func()) error {
		// Another process that was given the same run may finish it first, and clear this one's files away.
		if f.IsComplete(runs[i]) {
			return nil
		}
		if err := simulate(ctx, f, runs[i], config, release); err != nil && !f.IsComplete(runs[i]) {
			return err
		}
		if stored != nil {
			stored()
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
	write := func(mayMerge bool) error {
		w, err := f.NewWriter(run)
		if err != nil {
			return err
		}
		defer w.Discard()
		var outcome engine.Outcome
		if mayMerge && w.CanMerge() {
			outcome, err = w.Merge(func(scenarios []int, record func(*engine.Year) error) (engine.Outcome, error) {
				part := config
				part.Scenarios = nil
				for _, i := range scenarios {
					part.Scenarios = append(part.Scenarios, config.Scenarios[i])
				}
				return engine.Run(ctx, part, record)
			})
		} else {
			outcome, err = engine.Run(ctx, config, w.Add)
		}
		if err != nil {
			return err
		}
		release()
		return w.Commit(outcome)
	}
	if err := write(true); !errors.Is(err, results.ErrNoOldRun) {
		return err
	}
	return write(false)
}
