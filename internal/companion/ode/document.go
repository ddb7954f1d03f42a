package ode

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/internal/base/number"
	"hpvmicro/internal/companion/output"
	"hpvmicro/internal/companion/population"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
	"hpvmicro/internal/store/arrowfile"
)

// Run projects the scenarios and presents them.
func (p *Parameters) Run(ctx context.Context) (*output.Document, error) {
	r, err := Project(ctx, *p)
	if err != nil {
		return nil, err
	}
	base := r.Baseline
	return &output.Document{
		Job: p.Job(), Result: r, Warnings: append(r.Warnings, p.Demography.Caveats()...), Parameters: p.Fields(),
		Title: "HPV16/18 vaccination in a compartmental model", Subtitle: fmt.Sprintf("%d equations. Demography: %s, held stationary", r.Equations, p.Demography.Name),
		Facts: []page.Fact{
			{Label: "Baseline incidence", Value: output.Fixed(base.Incidence, 3), Detail: "HPV16/18 cancers per 100,000 woman-years"},
			{Label: "Cancers a year", Value: count(base.Cases), Detail: count(base.Deaths) + " deaths"},
			{Label: "Infectious women", Value: output.Percent(base.PrevalenceWomen, 3), Detail: "men " + output.Percent(base.PrevalenceMen, 3)},
			{Label: "R0", Value: output.Fixed(r.R0, 3), Detail: "without vaccination"},
		},
		Notes:  []string{"The equations are reconstructed from Ribassin-Majed et al., PLoS ONE 2012. The default transmission and progression to cancer were tuned with the published results in view, so agreement with them is a fit, not a replication. Nobody is cured of cancer in this model, so it overstates deaths: use their fall, not their number."},
		Tables: p.tables(r), Data: r.data(), Charts: r.charts,
	}, nil
}

func count(v float64) string { return number.Count(int(math.Round(v))) }

// describe puts a scenario into words.
func (s Scenario) describe() string {
	var parts []string
	for sex, who := range [2]string{"women", "men"} {
		var rates []string
		if coverage := s.EntryCoverage[sex]; coverage > 0 {
			rates = append(rates, fmt.Sprintf("%.4g%% before 14", 100*coverage))
		}
		uptake := s.Uptake[sex]
		for first, end := 0, 0; first < population.Groups; first = end {
			for end < population.Groups && uptake[end] == uptake[first] {
				end++
			}
			if uptake[first] > 0 {
				rates = append(rates, fmt.Sprintf("%g at %d-%d", uptake[first], population.GroupStart(first), population.GroupStart(end)-1))
			}
		}
		if rates != nil {
			parts = append(parts, who+" "+strings.Join(rates, ", "))
		}
	}
	if parts == nil {
		return "none"
	}
	return strings.Join(parts, "; ")
}

func (p *Parameters) tables(r Result) []page.Table {
	falls := page.Table{Caption: "Fall in cancer incidence", Header: []string{"Scenario"}}
	for _, year := range p.reported() {
		falls.Header = append(falls.Header, fmt.Sprintf("%d years", year))
	}
	published := page.Table{Caption: "Published fall (Majed, thesis, 2012, Table 11)", Header: falls.Header}
	uptake := page.Table{Caption: "Yearly rates of uptake, and the share of ages 14-84 vaccinated at the end", Header: []string{"Scenario", "Women", "Men", "Uptake"}}
	for _, s := range r.Scenarios {
		ours, theirs := []string{s.Name}, []string{s.Name}
		for _, year := range p.reported() {
			ours = append(ours, output.Percent(output.OrNaN(s.Years[year].Reduction), 1))
			theirs = append(theirs, output.Percent(s.Published[strconv.Itoa(year)], 1))
		}
		if falls.Rows = append(falls.Rows, ours); len(s.Published) > 0 {
			published.Rows = append(published.Rows, theirs)
		}
		end := s.Years[len(s.Years)-1]
		uptake.Rows = append(uptake.Rows, []string{s.Name, output.Percent(end.CoverageWomen, 1), output.Percent(end.CoverageMen, 1), s.describe()})
	}
	ages := page.Table{Caption: "The baseline by age", Header: []string{"Age", "Cancers per 100,000", "Cancers", "Deaths", "Infectious women", "Infectious men"}, Folded: true}
	for group, a := range r.BaselineByAge {
		ages.Rows = append(ages.Rows, []string{population.GroupName(group), output.Fixed(a.Incidence, 2), count(a.Cases), count(a.Deaths), output.Percent(a.PrevalenceWomen, 2), output.Percent(a.PrevalenceMen, 2)})
	}
	if published.Rows == nil {
		return []page.Table{falls, uptake, ages}
	}
	return []page.Table{falls, published, uptake, ages}
}

func (m Measures) row(keys ...any) []any {
	return append(keys, m.Incidence, m.Cases, m.Deaths, m.Women, m.PrevalenceWomen, m.PrevalenceMen, m.CoverageWomen, m.CoverageMen)
}

func (r Result) data() []output.Data {
	table := func(name string, more ...arrowfile.Column) output.Data {
		return output.Data{Name: name, Columns: slices.Concat(
			output.Columns{output.Text("scenario", "the scenario's name"), output.Whole("year", "years", "since vaccination began; 0 is the baseline")},
			more,
			output.Columns{
				output.Real("incidence", "per 100,000 woman-years", "cancers due to HPV16/18"),
				output.Real("cancer_cases", "per year", "new cancers"),
				output.Real("cancer_deaths", "per year", "deaths from cancer"),
				output.Real("women", "people", "women alive"),
				output.Real("prevalence_women", "share", "with infection or CIN"),
				output.Real("prevalence_men", "share", "with infection"),
				output.Real("coverage_women", "share", "vaccinated"),
				output.Real("coverage_men", "share", "vaccinated"),
			})}
	}
	years := table("years", output.Real("reduction", "share", "1 − incidence / baseline; NaN without an endemic state"))
	ages := table("age_groups", output.Whole("age_from", "years", "lowest completed age"), output.Whole("age_to", "years", "highest completed age"))
	for _, s := range r.Scenarios {
		for _, y := range s.Years {
			years.Add(y.row(s.Name, y.Year, output.OrNaN(y.Reduction))...)
			for group, m := range y.ByAge {
				ages.Add(m.row(s.Name, y.Year, population.GroupStart(group), population.GroupStart(group+1)-1)...)
			}
		}
	}
	return []output.Data{years, ages}
}

func (r Result) charts(p *page.Page) {
	overTime := func(title, unit string, small bool, value func(Year) float64) chart.Plot {
		plot := chart.Plot{Title: title, X: chart.Axis{Label: "Years since vaccination began"}, Y: chart.Axis{Label: unit, Zero: true}, Small: small}
		for _, s := range r.Scenarios {
			line := chart.Series{Name: s.Name}
			for _, y := range s.Years {
				line.X, line.Y = append(line.X, float64(y.Year)), append(line.Y, value(y))
			}
			plot.Series = append(plot.Series, line)
		}
		return plot
	}
	fall := overTime("Fall in cancer incidence", "Fall from baseline (%)", false, func(y Year) float64 { return 100 * output.OrNaN(y.Reduction) })
	caption := "Cancers due to HPV16/18, in women aged 14-84."
	for i, s := range r.Scenarios {
		if len(s.Published) > 0 {
			points := chart.Series{Mark: chart.Points, Style: i + 1, Hollow: true}
			for _, year := range horizons {
				points.X, points.Y = append(points.X, float64(year)), append(points.Y, 100*s.Published[strconv.Itoa(year)])
			}
			fall.Series = append(fall.Series, points)
			caption = "Lines are this model. Points of the same colour are the published values, towards which it was tuned."
		}
	}
	p.Section("Scenarios")
	p.Chart(fall, caption)
	p.Grid("Women aged 14-84. Infectious means with infection or CIN.",
		overTime("Cancer incidence", "Per 100,000 woman-years", true, func(y Year) float64 { return y.Incidence }),
		overTime("Cancer deaths", "Deaths a year", true, func(y Year) float64 { return y.Deaths }),
		overTime("Infectious women", "Share of women (%)", true, func(y Year) float64 { return 100 * y.PrevalenceWomen }),
		overTime("Vaccinated women", "Share of women (%)", true, func(y Year) float64 { return 100 * y.CoverageWomen }))
	byAge := chart.Series{Mark: chart.Columns}
	var groups []string
	for group, a := range r.BaselineByAge {
		groups, byAge.X, byAge.Y = append(groups, population.GroupName(group)), append(byAge.X, float64(group)), append(byAge.Y, a.Incidence)
	}
	p.Section("Baseline")
	p.Chart(chart.Plot{Title: "Cancer incidence by age, before vaccination", X: chart.Axis{Label: "Age (years)", Categories: groups}, Y: chart.Axis{Label: "Per 100,000 woman-years", Zero: true}, Series: []chart.Series{byAge}},
		"Only the overall level was tuned, not this shape.")
}
