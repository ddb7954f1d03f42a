package analysis

import (
	"math"
	"strings"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/plan"
)

// estimatedAt50 has 10 estimated cancers a year in the comparator, and 6 in the other scenario.
func estimatedAt50(t *testing.T, counted int64) *Summary {
	s := madeUp(2, 40, 1, 1)
	s.Estimator = true
	return summariseMadeUp(t, s, configs.Segi(), func(_ plan.Run, y *engine.Year) {
		y.Expected[age50][0].Cases = float64(10 - 4*y.Scenario)
		y.Population[female][age50][0].CancerCases = counted - int64(4*y.Scenario)
	})
}

func TestOneReplicatesErrorCountsTheNoiseThatLasts(t *testing.T) {
	pairs := 0.0
	for i := range 40 * 40 {
		pairs += math.Exp(-math.Abs(float64(i/40-i%40)) / 25)
	}
	averted := estimatedAt50(t, 11).Scenarios[1].Outcomes["cases_averted"]
	if want := 500 * math.Sqrt(0.005*4*pairs); averted.Mean != 500*4*40 || math.Abs(averted.MonteCarloSE/want-1) > 1e-9 {
		t.Errorf("%+v, where the error is %v", averted, want)
	}
}

func TestEstimatesFarFromTheCountsGetACaution(t *testing.T) {
	for counted, want := range map[int64]bool{11: false, 15: true} {
		s := estimatedAt50(t, counted)
		if got := strings.Contains(strings.Join(s.Cautions, " "), "use --counted"); got != want || s.Scenarios[0].Outcomes["cases"].Mean != 500*10*40 {
			t.Errorf("%d counted: %q", counted, s.Cautions)
		}
	}
}
