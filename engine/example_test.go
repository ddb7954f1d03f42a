package engine_test

import (
	"context"
	"fmt"
	"log"
	"maps"

	"hpvmicro/configs"
	"hpvmicro/engine"
)

// One run of Uganda's first parameter set, with and without a vaccine for nine-year-old girls.
func Example() {
	uganda, err := configs.LoadCountry("uganda")
	if err != nil {
		log.Fatal(err)
	}
	parameters := maps.Clone(uganda.Parameters)
	maps.Copy(parameters, uganda.Sets[0])

	var protection engine.Protection
	for g, number := range engine.GenotypeNumbers() {
		if number == 16 || number == 18 {
			protection.Take[g], protection.Degree[g] = 1, 1
		}
	}
	vaccine := &engine.Vaccine{Protection: []engine.Protection{protection}}
	var girls engine.Scenario
	for year := 2025; year <= 2104; year++ {
		girls.Vaccination = append(girls.Vaccination, engine.VaccineOffer{Year: year, Age: 9, Sex: engine.Female, Coverage: 0.9, Vaccine: vaccine})
	}

	var cases [2]int64
	config := engine.Config{
		Mortality: uganda.Mortality, Parameters: parameters, Agents: 20_000,
		Start: 2025, End: 2104, Seed: 1, Scenarios: []engine.Scenario{{}, girls},
	}
	_, err = engine.Run(context.Background(), config, func(y *engine.Year) error {
		for _, band := range y.Population[engine.Female] {
			for _, level := range band {
				cases[y.Scenario] += level.CancerCases
			}
		}
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("vaccination averts cancers:", cases[1] < cases[0])
	// Output: vaccination averts cancers: true
}
