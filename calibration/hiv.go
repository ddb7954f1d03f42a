package calibration

import (
	"fmt"
	"math"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/configs"
	"hpvmicro/engine"
)

// byStatus holds a count of women by HIV status and band.
type byStatus = [engine.HIVStatuses]byBand

// hivCounts are women's counts by status, and men's numbers.
type hivCounts struct{ alive, highRisk, years, cases, men byStatus }

func (h *hivCounts) add(y *engine.Year, estimated bool) {
	for band := range engine.Bands {
		for status, w := range y.HIV[engine.Female][band] {
			h.alive[status][band] += float64(w.Alive)
			h.highRisk[status][band] += float64(w.HPVHighRisk)
			h.years[status][band] += w.PersonYears
			if estimated {
				h.cases[status][band] += y.Expected[band][status].Cases
			} else {
				h.cases[status][band] += float64(w.CancerCases)
			}
			h.men[status][band] += float64(y.HIV[engine.Male][band][status].Alive)
		}
	}
}

// hivIn returns the sums of the recorded years within a period.
func (c *counts) hivIn(p period) *hivCounts {
	sums := &hivCounts{}
	for year := p.from; year <= p.to; year++ {
		if y := c.hiv[year]; y != nil {
			from := [...]*byStatus{&y.alive, &y.highRisk, &y.years, &y.cases, &y.men}
			for i, to := range [...]*byStatus{&sums.alive, &sums.highRisk, &sums.years, &sums.cases, &sums.men} {
				for status := range to {
					addBands(&to[status], &from[i][status], 1)
				}
			}
		}
	}
	return sums
}

func addBands(to, from *byBand, times float64) {
	for band, n := range from {
		to[band] += times * n
	}
}

func positive(counts *byStatus, band int) float64 {
	return counts[engine.HIVUntreated][band] + counts[engine.HIVTreated][band]
}

func everyStatus(counts *byStatus, band int) float64 {
	return counts[engine.HIVNegative][band] + positive(counts, band)
}

// real sums a simulated count over some whole ages, with each band scaled from its simulated people to its real ones in a year.
func (c *counts) real(year, sex, from, to int, people *byStatus, count func(band int) float64) float64 {
	var scaled byBand
	for band := range scaled {
		if simulated := everyStatus(people, band); simulated > 0 {
			scaled[band] = count(band) / simulated * c.when.people(year, sex, band)
		}
	}
	return sumAges(&scaled, from, to)
}

// cancerRatio is the cancers of women with HIV, over those that they would have at the rates of women of their ages without it.
func (h *hivCounts) cancerRatio() float64 {
	var found, expected float64
	for band, years := range h.years[engine.HIVNegative] {
		if years > 0 {
			found, expected = found+positive(&h.cases, band), expected+positive(&h.years, band)*h.cases[engine.HIVNegative][band]/years
		}
	}
	return found / expected
}

// hivValue measures a row of the evidence. A search takes the ratio of cancers over all the targets' years, since its runs are small.
func hivValue(e configs.Evidence) func(*counts) float64 {
	return func(c *counts) float64 {
		h := c.hivIn(around(e.Year))
		if e.Measure == configs.CancerWithHIV {
			if c.estimated {
				h = c.hivIn(c.when.cancer)
			}
			return h.cancerRatio()
		}
		prevalence := func(of func(*byStatus, int) float64) float64 {
			sum := func(counts *byStatus) float64 {
				return c.real(e.Year, engine.Female, e.AgeMin, e.AgeMax, &h.alive, func(band int) float64 { return of(counts, band) })
			}
			return sum(&h.highRisk) / sum(&h.alive)
		}
		return prevalence(positive) / prevalence(func(counts *byStatus, band int) float64 { return counts[engine.HIVNegative][band] })
	}
}

// cancerRatioError is the standard error of that ratio in a standard validation, from the counts in its two groups.
func cancerRatioError(at float64, country *configs.Country) float64 {
	all := math.Pow(1/countingError(configs.Target{Measure: configs.CancerIncidenceSegi}, 1, country), 2) * float64(around(0).years()) / float64(cancerYears(country).years())
	odds := at * country.AdultHIV() / (100 - country.AdultHIV())
	return at * (1 + odds) / math.Sqrt(all*odds)
}

// estimatedRatioError is the same in one run of a search. Over some years, such cancers' estimates have about a quarter of the variance of their counts.
func estimatedRatioError(at float64, country *configs.Country, agents int) float64 {
	counted := countedYears(country) / float64(cancerYears(country).years()) * float64(around(0).years()*StandardAgents)
	return cancerRatioError(at, country) * math.Sqrt(counted/float64(cancerYears(country).years()*agents)/4)
}

// hivChecks compare the epidemic, and its cancers, with figures that no search sees.
func hivChecks(country *configs.Country, when *calendar) (checks []check) {
	if when == nil {
		return nil
	}
	add := func(label string, seen []configs.Observation, value func(*counts) float64) {
		o := seen[0]
		c := Check{Label: label, Unit: "%", Measure: o.Measure, Sex: o.Sex, AgeMin: o.AgeMin, AgeMax: o.AgeMax}
		if o.Value != nil {
			c.Observations, c.ByMean = seen, o.Measure == configs.CancersWithHIV || o.Sex == "both"
		}
		checks = append(checks, check{Check: c, value: func(c *counts) float64 { return 100 * value(c) }})
	}
	for _, year := range adultYears() {
		o := configs.Observation{Measure: configs.HIVPrevalence, Sex: "both", AgeMin: 15, AgeMax: 49, Study: fmt.Sprint(year, " in the country's series")}
		if series := country.HIV; year <= series.LastYear(series.Prevalence) {
			o.Value = &series.Prevalence[year-series.FirstYear]
			o.Low, o.High = new(*o.Value*(1-adultTolerance)), new(*o.Value*(1+adultTolerance))
		}
		add(fmt.Sprint("adults of 15-49 with HIV in ", year), []configs.Observation{o}, func(c *counts) float64 {
			h := c.hivIn(period{year, year})
			var with, all float64
			for sex, people := range [engine.Sexes]*byStatus{&h.alive, &h.men} {
				with += c.real(year, sex, 15, 49, people, func(band int) float64 { return positive(people, band) })
				all += c.real(year, sex, 15, 49, people, func(band int) float64 { return everyStatus(people, band) })
			}
			return with / all
		})
	}
	shares := checksOf(country, configs.CancersWithHIV)
	if len(shares) == 0 {
		shares = []configs.Observation{{Measure: configs.CancersWithHIV, Sex: "female", AgeMin: configs.NoAge, AgeMax: configs.NoAge, Study: "2018"}}
	}
	for _, o := range slices.Concat(shares, checksOf(country, configs.HIVPrevalence)) {
		years, named := yearsOf(o)
		year := years.from
		switch {
		case !named || !when.recorded.holds(year):
		case o.Measure == configs.CancersWithHIV:
			if o.Value != nil && o.Low == nil && o.High == nil {
				o.Low, o.High = new(max(*o.Value-shareTolerance, 0)), new(min(*o.Value+shareTolerance, 100))
			}
			add(fmt.Sprint("cancers that are in women with HIV in ", year), []configs.Observation{o}, func(c *counts) float64 {
				h := c.hivIn(around(year))
				cases := func(of func(*byStatus, int) float64) float64 {
					return c.real(year, engine.Female, 0, configs.NoAge, &h.years, func(band int) float64 { return of(&h.cases, band) })
				}
				return cases(positive) / cases(everyStatus)
			})
		case o.AgeMin >= agents.EntryAge && o.AgeMin%5 == 0 && o.AgeMax%5 == 4 && o.Sex != "male":
			add(fmt.Sprintf("women of %d-%d with HIV, %s", o.AgeMin, o.AgeMax, o.Study), []configs.Observation{o}, func(c *counts) float64 {
				h := c.hivIn(period{year, year})
				women := func(of func(*byStatus, int) float64) float64 {
					return c.real(year, engine.Female, o.AgeMin, o.AgeMax, &h.alive, func(band int) float64 { return of(&h.alive, band) })
				}
				return women(positive) / women(everyStatus)
			})
		}
	}
	if seen := checksOf(country, configs.FSWHIVPrevalence); len(seen) > 0 {
		add(fmt.Sprintf("sex workers with HIV in %d-%d", when.recorded.to-engine.SurveyYears+1, when.recorded.to), seen, func(c *counts) float64 { return c.survey.SexWorkerHIV.Value() })
		checks[len(checks)-1].Fitted = true // hiv_risk_women_l3 is chosen for it
	}
	return checks
}

// The model's adults agree with the series within this share, and its cancers with a published share that has no bounds within these points.
const adultTolerance, shareTolerance = 0.15, 15
