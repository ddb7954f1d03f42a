package search

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"hpvmicro/configs"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan"
)

func somePoints(t *rapid.T) []point {
	points := []point{{loads: []float64{0, 0}}}
	for i := range rapid.IntRange(1, 6).Draw(t, "plans") {
		whole := func(name string) float64 { return float64(rapid.IntRange(0, 20).Draw(t, name)) }
		early, late := whole("early"), whole("late")
		points = append(points, point{i + 1, whole("gain"), early + late, []float64{early, late}})
	}
	return points
}

func TestTwoCountriesGetTheVeryBest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		one, other, amount, best := somePoints(t), somePoints(t), float64(rapid.IntRange(0, 30).Draw(t, "amount")), 0.0
		for _, a := range one {
			for _, b := range other {
				if both := (allocation{a, b}); both.peak() <= amount {
					best = max(best, both.gain())
				}
			}
		}
		if got := allocate([][]point{one, other}, amount); got.gain() != best || got.peak() > amount {
			t.Fatalf("got %v, and the best gains %v", got, best)
		}
	})
}

func TestNoPlanLiesAboveTheOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		points := somePoints(t)
		order := hull(points)
		for i := 2; i < len(order); i++ {
			if price(order[i-1], order[i]) < price(order[i-2], order[i-1]) {
				t.Fatalf("step %d is a better buy than the one before: %v", i, order)
			}
		}
		if i := slices.IndexFunc(points, func(p point) bool { return above(order, p) > 1e-9 }); i >= 0 {
			t.Fatalf("%v is above %v", points[i], order)
		}
	})
}

// madeUp gives the example's plans outcomes in which each option is some times as strong as the static model has it.
func madeUp(t *testing.T, strengths ...float64) *Search {
	root, err := yamlfile.Load("../../../examples/best-use-of-doses.yaml")
	must(t, err)
	resolved, err := plan.ResolveSearch(configs.NewestEdition(), root, plan.Overrides{"sets": "1"})
	must(t, err)
	expected, err := Expect(t.Context(), resolved)
	must(t, err)
	full, e := New(resolved, expected, true), expected[0]
	for i, p := range full.Plans {
		left, first := 0.0, 0
		for option, level := range p {
			if level > 0 {
				left += strengths[option] * (e.levels[first+level].left - e.levels[0].left)
			}
			first += full.Options[option].Levels()
		}
		full.Record(0, i, Outcome{BySet: map[string][]float64{"cases": {1e6 * math.Exp(left)}, "deaths": {0}, "dalys": {0}}, Use: e.plans[i].Use})
	}
	return full
}

func TestTheSearchOutgrowsAWrongStart(t *testing.T) {
	for _, strengths := range [][]float64{{1, 1, 1, 1}, {0.3, 2, 3, 1}, {1, 0.3, 0.2, 5}} {
		r := tryEveryLimit(madeUp(t, strengths...))
		if r.limits < 40 || r.misses > 0 || r.mostRun > 16 {
			t.Errorf("%v: %+v", strengths, r)
		}
	}
}

func TestAFreshSeedCanOverturnTheWinner(t *testing.T) {
	full := madeUp(t, 1, 1, 1, 1)
	r := full.Result()
	runnerUp, cases := r.Rivals[0].Plans["UGA"], map[string]float64{"base": 1000, "first": 500, "second": 400, "third": 410}
	if len(full.Finalists(r)) != 3 {
		t.Fatal("there are not three finalists")
	}
	must(t, full.Confirm(r, func(comparator string) (*analysis.Summary, error) {
		s, years := &analysis.Summary{Study: &plan.Study{}}, make([]analysis.Estimate, 100)
		for name, n := range cases {
			s.Study.Scenarios = append(s.Study.Scenarios, plan.Scenario{Name: name})
			s.Scenarios = append(s.Scenarios, analysis.Scenario{BySet: map[string][]float64{"cases": {n}}, Outcomes: map[string]analysis.Estimate{"cases_averted": {Mean: cases[comparator] - n, MonteCarloSE: 10}},
				Series: map[string][]analysis.Estimate{"doses_bought": years, "spending_government_programmes": years}})
		}
		return s, nil
	}))
	if !r.Overturned || r.Best.Plans["UGA"] != runnerUp || r.Best.Fresh.Averted != 600 || !r.Rivals[0].Apart || r.Rivals[0].Fresh.Behind != 100 || r.Rivals[1].Apart {
		t.Errorf("%+v", r.Verdict())
	}
}
