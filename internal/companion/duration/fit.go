package duration

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/companion/binomial"
	"hpvmicro/internal/companion/population"
	"hpvmicro/internal/companion/survey"
	"hpvmicro/internal/input/table"
)

// What a fit can estimate. Each takes one value for both sexes.
const (
	fitTransmission = "transmission"
	fitImmunity     = "immunity"
	fitActivity     = "activity_scale"
)

// Fit is the estimates from a survey.
type Fit struct {
	Parameters map[string]float64 `json:"parameters"`
	binomial.Fit
	Warnings []string `json:"warnings"`
}

func sexOf(row survey.Row) int {
	if row.Sex == table.Male {
		return population.Men
	}
	return population.Women
}

// with returns the parameters at the values of the named unknowns.
func (p Parameters) with(names []string, values []float64) Parameters {
	for i, name := range names {
		switch v := values[i]; name {
		case fitTransmission:
			p.Transmission = [2]float64{v, v}
		case fitImmunity:
			p.Immunity = [2]float64{v, v}
		case fitActivity:
			p.Behaviour.ActivityScale = v
		}
	}
	return p
}

// Estimate fits the named parameters to a survey, and returns all the parameters at the fit.
func Estimate(ctx context.Context, p Parameters, data *survey.Survey, names []string) (Parameters, *Fit, error) {
	if err := p.Validate(); err != nil {
		return p, nil, err
	}
	unit := p
	unit.Behaviour.ActivityScale = 1
	m, err := newModel(&unit)
	if err != nil {
		return p, nil, err
	}
	biologyAt := func(values []float64) biology {
		q := p.with(names, values)
		scale := q.Behaviour.ActivityScale
		return biology{[2]float64{q.Transmission[0] * scale, q.Transmission[1] * scale}, q.Immunity}
	}
	problem := binomial.Problem{Counts: data.Counts(), Predict: func(prevalence, values []float64) {
		if ctx.Err() == nil { // after an interrupt, a flat likelihood ends the search at once
			m.predict(prevalence, data, biologyAt(values))
		}
	}}
	highest := make([]float64, len(names))
	for i, name := range names {
		if highest[i] = 1; name == fitActivity {
			highest[i] = min(100, population.MaxPartners/unit.Behaviour.MostPartners()*(1-1e-12))
		}
	}
	// Below R₀ = 1 the likelihood is flat, so the search stays just above it.
	const margin = 1.001
	r0 := m.r0(biologyAt(highest))
	if r0 <= margin*margin {
		return p, nil, usererr.New("no endemic state to fit: R0 is at most %.4f with these parameters; raise transmission or activity_scale, or use --estimate activity_scale,immunity", r0)
	}
	starts := make([][]float64, 3)
	for i, name := range names {
		u := binomial.Unknown{Name: name, Min: highest[i] * margin / r0, Max: highest[i]}
		guesses := []float64{1.3 * u.Min, 2 * u.Min, 4 * u.Min}
		if name == fitImmunity {
			u, guesses = binomial.Unknown{Name: name, Max: 1, Scale: 0.25}, []float64{0.05, 0.3, 0.7}
		}
		problem.Unknowns = append(problem.Unknowns, u)
		for k, guess := range guesses {
			starts[k] = append(starts[k], guess)
		}
	}
	best, err := problem.Maximise(ctx, starts)
	if err != nil {
		return p, nil, err
	}
	fit := &Fit{Parameters: best.ByName(), Fit: best, Warnings: append([]string{}, best.Cautions()...)}
	if i := slices.Index(names, fitTransmission); i >= 0 && best.Estimates[i].Value == 1 {
		fit.Warnings = append(fit.Warnings, "the survey asks for more spread than these partner rates allow; give the population's own, or use --estimate activity_scale,immunity")
	}
	if m.r0(biologyAt(best.Values())) < margin*(1+1e-5) {
		fit.Warnings = append(fit.Warnings, "the fit ended where R0 is barely above 1: the survey is best explained by no endemic state")
	}
	if best.Poor() {
		fit.Warnings = append(fit.Warnings, fmt.Sprintf("the model fits poorly (deviance %.1f on %d degrees of freedom), so the intervals are too narrow; check age_factors and clearance", best.Deviance, best.Freedom))
	}
	return p.with(names, best.Values()), fit, nil
}

// predict sets the steady-state prevalence in each row of the survey.
func (m *model) predict(prevalence []float64, data *survey.Survey, b biology) {
	force, err := m.steadyForce(b)
	var ages [2]*byAge
	for i, row := range data.Rows {
		sex := sexOf(row)
		if ages[sex] == nil {
			ages[sex] = m.census(sex, force[sex], b.immunity[sex], nil)
		}
		if prevalence[i] = ages[sex].row(sex, row.From, row.To).Prevalence; err != nil {
			prevalence[i] = math.NaN()
		}
	}
}
