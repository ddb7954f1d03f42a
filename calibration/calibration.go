package calibration

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"

	"golang.org/x/sync/errgroup"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/compute/machine"
	"hpvmicro/internal/version"
)

// FormatVersion is the version of the files that a calibration or a validation writes.
const FormatVersion = 1

// A standard validation has runs of this size. A set of edition 1 is accepted on one such run.
const (
	StandardAgents     = 200_000
	StandardYears      = 50
	StandardReplicates = 4
)

// confirmingAgents is the least default size of the run that accepts a set on a shared biology, whose cancers are estimated.
const confirmingAgents = 60_000

// DefaultMultipleInfection is for a country that is fitted whole. It is the highest of four surveys: 20% in Vietnam (Tran 2015), 22% in India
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
	Agents   int    `json:"agents"`   // in the runs that accept a set; 0 means 60,000 to 100,000 on a shared biology, and else StandardAgents
	// MultipleInfection is the highest percentage of infected women with several high-risk genotypes; 0 means that of the evidence.
	// Where a country is fitted whole, it only steers the sets, and 0 means DefaultMultipleInfection.
	MultipleInfection float64 `json:"multiple_infection"`
	// FromPriors ignores the sets of the country that this one is like.
	FromPriors bool `json:"from_priors"`
	// Closest keeps the closest run of a set that three candidates could not fit. The record names what such sets miss.
	Closest bool `json:"closest,omitempty"`
}

func (s *Settings) complete(whole bool) error {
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
	if s.MultipleInfection == 0 && whole {
		s.MultipleInfection = DefaultMultipleInfection
	}
	switch {
	case s.MultipleInfection != 0 && !(s.MultipleInfection >= 1 && s.MultipleInfection <= 100):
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

// Record is a country's calibration.json, or a biology's biology.json: how the sets were found.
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
	// Biology is a digest of the shared biology, and BiologySets says which of its sets each of the country's has.
	Biology     string `json:"biology_digest,omitempty"`
	BiologySets []int  `json:"biology_sets,omitempty"`
	// Evaluations counts the sets evaluated, by stage.
	Evaluations map[string]int `json:"evaluations"`
	// Obstacles are the commonest misses.
	Obstacles []Obstacle `json:"obstacles"`
	// Missed and MissedEvidence are what the sets of a fit with [Settings.Closest] lie outside.
	Missed         []configs.Miss `json:"missed_targets,omitempty"`
	MissedEvidence []configs.Miss `json:"missed_evidence,omitempty"`
}

// Calibration is a search for parameter sets, kept in a folder: those of a country, or of a biology.
type Calibration struct {
	members  []*member
	settings Settings
	dir      string

	biology *configs.Biology // nil for a country that is fitted whole
	// shared and cohorts are the biology's parameters and rows where that is what is fitted, and are otherwise empty.
	shared  *space
	cohorts []configs.Evidence

	space        *space // of the shared parameters, and then each member's
	responses    []response
	requirements []requirement
	warm         []map[string]float64 // sets from which exploration starts

	pool    *machine.Pool
	tracker *tracker
}

func (c *Calibration) fitsBiology() bool { return len(c.shared.free) > 0 }

// samples reports whether the sets are drawn from the region that fits, as a country's on a shared biology are. Others are only moved into it.
func (c *Calibration) samples() bool { return c.biology != nil && !c.fitsBiology() }

// manner is the edition whose way of running a search takes. A country that is fitted whole gets the sets that release 1 found.
func (c *Calibration) manner() configs.Edition {
	if c.biology == nil {
		return 1
	}
	return c.members[0].country.Edition
}

// New checks the country, the settings, and that dir is new, empty, or holds the same
// calibration. It writes nothing. Set k will have set k of the country's [configs.Country.SharedBiology].
func New(country *configs.Country, settings Settings, dir string) (*Calibration, error) {
	biology, err := country.SharedBiology()
	if err != nil {
		return nil, err
	}
	c := &Calibration{settings: settings, dir: dir, biology: biology, shared: &space{}}
	if country.Like != "" && !settings.FromPriors && settings.Method == Iterative && len(country.Sets[0]) > 0 {
		c.warm = country.Sets
	}
	return c, c.prepare(country)
}

func (c *Calibration) prepare(countries ...*configs.Country) error {
	if c.samples() {
		c.settings.Agents = cmp.Or(c.settings.Agents, 10_000*int(math.Round(confirmingAgents*max(rarity(countries[0]), 1)/10_000)))
	}
	if err := c.settings.complete(c.biology == nil); err != nil {
		return err
	}
	if c.settings.Closest && (!c.samples() || c.settings.Method != Iterative) {
		return usererr.New("closest: it is for the iterative method, and a country on a shared biology")
	}
	spaces := []*space{c.shared}
	for _, country := range countries {
		prefix := ""
		if c.fitsBiology() {
			prefix = country.Name + " "
		}
		if err := c.addMember(country, prefix); err != nil {
			return err
		}
		spaces = append(spaces, c.members[len(c.members)-1].space)
	}
	if c.space = join(spaces...); len(c.space.free) == 0 {
		return usererr.New("every prior of %s has low equal to high, so there is nothing to fit", countries[0].Name)
	}
	for _, m := range c.members {
		if err := c.fullRun(m).Validate(); err != nil {
			return err
		}
	}
	return c.checkFolder()
}

// fullRun is a run of the largest size, at the priors' middle.
func (c *Calibration) fullRun(m *member) engine.Config {
	middle := &evaluation{parameters: c.space.values(make(point, len(c.space.free)))}
	return configure(m.country, c.manner(), m.when, c.newSearch(1).setOf(middle, m), c.sizeOf(stageAccept))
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
	pool, err := machine.NewPool(c.fullRun(c.members[0]), workers)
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

// Run carries out whatever is left of all the searches, and writes the folder's results. If any set was accepted,
// the folder is then a country, or a biology. The record says whether the budget ran out first.
// name is how the command that repeats it should call the country, or the countries.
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
	switch {
	case len(found) == 0:
		return record, nil
	case c.fitsBiology():
		return record, searches[0].saveBiology(c.order(found), record)
	case c.biology == nil:
		return record, searches[0].saveCountry(c.order(found), record)
	}
	slices.SortFunc(found, func(a, b *evaluation) int { return a.slot - b.slot })
	for _, e := range found {
		record.BiologySets = append(record.BiologySets, e.slot%len(c.biology.Sets)+1)
	}
	return record, searches[0].saveCountry(found, record)
}

func (r *Record) text() ([]byte, error) {
	text, err := json.MarshalIndent(r, "", "  ")
	return append(text, '\n'), err
}

func (s *search) saveCountry(found []*evaluation, record *Record) (err error) {
	m := s.members[0]
	fitted := *m.country
	fitted.Sets, fitted.Calibrated = nil, true
	for _, e := range found {
		fitted.Sets = append(fitted.Sets, s.setOf(e, m))
	}
	a := newAssessment(&fitted, m.checks, m.bounds, Trial{Seed: s.settings.Seed, Agents: s.settings.Agents, Years: StandardYears, Replicates: 1})
	for _, e := range found {
		a.add(&finding{Targets: m.of(e).targets, Checks: m.of(e).checks, Evidence: m.of(e).bounds})
	}
	if s.settings.Closest {
		record.Missed, record.MissedEvidence = a.Missed()
	}
	if fitted.Calibration, err = record.text(); err != nil {
		return err
	}
	// The record stays that of the program which found the sets. Results made with them hold a copy, and would no longer match.
	if earlier, err := configs.LoadCountry(s.dir + string(filepath.Separator)); err == nil && earlier.Calibrated && reflect.DeepEqual(earlier.Sets, fitted.Sets) {
		fitted.Calibration = earlier.Calibration
	}
	if err := a.addCohorts(s.biology); err != nil {
		return err
	}
	return a.save(s.dir)
}

func (c *Calibration) record(name string, evaluations []*evaluation, accepted int) *Record {
	s, country, obstacles := c.settings, c.members[0].country, c.tracker.snapshot().Obstacles
	r := &Record{
		FormatVersion: FormatVersion, Settings: s, Program: version.Current(), ModelVersion: engine.ModelVersion,
		Edition: int(country.Edition), InputDigest: country.InputDigest(), StartedFrom: "the priors", Accepted: accepted,
		Evaluations: map[string]int{}, Obstacles: obstacles[:min(len(obstacles), 8)],
		Command: fmt.Sprintf("hpvmicro calibrate --country %s --out DIR --sets %d --seed %d --method %s --searches %d --budget %d --agents %d",
			name, s.Sets, s.Seed, s.Method, s.Searches, s.Budget, s.Agents),
	}
	if c.fitsBiology() {
		r.InputDigest = c.identity().Inputs
		r.Command = fmt.Sprintf("hpvmicro biology fit --evidence evidence.csv --priors priors.csv --countries %s --out DIR --sets %d --seed %d --budget %d --agents %d", name, s.Sets, s.Seed, s.Budget, s.Agents)
	} else if c.biology != nil {
		r.Biology = biologyDigest(c.biology)
	}
	if country.Biology != nil && !c.fitsBiology() {
		r.Command += " --biology BIOLOGY"
	}
	if s.MultipleInfection > 0 {
		r.Command += fmt.Sprintf(" --multiple-infection %g", s.MultipleInfection)
	}
	if r.Edition > 0 {
		r.Command += fmt.Sprintf(" --edition %d", r.Edition)
	}
	if s.FromPriors {
		r.Command += " --from-priors"
	}
	if s.Closest {
		r.Command += " --closest"
	}
	if len(c.warm) > 0 {
		r.StartedFrom = "the sets of " + country.Like
		if country.Calibrated {
			r.StartedFrom = "the earlier sets of " + country.Name
		}
	}
	for _, e := range evaluations {
		r.Evaluations[e.stage]++
	}
	return r
}
