package engine

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

const (
	// entrantAge is the cohort age of those who enter during a year.
	entrantAge = agents.EntryAge - 1
	// mostOffers keeps an offer's index within an event.
	mostOffers = 1 << 20
)

// cohortAge is a person's age as offers count it: 9 in the calendar year of entry, and one more each year.
func (s *shard) cohortAge(id agents.ID) int {
	return entrantAge + s.people.Now().Years() - s.people.Entered(id).Years()
}

// calendar lists the indices of a scenario's offers by year, for entrants and for older cohorts.
type calendar struct{ entrants, cohorts map[int][]int }

func newCalendar(offers int, when func(offer int) (year, age int)) calendar {
	c := calendar{map[int][]int{}, map[int][]int{}}
	for i := range offers {
		if year, age := when(i); age == entrantAge {
			c.entrants[year] = append(c.entrants[year], i)
		} else {
			c.cohorts[year] = append(c.cohorts[year], i)
		}
	}
	return c
}

func (s *shard) offerToEntrant(id agents.ID) {
	for _, i := range s.vaccination.entrants[s.sim.year] {
		if s.vaccination.offers[i].Sex == int(agents.SexOf(id)) {
			s.offerVaccine(id, i)
		}
	}
	for _, i := range s.screening.entrants[s.sim.year] {
		if agents.SexOf(id) == agents.Female {
			s.offerScreening(id, i)
		}
	}
}

// offerToCohorts makes the offers of a year's first week.
func (s *shard) offerToCohorts() {
	for _, i := range s.vaccination.cohorts[s.sim.year] {
		offer := &s.vaccination.offers[i]
		s.eachInCohort(offer.Age, offer.Sex, func(id agents.ID) { s.offerVaccine(id, i) })
	}
	for _, i := range s.screening.cohorts[s.sim.year] {
		s.eachInCohort(s.screening.offers[i].Age, Female, func(id agents.ID) { s.offerScreening(id, i) })
	}
}

// eachInCohort visits the shard's living people of one sex and cohort age, in a year's first week.
func (s *shard) eachInCohort(age, sex int, visit func(agents.ID)) {
	// The cohort of age a entered in one calendar year, so it is now from a week over a to exactly a+1.
	from := events.Week(age)*events.Year + 1
	for _, span := range s.people.Aged(from, min(from+events.Year, agents.MaxAge*events.Year)) {
		for block := span.From - span.From%agents.ShardBlock; block < span.To; block += agents.ShardBlock {
			if s.sim.sharding.Of(block) != s.index {
				continue
			}
			for id := max(block, span.From) + agents.ID(sex); id < min(block+agents.ShardBlock, span.To); id += 2 {
				if !s.health[id].State.Has(agents.Gone) {
					visit(id)
				}
			}
		}
	}
}
