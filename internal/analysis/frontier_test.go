package analysis

import (
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"hpvmicro/internal/testkit/theorytest"
)

func TestFrontier(t *testing.T) {
	places := frontier([]option{{"none", 0, 0}, {"weak", 50, 1}, {"good", 60, 6}, {"waste", 70, 5}, {"best", 160, 8}, {"twin", 60, 6}})
	for i, want := range []string{
		"on the frontier: the cheapest", "extendedly dominated", "on the frontier: US$ 10.0 per DALY against none",
		"dominated by good", "on the frontier: US$ 50.0 per DALY against good", "the same as good",
	} {
		if got := places[i].describe(); got != want {
			t.Errorf("option %d is %s, want %s", i, got, want)
		}
	}
}

// Whatever one will pay for a DALY, the best buy is on the frontier, and no option beats one that is.
func TestFrontierHoldsEveryBestBuy(t *testing.T) {
	theorytest.Check(t, 100, func(t *rapid.T) {
		options := make([]option, rapid.IntRange(1, 8).Draw(t, "options"))
		for i := range options {
			options[i] = option{strconv.Itoa(i), float64(rapid.IntRange(-9, 9).Draw(t, "cost")), float64(rapid.IntRange(-9, 9).Draw(t, "effect"))}
		}
		price := float64(rapid.IntRange(0, 80).Draw(t, "price")) / 8
		best, bestOnFrontier := -1e9, -1e9
		for i, place := range frontier(options) {
			benefit := price*options[i].effect - options[i].cost
			best = max(best, benefit)
			if place.Status != OnFrontier {
				continue
			}
			bestOnFrontier = max(bestOnFrontier, benefit)
			for _, o := range options {
				if o.cost < options[i].cost && o.effect >= options[i].effect {
					t.Fatalf("%v beats %v", o, options[i])
				}
			}
		}
		if best != bestOnFrontier {
			t.Fatalf("the frontier gives %v of %v", bestOnFrontier, best)
		}
	})
}
