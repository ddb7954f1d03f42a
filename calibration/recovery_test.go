package calibration

import (
	"flag"
	"math"
	"slices"
	"testing"

	"hpvmicro/configs"
)

var fullRecovery = flag.Bool("full-recovery", false, "run the recovery test with every prior free, at full size (minutes)")

// Targets are simulated from a known set and given narrow ranges. The sets fitted to them
// must predict outputs of that set which they never saw.
func TestRecovery(t *testing.T) {
	if testing.Short() {
		t.Skip("fits a model")
	}
	country := load(t, "uganda")
	truth, settings := country.Sets[0], Settings{Sets: 10, Seed: 1, Method: Iterative, Agents: StandardAgents, MultipleInfection: 100}
	if !*fullRecovery {
		fixedBut(country, "debut_rate_15_17", "men_share_l3", "natural_immunity", "to_cin3", "invasion_ratio_18", "cancer_death_factor")
		settings.Sets, settings.Agents = 4, 60_000
	}
	measure := func(set map[string]float64, agents int, targets []configs.Target) []float64 {
		config, c := configure(country, country.Edition, nil, set, size{agents, 100, StandardYears}), newCounts(nil)
		config.Seed, config.Workers = 99, 2
		if err := c.simulate(t.Context(), config); err != nil {
			t.Fatal(err)
		}
		c.expectCancers(config)
		return c.values(targets)
	}
	heldBack := []configs.Target{
		{Measure: configs.HRPrevalence, AgeMin: 30, AgeMax: 39}, {Measure: configs.HRPrevalence, AgeMin: 55, AgeMax: 64},
		{Measure: configs.HPV1618Prevalence, AgeMin: 25, AgeMax: 34}, {Measure: configs.InStablePartnership, AgeMin: 50, AgeMax: 54},
		{Measure: configs.CancerIncidence, AgeMin: 35, AgeMax: 39}, {Measure: configs.CancerIncidence, AgeMin: 50, AgeMax: 59},
	}
	country.Targets = slices.DeleteFunc(country.Targets, func(t configs.Target) bool {
		return slices.ContainsFunc(heldBack, func(h configs.Target) bool {
			return h.Measure == t.Measure && t.AgeMin >= h.AgeMin && t.AgeMax <= h.AgeMax
		})
	})
	known := measure(truth, 2*settings.Agents, append(slices.Clone(heldBack), country.Targets...))
	for i, value := range known[len(heldBack):] {
		target, half := &country.Targets[i], 0.12*value
		if target.Measure == configs.CancerTypeShare {
			half = 4
		}
		target.Lower, target.Central, target.Upper = within(*target, value-half), value, within(*target, value+half)
	}

	fitted := mustCalibrate(t, country, settings, t.TempDir(), 0)
	predictions := make([]Numbers, len(heldBack))
	for _, set := range fitted.Sets {
		for i, value := range measure(set, settings.Agents, heldBack) {
			predictions[i] = append(predictions[i], value)
		}
	}
	for i, target := range heldBack {
		mean, low, high := predictions[i].Summary()
		t.Logf("%s: known %.3g, predicted %.3g (%.3g to %.3g)", target.Label(), known[i], mean, low, high)
		if math.Abs(mean/known[i]-1) > 0.15 {
			t.Errorf("%s is predicted more than 15%% off", target.Label())
		}
	}
}
