package search

import (
	"cmp"
	"math"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/plan"
)

// rough is a static model of a country's burden, from which a search starts. Its numbers are all assumptions.
// They steer what is simulated first, are corrected by each run, and are in no reported figure.
type rough struct {
	start, years int
	fatal        bool        // the objective follows deaths
	burden       [][]float64 // by year and age
	past         []engine.VaccineOffer
}

const oldestAge = 90

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }

func newRough(s *plan.Study, objective string) *rough {
	r := &rough{start: s.Start, years: s.Years(), fatal: objective != "cancers", past: s.Setting().Past}
	for year := range r.years {
		byAge := make([]float64, oldestAge)
		for age := range byAge {
			if byAge[age] = s.Country.People(s.Start+year, engine.Female, age) * clamp(float64(age-25)/25, 0, 1); objective == "dalys" {
				byAge[age] *= clamp(float64(85-age)/30, 0.1, 1) * math.Pow(1+s.Catalogue.HealthDiscount(), -float64(year))
			}
		}
		r.burden = append(r.burden, byAge)
	}
	return r
}

// weightOf is the part of the burden that an offer's HIV group has.
func weightOf(group engine.HIVGroup) float64 {
	return map[engine.HIVGroup]float64{engine.AnyHIVStatus: 1, engine.KnownHIV: 0.15, engine.NoKnownHIV: 0.85}[group]
}

// efficacy is the share of cancers that an offer's course prevents, if it comes before any infection.
func efficacy(o *engine.VaccineOffer) (share float64) {
	p := &o.Vaccine.Protection[min(len(o.LaterDoses), len(o.Vaccine.Protection)-1)]
	for g, number := range engine.GenotypeNumbers() {
		share += p.Take[g] * p.Degree[g] * cmp.Or(map[int]float64{16: 0.55, 18: 0.15, 31: 0.04, 33: 0.04, 45: 0.06, 52: 0.03, 58: 0.03, 6: 1e-9, 11: 1e-9}[number], 0.01)
	}
	if p.Years > 0 {
		share *= clamp(p.Years/30, 0, 1)
	}
	return share
}

// left returns the logarithm of the burden that a scenario leaves.
func (r *rough) left(scenario *engine.Scenario) float64 {
	type cohort struct{ reached, protected float64 }
	cohorts, efficacies := map[[2]int]cohort{}, map[[2]any]float64{}
	spared := make([][oldestAge]float64, r.years) // by screening and therapy
	treat := func(year, age int, share float64) {
		for later := 2; later < 25 && year+later-r.start < r.years && age+later < oldestAge; later++ {
			s := &spared[year+later-r.start][age+later]
			*s += (1 - *s) * share * (1 - float64(later)/25)
		}
	}
	offers := slices.Concat(r.past, scenario.Vaccination)
	for _, o := range scenario.Screening {
		if treat(o.Year, o.Age, 0.6*o.Coverage*weightOf(o.HIV)); o.Course != nil {
			course := *o.Course
			course.Year, course.Age, course.Sex, course.Coverage, course.HIV = o.Year, o.Age, engine.Female, o.Coverage*course.Coverage, o.HIV
			offers = append(offers, course)
		}
	}
	drawn := map[[4]int]float64{} // offers with one draw reach the same people first
	for _, o := range offers {
		if o.Vaccine.Therapeutic != nil {
			treat(o.Year, o.Age, 0.3*o.Coverage*weightOf(o.HIV))
			continue
		}
		course, key := [2]any{o.Vaccine, len(o.LaterDoses)}, [2]int{o.Sex, o.Year - o.Age}
		if _, known := efficacies[course]; !known {
			efficacies[course] = efficacy(&o)
		}
		draw, c := [4]int{o.Sex, key[1], cmp.Or(o.DrawAge, o.Age), int(o.HIV)}, cohorts[key]
		further := (1 - c.reached) * max(o.Coverage-drawn[draw], 0) / max(1-drawn[draw], 1e-9) * weightOf(o.HIV)
		gives := efficacies[course] * clamp(1-float64(o.Age-12)/22, 0.1, 1)
		if o.Everyone {
			c.protected += o.Coverage * weightOf(o.HIV) * max(c.reached*gives-c.protected, 0)
		}
		c.reached, c.protected = c.reached+further, c.protected+further*gives
		cohorts[key], drawn[draw] = c, max(drawn[draw], o.Coverage)
	}
	treated := make([]float64, r.years)
	for _, o := range scenario.CancerTreatment {
		if r.fatal {
			treated[o.Year-r.start] = max(treated[o.Year-r.start], 0.3*o.Coverage*weightOf(o.HIV))
		}
	}
	total := 1e-9
	for born := r.start - oldestAge; born < r.start+r.years; born++ {
		// The powers stand for the herd effect, and men are five years older than their partners.
		left := math.Pow(1-cohorts[[2]int{engine.Female, born}].protected, 1.2) * math.Pow(1-cohorts[[2]int{engine.Male, born - 5}].protected, 0.4)
		for year := max(born-r.start, 0); year < min(born+oldestAge-r.start, r.years); year++ {
			age := r.start + year - born
			total += r.burden[year][age] * left * (1 - spared[year][age]) * (1 - treated[year])
		}
	}
	return math.Log(total)
}
