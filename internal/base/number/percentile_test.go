package number

import (
	"math"
	"testing"
)

func TestInterpolatesAsNumPyDoes(t *testing.T) {
	for p, want := range map[float64]float64{0: 1, 0.1: 1.3, 0.5: 3, 0.9: 8.2, 1: 10} {
		if got := Percentile([]float64{1, 2, 4, 10}, p); math.Abs(got-want) > 1e-12 {
			t.Errorf("at %g: %g, want %g", p, got, want)
		}
	}
	if one, none := Percentile([]float64{7}, 0.9), Percentile(nil, 0.9); one != 7 || !math.IsNaN(none) {
		t.Errorf("%g of one value, and %g of none", one, none)
	}
}
