package calibration

import (
	"context"
	"maps"
	"math"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/configs"
	"hpvmicro/engine"
)

// size is how large a run is.
type size struct{ agents, burnIn, years int }

// byBand holds a count of women for each age band.
type byBand = [engine.Bands]float64

// counts sums what the targets need over the recorded years of one or more runs.
type counts struct {
	alive, hadSex, stable, highRisk, types1618, multiple byBand // women at mid-year
	years, cases, deaths                                 byBand
	causes                                               [engine.Genotypes]float64
	invasions                                            [engine.Genotypes]byBand // expected, from the hazards
	men, menHadSex                                       byBand

	carriers [engine.Genotypes]float64 // of both sexes
	fewest   float64                   // carriers of any one genotype in any one year
	lost     []int
	firstSex [engine.Sexes][engine.FirstSexAges]engine.Mean
	survey   *engine.Survey
}

func merge(sets ...map[string]float64) map[string]float64 {
	merged := map[string]float64{}
	for _, set := range sets {
		maps.Copy(merged, set)
	}
	return merged
}

// configure returns a run of a country as it is today. The caller keys it.
func configure(country *configs.Country, set map[string]float64, s size) engine.Config {
	return engine.Config{
		Mortality: country.Mortality, AgeMixing: country.AgeMixing, Parameters: merge(country.Parameters, set),
		Agents: s.agents, BurnIn: s.burnIn, Start: 1, End: s.years,
	}
}

func newCounts() *counts { return &counts{fewest: math.Inf(1)} }

// simulate adds a run.
func (c *counts) simulate(ctx context.Context, config engine.Config) error {
	outcome, err := engine.Run(ctx, config, func(y *engine.Year) error {
		c.add(y)
		return nil
	})
	c.lost = append(c.lost, outcome.LostGenotypes...)
	slices.Sort(c.lost)
	c.lost = slices.Compact(c.lost)
	for sex := range engine.Sexes {
		for age, m := range outcome.FirstSex[sex] {
			c.firstSex[sex][age].Sum += m.Sum
			c.firstSex[sex][age].Count += m.Count
		}
	}
	if outcome.Survey != nil {
		c.survey = outcome.Survey
	}
	return err
}

func (c *counts) add(y *engine.Year) {
	var carriers [engine.Genotypes]float64
	for band := range engine.Bands {
		for level := range engine.Levels {
			w, m := &y.Population[engine.Female][band][level], &y.Population[engine.Male][band][level]
			c.alive[band] += float64(w.Alive)
			c.hadSex[band] += float64(w.EverHadSex)
			c.stable[band] += float64(w.InStablePartnership)
			c.highRisk[band] += float64(w.HPVHighRisk)
			c.types1618[band] += float64(w.HPV1618)
			c.years[band] += w.PersonYears
			c.cases[band] += float64(w.CancerCases)
			c.deaths[band] += float64(w.CancerDeaths)
			c.men[band] += float64(m.Alive)
			c.menHadSex[band] += float64(m.EverHadSex)
		}
		c.multiple[band] += float64(y.MultipleHighRisk[band])
		for g := range engine.Genotypes {
			w := &y.Genotypes[engine.Female][band][g]
			c.causes[g] += float64(w.CancerCases)
			c.invasions[g][band] += y.InvasionHazard[band][g]
			carriers[g] += float64(w.Infected + y.Genotypes[engine.Male][band][g].Infected)
		}
	}
	for g, n := range carriers {
		c.carriers[g] += n
		c.fewest = min(c.fewest, n)
	}
}

// expectCancers replaces the counted cases, deaths and causes by their expectations, which have far
// less noise. The expected invasions are taken week by week through the stages to diagnosis
// and death. Only the few cancers that today's screening finds early are ignored.
func (c *counts) expectCancers(config engine.Config) {
	values := map[string]float64{}
	for _, p := range engine.Parameters() {
		values[p.Name] = p.Default
	}
	maps.Copy(values, config.Parameters)
	weekly := func(rate float64) float64 { return -math.Expm1(-rate / 52) }

	var invasions byBand
	for g := range engine.Genotypes {
		c.causes[g] = 0
		for band, n := range c.invasions[g] {
			invasions[band] += n
			c.causes[g] += n
		}
	}
	c.cases, c.deaths = byBand{}, byBand{}
	// Cancers are followed per woman alive, which takes care of deaths from other causes.
	const weeks, cure = (agents.MaxAge - agents.EntryAge) * 52, int(agents.CureTime)
	bandOf := func(week int) int { return min(week/(5*52), engine.Bands-1) }
	arrivals := make([]float64, weeks)
	for week := range arrivals {
		if band := bandOf(week); c.years[band] > 0 {
			arrivals[week] = invasions[band] / c.years[band] / 52
		}
	}
	for _, stage := range []string{"local", "regional", "distant"} {
		advance, symptoms := values["cancer_advance_"+stage], values["cancer_symptoms_"+stage]
		leaving, dying := weekly(advance+symptoms), weekly(values["cancer_death_"+stage]*values["cancer_death_factor"])
		cured := math.Pow(1-dying, float64(cure))
		diagnosed := make([]float64, weeks)
		var hidden, ill float64
		for week := range weeks {
			left := hidden * leaving
			hidden += arrivals[week] - left
			if left > 0 {
				diagnosed[week] = left * symptoms / (advance + symptoms)
			}
			arrivals[week] = left - diagnosed[week]
			died := ill * dying
			ill += diagnosed[week] - died
			if week >= cure {
				ill -= diagnosed[week-cure] * cured
			}
			band := bandOf(week)
			from, to := agents.Band(band).Ages()
			women := c.years[band] * 52 / float64(to-from)
			c.cases[band] += diagnosed[week] * women
			c.deaths[band] += died * women
		}
	}
}

// The name of the measure of multiple infection, and its ages, which are about those of the surveys.
const multipleInfection, multipleFrom, multipleTo = "multiple_infection", 15, 64

// multipleInfection returns the percentage of women with a high-risk genotype who have more than one.
func (c *counts) multipleInfection() float64 {
	return 100 * ratio(&c.multiple, &c.highRisk, multipleFrom, multipleTo)
}

// ratio divides two counts, each summed over the bands of whole ages from..to.
func ratio(a, b *byBand, from, to int) float64 {
	return sumAges(a, from, to) / sumAges(b, from, to)
}

func sumAges(counts *byBand, from, to int) (sum float64) {
	for band, n := range counts {
		if age := agents.EntryAge + 5*band; age >= from && (age <= to || to == configs.NoAge) {
			sum += n
		}
	}
	return sum
}
