// Package calibration fits the model to a country's targets, and checks the fit.
//
// The result is not one best fit, but many different parameter sets that each put every target
// inside its range. [New] and [Calibration.Run] find them, [Validate] tries them on fresh seeds
// and against data that took no part in the fit, and [Open] reads what either wrote.
package calibration

import (
	"context"
	"encoding/json"
	"fmt"
	"path/filepath"
	"reflect"

	"golang.org/x/sync/errgroup"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/compute/machine"
	"hpvmicro/internal/version"
)

// FormatVersion is the version of the files that a calibration or a validation writes.
const FormatVersion = 1

// A standard validation has runs of this size. A set is accepted on one such run.
const (
	StandardAgents     = 200_000
	StandardYears      = 50
	StandardReplicates = 4
)

// DefaultMultipleInfection is the highest of four surveys: 20% in Vietnam (Tran 2015), 22% in India
// (Franceschi 2005), 34% in Nigeria (Thomas 2004) and 40% in Benin (Piras 2011).
const DefaultMultipleInfection = 40

// The methods of search.
const (
	Iterative      = "iterative"
	LatinHypercube = "lhs"
)

// Limits on Settings.
const (
	maxSets     = 1_000
	maxSearches = 999
	maxBudget   = 2_000_000
)

// Settings decide which sets a calibration finds.
type Settings struct {
	Sets     int    `json:"sets"`
	Seed     int64  `json:"seed"`
	Method   string `json:"method"`
	Searches int    `json:"searches"` // 0 means one for every 20 sets
	Budget   int    `json:"budget"`   // the most sets to evaluate; 0 means 1,000 a search and 100 a set
	Agents   int    `json:"agents"`   // in the runs that accept a set; 0 means StandardAgents
	// MultipleInfection is the percentage of infected women with several high-risk genotypes above
	// which the iterative search pulls a set back. It refuses none. 0 means DefaultMultipleInfection.
	MultipleInfection float64 `json:"multiple_infection"`
	// FromPriors ignores the sets of the country that this one is like.
	FromPriors bool `json:"from_priors"`
}

func (s *Settings) complete() error {
	if s.Sets < 1 || s.Sets > maxSets {
		return usererr.New("sets: %d is outside 1 to %d", s.Sets, maxSets)
	}
	if s.Searches == 0 {
		s.Searches = (s.Sets + 19) / 20
	}
	if s.Budget == 0 {
		s.Budget = 1000*s.Searches + 100*s.Sets
	}
	if s.Agents == 0 {
		s.Agents = StandardAgents
	}
	if s.MultipleInfection == 0 {
		s.MultipleInfection = DefaultMultipleInfection
	}
	switch {
	case !(s.MultipleInfection >= 1 && s.MultipleInfection <= 100):
		return usererr.New("multiple infection: %g is outside 1 to 100; give a percentage", s.MultipleInfection)
	case s.Method != Iterative && s.Method != LatinHypercube:
		return usererr.New("method: %q is neither %s nor %s", s.Method, Iterative, LatinHypercube)
	case s.Searches < 1 || s.Searches > min(s.Sets, maxSearches):
		return usererr.New("searches: %d is outside 1 to %d; each search must have a set to find", s.Searches, min(s.Sets, maxSearches))
	case s.Budget < s.Searches || s.Budget > maxBudget:
		return usererr.New("budget: %d evaluations is outside %d to %d", s.Budget, s.Searches, maxBudget)
	}
	return nil
}

// Record is calibration.json: how a country's sets were found.
type Record struct {
	FormatVersion int           `json:"format_version"`
	Command       string        `json:"command"`
	Settings      Settings      `json:"settings"`
	Program       version.Build `json:"program"`
	ModelVersion  int           `json:"model_version"`
	Edition       int           `json:"edition,omitempty"` // of the built-in data; 0 in the records of release 1
	InputDigest   string        `json:"input_digest"`
	StartedFrom   string        `json:"started_from"` // "the priors", or a country's sets
	Accepted      int           `json:"accepted"`
	// Evaluations counts the sets evaluated, by stage.
	Evaluations map[string]int `json:"evaluations"`
	// Obstacles are the commonest misses.
	Obstacles []Obstacle `json:"obstacles"`
}

// Calibration is a search for a country's parameter sets, kept in a folder.
type Calibration struct {
	country  *configs.Country
	settings Settings
	dir      string

	space      *space
	responses  []response
	acceptable []interval // by target
	checks     []check
	warm       []map[string]float64 // sets from which exploration starts

	pool    *machine.Pool
	tracker *tracker
}

// New checks the country, the settings, and that dir is new, empty, or holds the same
// calibration. It writes nothing.
func New(country *configs.Country, settings Settings, dir string) (*Calibration, error) {
	if err := settings.complete(); err != nil {
		return nil, err
	}
	c := &Calibration{
		country: country, settings: settings, dir: dir,
		space: newSpace(country.Priors), responses: newResponses(country, settings.MultipleInfection), checks: newChecks(country),
	}
	if len(c.space.free) == 0 {
		return nil, usererr.New("every prior of %s has low equal to high, so there is nothing to fit", country.Name)
	}
	for _, t := range country.Targets {
		if err := t.Check(); err != nil {
			return nil, usererr.New("%w", err)
		}
		c.acceptable = append(c.acceptable, inside(t, country, 0.03, 0.3))
	}
	if country.Like != "" && !settings.FromPriors && settings.Method == Iterative && len(country.Sets[0]) > 0 {
		c.warm = country.Sets
	}
	if err := c.fullRun().Validate(); err != nil {
		return nil, err
	}
	return c, c.checkFolder()
}

// fullRun is a run of the largest size, at the priors' middle.
func (c *Calibration) fullRun() engine.Config {
	return configure(c.country, c.space.set(c.space.values(make(point, len(c.space.free)))), c.sizeOf(stageAccept))
}

// Settings returns the settings, with the defaults filled in.
func (c *Calibration) Settings() Settings { return c.settings }

// Search carries out the i-th of n parts of the independent searches, from 1, or goes on with
// them. Parts may run at once, on several machines. workers is 0 for all processors, and
// never changes a result. report, if not nil, is called after each evaluation.
func (c *Calibration) Search(ctx context.Context, i, n, workers int, report func(Progress)) error {
	_, err := c.search(ctx, i, n, workers, report)
	return err
}

func (c *Calibration) search(ctx context.Context, i, n, workers int, report func(Progress)) ([]*search, error) {
	pool, err := machine.NewPool(c.fullRun(), workers)
	if err != nil {
		return nil, err
	}
	if err := c.prepareFolder(); err != nil {
		return nil, err
	}
	pool.Shards = 1 // a worker that one search leaves idle is better used by another
	c.pool, c.tracker = pool, &tracker{calibration: c, report: report}
	group, ctx := errgroup.WithContext(ctx)
	var searches []*search
	for index := 1; index <= c.settings.Searches; index++ {
		if (index-1)%n == i-1 {
			s := c.newSearch(index)
			searches = append(searches, s)
			group.Go(func() error { return s.run(ctx) })
		}
	}
	return searches, group.Wait()
}

// Run carries out whatever is left of all the searches, and writes the folder's results. If any
// set was accepted, the folder is then a country. The record says whether the budget ran out first.
// name is how the command that repeats it should call the country.
func (c *Calibration) Run(ctx context.Context, name string, workers int, report func(Progress)) (*Record, error) {
	searches, err := c.search(ctx, 1, 1, workers, report)
	if err != nil {
		return nil, err
	}
	var evaluations, found []*evaluation
	for _, s := range searches {
		evaluations, found = append(evaluations, s.evaluations...), append(found, s.found...)
	}
	if err := c.writeEvaluations(filepath.Join(c.dir, evaluationsFile), evaluations); err != nil {
		return nil, err
	}
	record := c.record(name, evaluations, len(found))
	if len(found) == 0 {
		return record, nil
	}

	fitted := *c.country
	fitted.Sets, fitted.Calibrated = nil, true
	a := newAssessment(&fitted, c.checks, Trial{Seed: c.settings.Seed, Agents: c.settings.Agents, Years: StandardYears, Replicates: 1})
	for _, e := range c.order(found) {
		fitted.Sets = append(fitted.Sets, c.space.set(e.parameters))
		a.add(e.targets, e.checks, nil)
	}
	if fitted.Calibration, err = json.MarshalIndent(record, "", "  "); err != nil {
		return nil, err
	}
	fitted.Calibration = append(fitted.Calibration, '\n')
	// The record stays that of the program which found the sets. Results made with them hold a copy, and would no longer match.
	if earlier, err := configs.LoadCountry(c.dir + string(filepath.Separator)); err == nil && earlier.Calibrated && reflect.DeepEqual(earlier.Sets, fitted.Sets) {
		fitted.Calibration = earlier.Calibration
	}
	return record, a.save(c.dir)
}

func (c *Calibration) record(name string, evaluations []*evaluation, accepted int) *Record {
	s, obstacles := c.settings, c.tracker.snapshot().Obstacles
	r := &Record{
		FormatVersion: FormatVersion, Settings: s, Program: version.Current(), ModelVersion: engine.ModelVersion,
		Edition: int(c.country.Edition), InputDigest: c.country.InputDigest(), StartedFrom: "the priors", Accepted: accepted,
		Evaluations: map[string]int{}, Obstacles: obstacles[:min(len(obstacles), 8)],
		Command: fmt.Sprintf("hpvmicro calibrate --country %s --out DIR --sets %d --seed %d --method %s --searches %d --budget %d --agents %d --multiple-infection %g",
			name, s.Sets, s.Seed, s.Method, s.Searches, s.Budget, s.Agents, s.MultipleInfection),
	}
	if r.Edition > 0 {
		r.Command += fmt.Sprintf(" --edition %d", r.Edition)
	}
	if s.FromPriors {
		r.Command += " --from-priors"
	}
	if len(c.warm) > 0 {
		r.StartedFrom = "the sets of " + c.country.Like
		if c.country.Calibrated {
			r.StartedFrom = "the earlier sets of " + c.country.Name
		}
	}
	for _, e := range evaluations {
		r.Evaluations[e.stage]++
	}
	return r
}
