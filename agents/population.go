package agents

import (
	"slices"

	"hpvmicro/events"
)

// Population is everyone of 10 or older.
type Population struct {
	Cohorts
	// Traits is indexed by ID. The dead have none.
	Traits []Traits

	// NextHIV is, by ID, the week in which a person's HIV status next changes, or 0 if it never does. It is nil without an epidemic.
	NextHIV []uint16
	// HIVChanged lists those whose status changed this week.
	HIVChanged []ID

	deaths *events.Wheel // and changes of HIV status
	course []HIVChange   // scratch space
	due    []events.Event
	turned bool // the wheel is a week ahead
	size   int
	census census
}

// NewPopulation returns the stationary population in the week before FirstWeek: the
// survivors of 100 years of entries.
func NewPopulation(d *Demography, size int, key events.Key) *Population {
	places := d.Places(size)
	p := &Population{Cohorts: newCohorts(d, places, key), Traits: events.Large[Traits](places), deaths: events.NewWheel(FirstWeek - 1)}
	if p.HasHIV() {
		p.NextHIV = events.Large[uint16](places)
	}
	for id := range ID(places) {
		p.admit(id)
	}
	return p
}

// Size returns the number alive.
func (p *Population) Size() int { return p.size }

// admit gives an ID's holder a level, a course of HIV and a date of death, unless that has passed.
func (p *Population) admit(id ID) {
	var death events.Week
	p.course, death = p.Life(id, p.course[:0])
	age := p.Age(id)
	if death <= age {
		return
	}
	p.Traits[id] = Alive | Traits(p.Level(id))
	p.size++
	p.deaths.Add(death-age, events.NewEvent(id, 0, 0))
	if !p.HasHIV() {
		return
	}
	// The kind of a change's event is the new status, and its data are the week of the one after.
	next := uint16(0)
	for _, change := range slices.Backward(p.course) {
		if change.Age <= age { // only in the starting population
			p.Traits[id] |= Traits(change.Status) * TraitValues
			break
		}
		p.deaths.Add(change.Age-age, events.NewEvent(id, uint8(change.Status), uint32(next)))
		next = uint16(p.now + change.Age - age)
	}
	p.NextHIV[id] = next
}

// WaitFor returns the time from now until a week of NextHIV. That for 0 is longer than any life.
func WaitFor(next uint16, now events.Week) events.Week {
	return events.Week(uint32(events.Week(next)-now) % uint32(events.Never))
}

// Due returns the events of those who die or whose HIV changes in the next week, so that a caller can load their records first.
func (p *Population) Due() []events.Event {
	if !p.turned {
		p.due, p.turned = p.deaths.Next(), true
	}
	return p.due
}

// Advance begins the next week. It calls dying for each person who dies, while their
// traits still stand, and returns the entrants.
func (p *Population) Advance(dying func(id ID)) Span {
	p.Tick()
	p.HIVChanged = p.HIVChanged[:0]
	due := p.Due()
	p.turned = false
	for _, e := range due {
		id := e.Person()
		if status := HIVStatus(e.Kind()); status != HIVNegative {
			p.countHIV(id, -1)
			p.Traits[id], p.NextHIV[id] = p.Traits[id]%TraitValues|Traits(status)*TraitValues, uint16(e.Data())
			p.countHIV(id, 1)
			p.HIVChanged = append(p.HIVChanged, id)
			continue
		}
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
