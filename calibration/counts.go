package calibration

import (
	"cmp"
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

// counts sums what the targets need over the recorded years of one or more runs. With a calendar, stocks and warts are of the
// years of the surveys, and cancers of their own.
type counts struct {
	when                         *calendar
	hiv                          map[int]*hivCounts // by year
	estimated                    bool               // cancers and deaths are the estimator's
	registryYears, registryCases byBand
	allYears                     byBand // of every recorded year, as the infections and new partners are

	alive, hadSex, stable, highRisk, types1618, multiple byBand // women at mid-year
	years, cases, deaths                                 byBand
	causes                                               [engine.Genotypes]float64
	invasions                                            [engine.Genotypes]byBand // expected, from the hazards
	men, menHadSex                                       byBand

	cin2, cin3, undiagnosed, warts, unpaid byBand  // of women; unpaid counts their new partners
	late                                   float64 // cancers that are regional or distant at diagnosis
	infected, infections, reappearances    [engine.Genotypes]byBand
	clients, visits                        byBand // L3 men, and their paid contacts
	origins                                []engine.CancerOrigin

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

// configure returns a run of a country as it is today, in the manner of an edition. The caller keys it.
func configure(country *configs.Country, edition configs.Edition, when *calendar, set map[string]float64, s size) engine.Config {
	config := engine.Config{
		Mortality: country.Mortality, AgeMixing: country.AgeMixing, Parameters: merge(country.Parameters, set),
		Agents: s.agents, BurnIn: s.burnIn, Start: 1, End: s.years, Stratified: edition.Stratified(),
	}
	when.place(&config, edition.BurnIn())
	return config
}

func newCounts(when *calendar) *counts {
	return &counts{when: when, hiv: map[int]*hivCounts{}, fewest: math.Inf(1)}
}

// simulate adds a run's first scenario. Every year of every scenario also goes to the given functions.
func (c *counts) simulate(ctx context.Context, config engine.Config, also ...func(*engine.Year)) error {
	c.estimated = config.Estimate
	outcome, err := engine.Run(ctx, config, func(y *engine.Year) error {
		if y.Scenario == 0 {
			c.add(y)
		}
		for _, record := range also {
			record(y)
		}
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
		c.survey, c.origins = outcome.Survey, outcome.CancerOrigins
	}
	return err
}

func (c *counts) add(y *engine.Year) {
	c.addFlows(y)
	if c.when == nil || c.when.surveys.holds(y.Year) {
		c.addSurveys(y)
	}
	if c.when == nil || c.when.cancer.holds(y.Year) {
		c.addCancers(y)
	}
	if c.when != nil {
		c.hiv[y.Year] = cmp.Or(c.hiv[y.Year], &hivCounts{})
		c.hiv[y.Year].add(y, c.estimated)
	}
}

func (c *counts) addSurveys(y *engine.Year) {
	for band := range engine.Bands {
		for level := range engine.Levels {
			w, m := &y.Population[engine.Female][band][level], &y.Population[engine.Male][band][level]
			c.alive[band] += float64(w.Alive)
			c.hadSex[band] += float64(w.EverHadSex)
			c.stable[band] += float64(w.InStablePartnership)
			c.highRisk[band] += float64(w.HPVHighRisk)
			c.types1618[band] += float64(w.HPV1618)
			c.men[band] += float64(m.Alive)
			c.menHadSex[band] += float64(m.EverHadSex)
			c.cin2[band] += float64(w.CIN2)
			c.cin3[band] += float64(w.CIN3)
			c.warts[band] += float64(w.WartCases)
		}
		c.undiagnosed[band] += float64(y.Undiagnosed[band])
		c.multiple[band] += float64(y.MultipleHighRisk[band])
		for g, w := range &y.Genotypes[engine.Female][band] {
			c.infected[g][band] += float64(w.Infected)
			c.carriers[g] += float64(w.Infected + y.Genotypes[engine.Male][band][g].Infected)
		}
	}
}

// cancersIn returns a band's cases, the late ones among them, and its deaths.
func (c *counts) cancersIn(y *engine.Year, band int) (cases, late, deaths float64) {
	if c.estimated {
		for _, e := range &y.Expected[band] {
			cases, late, deaths = cases+e.Cases, late+e.Cases-e.CasesByStage[0], deaths+e.Deaths
		}
		return cases, late, deaths
	}
	for _, w := range &y.Population[engine.Female][band] {
		cases, late, deaths = cases+float64(w.CancerCases), late+float64(w.CancerCasesRegional+w.CancerCasesDistant), deaths+float64(w.CancerDeaths)
	}
	return cases, late, deaths
}

func (c *counts) addCancers(y *engine.Year) {
	for band := range engine.Bands {
		cases, late, deaths := c.cancersIn(y, band)
		c.cases[band], c.late, c.deaths[band] = c.cases[band]+cases, c.late+late, c.deaths[band]+deaths
		for _, w := range &y.Population[engine.Female][band] {
			c.years[band] += w.PersonYears
		}
		for g, w := range &y.Genotypes[engine.Female][band] {
			if c.invasions[g][band] += y.InvasionHazard[band][g]; c.estimated {
				c.causes[g] += y.ExpectedInvasions[band][g]
			} else {
				c.causes[g] += float64(w.CancerCases)
			}
		}
	}
}

func (c *counts) addFlows(y *engine.Year) {
	var carriers [engine.Genotypes]float64
	inRegistries := c.when != nil && c.when.registries.holds(y.Year)
	for band := range engine.Bands {
		for _, w := range &y.Population[engine.Female][band] {
			c.allYears[band] += w.PersonYears
			c.unpaid[band] += float64(w.StablePartnerships + w.CasualPartnerships)
			if inRegistries {
				c.registryYears[band] += w.PersonYears
			}
		}
		if inRegistries {
			cases, _, _ := c.cancersIn(y, band)
			c.registryCases[band] += cases
		}
		c.clients[band] += y.Population[engine.Male][band][agents.L3].PersonYears
		c.visits[band] += float64(y.Population[engine.Male][band][agents.L3].PaidPartnerships)
		for g, w := range &y.Genotypes[engine.Female][band] {
			c.infections[g][band] += float64(w.Infections)
			c.reappearances[g][band] += float64(y.Reappearances[band][g])
			carriers[g] += float64(w.Infected + y.Genotypes[engine.Male][band][g].Infected)
		}
	}
	c.fewest = min(c.fewest, slices.Min(carriers[:]))
}

// registryRate is per 100,000.
func (c *counts) registryRate(from, to int) float64 {
	if c.when == nil {
		return 1e5 * ratio(&c.cases, &c.years, from, to)
	}
	return 1e5 * ratio(&c.registryCases, &c.registryYears, from, to)
}

// The name of the measure of multiple infection, and its ages, which are about those of the surveys.
const multipleInfection, multipleFrom, multipleTo = "multiple_infection", 15, 64

// multipleInfection returns the percentage of women with a high-risk genotype who have more than one.
func (c *counts) multipleInfection() float64 {
	return 100 * ratio(&c.multiple, &c.highRisk, multipleFrom, multipleTo)
}

// clientAge returns the mean age of the men who pay for sex within a year. Each one's visits are a Poisson number.
func (c *counts) clientAge() float64 {
	var sum, clients float64
	for band, men := range c.clients {
		if men > 0 {
			paying := -men * math.Expm1(-c.visits[band]/men)
			sum, clients = sum+paying*(agents.EntryAge+5*float64(band)+2.5), clients+paying
		}
	}
	return sum / clients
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
