package calibration

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/machine"
	"hpvmicro/internal/usererr"
)

const (
	validationFile = "validation.json"
	maxReplicates  = 1_000
)

// validationMarker is validation.json, which tells one validation's folder from another's.
type validationMarker struct {
	FormatVersion int    `json:"format_version"`
	ModelVersion  int    `json:"model_version"`
	Trial         Trial  `json:"trial"`
	Country       string `json:"country_digest"`
	// Edition only says where the country came from.
	Edition configs.Edition `json:"edition,omitzero"`
}

// Validate runs every set of a country on seeds that no calibration uses, counts its cancers,
// and writes the assessment into dir, which must be new, empty, or hold the same validation.
// workers is 0 for all processors. step, if not nil, is called after each run.
func Validate(ctx context.Context, country *configs.Country, trial Trial, dir string, workers int, step func()) (*Assessment, error) {
	trial.Counted = true
	if trial.Replicates < 1 || trial.Replicates > maxReplicates {
		return nil, usererr.New("replicates: %d is outside 1 to %d", trial.Replicates, maxReplicates)
	}
	if trial.Years < 1 || trial.Years > engine.MaxYears {
		return nil, usererr.New("years: %d is outside 1 to %d", trial.Years, engine.MaxYears)
	}
	runs := make([]engine.Config, len(country.Sets))
	for i, set := range country.Sets {
		runs[i] = configure(country, set, size{trial.Agents, engine.DefaultBurnIn, trial.Years})
		if err := runs[i].Validate(); err != nil {
			return nil, err
		}
	}
	parallel, threads, err := machine.Workers(workers, len(runs), runs[0].MemoryBytes())
	if err != nil {
		return nil, err
	}
	if err := claimValidation(dir, validationMarker{FormatVersion, engine.ModelVersion, trial, digest(country), country.Edition}); err != nil {
		return nil, err
	}
	if a, err := Open(dir); err == nil {
		return a, nil
	}

	results := make([]*counts, len(runs))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallel)
	for i, config := range runs {
		results[i] = newCounts()
		group.Go(func() error {
			for replicate := 1; replicate <= trial.Replicates; replicate++ {
				// Studies and searches count their sets from 1, so no other run shares these draws.
				config.Seed, config.Set, config.Replicate = trial.Seed, -(i + 1), replicate
				config.Workers, config.Survey = threads, replicate == 1
				if err := results[i].simulate(ctx, config); err != nil {
					return err
				}
				if step != nil {
					step()
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	checks := newChecks(country)
	a := newAssessment(country, checks, trial)
	for _, c := range results {
		a.add(c.values(country.Targets), c.checkValues(checks), c.lost)
	}
	return a, a.save(dir)
}

func claimValidation(dir string, here validationMarker) error {
	if err := checkUnused(dir, validationFile); err != nil {
		return err
	}
	if err := claim(dir, validationFile, here); err != nil {
		return err
	}
	var there validationMarker
	if err := readJSON(filepath.Join(dir, validationFile), &there); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if there.Edition = here.Edition; there != here {
		return usererr.New("%s holds another validation; choose a new or empty folder", dir)
	}
	return nil
}
