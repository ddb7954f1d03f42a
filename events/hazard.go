package events

import "math"

// Week is a point in time, a duration or an age, in weeks of 1/52 year.
type Week int32

// Year is the length of a year.
const Year Week = 52

// Never is a wait longer than any life.
const Never Week = 1 << 20

// Years returns the whole years in a duration that is not negative.
func (w Week) Years() int { return int(uint32(w) / uint32(Year)) }

// After returns the wait for something that takes the given years: it shows in the first
// week that begins afterwards. So a rate h gives each week the probability 1 − exp(−h/52).
func After(years float64) Week {
	if !(years < float64(Never/Year)) {
		return Never
	}
	return Week(years*float64(Year)) + 1
}

// Hazard is a yearly rate that is constant within each year of age, and 0 after the last.
type Hazard struct {
	cumulative []float64 // at each birthday
	// guide gives the last birthday whose cumulative hazard is in an earlier bin, from which a search has a step or two to go.
	guide *[bins]uint8
}

// A cumulative hazard's bin is its exponent and five more bits, from 2⁻⁹ on. Positive floats sort as their bits do.
const bins, binShift, firstBin = 512, 52 - 5, (1023 - 9) << 5

func binOf(hazard float64) int {
	return min(max(int(math.Float64bits(hazard)>>binShift)-firstBin, 0), bins-1)
}

// NewHazard takes the rate at ages 0 to ages−1.
func NewHazard(ages int, rate func(age int) float64) Hazard {
	cumulative := make([]float64, ages+1)
	for age := range ages {
		cumulative[age+1] = cumulative[age] + float64(rate(age))
	}
	guide, age := new([bins]uint8), 0
	for bin := range guide {
		for age < min(ages, math.MaxUint8) && binOf(cumulative[age+1]) < bin {
			age++
		}
		guide[bin] = uint8(age)
	}
	return Hazard{cumulative, guide}
}

// Wait draws the time from an age to the event, by inverting the cumulative hazard.
func (h Hazard) Wait(age Week, d Draw) Week {
	c, year := h.cumulative, age.Years()
	if year >= len(c)-1 {
		return Never
	}
	now := float64(age) / float64(Year)
	target := c[year] + float64((c[year+1]-c[year])*(now-float64(year))) + d.Exponential()
	if target >= c[len(c)-1] {
		return Never
	}
	// The first step needs no branch, and is mostly the last.
	year = max(year, int(h.guide[binOf(target)]))
	for year += int((math.Float64bits(c[year+1]) + ^math.Float64bits(target)) >> 63); c[year+1] <= target; {
		year++
	}
	return After(max(float64(year)+(target-c[year])/(c[year+1]-c[year])-now, 0))
}
