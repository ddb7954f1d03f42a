package binomial

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Unknown is a parameter to estimate.
type Unknown struct {
	Name     string
	Min, Max float64
	// Scale is the size of a large change. 0 searches the logarithm instead.
	Scale float64
}

func (u Unknown) coordinate(value float64) float64 {
	if u.Scale == 0 {
		return math.Log(value)
	}
	return value / u.Scale
}

func (u Unknown) value(coordinate float64) float64 {
	switch {
	case coordinate <= u.coordinate(u.Min):
		return u.Min
	case coordinate >= u.coordinate(u.Max):
		return u.Max
	case u.Scale == 0:
		return math.Exp(coordinate)
	}
	return coordinate * u.Scale
}

// Problem is a model and the counts that it should explain.
type Problem struct {
	Counts   []Count
	Unknowns []Unknown
	// Predict sets the prevalence of each count, or NaN where it has no answer.
	Predict func(p, values []float64)
}

// Estimate is a fitted parameter with its 95% profile-likelihood interval.
// An end is open where the counts do not rule out the bound of the search.
type Estimate struct {
	Name     string  `json:"name"`
	Value    float64 `json:"estimate"`
	Low      float64 `json:"low"`
	High     float64 `json:"high"`
	LowOpen  bool    `json:"low_is_bound"`
	HighOpen bool    `json:"high_is_bound"`
	OnBound  bool    `json:"on_bound"`
}

// Fit is the best that a model can do.
type Fit struct {
	Estimates []Estimate `json:"estimates"`
	NLL       float64    `json:"nll"`
	Deviance  float64    `json:"deviance"`
	Freedom   int        `json:"degrees_of_freedom"`
	AIC       float64    `json:"aic"` // 2 NLL + 2 × parameters
	Converged bool       `json:"converged"`
	Fitted    []float64  `json:"fitted"` // prevalence, count by count
}

// Maximise finds the best fit from any of the starting values.
func (problem Problem) Maximise(ctx context.Context, starts [][]float64) (Fit, error) {
	s := newSearch(problem)
	best := point{nll: math.Inf(1)}
	var valleys []point
	for _, start := range starts {
		x := make([]float64, len(start))
		for j, u := range s.Unknowns {
			x[j] = u.coordinate(start[j])
		}
		end := s.descend(x, noneHeld)
		if end.nll < best.nll-1e-9 {
			best = end
		}
		if !slices.ContainsFunc(valleys, func(p point) bool { return math.Abs(p.nll-end.nll) < 1e-4 }) {
			valleys = append(valleys, end)
		}
	}
	if best.x == nil {
		return Fit{}, errors.New("the fit did not converge: the model has no answer at any starting point")
	}
	var fit Fit
	// A profile can stumble on a deeper valley, and the fit then starts again there.
	for attempt := 1; ; attempt++ {
		best, fit.Converged = s.settle(best)
		var deepest point
		fit.Estimates, deepest = s.profile(best, valleys)
		if err := ctx.Err(); err != nil {
			return Fit{}, err
		}
		if deepest.nll > best.nll-1e-4 {
			break
		}
		if attempt == 5 {
			fit.Converged = false
			break
		}
		best = s.descend(deepest.x, noneHeld)
	}
	fit.Fitted = make([]float64, len(s.Counts))
	s.predict(fit.Fitted, best.x)
	fit.NLL, fit.Deviance = best.nll, Deviance(s.Counts, best.nll)
	fit.AIC, fit.Freedom = 2*best.nll+2*float64(len(best.x)), len(s.Counts)-len(best.x)
	return fit, nil
}

// Values lists the estimates in the order of the unknowns.
func (f Fit) Values() []float64 {
	values := make([]float64, len(f.Estimates))
	for j, e := range f.Estimates {
		values[j] = e.Value
	}
	return values
}

// ByName maps each parameter to its estimate.
func (f Fit) ByName() map[string]float64 {
	values := make(map[string]float64, len(f.Estimates))
	for _, e := range f.Estimates {
		values[e.Name] = e.Value
	}
	return values
}

// Cautions says why the estimates should not be taken at face value, if so.
func (f Fit) Cautions() []string {
	var cautions []string
	if !f.Converged {
		cautions = append(cautions, "the fit did not converge, so its estimates are only the best found")
	}
	for _, e := range f.Estimates {
		if e.OnBound {
			cautions = append(cautions, fmt.Sprintf("%s ended on its bound, %.4g", e.Name, e.Value))
		}
		if e.LowOpen && e.HighOpen {
			cautions = append(cautions, fmt.Sprintf("the counts do not determine %s: its interval spans the whole search", e.Name))
		}
	}
	return cautions
}

// Poor reports whether the deviance is beyond the 99th percentile of χ².
func (f Fit) Poor() bool {
	return f.Freedom > 0 && distuv.ChiSquared{K: float64(f.Freedom)}.Survival(f.Deviance) < 0.01
}
