package serology

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"hpvmicro/internal/companion/binomial"
	"hpvmicro/internal/companion/survey"
)

// Fitted is one model at its best.
type Fitted struct {
	Name       string             `json:"name"`
	Parameters map[string]float64 `json:"parameters"`
	binomial.Fit
	DeltaAIC float64 `json:"delta_aic"`
	// FullAIC keeps the binomial coefficients in the likelihood, as R's glm does.
	FullAIC           float64  `json:"aic_with_binomial_coefficients"`
	YearsSeropositive *float64 `json:"mean_years_seropositive"` // 1/w
	Curve             []Age    `json:"by_age"`
	Warnings          []string `json:"warnings"`

	model model
}

// Age is a model at one exact age.
type Age struct {
	Age        float64 `json:"age"`
	Rate       float64 `json:"lambda"`     // in the youngest cohort
	Prevalence float64 `json:"prevalence"` // in the cohort that had this age in the survey
}

// Result is the models in order of AIC, best first.
type Result struct {
	Models   []Fitted `json:"models"`
	Warnings []string `json:"warnings"`
}

// wanted reports whether to fit the i-th model of the catalogue.
func (s *Settings) wanted(i int, m model) bool {
	switch {
	case s.Models != nil:
		return slices.Contains(s.Models, m.label())
	case i >= papersModels:
		return s.Continuous && s.StartAge == 0 // the form in which they were published
	}
	return !m.cohort || s.Cohorts != nil
}

// Compare fits the models and ranks them.
func Compare(ctx context.Context, s *Settings) (Result, error) {
	r := Result{Warnings: slices.Clone(s.Survey.Warnings)}
	var fits []Fitted
	models := catalogue(s.Continuous)
	for i, m := range models {
		// A model starts from the fits nested in it, asked for or not, so that it
		// never does worse than they do and does not depend on what else was asked.
		needed := false
		for j, larger := range models {
			needed = needed || s.wanted(j, larger) && larger.contains(m)
		}
		if !needed {
			continue
		}
		if k, n := len(m.allUnknowns(s.Additive)), len(s.Survey.Rows); k > n {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s: not fitted, since it has %d parameters and the survey only %d rows", m.label(), k, n))
			continue
		}
		fit, err := s.fit(ctx, m, fits)
		if err != nil {
			return r, fmt.Errorf("%s: %w", m.label(), err)
		}
		if fits = append(fits, fit); s.wanted(i, m) {
			r.Models = append(r.Models, fit)
		}
	}
	slices.SortStableFunc(r.Models, func(a, b Fitted) int { return cmp.Compare(a.AIC, b.AIC) })
	for i, fit := range r.Models {
		r.Models[i].DeltaAIC = fit.AIC - r.Models[0].AIC
		for _, warning := range fit.Warnings {
			r.Warnings = append(r.Warnings, fit.Name+": "+warning)
		}
	}
	if best := r.Models[0]; best.Poor() {
		r.Warnings = append(r.Warnings, fmt.Sprintf("even the best model fits poorly (deviance %.1f on %d degrees of freedom), so the intervals are too narrow", best.Deviance, best.Freedom))
	}
	return r, nil
}

func (s *Settings) fit(ctx context.Context, m model, earlier []Fitted) (Fitted, error) {
	var rows []survey.Ages
	for _, row := range s.Survey.Rows {
		rows = append(rows, row.Ages)
	}
	problem := binomial.Problem{Counts: s.Survey.Counts(), Unknowns: m.allUnknowns(s.Additive), Predict: s.newPredictor(m, rows).predict}
	fit, err := problem.Maximise(ctx, s.starts(m, earlier))
	if err != nil {
		return Fitted{}, err
	}
	f := Fitted{Name: m.label(), Parameters: fit.ByName(), Fit: fit, Warnings: append([]string{}, fit.Cautions()...), model: m}
	f.FullAIC = fit.AIC - 2*binomial.LogCoefficients(problem.Counts)
	if w, _ := m.split(fit.Values()); w > 0 {
		f.YearsSeropositive = new(1 / w)
	}
	f.Curve = s.curve(m, fit.Values())
	return f, nil
}

func (s *Settings) starts(m model, earlier []Fitted) (starts [][]float64) {
	for _, nested := range earlier {
		if m.contains(nested.model) {
			w, g := nested.model.split(nested.Values())
			starts = append(starts, m.join(nested.Values(), w, g))
		}
	}
	// The constant rate that gives the overall prevalence at the mean age.
	positive, tested := s.Survey.Totals()
	years := 0.0
	for _, row := range s.Survey.Rows {
		years += max(row.Age-s.StartAge, 0.5) * float64(row.Tested) / float64(tested)
	}
	rate := -math.Log1p(-(float64(positive)+0.5)/(float64(tested)+1)) / years
	waning := []float64{0}
	if m.waning {
		waning = []float64{0.02, 0.2}
	}
	for _, w := range waning {
		for _, shape := range m.starts(rate * (1 + w*years/2)) {
			starts = append(starts, m.join(shape, w, 0))
		}
	}
	return starts
}

// curve reads the model at each whole age up to the survey's oldest.
func (s *Settings) curve(m model, v []float64) []Age {
	var ages []survey.Ages
	for age := int(math.Ceil(s.StartAge)); age <= s.Survey.Rows[len(s.Survey.Rows)-1].To+1; age++ {
		ages = append(ages, survey.At(float64(age)))
	}
	prevalence := make([]float64, len(ages))
	s.newPredictor(m, ages).predict(prevalence, v)
	curve := make([]Age, len(ages))
	for i, at := range ages {
		if curve[i] = (Age{at.Age, m.rate(v, at.Age), prevalence[i]}); !s.Continuous {
			curve[i].Rate = min(curve[i].Rate, 1)
		}
	}
	return curve
}
