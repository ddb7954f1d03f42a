package binomial

import (
	"math"
	"strings"
	"testing"

	check "hpvmicro/internal/testkit/companiontest"
)

func TestTheIntervalIsWhereTheProfileHasRisen(t *testing.T) {
	// The second row's prevalence is free, so the profile of the first is its own likelihood.
	counts := []Count{{12, 100}, {30, 50}}
	fit, err := Problem{
		Counts: counts, Unknowns: []Unknown{{Name: "p", Min: 1e-6, Max: 1}, {Name: "gap", Min: 0, Max: 1, Scale: 0.1}},
		Predict: func(p, v []float64) { p[0], p[1] = v[0], min(1, v[0]+v[1]) },
	}.Maximise(t.Context(), [][]float64{{0.5, 0.1}})
	check.OK(t, err)
	e := fit.Estimates[0]
	check.Near(t, "p", e.Value, 0.12, 1e-6)
	check.Near(t, "deviance", fit.Deviance, 0, 1e-8)
	for _, end := range []float64{e.Low, e.High} {
		check.Near(t, "likelihood ratio at the end", 2*(NLL(counts[:1], []float64{end})-NLL(counts[:1], []float64{0.12})), 3.8415, 2e-3)
	}
	if e.Low >= 0.12 || e.High <= 0.12 || len(fit.Cautions()) > 0 {
		t.Errorf("%+v", fit)
	}
}

func TestDoubtfulFitsSaySo(t *testing.T) {
	maximise := func(predict func(p, v []float64)) (string, error) {
		fit, err := Problem{Counts: []Count{{50, 100}}, Unknowns: []Unknown{{Name: "x", Max: 0.4, Scale: 1}}, Predict: predict}.Maximise(t.Context(), [][]float64{{0.2}})
		return strings.Join(fit.Cautions(), "; "), err
	}
	calls := 0.0
	for want, predict := range map[string]func(p, v []float64){
		"x ended on its bound, 0.4": func(p, v []float64) { p[0] = v[0] },
		"do not determine x":        func(p, _ []float64) { p[0] = 0.5 },
		"did not converge":          func(p, _ []float64) { calls++; p[0] = 0.1 + calls*1e-6 }, // there is always better to come
	} {
		if got, err := maximise(predict); err != nil || !strings.Contains(got, want) {
			t.Errorf("got %q and %v, want %q", got, err, want)
		}
	}
	if _, err := maximise(func(p, _ []float64) { p[0] = math.NaN() }); err == nil {
		t.Error("a model without answers was fitted")
	}
}

func TestExactInterval(t *testing.T) {
	low, high := Count{0, 10}.Interval()
	check.Near(t, "low", low, 0, 0)
	check.Near(t, "high", high, 1-math.Pow(0.025, 0.1), 1e-9)
}
