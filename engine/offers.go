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

// programme is what each kind of offer can do. Scenario.offers lists the kinds.
type programme interface {
	target() target
	// problem says what is wrong with the offer, its target aside, if anything.
	problem() string
	// deliver makes the offer to one living person. index is the offer's place in its own list.
	deliver(s *shard, id agents.ID, index int)
}

// target says whom an offer is for.
type target struct {
	year, age, sex int
	coverage       float64
	hiv            HIVGroup
	newSince       int
}

// offer is an element of one of a scenario's lists.
type offer struct {
	programme
	index int
}

// listed returns the offers of one list.
func listed[T any, P interface {
	*T
	programme
}](list []T) []offer {
	offers := make([]offer, len(list))
	for i := range list {
		offers[i] = offer{P(&list[i]), i}
	}
	return offers
}

// calendar holds a scenario's offers by year, for entrants and for older cohorts.
type calendar struct{ entrants, cohorts map[int][]offer }

func newCalendar(scenario *Scenario) calendar {
	c := calendar{map[int][]offer{}, map[int][]offer{}}
	for _, o := range scenario.offers() {
		if t := o.target(); t.age == entrantAge {
			c.entrants[t.year] = append(c.entrants[t.year], o)
		} else {
			c.cohorts[t.year] = append(c.cohorts[t.year], o)
		}
	}
	return c
}

// cohortAge is a person's age as offers count it: 9 in the calendar year of entry, and one more each year.
func (s *shard) cohortAge(id agents.ID) int {
	return entrantAge + s.people.Now().Years() - s.people.Entered(id).Years()
}

func (s *shard) offerToEntrant(id agents.ID) {
	for _, o := range s.calendar.entrants[s.sim.year] {
		if t := o.target(); t.sex == int(agents.SexOf(id)) && s.inHIVGroup(id, t) {
			o.deliver(s, id, o.index)
		}
	}
}

// offerToCohorts makes the offers of a year's first week.
func (s *shard) offerToCohorts() {
	offers := s.calendar.cohorts[s.sim.year]
	s.noteRounds(offers, 1)
	defer s.noteRounds(offers, -1)
	for _, o := range offers {
		t := o.target()
		s.eachInCohort(t.age, t.sex, func(id agents.ID) {
			if s.inHIVGroup(id, t) {
				o.deliver(s, id, o.index)
			}
		})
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
