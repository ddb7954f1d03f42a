// Package events owns simulated time and chance: the weekly event queue, keyed random
// draws, and arithmetic that gives the same bits on every processor. It knows nothing of HPV.
//
// It is a building block of package engine, where programs should start.
package events

import "math/bits"

// Key identifies a run's random numbers.
type Key uint64

// NewKey returns the key of one replicate of one parameter set.
func NewKey(seed int64, set, replicate int) Key {
	k := mix(uint64(seed) + golden)
	k = mix(k + uint64(set)*golden)
	return Key(mix(k + uint64(replicate)*golden))
}

// Purpose names a kind of draw, so that two kinds never share a number.
type Purpose uint8

// The kinds of draw. Their values are part of every result: add new ones at the end.
const (
	Death Purpose = iota
	ActivityLevel
	Debut
	NextPartner
	PartnerCell
	PartnerInCell
	Separation
	SexWorkSpell
	ClientCount
	Client
	Seeding
	Transmission
	Course
	Warts
	CancerCourse
	ScreeningLevel
	Smear
	TestResult
	TriageResult
	FollowUp
	ColposcopyResult
	TreatmentOutcome
	Attendance
	Acceptance
	VaccineTake
	VaccineDuration
	Breakthrough
	SameVisit
	Outside
	Reappearance
	CancerCare
	Visibility
	BoysAge
	HIV
	Fitness
	TherapyAcceptance
	TherapyResponse
	TreatmentImmunity
	Dealing
)

// The widths of the fields that key a draw.
const (
	PersonBits = 28
	weekBits   = 16
	IndexBits  = 13
)

// golden is 2^64 divided by the golden ratio, the increment of SplitMix64.
const golden = 0x9e3779b97f4a7c15

// mix is the output function of SplitMix64 (Steele, Lea and Flood 2014).
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Stream holds the draws of one purpose in one week.
type Stream uint64

// Stream returns the draws of a purpose in a week.
func (k Key) Stream(purpose Purpose, week Week) Stream {
	position := uint64(purpose)<<weekBits | uint64(uint16(week))
	return Stream(uint64(k) + position<<(PersonBits+IndexBits)*golden)
}

// Draw returns a person's index-th number. Purpose, week, person and index are packed into
// a position in one SplitMix64 sequence, so a draw never depends on those made before it.
func (s Stream) Draw(person, index uint32) Draw {
	return Draw(mix(uint64(s) + (uint64(person)<<IndexBits|uint64(index))*golden))
}

// Draw is 64 random bits. Its methods use the upper half; Other gives the lower.
type Draw uint64

// Other returns a second draw, independent of the first.
func (d Draw) Other() Draw { return Draw(bits.RotateLeft64(uint64(d), 32)) }

// Uniform returns a number in [0, 1).
func (d Draw) Uniform() float64 { return float64(float64(int64(d>>32)) * 0x1p-32) }

// Index returns a whole number in [0, n).
func (d Draw) Index(n int) int { return int(uint64(d>>32) * uint64(n) >> 32) }

// Chance is a probability in units of 2^-32.
type Chance uint64

// ChanceOf converts a probability.
func ChanceOf(probability float64) Chance {
	return Chance(min(max(probability, 0), 1) * 0x1p32)
}

// Below reports whether an event of the given chance happens.
func (d Draw) Below(c Chance) bool { return Chance(d>>32) < c }

// Hit is Below as 1 or 0, for loops that must not branch.
func (d Draw) Hit(c Chance) uint64 { return (uint64(d>>32) - uint64(c)) >> 63 }

// Choose returns an index in proportion to its weight, or -1 if all weights are 0.
func (d Draw) Choose(weights []float64) int {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	left, last := float64(d.Uniform()*total), -1
	for i, w := range weights {
		if w > 0 {
			if left < w {
				return i
			}
			left, last = left-w, i
		}
	}
	return last
}
