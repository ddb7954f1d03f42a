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
	for _, start := range starts {
		x := make([]float64, len(start))
		for j, u := range s.Unknowns {
			x[j] = u.coordinate(start[j])
		}
		if end := s.descend(x, noneHeld); end.nll < best.nll-1e-9 {
			best = end
		}
	}
	if best.x == nil {
		return Fit{}, errors.New("the fit did not converge: the model has no answer at any starting point")
	}
	var fit Fit
	// A profile can stumble on a deeper valley, and the fit then starts again there.
	for attempt := 1; ; attempt++ {
		if err := ctx.Err(); err != nil {
			return Fit{}, err
		}
		best, fit.Converged = s.settle(best)
		var deepest point
		fit.Estimates, deepest = s.profile(best)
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

// profileRise is half the 95th percentile of χ² with one degree of freedom.
const profileRise = 1.920729410347062

// profile gives each estimate its interval, and returns the lowest point that it saw.
func (s *search) profile(best point) (estimates []Estimate, deepest point) {
	deepest = best
	for j, u := range s.Unknowns {
		hold := func(near point, at float64) point {
			x := slices.Clone(near.x)
			x[j] = at
			end := s.descend(x, j)
			if end.nll < deepest.nll {
				deepest = end
			}
			return end
		}
		e := Estimate{Name: u.Name, Value: u.value(best.x[j])}
		e.OnBound = best.x[j]-s.low[j] < 1e-6 || s.high[j]-best.x[j] < 1e-6
		low, high := crossing(best, j, s.low[j], hold), crossing(best, j, s.high[j], hold)
		e.Low, e.LowOpen = u.value(low), low == s.low[j]
		e.High, e.HighOpen = u.value(high), high == s.high[j]
		estimates = append(estimates, e)
	}
	return estimates, deepest
}

// crossing walks coordinate j from the best point towards a bound, and returns
// where the profile has risen by profileRise, or the bound if it never does.
func crossing(best point, j int, bound float64, hold func(near point, at float64) point) float64 {
	// The signed root of the likelihood ratio is nearly linear, which suits interpolation.
	excess := func(p point) float64 { return math.Sqrt(max(0, p.nll-best.nll)/profileRise) - 1 }
	inside, outside := best, best
	for stride := 0.1; excess(outside) < 0; stride = min(2*stride, 1.5) {
		if inside = outside; inside.x[j] == bound {
			return bound
		}
		at := bound
		if gap := bound - inside.x[j]; math.Abs(gap) > stride {
			at = inside.x[j] + math.Copysign(stride, gap)
		}
		outside = hold(inside, at)
	}
	for round := range 40 {
		share := excess(inside) / (excess(inside) - excess(outside))
		if round%3 == 2 || !(share > 0) {
			share = 0.5
		}
		trial := hold(inside, inside.x[j]+share*(outside.x[j]-inside.x[j]))
		switch e := excess(trial); {
		case math.Abs(e) < 1e-4:
			return trial.x[j]
		case e < 0:
			inside = trial
		default:
			// A long stride can lose the valley and overstate the profile, so the
			// outer point is always the one reached from closest by.
			outside = trial
		}
		if math.Abs(outside.x[j]-inside.x[j]) < 1e-7 {
			break
		}
	}
	return outside.x[j]
}
