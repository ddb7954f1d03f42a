package assortativity

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"hpvmicro/internal/companion/population"
)

// The classes are 2×activity + smoking: low activity first, non-smokers first.
const classes = 4

// sizes is each class's share of the population.
func (p *Parameters) sizes() [classes]float64 {
	low, high := 1-p.HighShare, p.HighShare
	return [classes]float64{low * (1 - p.SmokersLow), low * p.SmokersLow, high * (1 - p.SmokersHigh), high * p.SmokersHigh}
}

func (p *Parameters) partners() [classes]float64 {
	return [classes]float64{p.PartnersLow, p.PartnersLow, p.PartnersHigh, p.PartnersHigh}
}

// mixing is p(from → to). Each of the four ways to choose picks from its pool of
// classes in proportion to the partnerships that they offer, W = N n.
func (p *Parameters) mixing() (chance [classes][classes]float64) {
	w, size, partners := p.weights(), p.sizes(), p.partners()
	const smoking, activity = 1, 2 // the bits of a class
	for match, weight := range [...]float64{0: w.random, smoking: w.smoking, activity: w.activity, smoking | activity: w.both} {
		if weight < rounding {
			continue
		}
		for from := range classes {
			var offers [classes]float64
			pool := 0.0
			for to := range classes {
				if from&match == to&match {
					offers[to] = size[to] * partners[to]
					pool += offers[to]
				}
			}
			for to := range classes {
				chance[from][to] += weight * offers[to] / pool
			}
		}
	}
	return chance
}

// equilibrium returns R₀ and the prevalence in each class.
func (p *Parameters) equilibrium() (r0 float64, y [classes]float64, err error) {
	// With K = π n p / (σ+μ), the force of infection is (σ+μ) K y.
	chance, partners := p.mixing(), p.partners()
	k := mat.NewDense(classes, classes, nil)
	k.Apply(func(from, to int, _ float64) float64 {
		return p.Transmission * partners[from] * chance[from][to] / (p.Clearance + p.Exit)
	}, k)

	// Fully assortative choice splits the population, and each part has its own threshold.
	for class := range classes {
		linked := func(other int) bool {
			for via := range classes {
				if chance[class][via] > 0 && chance[via][other] > 0 {
					return true
				}
			}
			return false
		}
		var part mat.Dense
		part.Apply(func(from, _ int, v float64) float64 {
			if linked(from) {
				return v
			}
			return 0
		}, k)
		radius, err := population.SpectralRadius(&part)
		if err != nil {
			return 0, y, err
		}
		if r0 = max(r0, radius); radius > threshold {
			y[class] = 1
		}
	}
	return r0, y, p.descend(k, y[:])
}

// threshold is 1, with room for the rounding of an R₀ that is exactly 1.
const threshold = 1 + 1e-9

// descend solves y = g(Ky), g(x) = x / (1 + x(1 + ωσ/μ)), by Newton's method.
// g is concave, so from y = 1 the steps fall steadily to the endemic solution,
// also near R₀ = 1 where plain iteration crawls. Classes at 0 stay there.
func (p *Parameters) descend(k *mat.Dense, y []float64) error {
	saturation := 1 + p.Immunity*p.Clearance/p.Exit
	current := mat.NewVecDense(classes, y)
	jacobian, residual := mat.NewDense(classes, classes, nil), mat.NewVecDense(classes, nil)
	var x, step mat.VecDense
	for range 200 {
		x.MulVec(k, current)
		jacobian.Zero()
		settled := true
		for from := range classes {
			d := 1 + x.AtVec(from)*saturation
			residual.SetVec(from, x.AtVec(from)/d-y[from])
			settled = settled && math.Abs(residual.AtVec(from)) <= 1e-14*y[from]
			for to := range classes {
				if y[from] > 0 {
					jacobian.Set(from, to, -k.At(from, to)/(d*d))
				}
			}
			jacobian.Set(from, from, jacobian.At(from, from)+1)
		}
		if settled {
			return nil
		}
		if err := step.SolveVec(jacobian, residual); err != nil {
			break
		}
		current.AddVec(current, &step)
	}
	return errors.New("the search for the equilibrium did not converge")
}
