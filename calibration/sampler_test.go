package calibration

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hpvmicro/configs"
)

func unitSpace(t *testing.T) *space {
	var priors []configs.Prior
	for _, p := range newSpace(loadNewest(t, "benin").Priors).free[:20] {
		priors = append(priors, configs.Prior{Name: p.Name, Low: 0, High: 1})
	}
	return join(&space{}, newSpace(priors))
}

// The sum of two uniform parameters must be from 1.2 to 1.8. It then has a density in proportion to 2 − sum, where a move
// just far enough would leave three quarters of the draws at an edge.
func TestSamplesFillTheRegionThatFits(t *testing.T) {
	s, random := unitSpace(t), newStream(1, 1)
	slopes := make([]float64, len(s.free))
	slopes[0], slopes[1] = 1/math.Sqrt(12), 1/math.Sqrt(12)
	e := &emulator{space: s, responses: []response{{tolerance: 0.01}}, intercept: []float64{1}, slopes: [][]float64{slopes}}
	var sums, others []float64
	for _, fresh := range random.latinHypercube(300, len(s.free)) {
		values := s.values(e.sample(fresh, 0, []interval{{1.2, 1.8}}, random))
		sums, others = append(sums, values[0]+values[1]), append(others, values[2])
	}
	slices.Sort(sums)
	for _, share := range []float64{0.1, 0.5, 0.9} {
		if got, want := stat.Quantile(share, stat.Empirical, sums, nil), 2-math.Sqrt(0.64-0.6*share); math.Abs(got-want) > 0.045 {
			t.Errorf("%v of the sums are under %.3f, and should be under %.3f", share, got, want)
		}
	}
	if mean, deviation := stat.MeanStdDev(others, nil); math.Abs(mean-0.5) > 0.06 || math.Abs(deviation-1/math.Sqrt(12)) > 0.03 {
		t.Errorf("a parameter that nothing holds has the mean %.3f and the deviation %.3f", mean, deviation)
	}
}

func TestASparseEmulatorFindsTheSlopesThatMatter(t *testing.T) {
	s, random := unitSpace(t), newStream(1, 1)
	var samples []sample
	for _, z := range random.latinHypercube(50, len(s.free)) {
		x, _ := s.features(z)
		samples = append(samples, sample{z, []float64{3 + 0.5*x[0] + 0.2*random.NormFloat64()}, 1, 0})
	}
	misses := map[bool]float64{}
	for _, sparse := range []bool{false, true} {
		slopes := fitEmulator(s, []response{{part: partOf("cancer")}}, samples, sparse).slopes[0]
		slopes[0] -= 0.5
		for _, slope := range slopes {
			misses[sparse] += slope * slope
		}
	}
	if misses[true] > 0.6*misses[false] {
		t.Errorf("the slopes' squared errors are %v", misses)
	}
}
