package report

import (
	"fmt"
	"slices"
	"strconv"

	"hpvmicro/internal/analysis/search"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

// WriteSearch writes the report of a search.
func WriteSearch(path string, r *search.Result) error {
	p := page.New("The best plan for "+r.Place(), r.Question())
	p.Section("The best plan")
	p.List(r.BestPlans()...)
	for _, text := range r.Verdict() {
		p.Text(text)
	}
	p.Section("The order of the options")
	p.Chart(stepsPlot(r), "The line follows the steps below, and flattens as each buys less. The best plan can lie off it, where the next step does not fit the limit and a lesser one does.")
	steps := r.StepTable()
	t := page.Table{Caption: r.OrderTitle(), Header: steps[0][1:]}
	for _, row := range steps[1:] { // the first column is laid out for names
		t.Rows = append(t.Rows, append([]string{row[0] + ". " + row[1]}, row[2:]...))
	}
	p.Table(t)
	p.Note(search.StepsNote + " Brackets hold the middle 80% of parameter sets.")
	p.Section("Assumptions and warnings")
	p.Text(r.Effort())
	for _, warning := range r.Warnings {
		p.Warning(sentence(warning))
	}
	p.Note("For the best plan's full report, with every assumption, run best.yaml, which is beside this page.")
	return p.Save(path)
}

func stepsPlot(r *search.Result) chart.Plot {
	use, label := func(d search.Difference) float64 { return d.Doses }, "Extra doses"
	if r.OnMoney() {
		use, label = func(d search.Difference) float64 { return d.Spending }, "Extra spending, US$"
	}
	line, others := chart.Series{Name: "The steps", Style: 1, X: []float64{0}, Y: []float64{0}}, chart.Series{Name: "Other plans that were simulated", Mark: chart.Points, Style: chart.Grey, Hollow: true}
	var labels []string
	for i, s := range r.Steps {
		line.X, line.Y, labels = append(line.X, line.X[i]+use(s.Difference)), append(line.Y, line.Y[i]+s.Averted), append(labels, strconv.Itoa(i+1))
	}
	series := []chart.Series{line, {Name: "The best plan", Mark: chart.Points, Style: 2, X: []float64{use(r.Best.Difference)}, Y: []float64{r.Best.Averted}}}
	if len(labels) <= 20 {
		series = slices.Insert(series, 1, chart.Series{Mark: chart.Points, Style: 1, X: line.X[1:], Y: line.Y[1:], Labels: labels})
	}
	for _, plan := range r.Ranking {
		if !plan.Frontier && len(r.Countries) == 1 {
			others.X, others.Y = append(others.X, use(plan.Difference)), append(others.Y, plan.Averted)
		}
	}
	if len(others.X) > 0 {
		series = slices.Insert(series, 0, others)
	}
	return chart.Plot{Title: "What each step buys", Series: series, X: chart.Axis{Label: fmt.Sprintf("%s, %d-%d", label, r.Start, r.End)}, Y: chart.Axis{Label: capital(r.Noun()) + " averted"}}
}
