package ode

import "hpvmicro/internal/companion/population"

// Scenario is a vaccination programme that never changes once begun.
type Scenario struct {
	Name string `json:"name"`
	// Uptake is φ, by sex and age group: a yearly rate, not a final coverage.
	Uptake [2][population.Groups]float64 `json:"uptake"`
	// EntryCoverage is p₀, the share of each sex vaccinated before age 14.
	EntryCoverage [2]float64 `json:"before_14"`
	// published is the fall in incidence at each horizon in Majed's thesis, Table 11.
	published []float64
}

// horizons are the years since the start at which reductions are reported.
var horizons = [...]int{10, 20, 50, 100}

// PublishedScenarios are the paper's five, in its order. Men's uptake in the
// second is inferred, and the coverage before 14 in the fifth is assumed.
func PublishedScenarios() []Scenario {
	type uptake = [2][population.Groups]float64
	low, high := [population.Groups]float64{0.3, 0.1}, [population.Groups]float64{0.8, 0.8}
	return []Scenario{
		{Name: "1-women", Uptake: uptake{low}, published: []float64{0.073, 0.323, 0.83, 0.948}},
		{Name: "2-both-sexes", Uptake: uptake{low, low}, published: []float64{0.094, 0.375, 0.917, 0.998}},
		{Name: "3-women-high", Uptake: uptake{high}, published: []float64{0.156, 0.5, 0.948, 0.995}},
		{Name: "4-both-sexes-high", Uptake: uptake{high, high}, published: []float64{0.177, 0.563, 0.979, 1}},
		{Name: "5-women-and-girls", Uptake: uptake{low}, EntryCoverage: [2]float64{0.3}, published: []float64{0.115, 0.448, 0.927, 0.993}},
	}
}
