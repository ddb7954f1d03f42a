package analysis

import "hpvmicro/engine"

// counts is one sex of an [engine.Year], by age alone. It counts simulated people.
type counts struct {
	personYears, cases, deaths, warts    byAge
	alive, highRisk, hpv1618, vaccinated byAge
	infected                             [engine.Genotypes]byAge

	// New infections: with a high-risk type, and of those, the ones in people without a dose.
	infections, unvaccinatedInfections, unvaccinated1618Infections byAge

	entries float64 // the year's nine-year-olds
}

func isHighRisk(genotype int) bool { return genotype != 6 && genotype != 11 }

func countsOf(y *engine.Year, sex int) (c counts) {
	numbers := engine.GenotypeNumbers()
	for band := range engine.Bands {
		for level := range engine.Levels {
			p := &y.Population[sex][band][level]
			c.personYears[band] += p.PersonYears
			c.cases[band] += float64(p.CancerCases)
			c.deaths[band] += float64(p.CancerDeaths)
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

// unvaccinatedYears is the time lived without a dose, going by the share that had none at mid-year.
func (c *counts) unvaccinatedYears(band int) float64 {
	return c.personYears[band] * (1 - quotient(c.vaccinated[band], c.alive[band]))
}
