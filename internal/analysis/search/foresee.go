package search

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/plan"
)

// Expectation is what is worked out of one country's plans without a run.
type Expectation struct {
	plans  []expected
	levels []expected // the base, and the base with each level of each option
}

// models returns one for the logarithm of the burden, and one for the use.
func (e *Expectation) models(s *plan.Search) (ofBurden, ofUse *model) {
	// The likely errors of the static model, as shares of a whole plan's effect and of an option's. The offers' doses are nearly exact, and a screen's cost is not.
	const whole, own, ofDoses, ofScreens = 0.3, 0.4, 0.02, 0.4
	ofBurden, ofUse = &model{Search: s, whole: make([]float64, len(s.Plans))}, &model{Search: s, whole: make([]float64, len(s.Plans))}
	base, largest, dearest := e.levels[0], 1e-6, 1.0
	extra := func(x expected) float64 {
		return floats.Sum(s.Limit.Yearly(x.Use, base.Use)) - floats.Sum(s.Limit.Yearly(base.Use, base.Use))
	}
	for i, p := range e.plans {
		ofBurden.whole[i], largest, dearest = whole*(p.left-base.left), max(largest, base.left-p.left), max(dearest, extra(p))
	}
	levels := e.levels[1:]
	for _, o := range s.Options {
		burden, use := []float64{0}, []float64{0}
		for _, level := range levels[:o.Levels()] {
			burden, use = append(burden, own*max(base.left-level.left, largest/100)), append(use, ofDoses*max(extra(level), dearest/1000))
			if level.treats && (s.Limit.OnMoney() || level.dosesAtVisit) {
				use[len(use)-1] = ofScreens * max(extra(level), dearest/10)
			}
		}
		ofBurden.errors, ofUse.errors, levels = append(ofBurden.errors, burden), append(ofUse.errors, use), levels[o.Levels():]
	}
	return ofBurden, ofUse
}

// foresee returns the plans of a country that are not yet simulated, as they are likely to be and at their plausible best.
func (s *Search) foresee(country int) (likely, hoped []point) {
	known, plans := s.known[country], s.expected[country].plans
	order, burden := slices.Sorted(maps.Keys(known))[1:], known[0].mean(s.Measure())
	ofBurden, ofUse := s.expected[country].models(s.Search)
	surprise := func(i int) []float64 {
		return floats.SubTo(make([]float64, len(known[i].Doses)), s.Limit.Yearly(known[i].Use, known[0].Use), s.Limit.Yearly(plans[i].Use, plans[0].Use))
	}
	var inBurden []float64
	var inUse [][]float64
	usual := surprise(0)
	for _, i := range order {
		inBurden = append(inBurden, math.Log(max(known[i].mean(s.Measure())/max(burden, 1e-9), 1e-3))-(plans[i].left-plans[0].left))
		inUse = append(inUse, floats.SubTo(make([]float64, len(usual)), surprise(i), usual))
	}
	widening := 1.0
	if len(order) > 0 {
		ofBurden.learn(order)
		ofUse.learn(order)
		widening = max(ofBurden.misfit(inBurden), 1)
	}
	for i := range s.Plans {
		if _, done := known[i]; done {
			continue
		}
		yearly := floats.AddTo(make([]float64, len(usual)), s.Limit.Yearly(plans[i].Use, plans[0].Use), usual)
		weights, useSD := ofUse.weights(i)
		for j, w := range weights {
			floats.AddScaled(yearly, w, inUse[j])
		}
		weights, sd := ofBurden.weights(i)
		left := plans[i].left - plans[0].left + floats.Dot(weights, inBurden)
		at := point{i, -burden * math.Expm1(left), floats.Sum(yearly), s.Limit.Loads(yearly)}
		best := point{i, -burden * math.Expm1(left-hope*widening*sd), at.use, slices.Clone(at.loads)}
		floats.Scale(1-clamp(hope*useSD/max(at.use, 1), 0.005, 0.5), best.loads)
		likely, hoped = append(likely, at), append(hoped, best)
	}
	return likely, hoped
}

// hope is the standard deviations by which a plan may prove better than is foreseen.
const hope = 1.5
