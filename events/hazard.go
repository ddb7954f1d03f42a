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
}

// NewHazard takes the rate at ages 0 to ages−1.
func NewHazard(ages int, rate func(age int) float64) Hazard {
	cumulative := make([]float64, ages+1)
	for age := range ages {
		cumulative[age+1] = cumulative[age] + float64(rate(age))
	}
	return Hazard{cumulative}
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
	// Positive floats sort as their bits do, which lets the search go without branches.
	goal := int64(math.Float64bits(target))
	for n := len(c) - 1 - year; n > 1; n -= n / 2 {
		year += n / 2 &^ int((goal-int64(math.Float64bits(c[year+n/2])))>>63)
	}
	return After(max(float64(year)+(target-c[year])/(c[year+1]-c[year])-now, 0))
}
