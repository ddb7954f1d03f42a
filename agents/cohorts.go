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

// Cohorts is what an ID says of its holder in one week. IDs are handed out in order of entry,
// evenly over the weeks, round a ring that lasts 100 years. So an ID implies a date of birth,
// people of an age are neighbours in memory, and nobody has to be aged.
//
// A copy keeps its own time, and shares nothing that changes.
type Cohorts struct {
	Clock
	now      events.Week
	key      events.Key
	first    *[cycle + 1]ID // of those who enter in each week of the cycle, and then the number of IDs
	death    [Sexes]events.Hazard
	levels   [Sexes][Levels]float64
	even     *[Sexes]dealing // nil unless stratified
	neverSex events.Chance
	hiv      *hivRisk
}

// Clock tells ages in one week. It is small enough to pass by value.
type Clock struct {
	phase events.Week // the week, within the cycle
	pace  uint64      // weeks per pair of IDs, in units of 2^-paceBits
}

// Span is the IDs from From up to, and not including, To.
type Span struct{ From, To ID }

func newCohorts(d *Demography, places int, key events.Key) Cohorts {
	c := Cohorts{
		Clock:    Clock{cycle - 1, uint64(cycle) << paceBits / uint64(places/2)},
		now:      FirstWeek - 1,
		key:      key,
		first:    new([cycle + 1]ID),
		death:    [Sexes]events.Hazard{d.deathHazard(Female), d.deathHazard(Male)},
		levels:   d.LevelShares,
		neverSex: events.ChanceOf(d.NeverSex),
		hiv:      newHIVRisk(d),
	}
	if d.Stratified {
		draws := key.Stream(events.Dealing, 0)
		c.even = &[Sexes]dealing{newDealing(d.LevelShares[Female], draws, Female), newDealing(d.LevelShares[Male], draws, Male)}
	}
	for week := range c.first {
		c.first[week] = min(2*ID((uint64(week)<<paceBits+c.pace-1)/c.pace), ID(places))
	}
	return c
}

// Tick moves on a week. A Population does so in Advance.
func (c *Cohorts) Tick() {
	c.now++
	c.phase = c.now % cycle
}

// Now returns the present week.
func (c *Cohorts) Now() events.Week { return c.now }

// Age returns the age of the latest holder of an ID.
func (c Clock) Age(id ID) events.Week {
	lived := c.phase - events.Week(uint64(id>>1)*c.pace>>paceBits)
	return lived + lived>>31&cycle + entryAge
}

// Entered returns the week of a person's tenth birthday.
func (c *Cohorts) Entered(id ID) events.Week { return c.now - c.Age(id) + entryAge }

// LifeDraw returns a draw that is the same whenever in a person's life it is asked for.
func (c *Cohorts) LifeDraw(purpose events.Purpose, id ID, index uint32) events.Draw {
	return c.key.Stream(purpose, c.Entered(id)).Draw(id, index)
}

// Stream returns this week's draws of a purpose.
func (c *Cohorts) Stream(purpose events.Purpose) events.Stream {
	return c.key.Stream(purpose, c.now)
}

// AgeAtDeath returns the age at which a person dies of other causes than cancer: the first not lived.
func (c *Cohorts) AgeAtDeath(id ID) events.Week {
	var room [4]HIVChange
	_, death := c.Life(id, room[:0])
	return death
}

// AgeAtDeathWithoutHIV is AgeAtDeath if HIV killed nobody.
func (c *Cohorts) AgeAtDeathWithoutHIV(id ID) events.Week {
	return entryAge + min(c.death[SexOf(id)].Wait(entryAge, c.LifeDraw(events.Death, id, 0)), cycle-1)
}

// Turning returns the IDs of those who reach an age this week, dead or alive.
func (c *Cohorts) Turning(age events.Week) Span {
	phase := c.phase - (age - entryAge)
	phase += phase >> 31 & cycle
	return Span{c.first[phase], c.first[phase+1]}
}

// Aged returns the IDs of those aged from `from` up to, and not including, `to`, dead or alive.
// There are two spans because the ring wraps.
func (c *Cohorts) Aged(from, to events.Week) [2]Span {
	oldest, youngest := c.Turning(to-1), c.Turning(from)
	if phase := c.phase + entryAge; from <= phase && phase < to-1 {
		return [2]Span{{oldest.From, c.first[cycle]}, {0, youngest.To}}
	}
	return [2]Span{{oldest.From, youngest.To}}
}
