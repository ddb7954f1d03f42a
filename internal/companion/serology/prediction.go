package serology

import (
	"math"
	"slices"
	"sort"

	"hpvmicro/internal/companion/survey"
)

// reading adds a cohort's seroprevalence at one knot to a row's prediction.
type reading struct {
	row, knot int
	weight    float64
}

// birthCohort is one curve, and the places where the survey reads it.
type birthCohort struct {
	earlier  float64 // A_ref − A_k
	last     int     // its highest knot
	readings []reading
}

// predictor gives one model's seroprevalence at some ages.
type predictor struct {
	*Settings
	model
	knots           []float64 // exact ages, from the start age
	cohorts         []birthCohort
	rates, positive []float64 // scratch: λ from each knot to the next, and I at each
}

// continuousStep is the longest step of the continuous form, in years.
const continuousStep = 0.25

func (s *Settings) newPredictor(m model, rows []survey.Ages) *predictor {
	p := &predictor{Settings: s, model: m}
	step, end := 1.0, s.StartAge
	for _, row := range rows {
		end = max(end, float64(row.To+1))
	}
	if s.Continuous {
		// Every age that is read is a knot, so nothing is interpolated.
		step = continuousStep
		p.knots = append(p.knots, s.StartAge)
		for _, row := range rows {
			p.knots = append(p.knots, max(row.Age, s.StartAge))
		}
	}
	for age := math.Ceil(s.StartAge/step) * step; age <= end+step; age += step {
		p.knots = append(p.knots, age)
	}
	slices.Sort(p.knots)
	p.knots = slices.Compact(p.knots)
	p.rates, p.positive = make([]float64, len(p.knots)), make([]float64, len(p.knots))
	for i, row := range rows {
		// A group is the mean of (I_x + I_(x+1))/2 over its completed ages.
		for age := row.From; age <= row.To; age++ {
			c, weight := p.cohortOf(age, row), 0.5/float64(row.To-row.From+1)
			if row.Exact {
				p.read(c, i, row.Age, 1)
			} else {
				p.read(c, i, float64(age), weight)
				p.read(c, i, float64(age+1), weight)
			}
		}
	}
	return p
}

func (p *predictor) cohortOf(age int, row survey.Ages) *birthCohort {
	earlier := 0.0
	if p.cohort {
		earlier = p.earlier(age, row)
	}
	i := slices.IndexFunc(p.cohorts, func(c birthCohort) bool { return c.earlier == earlier })
	if i < 0 {
		i, p.cohorts = len(p.cohorts), append(p.cohorts, birthCohort{earlier: earlier})
	}
	return &p.cohorts[i]
}

// read takes I at an exact age, linearly between knots. Before the start it is 0.
func (p *predictor) read(c *birthCohort, row int, age, weight float64) {
	above := sort.SearchFloat64s(p.knots, age)
	if above == 0 {
		return
	}
	part := (age - p.knots[above-1]) / (p.knots[above] - p.knots[above-1])
	c.readings = append(c.readings, reading{row, above, weight * part})
	if part < 1 {
		c.readings = append(c.readings, reading{row, above - 1, weight * (1 - part)})
	}
	c.last = max(c.last, above)
}

// predict sets each row's seroprevalence for the parameters v.
func (p *predictor) predict(prevalence, v []float64) {
	for k, age := range p.knots[:len(p.knots)-1] {
		if !p.Continuous {
			p.rates[k] = p.rate(v, age)
			continue
		}
		// The mean of λ over the step, by two-point Gauss-Legendre quadrature.
		half := (p.knots[k+1] - age) / 2
		offset := half / math.Sqrt(3)
		p.rates[k] = (p.rate(v, age+half-offset) + p.rate(v, age+half+offset)) / 2
	}
	clear(prevalence)
	w, g := p.split(v)
	for _, c := range p.cohorts {
		for k := range c.last {
			p.positive[k+1] = p.advance(p.positive[k], p.cohortRate(p.rates[k], g*c.earlier), w, p.knots[k+1]-p.knots[k])
		}
		for _, r := range c.readings {
			prevalence[r.row] += r.weight * p.positive[r.knot]
		}
	}
}

// advance takes the seropositive share I through one step of age.
//
//	yearly:      I + min(λ, 1) (1 − I) − wI
//	continuous:  dI/dx = λ (1 − I) − wI, solved exactly for the step's mean λ
func (p *predictor) advance(positive, rate, w, years float64) float64 {
	if !p.Continuous {
		return positive + min(rate, 1)*(1-positive) - w*positive
	}
	if rate+w == 0 {
		return positive
	}
	return positive - (rate/(rate+w)-positive)*math.Expm1(-(rate+w)*years)
}
