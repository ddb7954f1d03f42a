package report

import (
	"math"

	"hpvmicro/calibration"
	"hpvmicro/configs"
	"hpvmicro/internal/present/chart"
)

const (
	setsName    = "Parameter sets"
	setStyle    = 1
	seenName    = "Observations"
	rangeName   = "Target range"
	ageAxisName = "Age, years"
)

// middleAge places an age group on an axis. Without an upper end it is an exact age for
// first sex, and otherwise an open group, which is drawn as if ten years wide.
func middleAge(measure string, from, to int) float64 {
	switch {
	case to != configs.NoAge:
		return float64(from+to+1) / 2
	case measure == configs.EverHadSex:
		return float64(from)
	}
	return float64(from + 5)
}

func observationSeries() chart.Series {
	return chart.Series{Name: seenName, Mark: chart.Points, Style: chart.Ink, Hollow: true}
}

// addObservation draws an observation at x, with whiskers where it has bounds. A lone upper bound reaches down to 0.
func addObservation(s *chart.Series, x float64, o configs.Observation) {
	or := func(value *float64, otherwise float64) float64 {
		if value == nil {
			return otherwise
		}
		return *value
	}
	value := or(o.Value, math.NaN())
	low, high := math.NaN(), math.NaN()
	if o.Low != nil || o.High != nil {
		low = or(o.Low, or(o.Value, 0))
		high = or(o.High, or(o.Value, low))
	}
	s.X, s.Y, s.Low, s.High = append(s.X, x), append(s.Y, value), append(s.Low, low), append(s.High, high)
}

// curves turns values by age and then set into a thin line for each set.
func curves(ages []float64, values []calibration.Numbers) chart.Series {
	s := chart.Series{Name: setsName, Mark: chart.Curves, Style: setStyle, X: ages, Curves: make([][]float64, len(values[0]))}
	for _, sets := range values {
		for set, value := range sets[:min(len(sets), len(s.Curves))] {
			s.Curves[set] = append(s.Curves[set], value)
		}
	}
	return s
}

// strip fills a category's slot with the sets on the left and the observations on the right.
type strip struct{ sets, observations chart.Series }

func newStrip() *strip {
	return &strip{chart.Series{Name: setsName, Mark: chart.Dots, Style: setStyle}, observationSeries()}
}

func (s *strip) add(slot int, values calibration.Numbers, observations []configs.Observation) {
	across := func(i, n int) float64 { return float64(slot) + 0.3*(float64(i)+0.5)/float64(n) }
	for i, value := range values {
		s.sets.X, s.sets.Y = append(s.sets.X, across(i, len(values))-0.35), append(s.sets.Y, value)
	}
	for i, o := range observations {
		addObservation(&s.observations, across(i, len(observations))+0.05, o)
	}
}
