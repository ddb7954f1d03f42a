package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"hpvmicro/calibration"
	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// Calibration is a search for parameter sets that fit a country's targets, on top of a shared biology.
type Calibration struct {
	Country string // a built-in one, or a folder
	Edition int    // 0 means that with which the output folder was begun, or else the newest
	calibration.Settings
	// Biology is the folder of a [BiologyFit], or "" for the edition's shared biology.
	Biology string
}

// NewCalibration has the defaults of hpvmicro calibrate.
func NewCalibration(country string) *Calibration {
	return &Calibration{Country: country, Settings: calibration.Settings{
		Sets: 50, Seed: 1, Method: calibration.Iterative,
	}}
}

func loadCountry(name string, edition int, biology, dir string) (*configs.Country, error) {
	if dir == "" {
		return nil, errNoFolder
	}
	country, err := cmp.Or(configs.Edition(edition), results.EditionOf(dir)).LoadCountry(name)
	if err != nil || biology == "" {
		return country, err
	}
	if country.Edition.Number() == 1 {
		return nil, usererr.New("--biology cannot go with edition 1, whose countries are fitted whole")
	}
	country.Biology, err = configs.LoadBiology(biology)
	return country, err
}

func (c *Calibration) prepare(dir string) (*configs.Country, *calibration.Calibration, error) {
	country, err := loadCountry(c.Country, c.Edition, c.Biology, dir)
	if err != nil {
		return nil, nil, err
	}
	search, err := calibration.New(country, c.Settings, dir)
	return country, search, err
}

// Check returns what [Calibration.Run] would have to do, or why it cannot. It writes nothing.
func (c *Calibration) Check(dir string) (Outline, error) {
	country, search, err := c.prepare(dir)
	if err != nil {
		return Outline{}, err
	}
	settings := search.Settings()
	return Outline{Parts: settings.Searches, RunBytes: engine.Config{Mortality: country.Mortality, Agents: settings.Agents}.MemoryBytes(), Warnings: country.CalibrationWarnings()}, nil
}

// Run does what is left of the search. Once a set is accepted, dir is usable as a country, and [calibration.Open]
// reads its fit. A budget that runs out is no error: the record then has fewer sets than were asked for.
// A slice gives no record; a last call without one merges the slices.
func (c *Calibration) Run(ctx context.Context, dir string, o Options) (*calibration.Record, error) {
	country, search, err := c.prepare(dir)
	if err != nil {
		return nil, err
	}
	i, n, err := plan.ParseSlice(cmp.Or(o.Slice, "1/1"))
	if err != nil {
		return nil, err
	}
	o.warn(country.CalibrationWarnings()...)
	report := o.beginSearch("calibrating", c.Sets)
	if o.Slice != "" {
		return nil, search.Search(ctx, i, n, o.Workers, report)
	}
	// A folder is recorded by its name alone: the path is nobody else's business.
	return search.Run(ctx, filepath.Base(c.Country), o.Workers, report)
}

// beginSearch reports the start of a search, and returns the function that reports the rest.
func (o Options) beginSearch(task string, sets int) func(calibration.Progress) {
	progress := Progress{Task: task, Total: int64(sets)}
	o.report(progress)
	return func(p calibration.Progress) {
		progress.Done = int64(min(p.Accepted, sets))
		progress.Note = fmt.Sprintf("%d runs, %d of %d sets", p.Evaluations, progress.Done, sets)
		var worst []string
		for _, obstacle := range p.Obstacles[:min(len(p.Obstacles), 2)] {
			worst = append(worst, obstacle.Target)
		}
		if len(worst) > 0 {
			progress.Note += "; most missed: " + strings.Join(worst, ", ")
		}
		o.report(progress)
	}
}

// Validation is a trial of a country's sets on fresh seeds, and against data that were never fitted.
type Validation struct {
	Country string
	Edition int // as in a Calibration
	Sets    int // the first so many; 0 means all
	calibration.Trial
	// Biology is as in a Calibration. It gives the evidence by which the sets are judged.
	Biology string
}

// NewValidation has the defaults of hpvmicro validate.
func NewValidation(country string) *Validation {
	return &Validation{Country: country, Trial: calibration.Trial{
		Seed: 1, Agents: calibration.StandardAgents, Years: calibration.StandardYears, Replicates: calibration.StandardReplicates,
	}}
}

// Run does the sets that dir lacks, and writes their assessment there. It takes no slices.
func (v *Validation) Run(ctx context.Context, dir string, o Options) (*calibration.Assessment, error) {
	country, err := loadCountry(v.Country, v.Edition, v.Biology, dir)
	switch {
	case err != nil:
		return nil, err
	case o.Slice != "":
		return nil, usererr.New("a validation cannot be done in slices")
	case v.Sets < 0 || v.Sets > len(country.Sets):
		return nil, usererr.New("--sets: %d is outside 1 to %d, the sets that %s has", v.Sets, len(country.Sets), country.Name)
	}
	country.Sets = country.Sets[:cmp.Or(v.Sets, len(country.Sets))]
	o.warn(country.Warnings()...)
	step := o.begin(Progress{Task: "validating " + country.Name, Total: int64(len(country.Sets) * v.Replicates)})
	a, err := calibration.Validate(ctx, country, v.Trial, dir, o.Workers, step)
	switch {
	case errors.Is(err, context.Canceled):
		return nil, fmt.Errorf("%w; the finished sets are kept in %s, and the same command will do the rest", err, dir)
	case err != nil:
		return nil, err
	}
	a.Country.Edition = country.Edition // which a stored assessment does not keep
	return a, nil
}
