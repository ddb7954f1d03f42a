package reference

import (
	"math"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/engine"
)

const (
	negative  = engine.HIVNegative
	untreated = engine.HIVUntreated
	treated   = engine.HIVTreated
)

type hiv struct {
	status, stage int
	since         int // week of infection
	newYearsOnART []int
}

// hivModel takes the epidemic's hazards as given. How they follow from a series has its own tests, in the engine.
type hivModel struct {
	epidemic *engine.Epidemic
	risk     [engine.Sexes][engine.Levels]float64
	// effects are by name, and then status.
	effects map[string]*[engine.HIVStatuses]float64
}

func (m *model) readHIV(c engine.Config, p parameters) {
	m.epidemic, m.effects = c.HIV, map[string]*[engine.HIVStatuses]float64{}
	for _, name := range []string{"acquisition", "clearance", "progression", "regression", "invasion", "treatment_failure", "cancer_death"} {
		m.effects[name] = &[...]float64{1, p.get("hiv_", name), math.Pow(p.get("hiv_", name), p.get("hiv_effect_on_art"))}
	}
	for sex, who := range [...]string{female: "women", male: "men"} {
		m.risk[sex] = [...]float64{1, p.get("hiv_risk_", who, "_l1"), p.get("hiv_risk_", who, "_l2"), p.get("hiv_risk_", who, "_l3")}
	}
}

// effect is the factor by which a person's HIV multiplies a rate.
func (s *simulation) effect(name string, p *person) float64 {
	if p.hiv.status == negative {
		return 1
	}
	return s.effects[name][p.hiv.status]
}

// hivCohort is the people of one sex who enter in one year.
type hivCohort struct {
	week     int
	negative [engine.Levels]float64 // expected shares; those who never have sex are the rest
	never    float64
	rate     float64 // of L0, in that week
}

// baseRate is the week's incidence of L0 that gives the cohort as a whole the epidemic's, now that its riskier people are fewer.
func (s *simulation) baseRate(p *person) float64 {
	age := s.cohortAge(p)
	key := [2]int{p.sex, s.year - age}
	c := s.hivCohorts[key]
	if c == nil {
		c = &hivCohort{week: -1}
		if p.sex == female {
			c.never = s.neverSex
		}
		for level, share := range s.levelShares[p.sex] {
			c.negative[level] = (1 - c.never) * share / sum(s.levelShares[p.sex][:])
		}
		s.hivCohorts[key] = c
	}
	if c.week != s.week {
		atRisk := 0.0
		for level, share := range c.negative {
			atRisk += share * s.risk[p.sex][level]
		}
		c.week, c.rate = s.week, s.epidemic.Incidence(agents.Sex(p.sex), s.year, age)*(sum(c.negative[:])+c.never)/atRisk
		for level := range c.negative {
			c.negative[level] *= math.Exp(-c.rate * s.risk[p.sex][level] / weeksPerYear)
		}
	}
	return c.rate
}

// diesOfHIV is one week of a person's HIV. The epidemic must begin after the burn-in does.
func (s *simulation) diesOfHIV(p *person) bool {
	if s.epidemic == nil {
		return false
	}
	h := &p.hiv
	start, stop := s.epidemic.ART(agents.Sex(p.sex), s.year)
	switch h.status {
	case negative:
		if s.happens(s.baseRate(p)*s.risk[p.sex][p.level]) && !p.neverSex {
			*h = hiv{status: untreated, since: s.week}
		}
	case untreated:
		switch s.first(0.238+0.0065*float64(min(max(s.cohortAge(p), 19), 59)-20), min(start*math.Pow(4, float64(h.stage)), 12)) {
		case 0:
			h.stage++
		case 1:
			h.status = treated
		}
	case treated:
		switch s.first(agents.ARTDeathRate(h.stage, s.year), stop) {
		case 0:
			return true
		case 1:
			h.status = untreated
		}
	}
	if h.status == treated && s.week%weeksPerYear == 0 {
		h.newYearsOnART = append(h.newYearsOnART, s.year)
	}
	return h.stage == 4
}

// inGroup reports whether an offer is for p.
func (s *simulation) inGroup(p *person, group engine.HIVGroup, newSince int) bool {
	if newSince > 0 && slices.Contains(p.hiv.newYearsOnART, s.year-newSince) {
		return false
	}
	return map[engine.HIVGroup]bool{engine.AnyHIVStatus: true, engine.KnownHIV: p.hiv.status == treated, engine.NoKnownHIV: p.hiv.status != treated}[group]
}

// hivCell is a cell that nobody reads where there is no epidemic.
func (s *simulation) hivCell(p *person) *engine.HIVCounts {
	if s.epidemic == nil {
		return &s.unread
	}
	return &s.counts.HIV[p.sex][bandOf(s.age(p))][p.hiv.status]
}
