package calibration

import (
	"math"
	"slices"

	"hpvmicro/configs"
	"hpvmicro/internal/base/usererr"
)

// member is a country within a calibration. The fit of a biology has several, and any other has one.
type member struct {
	index   int
	prefix  string // of its labels and columns
	country *configs.Country
	when    *calendar
	space   *space
	checks  []check
	bounds  []bound // none without a shared biology
}

// requirement is a condition on an accepted set. One that is soft is waived for a set of the biology that will not meet it.
type requirement struct {
	name   string
	read   func(*evaluation) float64
	within interval
	soft   bool
}

func (c *Calibration) addMember(country *configs.Country, prefix string) error {
	m := &member{index: len(c.members), prefix: prefix, country: country, when: newCalendar(country, c.biology), space: newSpace(country.Priors), checks: newChecks(country, c.biology != nil)}
	c.members = append(c.members, m)
	for i, t := range country.Targets {
		if err := t.Check(); err != nil {
			return usererr.New("%w", err)
		}
		within := inside(t, country, toAccept)
		if c.samples() && isIncidence(t) {
			within = rangeOf(t)
		}
		c.requirements = append(c.requirements, requirement{prefix + t.Label(), func(e *evaluation) float64 { return m.of(e).targets[i] }, within, false})
	}
	own := m.targetResponses(c.biology != nil, c.samples())
	if c.fitsBiology() {
		own = withoutGoals(own)
	}
	c.responses = append(c.responses, own...)
	fewest := fewestCarriers
	if c.biology == nil {
		c.responses = append(c.responses, m.persistenceResponses(c.settings.MultipleInfection)...)
	} else {
		m.bounds, fewest = newBounds(c.biology, country, c.settings.MultipleInfection), math.SmallestNonzeroFloat64
		// A run with too few cancers in women with HIV would steer and refuse sets at random. A validation still judges them.
		m.bounds = slices.DeleteFunc(m.bounds, func(b bound) bool {
			return b.Measure == configs.CancerWithHIV && estimatedRatioError(b.central, country, c.sizeOf(stageAccept).agents) > 0.1*b.central
		})
		c.responses = slices.Concat(c.responses, m.evidenceResponses(), m.checkResponses())
	}
	for i, b := range m.bounds {
		if !b.OfMean {
			c.requirements = append(c.requirements, requirement{prefix + b.Label, func(e *evaluation) float64 { return m.of(e).bounds[i] }, b.inside(0.03), true})
		}
	}
	c.requirements = append(c.requirements, requirement{prefix + "genotypes' persistence", func(e *evaluation) float64 { return m.of(e).fewest }, interval{fewest, math.Inf(1)}, c.biology != nil})
	return nil
}

func (m *member) of(e *evaluation) *outcome { return &e.outcomes[m.index] }
