package calibration

import (
	"maps"
	"math"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/agents"
	"hpvmicro/configs"
	"hpvmicro/engine"
)

// expectCancers replaces the counted cases, deaths and causes by those that the invasions imply, which have far less noise.
// It serves the search of edition 1, which must go on as it began. Later ones have the engine's estimator.
func (c *counts) expectCancers(config engine.Config) {
	var invasions byBand
	for g := range engine.Genotypes {
		c.causes[g] = floats.Sum(c.invasions[g][:])
		addBands(&invasions, &c.invasions[g], 1)
	}
	c.cases, c.deaths, c.late = followCancers(withDefaults(config), &invasions, &c.years)
}

func withDefaults(config engine.Config) map[string]float64 {
	values := map[string]float64{}
	for _, p := range engine.Parameters() {
		values[p.Name] = p.Default
	}
	maps.Copy(values, config.Parameters)
	return values
}

// followCancers takes some women's invasions week by week through the stages, to diagnosis and death. late counts the cases
// that are regional or distant. Only the few cancers that today's screening finds early are ignored.
func followCancers(values map[string]float64, invasions, years *byBand) (cases, deaths byBand, late float64) {
	weekly := func(rate float64) float64 { return -math.Expm1(-rate / 52) }
	// Cancers are followed per woman alive, which takes care of deaths from other causes.
	const weeks, cure = (agents.MaxAge - agents.EntryAge) * 52, int(agents.CureTime)
	bandOf := func(week int) int { return min(week/(5*52), engine.Bands-1) }
	women := func(week int) float64 {
		from, to := agents.Band(bandOf(week)).Ages()
		return years[bandOf(week)] * 52 / float64(to-from)
	}
	arrivals := make([]float64, weeks)
	for week := range arrivals {
		if band := bandOf(week); years[band] > 0 {
			arrivals[week] = invasions[band] / years[band] / 52
		}
	}
	die := func(diagnosed []float64, share, rate float64) {
		dying, ill := weekly(rate*values["cancer_death_factor"]), 0.0
		cured := math.Pow(1-dying, float64(cure))
		for week := range weeks {
			died := ill * dying
			ill += diagnosed[week] - died
			if week >= cure {
				ill -= diagnosed[week-cure] * cured
			}
			deaths[bandOf(week)] += share * died * women(week)
		}
	}
	for _, stage := range []string{"local", "regional", "distant"} {
		advance, symptoms := values["cancer_advance_"+stage], values["cancer_symptoms_"+stage]
		leaving, hidden, diagnosed := weekly(advance+symptoms), 0.0, make([]float64, weeks)
		before := sumAges(&cases, 0, configs.NoAge)
		for week := range weeks {
			left := hidden * leaving
			hidden += arrivals[week] - left
			if left > 0 {
				diagnosed[week] = left * symptoms / (advance + symptoms)
			}
			arrivals[week] = left - diagnosed[week]
			cases[bandOf(week)] += diagnosed[week] * women(week)
		}
		if stage != "local" {
			late += sumAges(&cases, 0, configs.NoAge) - before
		}
		die(diagnosed, values["cancer_treated"], values["cancer_death_"+stage])
		die(diagnosed, 1-values["cancer_treated"], values["cancer_death_untreated_"+stage])
	}
	return cases, deaths, late
}
