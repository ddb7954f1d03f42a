package serology

import (
	"math"
	"slices"

	"hpvmicro/internal/companion/binomial"
)

// shape is how the rate of seroconversion λ depends on age.
type shape struct {
	name     string
	unknowns []binomial.Unknown
	rate     func(v []float64, age float64) float64
	// starts are first guesses, given a rate that is about right on average.
	starts func(rate float64) [][]float64
}

// constant is λ₀.
func constant(continuous bool) shape {
	highest := 1.0 // a yearly step is a probability
	if continuous {
		highest = 10
	}
	return shape{
		name: "constant", unknowns: []binomial.Unknown{{Name: "lambda", Min: 1e-8, Max: highest}},
		rate:   func(v []float64, _ float64) float64 { return v[0] },
		starts: func(rate float64) [][]float64 { return [][]float64{{rate}, {4 * rate}} },
	}
}

// peaked is a x² e^(−bx), which is highest at x = 2/b.
func peaked() shape {
	return shape{
		name: "age", unknowns: []binomial.Unknown{{Name: "a", Min: 1e-12, Max: 1e4}, {Name: "b", Min: 0, Max: 5, Scale: 0.05}},
		rate: func(v []float64, x float64) float64 { return v[0] * x * x * math.Exp(-v[1]*x) },
		starts: func(rate float64) (starts [][]float64) {
			for _, peak := range []float64{4, 10, 22, 60} {
				starts = append(starts, []float64{2 * rate * math.Exp(2) / (peak * peak), 2 / peak})
			}
			return starts
		},
	}
}

// linear is b₁ + 2b₂x, which gives I = 1 − e^(−b₁x − b₂x²) (Griffiths' model).
func linear() shape {
	return shape{
		name: "linear", unknowns: []binomial.Unknown{{Name: "b1", Min: 1e-8, Max: 10}, {Name: "b2", Min: -0.1, Max: 0.1, Scale: 1e-3}},
		rate:   func(v []float64, x float64) float64 { return max(0, v[0]+2*v[1]*x) },
		starts: func(rate float64) [][]float64 { return [][]float64{{rate, 0}} },
	}
}

// farrington is (αx − γ) e^(−βx) + γ: 0 at birth, a peak, then level at γ.
func farrington() shape {
	return shape{
		name:     "farrington",
		unknowns: []binomial.Unknown{{Name: "alpha", Min: 1e-8, Max: 100}, {Name: "beta", Min: 1e-4, Max: 5}, {Name: "gamma", Min: 0, Max: 10, Scale: 0.1}},
		rate:     func(v []float64, x float64) float64 { return (v[0]*x-v[2])*math.Exp(-v[1]*x) + v[2] },
		starts: func(rate float64) [][]float64 {
			return [][]float64{{rate / 2, 0.2, rate / 2}, {rate / 10, 0.03, 0}, {rate, 1, rate}}
		},
	}
}

// model is a shape of λ, with or without waning w and a cohort effect g.
// Its parameters are the shape's, then w, then g.
type model struct {
	shape
	waning, cohort bool
}

// catalogue lists the paper's eight models, each after those nested in it, and
// then the two curves of the published fits to childhood infections.
func catalogue(continuous bool) (models []model) {
	for _, s := range []shape{constant(continuous), peaked()} {
		models = append(models, model{s, false, false}, model{s, true, false}, model{s, false, true}, model{s, true, true})
	}
	return append(models, model{shape: linear()}, model{shape: farrington()})
}

const papersModels = 8

func (m model) label() string {
	label := m.name
	if m.waning {
		label += "+waning"
	}
	if m.cohort {
		label += "+cohort"
	}
	return label
}

func (m model) allUnknowns(additive bool) []binomial.Unknown {
	unknowns := slices.Clone(m.unknowns)
	if m.waning {
		unknowns = append(unknowns, binomial.Unknown{Name: "w", Min: 0, Max: 1, Scale: 0.1})
	}
	switch {
	case m.cohort && additive:
		unknowns = append(unknowns, binomial.Unknown{Name: "g", Min: -1, Max: 1, Scale: 0.005})
	case m.cohort:
		unknowns = append(unknowns, binomial.Unknown{Name: "g", Min: -10, Max: 10, Scale: 0.5})
	}
	return unknowns
}

// split returns w and g, which are 0 in a model without them.
func (m model) split(v []float64) (w, g float64) {
	if m.waning {
		w = v[len(m.unknowns)]
	}
	if m.cohort {
		g = v[len(v)-1]
	}
	return w, g
}

// join is the reverse of split.
func (m model) join(shape []float64, w, g float64) []float64 {
	v := slices.Clone(shape[:len(m.unknowns)])
	if m.waning {
		v = append(v, w)
	}
	if m.cohort {
		v = append(v, g)
	}
	return v
}

// contains reports whether other is m with w, g or both held at 0.
func (m model) contains(other model) bool {
	return m.name == other.name && (m.waning || !other.waning) && (m.cohort || !other.cohort)
}
