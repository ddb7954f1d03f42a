package engine

import (
	"math"

	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// tally holds one shard's flows in one scenario. All are whole numbers, so that their sum
// does not depend on how people are dealt to shards.
type tally struct {
	infections             [2][Sexes][Bands][Genotypes]int32 // of the unvaccinated, and of the vaccinated
	causes, reappearances  [Bands][Genotypes]int32
	cases, deaths          [agents.Stages]agents.Cells
	treated, gained, warts agents.Cells                     // gained is in weeks
	unreal                 [partnerships.Kinds]agents.Cells // partnerships of ghosts
	services               [Sexes][Ages]services
	hiv                    hivTally
}

type services struct {
	firstDoses, doses, therapeuticDoses    int32
	screens, triage, colposcopies, visits  int32
	ablations, excisions, withoutCIN2      int32
	cancersTreated                         [agents.Stages]int32
	vaccineCost, therapeuticCost, testCost money
}

func (c *services) add(other *services) {
	c.firstDoses, c.doses, c.therapeuticDoses = c.firstDoses+other.firstDoses, c.doses+other.doses, c.therapeuticDoses+other.therapeuticDoses
	c.screens, c.triage, c.colposcopies, c.visits = c.screens+other.screens, c.triage+other.triage, c.colposcopies+other.colposcopies, c.visits+other.visits
	c.ablations, c.excisions, c.withoutCIN2 = c.ablations+other.ablations, c.excisions+other.excisions, c.withoutCIN2+other.withoutCIN2
	for stage, n := range other.cancersTreated {
		c.cancersTreated[stage] += n
	}
	c.vaccineCost, c.therapeuticCost, c.testCost = c.vaccineCost+other.vaccineCost, c.therapeuticCost+other.therapeuticCost, c.testCost+other.testCost
}

func (c *services) counts() ProgrammeCounts {
	return ProgrammeCounts{
		FirstDoses: int64(c.firstDoses), Doses: int64(c.doses), TherapeuticDoses: int64(c.therapeuticDoses),
		Screens: int64(c.screens), TriageTests: int64(c.triage), Colposcopies: int64(c.colposcopies), Visits: int64(c.visits),
		Treatments: int64(c.ablations + c.excisions), Ablations: int64(c.ablations), Excisions: int64(c.excisions), TreatmentsWithoutCIN2: int64(c.withoutCIN2),
		CancersTreatedLocal: int64(c.cancersTreated[0]), CancersTreatedRegional: int64(c.cancersTreated[1]), CancersTreatedDistant: int64(c.cancersTreated[2]),
		VaccineCost: float64(c.vaccineCost) / 1e4, TherapeuticCost: float64(c.therapeuticCost) / 1e4, TestCost: float64(c.testCost) / 1e4,
	}
}

// money is in units of 1/10,000 US dollar.
type money int64

func dollars(amount float64) money { return money(math.Round(amount * 1e4)) }

// services returns this year's counters for a person's cohort.
func (s *shard) services(id agents.ID) *services {
	return &s.tally.services[agents.SexOf(id)][s.cohortAge(id)]
}

// countFlows completes each scenario's year, and starts the next one's tallies.
func (s *simulation) countFlows() {
	demography, network := s.people.TakeFlows(), s.network.TakeFlows()
	s.outcome.Demand += network.Demand
	s.outcome.UnmetDemand += network.Unmet
	for _, l := range s.layers {
		y, flows := l.counts, demography
		y.Scenario, y.Year, y.Steps, y.Supplies = l.scenario, s.year, l.takeSteps(), l.takeSupplies()
		total := &l.shards[0].tally
		for j, shard := range l.shards {
			shard.discountFlows(&flows)
			shard.countReprieves()
			if j > 0 {
				total.add(&shard.tally)
				shard.tally = tally{}
			}
		}
		total.write(y, &flows, &network)
		if s.people.HasHIV() {
			total.hiv.write(y, &flows)
		}
		*total = tally{}
	}
}

func (t *tally) add(other *tally) {
	for stage := range t.cases {
		t.cases[stage].Add(&other.cases[stage])
		t.deaths[stage].Add(&other.deaths[stage])
	}
	t.treated.Add(&other.treated)
	t.gained.Add(&other.gained)
	t.warts.Add(&other.warts)
	t.hiv.add(&other.hiv)
	for kind := range t.unreal {
		t.unreal[kind].Add(&other.unreal[kind])
	}
	for band := range Bands {
		for g := range Genotypes {
			t.causes[band][g] += other.causes[band][g]
			t.reappearances[band][g] += other.reappearances[band][g]
			for i := range 2 * Sexes {
				t.infections[i/2][i%2][band][g] += other.infections[i/2][i%2][band][g]
			}
		}
	}
	for sex := range Sexes {
		for age := range Ages {
			t.services[sex][age].add(&other.services[sex][age])
		}
	}
}

func (t *tally) write(y *Year, people *agents.Flows, network *partnerships.Flows) {
	for sex := range Sexes {
		for band := range Bands {
			for level := range Levels {
				formed := func(kind partnerships.Kind) int64 {
					return network.New[kind][sex][band][level] - t.unreal[kind][sex][band][level]
				}
				c := &y.Population[sex][band][level]
				c.PersonYears = float64(people.PersonWeeks[sex][band][level]) / float64(events.Year)
				c.Entries, c.OtherDeaths = people.Entries[sex][band][level], people.Deaths[sex][band][level]
				c.StablePartnerships, c.CasualPartnerships, c.PaidPartnerships = formed(partnerships.Stable), formed(partnerships.Casual), formed(partnerships.Paid)
				c.CancerCasesLocal, c.CancerCasesRegional, c.CancerCasesDistant = t.cases[0][sex][band][level], t.cases[1][sex][band][level], t.cases[2][sex][band][level]
				c.CancerDeathsLocal, c.CancerDeathsRegional, c.CancerDeathsDistant = t.deaths[0][sex][band][level], t.deaths[1][sex][band][level], t.deaths[2][sex][band][level]
				c.CancerCases, c.CancerDeaths = c.CancerCasesLocal+c.CancerCasesRegional+c.CancerCasesDistant, c.CancerDeathsLocal+c.CancerDeathsRegional+c.CancerDeathsDistant
				c.CancerCasesTreated, c.WartCases = t.treated[sex][band][level], t.warts[sex][band][level]
				c.PersonYearsGained = float64(t.gained[sex][band][level]) / float64(events.Year)
			}
			for g := range Genotypes {
				c := &y.Genotypes[sex][band][g]
				c.VaccinatedInfections = int64(t.infections[1][sex][band][g])
				c.Infections = int64(t.infections[0][sex][band][g]) + c.VaccinatedInfections
				if sex == Female {
					c.CancerCases, y.Reappearances[band][g] = int64(t.causes[band][g]), int64(t.reappearances[band][g])
				}
			}
		}
		for age := range Ages {
			y.Programme[sex][age] = t.services[sex][age].counts()
		}
	}
}
