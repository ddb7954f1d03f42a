package analysis

import (
	"math"

	"hpvmicro/engine"
)

// counts is one sex of an [engine.Year], by age alone. It counts simulated people.
type counts struct {
	personYears, cases, deaths, warts    byAge
	alive, highRisk, hpv1618, vaccinated byAge
	infected                             [engine.Genotypes]byAge

	// New infections: with a high-risk type, and of those, the ones in people without a dose.
	infections, unvaccinatedInfections, unvaccinated1618Infections byAge

	treated                     byAge
	casesByStage, deathsByStage [stages]byAge
	furtherTreated              [stages]byAge

	entries float64 // the year's nine-year-olds
}

func isHighRisk(genotype int) bool { return genotype != 6 && genotype != 11 }

// cancersOf gives women's cancers by band and HIV status: their estimates, or else the counts. Those have no stages by status, and give all to the first.
func cancersOf(y *engine.Year, estimated bool) *[engine.Bands][engine.HIVStatuses]engine.ExpectedCancers {
	if estimated {
		return &y.Expected
	}
	var cells [engine.Bands][engine.HIVStatuses]engine.ExpectedCancers
	for band := range cells {
		c := &cells[band][0]
		for _, p := range &y.Population[engine.Female][band] {
			c.Cases, c.Deaths, c.Treated = c.Cases+float64(p.CancerCases), c.Deaths+float64(p.CancerDeaths), c.Treated+float64(p.CancerCasesTreated)
			for stage, n := range [stages][2]int64{{p.CancerCasesLocal, p.CancerDeathsLocal}, {p.CancerCasesRegional, p.CancerDeathsRegional}, {p.CancerCasesDistant, p.CancerDeathsDistant}} {
				c.CasesByStage[stage] += float64(n[0])
				c.DeathsByStage[stage] += float64(n[1])
			}
		}
	}
	for age := entryAge; age < engine.Ages; age++ {
		p := &y.Programme[engine.Female][age]
		for stage, n := range [stages]int64{p.CancersTreatedLocal, p.CancersTreatedRegional, p.CancersTreatedDistant} {
			cells[bandOf(age)][0].FurtherTreated[stage] += float64(n)
		}
	}
	return &cells
}

func (c *counts) addCancers(cells *[engine.Bands][engine.HIVStatuses]engine.ExpectedCancers) {
	for band := range cells {
		for _, e := range &cells[band] {
			c.cases[band], c.deaths[band], c.treated[band] = c.cases[band]+e.Cases, c.deaths[band]+e.Deaths, c.treated[band]+e.Treated
			for stage := range stages {
				c.casesByStage[stage][band] += e.CasesByStage[stage]
				c.deathsByStage[stage][band] += e.DeathsByStage[stage]
				c.furtherTreated[stage][band] += e.FurtherTreated[stage]
			}
		}
	}
}

func countsOf(y *engine.Year, sex int, estimated bool) (c counts) {
	if sex == engine.Female {
		c.addCancers(cancersOf(y, estimated))
	}
	numbers := engine.GenotypeNumbers()
	for band := range engine.Bands {
		for level := range engine.Levels {
			p := &y.Population[sex][band][level]
			c.personYears[band] += yearsWithTodaysCare(p.PersonYears, p.PersonYearsGained)
			c.warts[band] += float64(p.WartCases)
			c.alive[band] += float64(p.Alive)
			c.highRisk[band] += float64(p.HPVHighRisk)
			c.hpv1618[band] += float64(p.HPV1618)
			c.vaccinated[band] += float64(p.Vaccinated)
			c.entries += float64(p.Entries)
		}
		for i, number := range numbers {
			g := &y.Genotypes[sex][band][i]
			c.infected[i][band] = float64(g.Infected)
			unvaccinated := float64(g.Infections - g.VaccinatedInfections)
			if isHighRisk(number) {
				c.infections[band] += float64(g.Infections)
				c.unvaccinatedInfections[band] += unvaccinated
			}
			if number == 16 || number == 18 {
				c.unvaccinated1618Infections[band] += unvaccinated
			}
		}
	}
	return c
}

// yearsWithTodaysCare leaves out the time that a programme's treatment of cancer adds. Those women are at no risk, and the projected population
// has none of them, so counting them would lower every rate and let treatment seem to avert cancers. Both times are whole weeks.
func yearsWithTodaysCare(lived, gained float64) float64 {
	const weeks = 52
	if gained == 0 {
		return lived
	}
	return math.Round(weeks*(lived-gained)) / weeks
}

// unvaccinatedYears is the time lived without a dose, going by the share that had none at mid-year.
func (c *counts) unvaccinatedYears(band int) float64 {
	return c.personYears[band] * (1 - quotient(c.vaccinated[band], c.alive[band]))
}
