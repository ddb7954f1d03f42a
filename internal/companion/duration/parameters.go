package duration

import (
	"slices"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/companion/population"
)

// Parameters are the model's inputs.
type Parameters struct {
	Transmission  [2]float64 // β, by the sex that is infected
	Immunity      [2]float64 // α
	ClearanceFrom []float64  // the times since infection at which χ changes
	Clearance     []float64  // χ
	StepsPerYear  float64    // 1/h
	Behaviour     population.Behaviour
	Demography    population.Demography
}

// Defaults mix two published fits with assumptions, and are only an illustration.
func Defaults() Parameters {
	return Parameters{
		Transmission: [2]float64{0.8, 0.8}, Immunity: [2]float64{0.2, 0.2},
		ClearanceFrom: []float64{0, 0.5, 1, 2, 4, 6},
		Clearance:     []float64{1.6, 1.2, 0.8, 0.4, 0.15, 0.036},
		StepsPerYear:  12,
		Behaviour:     population.DefaultBehaviour(),
		Demography:    population.France(),
	}
}

// Fields declares the parameters.
func (p *Parameters) Fields() parameter.Set {
	const paper = "Baussano 2013, abstract (HPV16)"
	return slices.Concat(
		parameter.BySex(parameter.Field{Name: "transmission", Meaning: "β, chance of being infected by an infected partner", Source: paper, Range: parameter.Share}, &p.Transmission),
		parameter.BySex(parameter.Field{Name: "immunity", Meaning: "α, chance of lifelong immunity after clearance", Source: paper + ", as we read it", Range: parameter.Share}, &p.Immunity),
		parameter.Set{
			{Name: "clearance_from", Meaning: "years since infection at which each clearance rate begins", Source: parameter.Assumption, Range: parameter.Range{Max: 70}, List: &p.ClearanceFrom},
			{Name: "clearance", Meaning: "χ, clearance per year from each of those times", Source: "first and last: Baussano, Epidemics 2010;2:21; the rest: assumption", Range: parameter.Range{Max: 100}, List: &p.Clearance},
			{Name: "steps_per_year", Meaning: "1/h, steps of age and of time since infection", Source: "numerical setting", Range: parameter.Range{Min: 1, Max: 384, Whole: true}, Value: &p.StepsPerYear},
		},
		p.Behaviour.Fields())
}

const maxClearanceRates = 100

// Validate refuses values out of range, and lists that disagree.
func (p *Parameters) Validate() error {
	if err := p.Fields().Check(); err != nil {
		return err
	}
	from := p.ClearanceFrom
	switch {
	case len(from) != len(p.Clearance):
		return usererr.New("clearance: %d rates for the %d times of clearance_from %v; give one for each (for a constant rate, clearance_from: [0])", len(p.Clearance), len(from), from)
	case len(from) == 0 || from[0] != 0:
		return usererr.New("clearance_from: the list must begin with 0")
	case len(from) > maxClearanceRates:
		return usererr.New("clearance_from: %d times; the limit is %d", len(from), maxClearanceRates)
	}
	for i := 1; i < len(from); i++ {
		if from[i] <= from[i-1] {
			return usererr.New("clearance_from: %g follows %g; the times must rise", from[i], from[i-1])
		}
		if p.stepsTo(from[i]) == p.stepsTo(from[i-1]) {
			return usererr.New("clearance_from: %g and %g fall within one step; raise steps_per_year above %g", from[i-1], from[i], p.StepsPerYear)
		}
	}
	return p.Behaviour.Validate()
}
