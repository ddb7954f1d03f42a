package report

import (
	"fmt"
	"strconv"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/plan/prevention"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

func (r runReport) incidencePlot() chart.Plot {
	plot := r.overTime("Cervical cancer incidence in "+r.Study.Country.Name, fmt.Sprintf("New cancers per 100,000 woman-years (%s standard)", r.Standard.Label), "incidence_smoothed", 1, 0)
	plot.References = []chart.Reference{{Label: fmt.Sprintf("Elimination: %d per 100,000", analysis.EliminationThreshold), At: analysis.EliminationThreshold}}
	return plot
}

func (r runReport) deathsAvertedPlot() chart.Plot {
	return r.overTime("Deaths averted so far", fmt.Sprintf("Deaths averted since %d", r.Study.Start), "deaths_averted_cumulative", 1, 1)
}

func (r runReport) casesPlot() chart.Plot {
	return r.overTime("New cervical cancers each year", "Cancers a year", "cases_smoothed", 1, 0)
}

func (r runReport) incidence() {
	p, all := r.page, r.incidencePlot()
	p.Section("Incidence and elimination")
	p.Chart(all, fmt.Sprintf("Lines are moving means over %d years, so a change shows up to %d years before it happens.%s", analysis.SmoothingYears, analysis.SmoothingYears/2, r.bands()))

	if len(r.Scenarios) > mostBands {
		var panels []chart.Chart
		for i := 1; i < len(r.Scenarios); i++ {
			lines := []chart.Series{r.line(0, "incidence_smoothed", 1), r.line(i, "incidence_smoothed", 1)}
			lines[0].Name, lines[1].Name = "", ""
			panels = append(panels, chart.Plot{Title: r.Scenarios[i].Name, X: all.X, Y: chart.Axis{Label: "Cancers per 100,000 woman-years", Zero: true}, Series: lines, References: all.References, Small: true})
		}
		p.Grid(fmt.Sprintf("Each scenario beside “%s”, in black. Bands hold the middle 80%% of parameter sets.", r.comparator().Name), panels...)
	}

	columns := []column{{"Incidence\n" + r.FirstYears(), "incidence_start"}, {"Incidence\n" + r.LastYears(), "incidence_end"}}
	if len(r.others) > 0 {
		columns = append(columns, column{"Below the comparator by", "incidence_reduction"})
	}
	t := r.table(r.Scenarios, append(columns, column{"Year of elimination", "elimination_year"})...)
	t.Header = append(t.Header, "Parameter sets that reach it")
	for i, s := range r.Scenarios {
		if n := s.Verdicts.SetsTooClose; n > 0 {
			t.Flags[[2]int{i, len(t.Rows[i])}] = fmt.Sprintf("%d could go either way", n)
		}
		t.Rows[i] = append(t.Rows[i], fmt.Sprintf("%d / %d", s.SetsEliminating, r.Sets))
	}
	p.Table(t)
	r.reasons("Why the year of elimination is not settled", func(s *analysis.Scenario) analysis.Doubts { return s.Verdicts.Elimination })
	p.Note("The year of elimination is the one from which a scenario's line stays under the threshold, but for rises that chance can explain. " +
		"WHO set the threshold on the world female 2015 standard; other standards give other rates and years.")
}

func (r runReport) burden() {
	p := r.page
	p.Section("Cancers and deaths")
	if len(r.others) > 0 {
		p.Chart(barsOf(r.others, "Cancers and deaths averted, "+r.Years(), "Women", 1, bar{"Cancers averted", "cases_averted"}, bar{"Deaths averted", "deaths_averted"}),
			fmt.Sprintf("Against “%s”, in the real, projected population.%s", r.comparator().Name, r.whiskers()))
		p.Chart(r.deathsAvertedPlot(), "Cancer follows infection by decades, so most of what vaccination averts comes late."+r.bands())
	}
	p.Chart(r.casesPlot(), fmt.Sprintf("Moving means over %d years. Counts follow the size and age of the population as well as the risk.%s", analysis.SmoothingYears, r.bands()))
	p.Table(r.table(r.Scenarios, column{"Cancers\n" + r.Years(), "cases"}, column{"Deaths\n" + r.Years(), "deaths"}, column{"Deaths per 100,000\n" + r.LastYears(), "mortality_end"}, column{"DALYs lost\ndiscounted", "dalys"}))
	r.lifetimeRisk()
	if r.Has("cases_local") {
		r.stages()
	}
}

func (r runReport) lifetimeRisk() {
	born := analysis.Cohorts(r.Study)
	if len(born) == 0 {
		r.page.Note(fmt.Sprintf("The study ends too soon to follow any cohort from youth to the age of %d, so it gives no lifetime risk.", analysis.LifetimeAge))
		return
	}
	plot := chart.Plot{Title: "Lifetime risk of cervical cancer, by year of birth", X: chart.Axis{Label: "Year of birth", Plain: true}, Y: chart.Axis{Label: "Women in 100 who get it", Zero: true}}
	t := page.Table{Caption: "Lifetime risk by year of birth, in 100 women", Header: []string{"Scenario"}, Folded: len(r.Scenarios) > mostFindings}
	const mostColumns = 9
	step := (len(born) + mostColumns - 1) / mostColumns
	for i := 0; i < len(born); i += step {
		t.Header = append(t.Header, strconv.Itoa(born[i]))
	}
	for i, s := range r.Scenarios {
		line, row := seriesOf(s.Name, s.LifetimeRisk, 100), []string{s.Name}
		for j, year := range born {
			if line.X = append(line.X, float64(year)); j%step == 0 {
				row = append(row, number.Grouped(line.Y[j], 2))
			}
		}
		if line.Style = styleOf(i); len(born) == 1 {
			line.Mark = chart.Points
		}
		if len(r.Scenarios) > mostBands {
			line.Low, line.High = nil, nil
		}
		plot.Series, t.Rows = append(plot.Series, line), append(t.Rows, row)
	}
	r.page.Chart(plot, fmt.Sprintf("The chance of a diagnosis between the ages of 10 and %d, allowing for death from other causes. Cancers before %d are left out, and rates are by five-year age band, so neighbouring cohorts blur.%s",
		analysis.LifetimeAge, r.Study.Start, r.bands()))
	r.page.Table(t)
}

// stages shows cancers by their stage at diagnosis, and their treatment.
func (r runReport) stages() {
	p, treats := r.page, r.Any("further_cancers_treated")
	for _, of := range []column{{"Cancers", "cases"}, {"Deaths", "deaths"}, {"Discounted US$ of care", "care_cost"}} {
		var columns []column
		for _, stage := range prevention.StageNames() {
			columns = append(columns, column{capital(stage), of.measure + "_" + stage})
		}
		t := r.table(r.Scenarios, columns...)
		t.Caption, t.Folded = of.heading+" by the stage at diagnosis, "+r.Years(), !treats
		p.Table(t)
	}
	if treats {
		p.Chart(r.overTime("Cervical cancer mortality", fmt.Sprintf("Deaths per 100,000 woman-years (%s standard)", r.Standard.Label), "mortality_smoothed", 1, 0),
			fmt.Sprintf("Moving means over %d years.%s", analysis.SmoothingYears, r.bands()))
		p.Table(r.table(r.Scenarios, column{"Cancers that are treated", "treated_share_of_cases"}, column{"More than with today's care", "further_cancers_treated"},
			column{"Their treatment\nUS$, discounted", "cancer_treatment_cost"}))
		p.Note("Today's share is not observed. It is fitted to the ratio of deaths to cases, with an assumed survival without treatment, so the deaths that treatment averts are much less sure than other results.")
	}
}
