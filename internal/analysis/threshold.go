package analysis

import (
	"fmt"
	"math"

	"hpvmicro/internal/base/number"
)

const (
	// errorsOfChance is how many standard errors a curve of incidence is moved, to see what chance could do.
	errorsOfChance = 2
	// mostYearsOff is how far chance may move a settled year of elimination.
	mostYearsOff = 10
)

// crossing is what chance and the years after the end could make of a curve's passage under the threshold.
type crossing struct {
	earliest, latest float64 // +Inf is not by the end
	// soonUnder and soonOver say where the trend of the last years leads.
	soonUnder, soonOver bool
}

func (c crossing) open() bool { return !math.IsInf(c.earliest, 1) && math.IsInf(c.latest, 1) }

// crossingOf moves a curve down and up by the noise that it would have at the threshold. Its own
// noise would not do: a small run with no cancers in its last years would seem to have none.
// perRate is the variance of one year's rate for each unit of that rate.
func crossingOf(start int, curve []smoothedRate, perRate float64) (c crossing) {
	last := len(curve) - 1
	moved := func(errors float64) float64 {
		other := make([]smoothedRate, len(curve))
		for i, rate := range curve {
			years := min(i+SmoothingYears/2, last) - max(i-SmoothingYears/2, 0) + 1
			variance := EliminationThreshold * perRate / float64(years)
			other[i] = smoothedRate{rate.value + errors*math.Sqrt(variance), variance}
		}
		if other[last].value >= EliminationThreshold {
			return math.Inf(1)
		}
		return eliminationYear(start, other)
	}
	c.earliest, c.latest = moved(-errorsOfChance), moved(errorsOfChance)

	// The last two whole windows give the trend. A fall slows as it goes, and is followed for one more window; a rise, for two.
	if now := last - SmoothingYears/2; now >= SmoothingYears {
		rate, before := curve[now].value, curve[now-SmoothingYears].value
		noise := errorsOfChance * math.Sqrt(EliminationThreshold*perRate/SmoothingYears)
		c.soonUnder = before-rate > noise && rate*rate/before-noise < EliminationThreshold
		c.soonOver = rate-before > noise && rate+2*(rate-before) >= EliminationThreshold
	}
	return c
}

// variancePerRate is the variance of one run's incidence in one year, for each unit of incidence.
// It is +Inf if there is no cancer at all to tell it by.
func variancePerRate(sets []*setTallies, scenario int) float64 {
	var rates, variances, counted float64
	for _, set := range sets {
		for year := range set.years[scenario] {
			t := &set.years[scenario][year]
			rates, variances = rates+t[incidence], variances+t[incidenceVariance]
		}
		counted += set.mean(scenario, lastYears)[incidenceVariance] / float64(len(sets))
	}
	if rates == 0 {
		return math.Inf(1)
	}
	squares, freedom := replicateSquares(sets, func(run []totals) float64 { return run[scenario].tallies[lastYears][incidence] })
	return variances / rates * runVarianceOf(1, quotient(squares, counted), freedom)
}

// judgeElimination fills in the doubts about a scenario's year of elimination, or its lack of one.
func (s *Summary) judgeElimination(r *Scenario, sets []*setTallies, scenario int) {
	v, start, end := &r.Verdicts, s.Study.Start, s.Study.End
	doubt := func(cause Cause, format string, args ...any) {
		v.Elimination = append(v.Elimination, Doubt{cause, fmt.Sprintf(format, args...)})
	}
	perRate := variancePerRate(sets, scenario)
	if math.IsInf(perRate, 1) {
		v.Earliest, v.Latest, v.SetsTooClose = float64(start), math.NaN(), len(sets)
		doubt(Noise, "its runs are too small to have any cancer")
		return
	}
	mean, curves := curvesOf(sets, scenario)
	ofMean := 0.0
	for i, curve := range curves {
		ofSet := perRate / float64(len(sets[i].runs))
		ofMean += ofSet / float64(len(sets)*len(sets))
		if crossingOf(start, curve, ofSet).open() {
			v.SetsTooClose++
		}
	}
	c, year := crossingOf(start, mean, ofMean), r.Outcomes[eliminationName].Mean
	reached := !math.IsNaN(year)
	if reached {
		c.earliest, c.latest = min(c.earliest, year), max(c.latest, year)
	} else {
		c.latest = math.Inf(1)
	}
	v.Earliest, v.Latest = finiteOrNaN(c.earliest), finiteOrNaN(c.latest)

	nearEnd := year > float64(end-WindowYears) || !reached && c.soonUnder
	switch incidence := number.Format(r.Outcomes["incidence_end"].Mean); {
	case c.open() || r.EliminationTooClose() && !nearEnd:
		doubt(Noise, "its incidence in %s is %s, and chance could leave it above or below %d at the end", s.LastYears(), incidence, EliminationThreshold)
	case max(year-c.earliest, c.latest-year) > mostYearsOff:
		doubt(Noise, "chance could put the year anywhere from %.0f to %.0f", c.earliest, c.latest)
	}
	switch {
	case nearEnd && reached:
		doubt(Horizon, "its smoothed incidence falls under %d in %.0f, too near the end to show that it stays there", EliminationThreshold, year)
	case nearEnd:
		doubt(Horizon, "its incidence is close to %d and still falling, so a later end could put the year just before or after %d", EliminationThreshold, end)
	case reached && c.soonOver:
		doubt(Horizon, "its incidence is rising again, and may pass %d after %d", EliminationThreshold, end)
	}
}
