package calibration

import (
	"math"

	"hpvmicro/agents"
	"hpvmicro/configs"
	"hpvmicro/engine"
)

// falsePositives is 1 minus the specificity of the surveys' HPV tests.
const falsePositives = 0.003

// value returns the model's value of a target, or NaN where there is none, as for shares of no cancers.
func (c *counts) value(t configs.Target) float64 {
	tested := func(infected *byBand) float64 {
		p := ratio(infected, &c.hadSex, t.AgeMin, t.AgeMax)
		return 100 * (p + falsePositives*(1-p))
	}
	switch t.Measure {
	case configs.EverHadSex:
		if t.AgeMax == configs.NoAge {
			return 100 * c.firstSex[engine.Female][t.AgeMin].Value()
		}
		return 100 * ratio(&c.hadSex, &c.alive, t.AgeMin, t.AgeMax)
	case configs.InStablePartnership:
		return 100 * ratio(&c.stable, &c.alive, t.AgeMin, t.AgeMax)
	case configs.HRPrevalence:
		return tested(&c.highRisk)
	case configs.HPV1618Prevalence:
		return tested(&c.types1618)
	case configs.CancerTypeShare:
		var part, total float64
		for g, n := range c.causes[:agents.HighRiskGenotypes] {
			total += n
			if [...]string{"16", "18", "31/33/45/52/58", "other"}[agents.Genotype(g).Group()] == t.Group {
				part += n
			}
		}
		return 100 * part / total
	case configs.CancerIncidence:
		return 1e5 * ratio(&c.cases, &c.years, t.AgeMin, t.AgeMax)
	case configs.CancerIncidenceSegi:
		return configs.Segi().Rate(c.cases, c.years)
	case configs.MortalityToIncidence:
		return configs.Segi().Rate(c.deaths, c.years) / configs.Segi().Rate(c.cases, c.years)
	}
	return math.NaN()
}

func (c *counts) values(targets []configs.Target) []float64 {
	values := make([]float64, len(targets))
	for i, t := range targets {
		values[i] = c.value(t)
	}
	return values
}

// interval is a range of values. Either end may be infinite.
type interval struct{ low, high float64 }

func rangeOf(t configs.Target) interval { return interval{t.Lower, t.Upper} }

func (i interval) holds(value float64) bool { return value >= i.low && value <= i.high }

// excess is how far a value lies above (+) or below (−) the interval.
func (i interval) excess(value float64) float64 { return value - min(max(value, i.low), i.high) }

func isPercent(t configs.Target) bool {
	return t.Measure != configs.CancerIncidence && t.Measure != configs.CancerIncidenceSegi && t.Measure != configs.MortalityToIncidence
}

// margin is what is kept from each end of a range: a share of its width, and one and a half standard
// errors of the cancers that a standard validation counts, but no more than most of the width.
type margin struct{ share, most float64 }

var (
	toAccept          = margin{0.03, 0.3}
	toAim             = margin{0.14, 0.4}
	toSampleIncidence = margin{0.06, 0.06}
	toBeNear          = margin{-0.08, 0}
)

// inside returns a target's range less a margin. An end that no value can pass needs none.
func inside(t configs.Target, country *configs.Country, m margin) interval {
	width := t.Upper - t.Lower
	kept := func(at float64) float64 { return min(m.share*width+1.5*countingError(t, at, country), m.most*width) }
	in := interval{t.Lower + kept(t.Lower), t.Upper - kept(t.Upper)}
	if t.Lower == 0 {
		in.low = math.Inf(-1)
	}
	if t.Upper == 100 && isPercent(t) {
		in.high = math.Inf(1)
	}
	return in
}

// countingError is the standard error of a target's value, were it at, from counting cancers in a standard validation.
func countingError(t configs.Target, at float64, country *configs.Country) float64 {
	demography := agents.Demography{Mortality: country.Mortality}
	entrants := float64(demography.Places(StandardAgents)) / 2 / (agents.MaxAge - agents.EntryAge)
	years := demography.BandYears(agents.Female)
	cases := func(rate float64, from, to int) float64 {
		return rate / 1e5 * sumAges(&years, from, to) * entrants * countedYears(country)
	}
	rate := 15.0 // per 100,000, where no target gives one
	for _, other := range country.Targets {
		if other.Measure == configs.CancerIncidenceSegi && other.Central > 0 {
			rate = other.Central
		}
	}
	all := cases(rate, 0, configs.NoAge)
	switch {
	case at == 0:
	case t.Measure == configs.CancerIncidence:
		return at / math.Sqrt(cases(at, t.AgeMin, t.AgeMax))
	case t.Measure == configs.CancerIncidenceSegi:
		return at / math.Sqrt(all)
	case t.Measure == configs.CancerTypeShare:
		return math.Sqrt(at * (100 - at) / all)
	case t.Measure == configs.MortalityToIncidence:
		return 0.5 / math.Sqrt(all)
	}
	return 0
}

// inPrevalenceMean reports whether a target is one of those whose mean the ensemble must match.
func inPrevalenceMean(t configs.Target) bool {
	return t.Measure == configs.HRPrevalence && t.AgeMin >= 20 && t.AgeMax <= 54
}

// meanOf averages the values of the chosen targets. It is NaN if there are none.
func meanOf(targets []configs.Target, chosen func(configs.Target) bool, value func(i int) float64) float64 {
	var sum, n float64
	for i, t := range targets {
		if chosen(t) {
			sum, n = sum+value(i), n+1
		}
	}
	return sum / n
}

func isSegi(t configs.Target) bool { return t.Measure == configs.CancerIncidenceSegi }

// isIncidence marks the targets whose whole ranges sampled sets may use. Every count of cancers is in proportion to
// them, and margins on so many left the sets half of the spread that the data allow.
func isIncidence(t configs.Target) bool { return isSegi(t) || t.Measure == configs.CancerIncidence }
