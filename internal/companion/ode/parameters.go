package ode

import (
	"slices"

	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/companion/population"
)

// Parameters are the model's inputs. Rates are per year.
type Parameters struct {
	Transmission                    [2]float64 // β, by the sex that is infected
	Clearance                       [2]float64 // γ
	ToCIN1, ToCIN23, ToCancer       float64    // p₁, p₂, p₃
	CIN1Regression, CIN23Regression float64    // r₁, r₂
	CancerDeath                     float64    // ν
	Efficacy                        float64
	BurnIn, Years                   float64
	Behaviour                       population.Behaviour
	Demography                      population.Demography
	Scenarios                       []Scenario
}

// Defaults are France and the five published scenarios.
func Defaults() Parameters {
	return Parameters{
		Transmission: [2]float64{0.75, 0.75}, Clearance: [2]float64{0.96, 0.96},
		ToCIN1: 0.10, ToCIN23: 0.20, ToCancer: 0.012, CIN1Regression: 0.74, CIN23Regression: 0.04, CancerDeath: 0.16,
		Efficacy: 0.9, BurnIn: 300, Years: 100,
		Behaviour: population.DefaultBehaviour(), Demography: population.France(), Scenarios: PublishedScenarios(),
	}
}

// rateRange bounds every yearly rate.
var rateRange = parameter.Range{Max: 20}

// Fields declares the parameters.
func (p *Parameters) Fields() parameter.Set {
	const borrowed = "Br J Cancer, PMC2360200, Table 2"
	return slices.Concat(
		parameter.BySex(parameter.Field{Name: "transmission", Meaning: "β, chance of being infected by an infectious partner", Source: "tuned towards published scenario 1", Range: parameter.Share}, &p.Transmission),
		parameter.BySex(parameter.Field{Name: "clearance", Meaning: "γ, clearance per year", Source: borrowed, Range: rateRange}, &p.Clearance),
		parameter.Set{
			{Name: "infection_to_cin1", Meaning: "p₁, progression per year", Source: borrowed, Range: rateRange, Value: &p.ToCIN1},
			{Name: "cin1_to_cin23", Meaning: "p₂, progression per year", Source: parameter.Assumption, Range: rateRange, Value: &p.ToCIN23},
			{Name: "cin23_to_cancer", Meaning: "p₃, progression per year", Source: "tuned to the published baseline of 9.6", Range: rateRange, Value: &p.ToCancer},
			{Name: "cin1_regression", Meaning: "r₁, regression per year", Source: borrowed, Range: rateRange, Value: &p.CIN1Regression},
			{Name: "cin23_regression", Meaning: "r₂, regression per year", Source: borrowed + "; chosen while tuning", Range: rateRange, Value: &p.CIN23Regression},
			{Name: "cancer_death", Meaning: "ν, deaths per year among women with cancer", Source: "PLoS ONE 2019;14:e0221495, Table 3", Range: rateRange, Value: &p.CancerDeath},
			{Name: "efficacy", Meaning: "share of infections that the vaccine prevents, per exposure, for life", Source: "Majed, thesis, 2012", Range: parameter.Share, Value: &p.Efficacy},
			{Name: "burn_in", Meaning: "years without vaccination before the start", Source: "numerical setting", Range: parameter.Range{Min: 1, Max: 5000, Whole: true}, Value: &p.BurnIn},
			{Name: "years", Meaning: "years to project", Source: "numerical setting", Range: parameter.Range{Min: 1, Max: 500, Whole: true}, Value: &p.Years},
		},
		p.Behaviour.Fields())
}

// Validate refuses values out of range, and lists that disagree.
func (p *Parameters) Validate() error {
	if err := p.Fields().Check(); err != nil {
		return err
	}
	return p.Behaviour.Validate()
}
