package analysis

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"hpvmicro/internal/plan"
)

// Driver is a fitted parameter that an outcome follows from set to set.
type Driver struct {
	Measure     string  `json:"measure"`
	Parameter   string  `json:"parameter"`
	Correlation float64 `json:"rank_correlation"`
	// Clear says that among so many parameters, chance gives one as strong less than one time in twenty.
	Clear bool `json:"beyond_chance"`
}

const (
	// FewestSetsForDrivers is the number of sets below which no correlation is given.
	FewestSetsForDrivers = 8
	mostDrivers          = 5 // of each measure
)

// drivers lists the strongest of cases_averted, and then those of icer.
func drivers(s *plan.Study, sets []*setTallies, scenario int) (strongest []Driver) {
	if len(sets) < FewestSetsForDrivers {
		return nil
	}
	for _, m := range commonMeasures() {
		if m.Name != "cases_averted" && m.Name != "icer" {
			continue
		}
		outcome := ranks(sets, func(set *setTallies) float64 { return m.of(set.mean(scenario, allYears)) })
		var all []Driver
		for _, name := range slices.Sorted(maps.Keys(s.ParameterSets[0])) {
			values := ranks(sets, func(set *setTallies) float64 { return s.ParameterSets[set.number-1][name] })
			if r := stat.Correlation(values, outcome, nil); !math.IsNaN(r) { // as it is where either is the same in every set
				all = append(all, Driver{Measure: m.Name, Parameter: name, Correlation: r})
			}
		}
		slices.SortStableFunc(all, func(a, b Driver) int { return cmp.Compare(math.Abs(b.Correlation), math.Abs(a.Correlation)) })
		freedom := float64(len(sets) - 2)
		for _, d := range all[:min(len(all), mostDrivers)] {
			t := math.Abs(d.Correlation) * math.Sqrt(freedom/max(1-d.Correlation*d.Correlation, 1e-12))
			d.Clear = 2*distuv.StudentsT{Sigma: 1, Nu: freedom}.Survival(t)*float64(len(all)) < 0.05
			strongest = append(strongest, d)
		}
	}
	return strongest
}

// ranks gives tied sets the mean of their places.
func ranks(sets []*setTallies, of func(*setTallies) float64) []float64 {
	values := make([]float64, len(sets))
	for i, set := range sets {
		values[i] = of(set)
	}
	sorted := slices.Sorted(slices.Values(values))
	for i, value := range values {
		values[i] = float64(sort.SearchFloat64s(sorted, value)+sort.Search(len(sorted), func(j int) bool { return sorted[j] > value })) / 2
	}
	return values
}
