package analysis

import "math"

const (
	// EliminationThreshold is WHO's, in cancers per 100,000 woman-years.
	EliminationThreshold = 4
	// SmoothingYears is the width of the centred moving mean of incidence. At the threshold a run
	// of 100,000 agents has only a few cancers a year, so single years say little.
	SmoothingYears = 11
)

// smooth fills in smoothedIncidence. Near the ends it takes the part of the window that exists.
func smooth(years []tally) {
	for i := range years {
		window := years[max(i-SmoothingYears/2, 0):min(i+SmoothingYears/2+1, len(years))]
		sum := 0.0
		for j := range window {
			sum += window[j][incidence]
		}
		years[i][smoothedIncidence] = sum / float64(len(window))
	}
}

// eliminationYear is the year from which smoothed incidence stays under the threshold, or +Inf.
func eliminationYear(start int, smoothed []float64) float64 {
	first := len(smoothed)
	for first > 0 && smoothed[first-1] < EliminationThreshold {
		first--
	}
	if first == len(smoothed) {
		return math.Inf(1)
	}
	return float64(start + first)
}

// elimination returns the year of the sets' mean curve, with the percentiles of their own
// years, and the number of sets that reach the threshold. A mean of years would have to
// leave out the sets that never do.
func elimination(start int, sets []*setTallies, scenario int) (e Estimate, reached int) {
	mean := make([]float64, len(sets[0].years[scenario]))
	curve := make([]float64, len(mean))
	years := make([]float64, len(sets))
	for i, set := range sets {
		for year := range curve {
			curve[year] = set.years[scenario][year][smoothedIncidence]
			mean[year] += curve[year] / float64(len(sets))
		}
		if years[i] = eliminationYear(start, curve); !math.IsInf(years[i], 1) {
			reached++
		}
	}
	return newEstimate(eliminationYear(start, mean), years), reached
}
