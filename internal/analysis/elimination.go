package analysis

import "math"

const (
	// EliminationThreshold is WHO's, in cancers per 100,000 woman-years.
	EliminationThreshold = 4
	// SmoothingYears is the width of the centred moving means. At the threshold a run
	// of 100,000 agents has only a few cancers a year, so single years say little.
	SmoothingYears = 11
)

// smooth fills in the moving means. Near the ends it takes the part of the window that exists.
func smooth(years []tally) {
	for i := range years {
		window := years[max(i-SmoothingYears/2, 0):min(i+SmoothingYears/2+1, len(years))]
		n := float64(len(window))
		for j := range window {
			years[i][smoothedIncidence] += window[j][incidence] / n
			years[i][smoothedIncidenceVariance] += window[j][incidenceVariance] / (n * n)
			years[i][smoothedCases] += window[j][cases] / n
		}
	}
}

// smoothedRate is one year of a smoothed curve, with the variance of its counting noise.
type smoothedRate struct{ value, variance float64 }

// eliminationYear is the year from which a curve stays under the threshold, or +Inf.
//
// The last crossing would come decades late for a noisy curve that levels off near the threshold,
// and so would depend on the number of agents. Instead, of the years after the curve was last two
// standard errors above it, this takes the one that maximises Σ (threshold − rate) to the end.
// Without noise, that is the last crossing.
func eliminationYear(start int, curve []smoothedRate) float64 {
	year, shortfall, most := math.Inf(1), 0.0, 0.0
	for i := len(curve) - 1; i >= 0 && curve[i].value-2*math.Sqrt(curve[i].variance) < EliminationThreshold; i-- {
		if shortfall += EliminationThreshold - curve[i].value; shortfall > most {
			year, most = float64(start+i), shortfall
		}
	}
	return year
}

// elimination returns the year of the sets' mean curve, with the percentiles of their own
// years, and the number of sets that reach the threshold. A mean of years would have to
// leave out the sets that never do.
func elimination(start int, sets []*setTallies, scenario int) (e Estimate, reached int) {
	mean := make([]smoothedRate, len(sets[0].years[scenario]))
	curve := make([]smoothedRate, len(mean))
	years, n := make([]float64, len(sets)), float64(len(sets))
	for i, set := range sets {
		for year := range curve {
			t := &set.years[scenario][year]
			curve[year] = smoothedRate{t[smoothedIncidence], t[smoothedIncidenceVariance] / float64(len(set.runs))}
			mean[year].value += curve[year].value / n
			mean[year].variance += curve[year].variance / (n * n)
		}
		if years[i] = eliminationYear(start, curve); !math.IsInf(years[i], 1) {
			reached++
		}
	}
	if mean[len(mean)-1].value >= EliminationThreshold {
		return newEstimate(math.NaN(), years), reached
	}
	return newEstimate(eliminationYear(start, mean), years), reached
}
