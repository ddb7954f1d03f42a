package binomial

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// search minimises the NLL over coordinates in which a step of about 1 is large.
type search struct {
	Problem
	low, high []float64 // the bounds, as coordinates
	values, p []float64 // scratch
}

// point is a place in the search and its NLL.
type point struct {
	x   []float64
	nll float64
}

func newSearch(problem Problem) *search {
	s := &search{Problem: problem, values: make([]float64, len(problem.Unknowns)), p: make([]float64, len(problem.Counts))}
	for _, u := range problem.Unknowns {
		s.low, s.high = append(s.low, u.coordinate(u.Min)), append(s.high, u.coordinate(u.Max))
	}
	return s
}

func (s *search) predict(p, x []float64) {
	for j, u := range s.Unknowns {
		s.values[j] = u.value(x[j])
	}
	s.Predict(p, s.values)
}

// at evaluates the nearest point to x within the bounds.
func (s *search) at(x []float64) point {
	x = slices.Clone(x)
	for j := range x {
		x[j] = min(max(x[j], s.low[j]), s.high[j])
	}
	s.predict(s.p, x)
	nll := NLL(s.Counts, s.p)
	if math.IsNaN(nll) {
		nll = math.Inf(1)
	}
	return point{x, nll}
}

// noneHeld lets descend move every coordinate.
const noneHeld = -1

// descend runs Fisher scoring with Levenberg's damping from start, keeping one
// coordinate held. gonum's optimisers know no bounds, and an estimate such as
// "no waning" has to land on its bound exactly.
func (s *search) descend(start []float64, held int) point {
	best, damping := s.at(start), 1e-2
	for range 200 {
		free, score, information := s.score(best.x, held)
		if len(free) == 0 {
			break
		}
		next := best
		for ; damping < 1e14; damping *= 8 {
			if next = s.step(best, free, score, information, damping); next.nll < best.nll {
				break
			}
		}
		gain := best.nll - next.nll
		if gain > 0 {
			best, damping = next, max(damping/8, 1e-9)
		}
		if !(gain > 1e-9) {
			break
		}
	}
	return best
}

// score returns the coordinates that are free to move, with their score
// Σ (r − np) p′ / (p(1−p)) and expected information Σ n p′p′ᵀ / (p(1−p)).
func (s *search) score(x []float64, held int) (free []int, score []float64, information *mat.SymDense) {
	p := make([]float64, len(s.Counts))
	s.predict(p, x)
	var slopes []float64 // of p, in units of its standard error
	for j := range x {
		if j == held {
			continue
		}
		moved, h := slices.Clone(x), 1e-6
		if x[j]+h > s.high[j] {
			h = -h
		}
		moved[j] += h
		s.predict(s.p, moved)
		u := 0.0
		for i, c := range s.Counts {
			slope, variance := (s.p[i]-p[i])/h, max(p[i]*(1-p[i]), floor)
			u += (c.Positive - c.Tested*p[i]) * slope / variance
			s.p[i] = slope * math.Sqrt(c.Tested/variance)
		}
		if x[j] <= s.low[j] && u <= 0 || x[j] >= s.high[j] && u >= 0 {
			continue
		}
		free, score, slopes = append(free, j), append(score, u), append(slopes, s.p...)
	}
	information = new(mat.SymDense)
	if len(free) > 0 {
		information.SymOuterK(1, mat.NewDense(len(free), len(p), slopes))
	}
	return free, score, information
}

func (s *search) step(from point, free []int, score []float64, information *mat.SymDense, damping float64) point {
	damped := mat.NewSymDense(len(free), nil)
	damped.CopySym(information)
	for j := range free {
		damped.SetSym(j, j, damped.At(j, j)+damping)
	}
	var cholesky mat.Cholesky
	var step mat.VecDense
	if !cholesky.Factorize(damped) || cholesky.SolveVecTo(&step, mat.NewVecDense(len(free), score)) != nil {
		return from
	}
	// A long stride would land where the likelihood is flat, and stay there.
	shrink := min(1, 2/mat.Norm(&step, math.Inf(1)))
	x := slices.Clone(from.x)
	for k, j := range free {
		x[j] += shrink * step.AtVec(k)
	}
	return s.at(x)
}

// settle restarts from a point with a simplex, which needs no derivatives and
// so passes the kinks that stop scoring. It reports whether the NLL stopped falling.
func (s *search) settle(best point) (point, bool) {
	objective := optimize.Problem{Func: func(x []float64) float64 { return s.at(x).nll }}
	for range 6 {
		settings := &optimize.Settings{FuncEvaluations: 250 * len(best.x), Converger: &optimize.FunctionConverge{Absolute: 1e-8, Iterations: 12 * len(best.x)}}
		result, err := optimize.Minimize(objective, best.x, settings, &optimize.NelderMead{SimplexSize: 0.02})
		if err != nil {
			return best, false
		}
		if best.nll-result.F < 1e-6 {
			return best, true
		}
		best = s.descend(result.X, noneHeld)
	}
	return best, false
}
