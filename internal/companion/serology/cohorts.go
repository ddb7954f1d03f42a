package serology

import (
	"gonum.org/v1/gonum/stat"

	"hpvmicro/internal/companion/survey"
)

// firstSex is A_k for someone of a completed age in a row of the survey. An age
// outside the table copies the nearest cohort, or follows the least-squares line
// through all of them, read at the middle of the row.
func (s *Settings) firstSex(age int, row survey.Ages) float64 {
	nearest, least := 0.0, -1
	var ages, medians []float64
	for _, c := range s.Cohorts {
		if distance := max(c.From-age, age-c.To, 0); least < 0 || distance < least {
			nearest, least = c.FirstSex, distance
		}
		ages, medians = append(ages, c.Age), append(medians, c.FirstSex)
	}
	if least <= 0 || !s.Trend {
		return nearest
	}
	intercept, slope := stat.LinearRegression(ages, medians, nil, false)
	return intercept + slope*row.Age
}

// earlier is A_ref − A_k, where the reference is the survey's youngest cohort.
func (s *Settings) earlier(age int, row survey.Ages) float64 {
	youngest := s.Survey.Rows[0].Ages
	return s.firstSex(youngest.From, youngest) - s.firstSex(age, row)
}

// cohortRate is λ_k: λ max(0, 1 + g (A_ref − A_k)), or max(0, λ + g (A_ref − A_k)).
func (s *Settings) cohortRate(rate, shift float64) float64 {
	if s.Additive {
		return max(0, rate+shift)
	}
	return rate * max(0, 1+shift)
}
