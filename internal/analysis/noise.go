package analysis

import (
	"math"
	"reflect"
	"slices"

	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
)

// noiseRule gives the variance of one run's cancers and deaths, where no replicate measures it. Both of its parts are multiples of the variance that
// a year's events would have as Poisson counts. One is new each year. The other lasts, as chance in transmission and in a cohort's lesions does.
// The values were fitted to the spread between replicates; the package comment has the method, and bench/accuracy.py checks them.
type noiseRule struct {
	fresh float64
	// lasting grows by withHIV times the share of the cancers that are in women with HIV, and by screened where screening or therapy acts.
	lasting, withHIV, screened float64
}

// lastingYears is the time in which the correlation of the lasting noise falls to 1/e.
const lastingYears = 25

func ruleOf(s *plan.Study, estimated bool) noiseRule {
	switch {
	case estimated:
		return noiseRule{lasting: 0.005, withHIV: 0.02, screened: 0.003}
	case s.FitsRelease1(): // whose figures are kept
		return noiseRule{fresh: 1}
	}
	return noiseRule{fresh: 0.92, lasting: 0.005}
}

// yearNoise is the lasting part of a rule in one year of a scenario, or of the difference between two.
type yearNoise struct{ ofCases, ofDeaths float64 }

// mix is a scenario's year as the rule sees it. Its zero value stands for no scenario.
type mix struct {
	cases, withHIV, deaths float64
	treats                 int // names its screening and therapy; 0 is none
}

// treatmentsOf numbers the scenarios by their screening and therapy: alike where those are, and 0 where they have none.
func treatmentsOf(s *plan.Study) []int {
	all, numbers := s.Programmes(), make([]int, len(s.Scenarios))
	for i := range all {
		all[i] = all[i].Unpriced()
	}
	for i, own := range all {
		if len(own.Screening)+len(own.Therapeutic) > 0 {
			numbers[i] = 1 + slices.IndexFunc(all, func(other prevention.Programmes) bool {
				return reflect.DeepEqual(own.Screening, other.Screening) && reflect.DeepEqual(own.Therapeutic, other.Therapeutic)
			})
		}
	}
	return numbers
}

func (r noiseRule) between(x, y mix) yearNoise {
	positive := math.Abs(x.withHIV - y.withHIV)
	lasting := r.lasting + r.withHIV*quotient(positive, positive+math.Abs(x.cases-x.withHIV-y.cases+y.withHIV))
	if x.treats != y.treats {
		lasting += r.screened
	}
	// Deaths share the relative noise of the cases behind them, and are fewer.
	return yearNoise{lasting, lasting * min(math.Abs(quotient(x.deaths+y.deaths, x.cases+y.cases)), 1)}
}

// drift is the lasting noise of the years so far, as a standard deviation that fades.
type drift float64

// add returns what a year adds to the variance of a total, given that of its Poisson counts.
func (d *drift) add(poisson, fresh, lasting float64) float64 {
	own, earlier := math.Sqrt(poisson*lasting), float64(*d)*math.Exp(-1.0/lastingYears)
	*d = drift(earlier + own)
	return poisson*fresh + own*(own+2*earlier)
}

// overWindow is the variance of some like years' total, as a multiple of that of their Poisson counts.
func overWindow(years int, fresh, lasting float64) (factor float64) {
	var d drift
	for range years {
		factor += d.add(1, fresh, lasting)
	}
	return factor / float64(years)
}

// drifts holds one scenario's, by the quantity of the variance.
type drifts [quantities]drift

// applyRule turns a year's Poisson variances into what it adds to those of the totals. That of incidence is for a mean of some years.
func (a *accounts) applyRule(s, comparator *scenarioYear, d *drifts) {
	t, averted := &s.tally, a.rule.between(s.mix, comparator.mix)
	s.noise = a.rule.between(s.mix, mix{})
	for _, v := range [...]struct {
		quantity
		lasting float64
	}{
		{casesVariance, s.noise.ofCases}, {deathsVariance, s.noise.ofDeaths},
		{casesAvertedVariance, averted.ofCases}, {deathsAvertedVariance, averted.ofDeaths}, {dalysAvertedVariance, averted.ofDeaths},
		{groupCasesAvertedVariance + withoutHIV, a.rule.between(mix{treats: s.mix.treats}, mix{treats: comparator.mix.treats}).ofCases},
		{groupCasesAvertedVariance + withHIV, a.rule.between(mix{1, 1, 0, s.mix.treats}, mix{treats: comparator.mix.treats}).ofCases},
	} {
		t[v.quantity] = d[v.quantity].add(t[v.quantity], a.rule.fresh, v.lasting)
	}
	t[incidenceVariance] *= overWindow(SmoothingYears, a.rule.fresh, s.noise.ofCases)
}
