package agents

import "hpvmicro/events"

const (
	entryAge = EntryAge * events.Year
	// cycle is the time after which an ID is used again.
	cycle = (MaxAge - EntryAge) * events.Year
	// FirstWeek is when a simulation begins. Everyone then alive entered after week 0.
	FirstWeek = cycle
	paceBits  = 40
)

// Population is everyone of 10 or older. IDs are handed out in order of entry, evenly over
// the weeks, round a ring that lasts 100 years. So an ID implies a date of birth, people
// of an age are neighbours in memory, and nobody has to be aged.
type Population struct {
	Clock
	// Traits is indexed by ID. The dead have none.
	Traits []Traits

	key      events.Key
	now      events.Week
	first    [cycle + 1]ID
	death    [Sexes]events.Hazard
	levels   [Sexes][Levels]float64
	neverSex events.Chance
	deaths   *events.Wheel
	size     int
	census   census
}

// Clock tells ages in one week. It is small enough to pass by value.
type Clock struct {
	phase events.Week // the week, within the cycle
	pace  uint64      // weeks per pair of IDs, in units of 2^-paceBits
}

// Span is the IDs from From up to, and not including, To.
type Span struct{ From, To ID }

// NewPopulation returns the stationary population in the week before FirstWeek: the
// survivors of 100 years of entries.
func NewPopulation(d *Demography, size int, key events.Key) *Population {
	places := d.Places(size)
	p := &Population{
		Traits:   events.Large[Traits](places),
		key:      key,
		now:      FirstWeek - 1,
		Clock:    Clock{cycle - 1, uint64(cycle) << paceBits / uint64(places/2)},
		death:    [Sexes]events.Hazard{d.deathHazard(Female), d.deathHazard(Male)},
		levels:   d.LevelShares,
		neverSex: events.ChanceOf(d.NeverSex),
		deaths:   events.NewWheel(FirstWeek - 1),
	}
	for week := range p.first {
		p.first[week] = min(2*ID((uint64(week)<<paceBits+p.pace-1)/p.pace), ID(places))
	}
	for id := range ID(places) {
		p.admit(id)
	}
	return p
}

// Now returns the present week.
func (p *Population) Now() events.Week { return p.now }

// Size returns the number alive.
func (p *Population) Size() int { return p.size }

// Age returns the age of the latest holder of an ID.
func (c Clock) Age(id ID) events.Week {
	lived := c.phase - events.Week(uint64(id>>1)*c.pace>>paceBits)
	return lived + lived>>31&cycle + entryAge
}

// Entered returns the week of a person's tenth birthday.
func (p *Population) Entered(id ID) events.Week { return p.now - p.Age(id) + entryAge }

// LifeDraw returns a draw that is the same whenever in a person's life it is asked for.
func (p *Population) LifeDraw(purpose events.Purpose, id ID, index uint32) events.Draw {
	return p.key.Stream(purpose, p.Entered(id)).Draw(id, index)
}

// Stream returns this week's draws of a purpose.
func (p *Population) Stream(purpose events.Purpose) events.Stream {
	return p.key.Stream(purpose, p.now)
}

// AgeAtDeath returns the age at which a person dies of other causes: the first not lived.
func (p *Population) AgeAtDeath(id ID) events.Week {
	return entryAge + min(p.death[SexOf(id)].Wait(entryAge, p.LifeDraw(events.Death, id, 0)), cycle-1)
}

// NeverHasSex reports whether a woman is one of those who never do.
func (p *Population) NeverHasSex(woman ID) bool {
	return p.LifeDraw(events.ActivityLevel, woman, 1).Below(p.neverSex)
}

// admit gives an ID's holder a level and a date of death, unless that has passed.
func (p *Population) admit(id ID) {
	left := p.AgeAtDeath(id) - p.Age(id)
	if left <= 0 {
		return
	}
	level := Level(p.LifeDraw(events.ActivityLevel, id, 0).Choose(p.levels[SexOf(id)][:]))
	if SexOf(id) == Female && p.NeverHasSex(id) {
		level = L2
	}
	p.Traits[id] = Alive | Traits(level)
	p.size++
	p.deaths.Add(left, events.NewEvent(id, 0, 0))
}

// Turning returns the IDs of those who reach an age this week, dead or alive.
func (p *Population) Turning(age events.Week) Span {
	phase := p.phase - (age - entryAge)
	phase += phase >> 31 & cycle
	return Span{p.first[phase], p.first[phase+1]}
}

// Aged returns the IDs of those aged from `from` up to, and not including, `to`, dead or alive.
// There are two spans because the ring wraps.
func (p *Population) Aged(from, to events.Week) [2]Span {
	oldest, youngest := p.Turning(to-1), p.Turning(from)
	if phase := p.phase + entryAge; from <= phase && phase < to-1 {
		return [2]Span{{oldest.From, ID(len(p.Traits))}, {0, youngest.To}}
	}
	return [2]Span{{oldest.From, youngest.To}}
}

// Advance begins the next week. It calls dying for each person who dies, while their
// traits still stand, and returns the entrants.
func (p *Population) Advance(dying func(id ID)) Span {
	p.now++
	p.phase = p.now % cycle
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
