package analysis

import (
	"math"

	"hpvmicro/engine"
	"hpvmicro/internal/plan"
)

// A lifetime runs to LifetimeAge. Cohorts that are older than oldestFollowed at the start have too much of their risk behind them.
const (
	LifetimeAge    = 85
	oldestFollowed = 25
)

// Cohorts returns the years of birth, five apart, of the women whom a study follows through a lifetime.
func Cohorts(s *plan.Study) (born []int) {
	for year := (s.Start - oldestFollowed + bandYears - 1) / bandYears * bandYears; year+LifetimeAge-1 <= s.End; year += bandYears {
		born = append(born, year)
	}
	return born
}

// lifetime follows the real women of one cohort, from the start or from the age of ten.
type lifetime struct{ women, diagnosed, spared float64 }

// follow takes the cohorts through a year, at their band's incidence I and death rate μ from other causes.
// Of those who are alive and have had no cancer, the share I / (I + μ) × (1 − exp(−I − μ)) get one.
func (a *accounts) follow(cohorts []lifetime, s *scenarioYear) {
	women := &s.counts[engine.Female]
	for i, born := range a.cohorts {
		age, c := s.year-born, &cohorts[i]
		if age < entryAge || age >= LifetimeAge {
			continue
		}
		if age == entryAge || s.year == a.study.Start {
			c.women = a.study.Country.People(s.year, engine.Female, age)
			c.spared = c.women
		}
		band := bandOf(age)
		rate := quotient(women.cases[band], women.personYears[band])
		all := rate + a.study.Country.Mortality[engine.Female][band]
		leaving := -c.spared * math.Expm1(-all)
		c.diagnosed, c.spared = c.diagnosed+leaving*quotient(rate, all), c.spared-leaving
	}
}

// lifetimeRisks gives each cohort's.
func lifetimeRisks(sets []*setTallies, scenario int) (risks []Estimate) {
	for i := range sets[0].runs[0][scenario].cohorts {
		mean, values := 0.0, make([]float64, len(sets))
		for k, set := range sets {
			for _, run := range set.runs {
				c := run[scenario].cohorts[i]
				values[k] += quotient(c.diagnosed, c.women) / float64(len(set.runs))
			}
			mean += values[k] / float64(len(sets))
		}
		risks = append(risks, newEstimate(mean, values))
	}
	return risks
}
