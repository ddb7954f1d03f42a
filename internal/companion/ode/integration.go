package ode

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/companion/population"
)

// stepsPerYear is 4, or more where fast rates would make that step unstable:
// the step times the fastest possible rate of leaving a compartment stays under 2.
func (m *model) stepsPerYear(x state, scenario *Scenario) int {
	m.mix(x)
	everyone := slices.Repeat([]float64{1}, m.cells)
	fastest := 0.0
	for sex, force := range m.force {
		m.mixing.Force(force, sex, m.Transmission[sex], everyone)
		for cell, lambda := range force {
			group := cell / m.classes
			rate := max(lambda+scenario.Uptake[sex][group]+m.Clearance[sex]+m.ToCIN1, m.CIN1Regression+m.ToCIN23, m.CIN23Regression+m.ToCancer, m.CancerDeath)
			fastest = max(fastest, rate+m.exit(sex, group))
		}
	}
	return max(4, int(math.Ceil(fastest/2)))
}

// maxStepsPerYear refuses, at once, a run that would take minutes.
const maxStepsPerYear = 400

// advance moves x on by the classical Runge-Kutta method, calling yearEnd after each year.
func (m *model) advance(ctx context.Context, x state, scenario *Scenario, years int, yearEnd func(year int)) error {
	steps := m.stepsPerYear(x, scenario)
	if steps > maxStepsPerYear {
		return usererr.New("balancing gives some people over %d new partners a year; bring women's and men's class_partners and age_factors closer together", 2*maxStepsPerYear)
	}
	h := 1 / float64(steps)
	slope, trial, sum := make(state, len(x)), make(state, len(x)), make(state, len(x))
	for year := 1; year <= years; year++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		for range steps {
			m.derivative(sum, x, scenario)
			copy(slope, sum)
			for _, stage := range [...]struct{ at, weight float64 }{{0.5, 2}, {0.5, 2}, {1, 1}} {
				floats.AddScaledTo(trial, x, stage.at*h, slope)
				m.derivative(slope, trial, scenario)
				floats.AddScaled(sum, stage.weight, slope)
			}
			floats.AddScaled(x, h/6, sum)
		}
		if least := floats.Min(x); floats.HasNaN(x) || least < -1e-6*m.Demography.Total[population.Women] {
			return fmt.Errorf("the integration became unstable in year %d: a compartment holds %g people", year, least)
		}
		yearEnd(year)
	}
	return nil
}
