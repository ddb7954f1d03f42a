package calibration

import (
	"context"
	"math"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/configs"
	"hpvmicro/engine"
)

// The stages at which a set can be evaluated.
const (
	stageDebut   = "debut"   // refused on its first-sex curve, without a run
	stageExplore = "explore" // a small run, which teaches the emulator
	stageTune    = "tune"    // a middling run of a candidate
	stageAccept  = "accept"  // a full run on a seed of its own
	stageSettle  = "settle"  // the same, with the soft requirements waived
)

// evaluation is one parameter set, and what it gave.
type evaluation struct {
	search, number int // both from 1
	stage          string
	slot           int       // from 0: the set that it may become, and so its set of a shared biology
	parameters     []float64 // the free ones

	outcomes []outcome // by member
	cohorts  []float64 // where a biology is fitted
}

// outcome is what a set gave in one country.
type outcome struct {
	targets  []float64
	carriers [agents.Groups]float64 // percentage of people with a genotype, averaged over the group
	fewest   float64                // the lowest percentage with any one genotype in any year
	multiple float64                // see counts.multipleInfection
	checks   []float64              // out-of-sample values; NaN where they need the survey of a full run

	// These are for a shared biology, and types only for its own fit.
	bounds []float64
	types  typeCounts
}

func unknown(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// newEvaluation has room for every value.
func (c *Calibration) newEvaluation() *evaluation {
	e := &evaluation{parameters: unknown(len(c.space.free)), cohorts: unknown(len(c.cohorts))}
	for _, m := range c.members {
		o := outcome{targets: unknown(len(m.country.Targets)), fewest: math.NaN(), multiple: math.NaN(), checks: unknown(len(m.checks)), bounds: unknown(len(m.bounds))}
		copy(o.carriers[:], unknown(agents.Groups))
		e.outcomes = append(e.outcomes, o)
	}
	return e
}

func (e *evaluation) isFull() bool { return e.stage == stageAccept || e.stage == stageSettle }

// sizeOf returns how large a stage's runs are.
func (c *Calibration) sizeOf(stage string) size {
	scaled := func(share float64) int { return max(int(share*float64(c.settings.Agents)), engine.MinAgents) }
	var explore, tune, accept size
	switch burnIn := c.manner().BurnIn(); {
	case c.fitsBiology(): // whose countries' own sets are not kept
		explore, tune, accept = size{scaled(0.15), 60, 15}, size{scaled(0.25), 65, 30}, size{scaled(0.4), burnIn, 35}
	case c.samples():
		small := min(rarity(c.members[0].country), 1)
		explore, tune, accept = size{scaled(small / 3), 55, 15}, size{scaled(small / 2), 65, 25}, size{c.settings.Agents, burnIn, 40}
	default:
		explore, tune, accept = size{scaled(0.15), 65, 35}, size{scaled(0.25), 75, 45}, size{c.settings.Agents, burnIn, StandardYears}
	}
	switch stage {
	case stageExplore:
		return explore
	case stageTune:
		return tune
	}
	return accept
}

// rarity scales a search's runs. Where HPV is rare an agent costs less time, and more are needed to keep every genotype.
func rarity(country *configs.Country) float64 {
	prevalence := meanOf(country.Targets, inPrevalenceMean, func(i int) float64 { return country.Targets[i].Central })
	if math.IsNaN(prevalence) {
		return 1
	}
	return min(max(math.Sqrt(15/prevalence), 0.65), 1.7)
}

// setOf returns all that an evaluation sets in one country: the biology, and then the country's own.
func (s *search) setOf(e *evaluation, m *member) map[string]float64 {
	own := m.space.set(s.space.own(e.parameters, m.index))
	switch {
	case s.fitsBiology():
		return merge(s.factors.Parameters(m.country.Region), s.shared.set(s.space.own(e.parameters, everyone)), own)
	case s.biology != nil:
		return merge(s.biology.Set(e.slot, m.country.Region), own)
	}
	return own
}

// evaluate fills in an evaluation's outcomes.
func (s *search) evaluate(ctx context.Context, e *evaluation) (err error) {
	if s.settings.Method == LatinHypercube && !e.isFull() {
		if refused, err := s.refusedOnDebut(e); refused || err != nil {
			return err
		}
	}
	if s.fitsBiology() {
		e.cohorts, err = cohortValues(s.cohorts, s.setOf(e, s.members[0]), &s.factors)
	}
	for _, m := range s.members {
		if err == nil {
			err = s.evaluateIn(ctx, m, e)
		}
	}
	return err
}

func (s *search) evaluateIn(ctx context.Context, m *member, e *evaluation) error {
	config, o, run := configure(m.country, s.manner(), m.when, s.setOf(e, m), s.sizeOf(e.stage)), m.of(e), newCounts(m.when)
	// Studies count replicates from 1, so no other run shares these draws.
	config.Seed, config.Set, config.Replicate = s.settings.Seed, e.number, -e.search-m.index
	config.Survey = e.isFull() && !s.fitsBiology()
	config.Estimate = s.biology != nil || m.when != nil
	if err := run.simulate(ctx, config); err != nil {
		return err
	}
	if !config.Estimate {
		run.expectCancers(config)
	}
	o.targets, o.bounds = run.values(m.country.Targets), run.boundValues(m.bounds)
	o.carriers, o.fewest, o.multiple = run.carriersByGroup(), 100*run.fewest/float64(config.Agents), run.multipleInfection()
	for i, c := range m.checks {
		if config.Survey || c.steered {
			o.checks[i] = c.value(run)
		}
	}
	if !s.fitsBiology() {
		return nil
	}
	history, err := engine.NewNaturalHistory(config.Parameters)
	if err == nil {
		o.types = run.typeCounts(history, m.index == 0)
	}
	return err
}

func (c *counts) carriersByGroup() (carriers [agents.Groups]float64) {
	people := sumAges(&c.alive, 0, configs.NoAge) + sumAges(&c.men, 0, configs.NoAge)
	var members [agents.Groups]float64
	for g := range agents.Genotype(agents.Genotypes) {
		members[g.Group()]++
	}
	for g, n := range c.carriers {
		group := agents.Genotype(g).Group()
		carriers[group] += 100 * n / people / members[group]
	}
	return carriers
}

// refusedOnDebut tries the targets that need no simulation.
func (s *search) refusedOnDebut(e *evaluation) (refused bool, err error) {
	m := s.members[0]
	targets := unknown(len(m.country.Targets))
	for i, t := range m.country.Targets {
		if t.Measure == configs.EverHadSex && t.AgeMax == configs.NoAge {
			share, err := engine.HadSexBy(merge(m.country.Parameters, s.setOf(e, m)), t.AgeMin)
			if err != nil {
				return false, err
			}
			targets[i] = 100 * share
			refused = refused || !rangeOf(t).holds(targets[i])
		}
	}
	if refused {
		e.stage, m.of(e).targets = stageDebut, targets
	}
	return refused, nil
}

// accepted reports whether a set fits: in a full run, every value is inside its range by
// a margin for noise, and no genotype comes near to dying out.
func (c *Calibration) accepted(e *evaluation) bool {
	return e.isFull() && !slices.ContainsFunc(c.requirements, func(r requirement) bool {
		return !r.within.holds(r.read(e)) && (!r.soft || e.stage != stageSettle)
	})
}
