// This program was written against release 1, and uses each of its public packages.
// Its argument is the folder of stored files. Every later release must print the same.
package main

import (
	"context"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"

	"hpvmicro/agents"
	"hpvmicro/calibration"
	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	stored := os.Args[1]
	country := must(configs.LoadCountry(filepath.Join(stored, "country")))
	fmt.Println("configs:", country.Name, len(country.Sets), len(country.Targets), country.InputDigest(), len(configs.Segi().Weights))
	fmt.Println("events:", events.NewKey(1, 2, 3).Stream(events.Breakthrough, 4).Draw(5, 6), events.Exp(0.7))
	network(country)
	simulate(country)

	// Built-in data change with the edition, so only that they still run is promised.
	uganda := must(configs.LoadCountry("uganda"))
	must(engine.Run(context.Background(), config(uganda), func(*engine.Year) error { return nil }))

	fit := must(calibration.Open(filepath.Join(stored, "fitted")))
	fmt.Println("calibration:", calibration.IsFolder(filepath.Join(stored, "fitted")), len(fit.Country.Sets), fit.Country.Sets[0]["debut_rate_15_17"])
	easy := must(configs.LoadCountry(filepath.Join(stored, "easy")))
	settings := calibration.Settings{Sets: 2, Seed: 3, Method: calibration.Iterative, Agents: 8000}
	fmt.Println("it can go on with", must(calibration.New(easy, settings, filepath.Join(stored, "half-fitted"))).Settings().Sets, "sets")
}

func network(country *configs.Country) {
	demography := &agents.Demography{Mortality: country.Mortality, LevelShares: [agents.Sexes][agents.Levels]float64{{4, 3, 2, 1}, {3, 3, 2.5, 1.5}}}
	behaviour := &partnerships.Behaviour{
		DebutRate: [6]float64{0.06, 0.15, 0.25, 0.35, 0.2, 0.08}, DebutRatioL1: 1.3, DebutRatioL2: 0.7,
		WomenRate: [3]float64{0.6, 0.4, 1.5}, WomenDecline: 0.75, LateDecline: 0.5, StableShareL1: 0.6,
		StableProbability: [2]float64{0.7, 0.5}, YoungStableRatio: 0.5, SeparationRate: 0.3, SeparationDecline: 0.8,
		MenRate: [agents.Levels]float64{1, 2, 6, 3}, MenYoung: [2]float64{0.1, 0.6}, MenDecline: 0.7, MarriedMenWeight: 0.4,
		Assortativity: 3, SpouseGap: partnerships.Gap{Mean: 8, SD: 5}, CasualGap: partnerships.Gap{Mean: 2, SD: 4}, CasualGapWeight: 0.6,
		SexWorkYears: 4, ClientRate: 20,
	}
	people := agents.NewPopulation(demography, 3000, events.NewKey(1, 1, 1))
	n := partnerships.NewNetwork(people, demography, behaviour, 1)
	contacts := 0
	for range 5 * events.Year {
		n.Advance()
		contacts += len(n.Contacts(0))
	}
	fmt.Println("agents:", people.Size(), agents.GenotypeNumbers())
	fmt.Println("partnerships:", contacts, n.TakeFlows().Demand)
}

func config(country *configs.Country) engine.Config {
	parameters := maps.Clone(country.Parameters)
	maps.Copy(parameters, country.Sets[0])
	return engine.Config{Mortality: country.Mortality, Parameters: parameters, Agents: 4000, BurnIn: 30, Start: 2025, End: 2034, Seed: 5}
}

func simulate(country *configs.Country) {
	var protection engine.Protection
	for g := range 4 {
		protection.Take[g], protection.Degree[g] = 0.9, 0.8
	}
	vaccine := &engine.Vaccine{Protection: []engine.Protection{protection}, DoseCost: 5}
	pathway := &engine.Pathway{Test: &engine.Test{Name: "via", Cost: 3, Positive: [6]float64{0.1, 0.1, 0.5, 0.7, 0.7, 1}}, Loss: 0.1, Management: engine.Treat}
	var both engine.Scenario
	for year := 2025; year <= 2034; year++ {
		both.Vaccination = append(both.Vaccination, engine.VaccineOffer{
			Year: year, Age: 14, Sex: engine.Female, Coverage: 0.8, Vaccine: vaccine, LaterDoses: []engine.LaterDose{{DelayWeeks: 26, Coverage: 0.5}},
		})
		both.Screening = append(both.Screening, engine.ScreeningOffer{Year: year, Age: 35, Coverage: 0.7, Independent: true, Pathway: pathway})
	}
	c := config(country)
	c.Scenarios = []engine.Scenario{{}, both}
	var infected, lesions, doses, treatments [2]int64
	outcome := must(engine.Run(context.Background(), c, func(y *engine.Year) error {
		for _, band := range y.Population[engine.Female] {
			for _, level := range band {
				infected[y.Scenario] += level.HPVHighRisk
				lesions[y.Scenario] += level.CIN1 + level.CIN2 + level.CIN3
			}
		}
		for _, age := range y.Programme[engine.Female] {
			doses[y.Scenario] += age.Doses
			treatments[y.Scenario] += age.Treatments
		}
		return nil
	}))
	fmt.Println("engine:", infected, lesions, doses, treatments, outcome.Demand, outcome.LostGenotypes)
}
