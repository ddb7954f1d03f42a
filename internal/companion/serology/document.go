package serology

import (
	"context"
	"fmt"
	"path/filepath"
	"strconv"

	"hpvmicro/internal/base/number"
	"hpvmicro/internal/companion/output"
	"hpvmicro/internal/companion/survey"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

// Run fits the models and presents them.
func (s *Settings) Run(ctx context.Context) (*output.Document, error) {
	r, err := Compare(ctx, s)
	if err != nil {
		return nil, err
	}
	positive, tested := s.Survey.Totals()
	best, rivals := r.Models[0], 0
	for _, m := range r.Models[1:] {
		rivals += output.Bit(m.DeltaAIC <= 2)
	}
	d := &output.Document{
		Job: s.Job(), Result: r, Warnings: r.Warnings, Parameters: s.Fields(),
		Title: "Catalytic models of seroprevalence", Subtitle: s.describe(),
		Facts: []page.Fact{
			{Label: "Seropositive", Value: output.Percent(float64(positive)/float64(tested), 1), Detail: fmt.Sprintf("%s of %s, in %d rows", number.Count(positive), number.Count(tested), len(s.Survey.Rows))},
			{Label: "Lowest AIC", Value: output.Fixed(best.AIC, 2), Detail: best.Name},
			{Label: "Other models within 2", Value: strconv.Itoa(rivals), Detail: "which the survey cannot tell from the best"},
		},
		Notes:  []string{"λ is the yearly rate of seroconversion, which understates infection because not everyone infected seroconverts. One survey can barely separate waning from a cohort effect, so read ΔAIC and not only the winner. The counts are taken as a simple random sample."},
		Tables: s.tables(r), Data: s.data(r),
		Charts: func(p *page.Page) { s.charts(p, r) },
	}
	if s.Cohorts == nil && s.Models == nil {
		d.Notes = append(d.Notes, "The four cohort models were not fitted: they need ages at first sex, from --first-sex FILE.")
	}
	return d, nil
}

func (s *Settings) describe() string {
	text := filepath.Base(s.Survey.File)
	if sex := s.Survey.Rows[0].Sex; sex != "" {
		text += ", " + string(sex)
	}
	if s.Survey.Type != "" {
		text += ", type " + s.Survey.Type
	}
	form := "yearly steps"
	if s.Continuous {
		form = "continuous"
	}
	text += fmt.Sprintf("; %s from age %g", form, s.StartAge)
	if s.Cohorts != nil {
		text += fmt.Sprintf("; %s cohort effect, %s rule", s.form(), s.rule())
	}
	return text
}

func (s *Settings) tables(r Result) []page.Table {
	ranks := page.Table{Caption: "Models by AIC (full AIC keeps the binomial coefficients, as R does)", Header: []string{"Model", "NLL", "Deviance", "df", "AIC", "ΔAIC", "Full AIC", "Years positive"}}
	estimates := page.Table{Caption: "Estimates, with " + output.IntervalNote, Header: []string{"Model", "Parameter", "Estimate", "Interval"}}
	for _, m := range r.Models {
		ranks.Rows = append(ranks.Rows, []string{m.Name, output.Fixed(m.NLL, 3), output.Fixed(m.Deviance, 3), strconv.Itoa(m.Freedom),
			output.Fixed(m.AIC, 2), output.Fixed(m.DeltaAIC, 2), output.Fixed(m.FullAIC, 2), output.Fixed(output.OrNaN(m.YearsSeropositive), 1)})
		name := m.Name
		for _, e := range m.Estimates {
			estimates.Rows = append(estimates.Rows, []string{name, e.Name, fmt.Sprintf("%.5g", e.Value), output.Interval(e)})
			name = ""
		}
	}
	best := r.Models[0]
	fitted := page.Table{Caption: "Observed, and fitted by " + best.Name, Header: []string{"Age", "Positive", "Tested", "Observed", "Fitted"}, Folded: len(s.Survey.Rows) > 20}
	for i, row := range s.Survey.Rows {
		fitted.Rows = append(fitted.Rows, []string{row.Label(), strconv.Itoa(row.Positive), strconv.Itoa(row.Tested), output.Percent(row.Count().Share(), 1), output.Percent(best.Fitted[i], 1)})
	}
	return []page.Table{ranks, estimates, fitted}
}

func (s *Settings) data(r Result) []output.Data {
	name := output.Text("model", "the model's name")
	models := output.Data{Name: "models", Columns: output.Columns{name,
		output.Real("nll", "nats", "negative log-likelihood, without the binomial coefficients"),
		output.Real("deviance", "", "twice the distance in nll from the saturated model"),
		output.Whole("degrees_of_freedom", "", "rows less parameters"),
		output.Real("aic", "", "2 nll + 2 parameters"),
		output.Real("delta_aic", "", "aic less the lowest"),
		output.Real("mean_years_seropositive", "years", "1/w; NaN without waning"),
		output.Whole("converged", "0 or 1", "1 if the fit converged"),
	}}
	estimates := output.Data{Name: "estimates", Columns: output.EstimateColumns(name)}
	fitted := output.Data{Name: "fitted", Columns: survey.FittedColumns(name)}
	curves := output.Data{Name: "curves", Columns: output.Columns{name,
		output.Real("age", "years", "exact age"),
		output.Real("lambda", "per year", "rate of seroconversion in the youngest cohort"),
		output.Real("prevalence", "share", "seropositive, in the cohort that had this age in the survey"),
	}}
	for _, m := range r.Models {
		models.Add(m.Name, m.NLL, m.Deviance, m.Freedom, m.AIC, m.DeltaAIC, output.OrNaN(m.YearsSeropositive), output.Bit(m.Converged))
		for _, e := range m.Estimates {
			estimates.Add(output.EstimateRow(e, m.Name)...)
		}
		for i, row := range s.Survey.Rows {
			fitted.Add(row.Fitted(m.Fitted[i], m.Name)...)
		}
		for _, at := range m.Curve {
			curves.Add(m.Name, at.Age, at.Rate, at.Prevalence)
		}
	}
	return []output.Data{models, estimates, fitted, curves}
}

func (s *Settings) charts(p *page.Page, r Result) {
	const ratesShown = 4
	age, observed := chart.Axis{Label: "Age (years)"}, survey.Points("Observed", s.Survey.Rows)
	rates := chart.Plot{Title: "Rate of seroconversion, λ", X: age, Y: chart.Axis{Label: "Per 100 seronegative people a year", Zero: true}}
	var panels []chart.Chart
	for i, m := range r.Models {
		fitted, rate := chart.Series{Name: "Fitted", Y: make([]float64, len(m.Fitted)), X: observed.X, Style: 1}, chart.Series{Name: m.Name}
		for row, share := range m.Fitted {
			fitted.Y[row] = 100 * share
		}
		for _, at := range m.Curve {
			rate.X, rate.Y = append(rate.X, at.Age), append(rate.Y, 100*at.Rate)
		}
		points := observed
		if len(points.X) > 30 {
			points.Low, points.High, points.Style = nil, nil, chart.Grey
		}
		panels = append(panels, chart.Plot{Title: fmt.Sprintf("%s, ΔAIC %.1f", m.Name, m.DeltaAIC), Small: true,
			X: age, Y: chart.Axis{Label: "Seropositive (%)", Zero: true}, Series: []chart.Series{points, fitted}})
		if i < ratesShown {
			rates.Series = append(rates.Series, rate)
		}
	}
	p.Section("Fits")
	p.Grid("Each model against the survey, best first. Whiskers, drawn for up to 30 rows, are exact 95% intervals.", panels...)
	p.Section("Seroconversion")
	p.Chart(rates, "The best models' λ, in the youngest cohort. At ages below the survey's youngest the curve is set by the model's shape, not by data.")
}
