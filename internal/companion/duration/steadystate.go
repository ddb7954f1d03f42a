package duration

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/companion/population"
)

// model is the part of the problem that β and α do not change.
type model struct {
	*Parameters
	perYear, classes int
	alive            [2][]float64 // survivors of one entrant, at the start of each step of age
	groupSize        [2][population.Groups]float64
	mixing           *population.Mixing
	cohort           *cohort
	unitR0           float64 // R₀ at β = 1
}

func newModel(p *Parameters) (*model, error) {
	m := &model{Parameters: p, perYear: int(p.StepsPerYear), classes: p.Behaviour.Classes(), cohort: p.newCohort(), mixing: population.NewMixing(&p.Behaviour)}
	size := p.Behaviour.NewCells()
	for sex := range size {
		alive := 1.0
		for group, rate := range p.Demography.DeathRate[sex] {
			for range population.GroupWidth(group) * m.perYear {
				m.alive[sex] = append(m.alive[sex], alive)
				m.groupSize[sex][group] += alive
				alive *= math.Exp(-rate / p.StepsPerYear)
			}
			floats.ScaleTo(size[sex][group*m.classes:][:m.classes], m.groupSize[sex][group], p.Behaviour.ClassShares)
		}
	}
	m.mixing.Balance(size)
	var err error
	m.unitR0, err = m.mixing.ReproductionNumber([2]float64{1, 1}, func(infected []float64, sex int, force []float64) {
		m.follow(infected, sex, force, rare, 0, nil)
	})
	return m, err
}

// stepAt is the step that begins at an exact age.
func (m *model) stepAt(age int) int { return (age - population.EntryAge) * m.perYear }

// risk is the chance that a susceptible is infected in one step, 1 − e^(−λh).
func (m *model) risk(force float64) float64 { return -math.Expm1(-force / m.StepsPerYear) }

// Whether infection uses up susceptibles; while it is rare, it does not.
const rare, endemic = true, false

// follow takes each class of one sex from entry to exit under a fixed force of
// infection, and sets each cell's infected share. visit, if any, sees the
// cohort at the start of every step.
func (m *model) follow(infected []float64, sex int, force []float64, isRare bool, immunity float64, visit func(class, step int, c *cohort)) {
	c := m.cohort
	for class := range m.classes {
		c.restart(immunity, 0)
		step := 0
		for group := range population.Groups {
			cell := group*m.classes + class
			risk, sum := m.risk(force[cell]), 0.0
			for end := m.stepAt(population.GroupStart(group + 1)); step < end; step++ {
				sum += m.alive[sex][step] * c.infected
				if visit != nil {
					visit(class, step, c)
				}
				if isRare {
					c.step(force[cell] / m.StepsPerYear)
				} else {
					c.step(risk * c.susceptible)
				}
			}
			infected[cell] = population.Ratio(sum, m.groupSize[sex][group])
		}
	}
}

// biology is what a fit may change. A change of all partner rates enters as a
// change of β, since only their product matters.
type biology struct{ transmission, immunity [2]float64 }

func (m *model) r0(b biology) float64 {
	return m.unitR0 * math.Sqrt(b.transmission[0]*b.transmission[1])
}

var errUnsettled = errors.New("the search for the steady state did not converge")

// steadyForce finds the force of infection that reproduces itself: 0 if R₀ ≤ 1.
func (m *model) steadyForce(b biology) ([2][]float64, error) {
	force := m.Behaviour.NewCells()
	if m.r0(b) <= 1 {
		return force, nil
	}
	n := m.Behaviour.Cells()
	men, next, change := make([]float64, n), make([]float64, n), make([]float64, n)
	floats.AddConst(0.05, men)
	previous, stride := make([]float64, n), 1.0
	for round := 1; round <= 5000; round++ {
		copy(next, men)
		for sex := range force {
			m.mixing.Force(force[sex], sex, b.transmission[sex], next)
			m.follow(next, sex, force[sex], endemic, b.immunity[sex], nil)
		}
		floats.SubTo(change, next, men)
		if floats.Norm(change, math.Inf(1)) <= 1e-12*floats.Max(next) {
			return force, nil
		}
		// Each change is about `ratio` times the one before. Near R₀ = 1 that is
		// nearly 1, so every few rounds leap to the sum of the series (Aitken),
		// on a log scale that cannot reach the infection-free state.
		ratio := floats.Dot(change, previous) / floats.Dot(previous, previous)
		if ratio < -0.9 && round%leapEvery == 0 {
			stride /= 2 // the rounds overshoot
		}
		for cell := range men {
			if round%leapEvery == 0 && ratio > 0 && ratio < 1 && men[cell] > 0 && next[cell] > 0 {
				leap := math.Log(next[cell]/men[cell]) * stride / (1 - ratio)
				men[cell] = min(1, men[cell]*math.Exp(min(max(leap, -1), 1)))
			} else {
				men[cell] += stride * change[cell]
			}
		}
		copy(previous, change)
	}
	return force, errUnsettled
}

const leapEvery = 6
