package search

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"hpvmicro/internal/plan"
)

// model foresees, from the plans that were simulated, how far the others will be from what is expected of them. It is a Gaussian process:
//
//	k(x, y) = c(x) c(y) + Σ s_o(x) s_o(y) k_o + Σ m_op(x) m_op(y) k_o k_p        over the options o, and the pairs o < p
//
// c is an error that grows with the whole plan. s_o is the likely error of the option's level, or 0 without it, and m_op is a share of the lesser of two.
// k_o is the product of ρ^d over the option's keys, where d is how far apart the two values stand in their list.
type model struct {
	*plan.Search
	whole  []float64   // c, by plan
	errors [][]float64 // s, by option and level
	known  []int
	factor mat.Cholesky
}

const (
	alike   = 0.7 // ρ
	sharing = 0.5
	noise   = 0.01 // of a simulated plan, as a share of its likely error
)

func (m *model) covariance(a, b int) float64 {
	x, y, k := m.Plans[a], m.Plans[b], m.whole[a]*m.whole[b]
	var own [plan.MaxOptions]float64
	for i := range m.Options {
		if x[i] == 0 || y[i] == 0 {
			continue
		}
		o, distance := &m.Options[i], 0.0
		for key, n := range o.Values {
			distance += math.Abs(float64(o.Choices(x[i])[key]-o.Choices(y[i])[key])) / float64(max(n-1, 1))
		}
		own[i] = math.Pow(alike, distance)
		sx, sy := m.errors[i][x[i]], m.errors[i][y[i]]
		k += sx * sy * own[i]
		for j := range i {
			k += sharing * min(sx, m.errors[j][x[j]]) * sharing * min(sy, m.errors[j][y[j]]) * own[i] * own[j]
		}
	}
	return k
}

// learn takes the plans that were simulated, without the base. There must be one at least.
func (m *model) learn(known []int) {
	k := mat.NewSymDense(len(known), nil)
	for i, x := range known {
		for j, y := range known[:i+1] {
			k.SetSym(i, j, m.covariance(x, y))
		}
		k.SetSym(i, i, k.At(i, i)*(1+noise*noise))
	}
	m.known = known
	m.factor.Factorize(k) // no error is 0, so the noise makes it positive definite
}

// weights returns those of the known plans' surprises in another's, and the standard deviation of what they leave.
func (m *model) weights(plan int) (weights []float64, sd float64) {
	if len(m.known) == 0 {
		return nil, math.Sqrt(m.covariance(plan, plan))
	}
	k := mat.NewVecDense(len(m.known), nil)
	for i, other := range m.known {
		k.SetVec(i, m.covariance(plan, other))
	}
	var w mat.VecDense
	_ = m.factor.SolveVecTo(&w, k) // an ill-conditioned one still gives a guess
	return w.RawVector().Data, math.Sqrt(max(m.covariance(plan, plan)-mat.Dot(k, &w), 0))
}

// misfit returns the size of the known plans' surprises, as a multiple of what the model allows for.
func (m *model) misfit(surprises []float64) float64 {
	var solved mat.VecDense
	given := mat.NewVecDense(len(surprises), surprises)
	_ = m.factor.SolveVecTo(&solved, given)
	return math.Sqrt(max(mat.Dot(given, &solved), 0) / float64(len(surprises)))
}
