package agents

import "hpvmicro/events"

// Population is everyone of 10 or older.
type Population struct {
	Cohorts
	// Traits is indexed by ID. The dead have none.
	Traits []Traits

	deaths *events.Wheel
	size   int
	census census
}

// NewPopulation returns the stationary population in the week before FirstWeek: the
// survivors of 100 years of entries.
func NewPopulation(d *Demography, size int, key events.Key) *Population {
	places := d.Places(size)
	p := &Population{Cohorts: newCohorts(d, places, key), Traits: events.Large[Traits](places), deaths: events.NewWheel(FirstWeek - 1)}
	for id := range ID(places) {
		p.admit(id)
	}
	return p
}

// Size returns the number alive.
func (p *Population) Size() int { return p.size }

// admit gives an ID's holder a level and a date of death, unless that has passed.
func (p *Population) admit(id ID) {
	left := p.AgeAtDeath(id) - p.Age(id)
	if left <= 0 {
		return
	}
	p.Traits[id] = Alive | Traits(p.Level(id))
	p.size++
	p.deaths.Add(left, events.NewEvent(id, 0, 0))
}

// Advance begins the next week. It calls dying for each person who dies, while their
// traits still stand, and returns the entrants.
func (p *Population) Advance(dying func(id ID)) Span {
	p.Tick()
	for _, e := range p.deaths.Next() {
		id := e.Person()
		dying(id)
		p.countDeath(id)
		p.Traits[id] = 0
		p.size--
	}
	entrants := p.Turning(entryAge)
	for id := entrants.From; id < entrants.To; id++ {
		p.admit(id)
	}
	p.countWeek(entrants)
	return entrants
}
