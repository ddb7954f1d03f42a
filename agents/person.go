package agents

import "hpvmicro/events"

// The dimensions of a population.
const (
	Sexes  = 2
	Levels = 4
	Bands  = 19 // 10-14, ..., 95-99, 100+

	EntryAge = 10
	MaxAge   = 110 // nobody lives to this birthday
)

// ID is a person's place in the population's arrays. Women's are even and men's odd.
type ID = uint32

// Nobody is the ID of no person.
const Nobody ID = 1<<events.PersonBits - 1

// Sex is Female or Male.
type Sex uint8

// The sexes.
const (
	Female Sex = iota
	Male
)

// SexOf returns a person's sex.
func SexOf(id ID) Sex { return Sex(id & 1) }

// Level is a level of sexual activity, kept for life.
type Level uint8

// The activity levels.
const (
	L0 Level = iota // marry and stay married
	L1              // marry, and may divorce or have another partner
	L2              // never marry
	L3              // women do sex work at some time; men pay for sex
)

// Band is an index of a five-year age band.
type Band uint8

// BandOf returns the band of an age of 10 or more.
func BandOf(age events.Week) Band {
	return Band(min(uint32(age-EntryAge*events.Year)/uint32(5*events.Year), Bands-1))
}

// Ages returns the band's first age, and the first age past it.
func (b Band) Ages() (from, to events.Week) {
	from = (EntryAge + 5*events.Week(b)) * events.Year
	if b == Bands-1 {
		return from, MaxAge * events.Year
	}
	return from, from + 5*events.Year
}

// Traits is what every scenario agrees on about a person: a Level, some flags and an HIVStatus.
type Traits uint8

// The flags of Traits.
const (
	Alive Traits = 4 << iota // has not died of other causes
	HadSex
	Married // in a stable partnership
	InSexWork

	// TraitValues bounds the level and the flags together. The HIVStatus lies above them.
	TraitValues = 64
)

// HIV returns the status.
func (t Traits) HIV() HIVStatus { return HIVStatus(t / TraitValues) }

// Level returns the activity level.
func (t Traits) Level() Level { return Level(t & 3) }

// Has reports whether a flag is set.
func (t Traits) Has(flag Traits) bool { return t&flag != 0 }

// Sharding deals people to a power-of-two number of logical shards.
type Sharding uint32

// ShardBlock is how many consecutive IDs stay together, so that shards share few cache lines.
const ShardBlock = 128

// Of returns a person's shard.
func (s Sharding) Of(id ID) int { return int(id / ShardBlock & uint32(s-1)) }
