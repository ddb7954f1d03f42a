package calibration

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// emulator is a linear regression of each response on the parameters' features. It stands in
// for the simulator when the search asks which way to move a set.
type emulator struct {
	space     *space
	responses []response
	intercept []float64
	slopes    [][]float64 // by response, then feature
	offsets   [][]float64 // by response, then block
}

// sample is a simulated point with its responses, and its weight in the regression.
type sample struct {
	z      point
	y      []float64
	weight float64
	// Samples of one block share something that the point does not show, and get an offset for it. Blocks count from 1; 0 is none.
	block int
}

// ridge shrinks each slope as much as one run that showed no effect would.
const ridge = 1.0

// fitEmulator, if sparse, shrinks each slope by how little the runs show of it.
func fitEmulator(s *space, responses []response, samples []sample, sparse bool) *emulator {
	e := &emulator{space: s, responses: responses, intercept: make([]float64, len(responses))}
	features := make([][]float64, len(samples))
	blocks := 0
	for _, sample := range samples {
		blocks = max(blocks, sample.block)
	}
	for i, sample := range samples {
		features[i], _ = s.features(sample.z)
		if features[i] = append(features[i], make([]float64, blocks)...); sample.block > 0 {
			features[i][len(s.free)+sample.block-1] = 1
		}
	}
	for j, r := range responses {
		used := s.actingOn(r)
		for block := 0; block < blocks && r.part >= partOf("infection"); block++ {
			used = append(used, len(s.free)+block)
		}
		// The normal equations, with the intercept last.
		n := len(used) + 1
		normal, right, row := mat.NewSymDense(n, nil), mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
		var squares, runs float64
		for i, sample := range samples {
			if math.IsNaN(sample.y[j]) {
				continue
			}
			for k, feature := range used {
				row.SetVec(k, features[i][feature])
			}
			row.SetVec(n-1, 1)
			normal.SymRankOne(normal, sample.weight, row)
			right.AddScaledVec(right, sample.weight*sample.y[j], row)
			squares, runs = squares+sample.weight*sample.y[j]*sample.y[j], runs+1
		}
		slopes := make([]float64, len(s.free)+blocks)
		if regress(row, normal, right, squares, runs, sparse) { // otherwise no run gave this response a value
			for k, feature := range used {
				slopes[feature] = row.AtVec(k)
			}
			e.intercept[j] = row.AtVec(n - 1)
		}
		e.slopes, e.offsets = append(e.slopes, slopes[:len(s.free)]), append(e.offsets, slopes[len(s.free):])
	}
	return e
}

// regress solves normal equations with a ridge on all but the last coefficient. squares is the response's own sum of them.
//
// A response depends on a few parameters, and with so few runs the others' slopes are noise, which a search would trust. So a sparse
// fit learns each one's prior variance, by expectation and maximisation.
func regress(coefficients *mat.VecDense, normal *mat.SymDense, right *mat.VecDense, squares, runs float64, sparse bool) bool {
	const rounds, leastVariance = 6, 1e-5
	n := right.Len()
	ridges, shrunk := slices.Repeat([]float64{ridge}, n-1), mat.NewSymDense(n, nil)
	for round := 0; ; round++ {
		shrunk.CopySym(normal)
		for k, ridge := range ridges {
			shrunk.SetSym(k, k, normal.At(k, k)+ridge)
		}
		var factor mat.Cholesky
		var inverse mat.SymDense
		if !factor.Factorize(shrunk) || factor.SolveVecTo(coefficients, right) != nil {
			return false
		}
		if !sparse || round == rounds || factor.InverseTo(&inverse) != nil {
			return true
		}
		freedom := runs - float64(n)
		for k, ridge := range ridges {
			freedom += ridge * inverse.At(k, k)
		}
		noise := max(squares-2*mat.Dot(coefficients, right)+mat.Inner(coefficients, normal, coefficients), 1e-9) / max(freedom, 1)
		for k := range ridges {
			ridges[k] = noise / (coefficients.AtVec(k)*coefficients.AtVec(k) + noise*inverse.At(k, k) + leastVariance)
		}
	}
}

// intercepts are those of a block. Where observed holds the responses that a run at a point really gave, they are shifted to agree with them.
func (e *emulator) intercepts(at point, block int, observed []float64) []float64 {
	intercept := slices.Clone(e.intercept)
	for j, offsets := range e.offsets {
		if block > 0 && block <= len(offsets) {
			intercept[j] += offsets[block-1]
		}
	}
	x, _ := e.space.features(at)
	for j, y := range observed {
		if !math.IsNaN(y) {
			intercept[j] = y - floats.Dot(e.slopes[j], x)
		}
	}
	return intercept
}

// predict adds a point's part of the responses to some intercepts.
func (e *emulator) predict(z point, intercept []float64) []float64 {
	x, _ := e.space.features(z)
	for j := range intercept {
		intercept[j] += floats.Dot(e.slopes[j], x)
	}
	return intercept
}

// cost gives ½ Σ stiffness (z − from)² + ½ Σ (excess / tolerance)², and its gradient where there is room for one.
func (e *emulator) cost(from point, stiffness, intercept []float64, aims []interval) func(gradient, z []float64) float64 {
	return func(gradient, z []float64) (sum float64) {
		x, dx := e.space.features(z)
		pull := make([]float64, len(z))
		for j, r := range e.responses {
			if excess := aims[j].excess(intercept[j]+floats.Dot(e.slopes[j], x)) / r.tolerance; excess != 0 {
				sum += excess * excess / 2
				floats.AddScaled(pull, excess/r.tolerance, e.slopes[j])
			}
		}
		for i := range z {
			sum += stiffness[i] * (z[i] - from[i]) * (z[i] - from[i]) / 2
			if gradient != nil {
				gradient[i] = float64(stiffness[i]*(z[i]-from[i])) + pull[i]*dx[i]
			}
		}
		return sum
	}
}

// steer returns the point nearest to from whose responses the emulator puts inside the aims, with any that were observed there.
// A move of the doubted parameter costs hold more than any other's.
func (e *emulator) steer(from point, block int, observed []float64, aims []interval, hold float64) point {
	stiffness := slices.Repeat([]float64{1}, len(from))
	if i := e.space.doubted(); i >= 0 {
		stiffness[i] += hold
	}
	cost := e.cost(from, stiffness, e.intercepts(from, block, observed), aims)
	problem := optimize.Problem{
		Func: func(z []float64) float64 { return cost(nil, z) },
		Grad: func(gradient, z []float64) { cost(gradient, z) },
	}
	// A line search that stalls reports an error, and still leaves the best point so far.
	result, _ := optimize.Minimize(problem, from, &optimize.Settings{MajorIterations: max(150, 2*len(from)-20), GradientThreshold: 0.02}, &optimize.LBFGS{})
	if result == nil {
		return from
	}
	for i, z := range result.X {
		result.X[i] = clampScore(z)
	}
	return result.X
}
