package duration

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"hpvmicro/internal/companion/output"
	"hpvmicro/internal/companion/population"
	"hpvmicro/internal/companion/survey"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

// Run fits the survey, if there is one, and presents the steady state.
func (s *Settings) Run(ctx context.Context) (*output.Document, error) {
	p := s.Parameters
	var fit *Fit
	var err error
	if s.Survey != nil {
		if p, fit, err = Estimate(ctx, p, s.Survey, s.Estimate); err != nil {
			return nil, err
		}
	}
	r, err := Solve(p)
	if err != nil {
		return nil, err
	}
	r.Fit = fit
	d := &output.Document{
		Job: s.Job(), Result: r, Warnings: append(r.Warnings, p.Demography.Caveats()...), Parameters: p.Fields(),
		Title: "HPV prevalence when clearance slows with time", Subtitle: "One genotype at its steady state. Life table: " + p.Demography.Name,
		Facts: []page.Fact{
			{Label: "Prevalence in women", Value: output.Percent(r.PrevalenceWomen, 3), Detail: "ages 14-84"},
			{Label: "Prevalence in men", Value: output.Percent(r.PrevalenceMen, 3), Detail: "ages 14-84"},
			{Label: "R0", Value: output.Fixed(r.R0, 3), Detail: "per generation of infection"},
			{Label: "Mean duration", Value: output.Fixed(output.OrNaN(r.MeanDuration), 2), Detail: "years, ignoring death"},
		},
		Notes:  []string{"The structure follows Baussano et al., PLoS ONE 2013. The default behaviour and most clearance rates are assumptions, so the defaults illustrate the model and do not reproduce the paper."},
		Tables: r.tables(), Data: r.data(),
		Charts: func(out *page.Page) { s.charts(out, &p, r) },
	}
	if fit != nil {
		s.addFit(d, fit)
	}
	return d, nil
}

func (s *Settings) addFit(d *output.Document, fit *Fit) {
	d.Subtitle += ". Fitted to " + filepath.Base(s.Survey.File)
	if s.Survey.Type != "" {
		d.Subtitle += ", type " + s.Survey.Type
	}
	d.Warnings = slices.Concat(s.Survey.Warnings, fit.Warnings, d.Warnings)
	d.Notes = append(d.Notes, "The estimates hold behaviour and clearance fixed. Prevalence determines only the product of transmission and the partner rates.")
	estimates := page.Table{Caption: "Estimates, with " + output.IntervalNote, Header: []string{"Parameter", "Estimate", "Interval"}}
	estimated := output.Data{Name: "estimates", Columns: output.EstimateColumns()}
	for _, e := range fit.Estimates {
		estimates.Rows = append(estimates.Rows, []string{e.Name, fmt.Sprintf("%.4g", e.Value), output.Interval(e)})
		estimated.Add(output.EstimateRow(e)...)
	}
	rows := page.Table{Caption: fmt.Sprintf("Fit: deviance %.2f on %d degrees of freedom", fit.Deviance, fit.Freedom), Header: []string{"Sex", "Age", "Positive", "Tested", "Observed", "Fitted"}}
	fitted := output.Data{Name: "fitted", Columns: survey.FittedColumns()}
	for i, row := range s.Survey.Rows {
		rows.Rows = append(rows.Rows, []string{string(row.Sex), row.Label(), strconv.Itoa(row.Positive), strconv.Itoa(row.Tested), output.Percent(row.Count().Share(), 2), output.Percent(fit.Fitted[i], 2)})
		fitted.Add(row.Fitted(fit.Fitted[i])...)
	}
	d.Tables, d.Data = append([]page.Table{estimates, rows}, d.Tables...), append(d.Data, estimated, fitted)
}

func (r Result) tables() []page.Table {
	ages := page.Table{
		Caption: "By age (incidence per 100 person-years; after negative: prevalence if uninfected 3 years ago)",
		Header:  []string{"Age", "Women infected", "Incidence", "Immune", "After negative", "Men infected", "Incidence", "Immune"},
	}
	for group := range population.Groups {
		w, m := r.Groups[group], r.Groups[population.Groups+group]
		ages.Rows = append(ages.Rows, []string{population.GroupName(group),
			output.Percent(w.Prevalence, 2), output.Fixed(100*w.Incidence, 2), output.Percent(w.Immune, 1), output.Percent(output.OrNaN(w.AfterNegative), 2),
			output.Percent(m.Prevalence, 2), output.Fixed(100*m.Incidence, 2), output.Percent(m.Immune, 1)})
	}
	durations := page.Table{Caption: "The infected, by time since infection", Header: []string{"Years", "Women", "Men"}}
	for _, row := range r.Durations {
		durations.Rows = append(durations.Rows, []string{row.label(), output.Percent(row.Women, 1), output.Percent(row.Men, 1)})
	}
	if !r.Endemic {
		return nil
	}
	return []page.Table{ages, durations}
}

func (row DurationRow) label() string {
	if row.To == nil {
		return fmt.Sprintf("%g or more", row.From)
	}
	return fmt.Sprintf("%g to %g", row.From, *row.To)
}

func (r Result) data() []output.Data {
	byAge := func(name string, rows []AgeRow) output.Data {
		d := output.Data{Name: name, Columns: output.Columns{
			output.Text("sex", "female or male"),
			output.Whole("age_from", "years", "lowest completed age"),
			output.Whole("age_to", "years", "highest completed age"),
			output.Real("prevalence", "share", "infected"),
			output.Real("incidence", "per person-year", "new infections among everyone of this age"),
			output.Real("immune", "share", "immune for life"),
			output.Real("prevalence_if_negative_3_years_ago", "share", "infected, among those uninfected 3 years ago; NaN under age 17"),
		}}
		for _, row := range rows {
			d.Add(row.Sex, row.From, row.To, row.Prevalence, row.Incidence, row.Immune, output.OrNaN(row.AfterNegative))
		}
		return d
	}
	durations := output.Data{Name: "time_since_infection", Columns: output.Columns{
		output.Real("years_from", "years", "time since infection at which the band begins"),
		output.Real("years_to", "years", "at which it ends; NaN for the last band"),
		output.Real("share_women", "share", "of infected women"),
		output.Real("share_men", "share", "of infected men"),
	}}
	for _, row := range r.Durations {
		durations.Add(row.From, output.OrNaN(row.To), row.Women, row.Men)
	}
	return []output.Data{byAge("ages", r.Ages), byAge("age_groups", r.Groups), durations}
}

func (s *Settings) charts(out *page.Page, p *Parameters, r Result) {
	labels := [2]string{"Women", "Men"}
	byAge := func(title, unit string, value func(AgeRow) float64) chart.Plot {
		plot := chart.Plot{Title: title, X: chart.Axis{Label: "Age (years)"}, Y: chart.Axis{Label: unit, Zero: true}, Small: true}
		for sex, rows := range slices.Collect(slices.Chunk(r.Ages, len(r.Ages)/2)) {
			line := chart.Series{Name: labels[sex]}
			for _, row := range rows {
				line.X, line.Y = append(line.X, float64(row.From)+0.5), append(line.Y, 100*value(row))
			}
			plot.Series = append(plot.Series, line)
		}
		return plot
	}
	prevalence := byAge("Prevalence", "Infected (%)", func(row AgeRow) float64 { return row.Prevalence })
	prevalence.Small = false
	caption := "The steady state by single year of age."
	if s.Survey != nil {
		caption += " Points are the survey, with exact 95% intervals."
		for sex, label := range labels {
			if rows := slices.DeleteFunc(slices.Clone(s.Survey.Rows), func(row survey.Row) bool { return sexOf(row) != sex }); len(rows) > 0 {
				points := survey.Points(label+", observed", rows)
				points.Style = sex + 1
				prevalence.Series = append(prevalence.Series, points)
			}
		}
	}
	persistence := chart.Series{}
	for months := range 121 {
		years := float64(months) / 12
		persistence.X, persistence.Y = append(persistence.X, years), append(persistence.Y, 100*p.Persistence(years))
	}
	out.Section("By age")
	out.Chart(prevalence, caption)
	out.Grid("Behaviour is constant within an age group, hence the steps in incidence.",
		byAge("Incidence", "Per 100 person-years", func(row AgeRow) float64 { return row.Incidence }),
		byAge("Immunity", "Immune for life (%)", func(row AgeRow) float64 { return row.Immune }),
		byAge("Prevalence if uninfected 3 years ago", "Infected (%)", func(row AgeRow) float64 { return output.OrNaN(row.AfterNegative) }),
		chart.Plot{Title: "Persistence", X: chart.Axis{Label: "Years since infection"}, Y: chart.Axis{Label: "Still infected (%)", Zero: true}, Series: []chart.Series{persistence}, Small: true})
}
