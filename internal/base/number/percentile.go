package number

import "math"

// Percentile interpolates between sorted values, for a share p from 0 to 1, as R and NumPy do
// by default and gonum does not. It is NaN if there are none.
func Percentile(sorted []float64, p float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	rank := p * float64(len(sorted)-1)
	below, above := sorted[int(rank)], sorted[int(math.Ceil(rank))]
	return below + (rank-math.Floor(rank))*(above-below)
}
