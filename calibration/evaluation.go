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
)

// evaluation is one parameter set, and what it gave.
type evaluation struct {
	search, number int // both from 1
	stage          string
	parameters     []float64 // the free ones

	targets  []float64
	carriers [agents.Groups]float64 // percentage of people with a genotype, averaged over the group
	fewest   float64                // the lowest percentage with any one genotype in any year
	multiple float64                // see counts.multipleInfection
	checks   []float64              // out-of-sample values; NaN before the last stage
}

func unknown(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// sizeOf returns how large a stage's runs are.
func (c *Calibration) sizeOf(stage string) size {
	scaled := func(share float64) int { return max(int(share*float64(c.settings.Agents)), engine.MinAgents) }
	switch stage {
	case stageExplore:
		return size{scaled(0.15), 65, 35}
	case stageTune:
		return size{scaled(0.25), 75, 45}
	}
	return size{c.settings.Agents, engine.DefaultBurnIn, StandardYears}
}

// evaluate fills in an evaluation's outcomes.
func (c *Calibration) evaluate(ctx context.Context, e *evaluation) error {
	config := configure(c.country, c.space.set(e.parameters), c.sizeOf(e.stage))
	// Studies count replicates from 1, so no other run shares these draws.
	config.Seed, config.Set, config.Replicate = c.settings.Seed, e.number, -e.search
	config.Survey = e.stage == stageAccept
	e.checks = unknown(len(c.checks))
	if c.settings.Method == LatinHypercube && e.stage != stageAccept {
		if refused, err := c.refusedOnDebut(e, config); refused || err != nil {
			return err
		}
	}
	run := newCounts()
	if err := run.simulate(ctx, config); err != nil {
		return err
	}
	run.expectCancers(config)
	e.targets = run.values(c.country.Targets)

	people := sumAges(&run.alive, 0, configs.NoAge) + sumAges(&run.men, 0, configs.NoAge)
	var members [agents.Groups]float64
	for g := range agents.Genotype(agents.Genotypes) {
		members[g.Group()]++
	}
	for g, n := range run.carriers {
		group := agents.Genotype(g).Group()
		e.carriers[group] += 100 * n / people / members[group]
	}
	e.fewest = 100 * run.fewest / float64(config.Agents)
	e.multiple = run.multipleInfection()
	if config.Survey {
		e.checks = run.checkValues(c.checks)
	}
	return nil
}

// refusedOnDebut tries the targets that need no simulation.
func (c *Calibration) refusedOnDebut(e *evaluation, config engine.Config) (refused bool, err error) {
	targets := unknown(len(c.country.Targets))
	for i, t := range c.country.Targets {
		if t.Measure == configs.EverHadSex && t.AgeMax == configs.NoAge {
			share, err := engine.HadSexBy(config.Parameters, t.AgeMin)
			if err != nil {
				return false, err
			}
			targets[i] = 100 * share
			refused = refused || !rangeOf(t).holds(targets[i])
		}
	}
	if refused {
		e.stage, e.targets, e.fewest, e.multiple = stageDebut, targets, math.NaN(), math.NaN()
		copy(e.carriers[:], unknown(agents.Groups))
	}
	return refused, nil
}

// accepted reports whether a set fits: in a full run, every target is inside its range by
// a margin for noise, and no genotype comes near to dying out.
func (c *Calibration) accepted(e *evaluation) bool {
	for i, within := range c.acceptable {
		if !within.holds(e.targets[i]) {
			return false
		}
	}
	return e.stage == stageAccept && e.fewest >= fewestCarriers
}
