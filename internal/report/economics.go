package report

import (
	"cmp"
	"fmt"
	"slices"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/chart"
)

func (r runReport) resources() {
	if !r.any("doses") && !r.any("screens") {
		return
	}
	p := r.page
	p.Section("Doses and tests")
	if r.any("doses") {
		p.Chart(r.overTime("Vaccine doses each year", "Doses a year", "doses", 1, 0), "Doses given, with nothing added for wastage.")
	}
	if r.any("nnv") {
		p.Chart(r.bars("Number needed to vaccinate (NNV)", "Extra doses per cancer averted", 1, bar{"", "nnv"}),
			"Fewer is better. A scenario has no bar if it gives no extra doses or averts no cancers. Where a scenario also adds screening, the cancers that screening averts count too."+r.whiskers())
	}
	p.Table(r.table(r.Scenarios, column{"First doses", "first_doses"}, column{"All doses", "doses"}, column{"NNV\nextra doses per cancer averted", "nnv"},
		column{"Screening tests", "screens"}, column{"Treatments for precancer", "treatments"}))
}

func (r runReport) economics() {
	p := r.page
	p.Section("Cost-effectiveness")
	if len(r.others) > 0 {
		p.Chart(r.frontierPlot(), "Further right is more health, and lower is less money. The line joins the scenarios that buy the most health for their cost.")
		t := r.table(r.Scenarios, column{"DALYs averted", "dalys_averted"}, column{"Extra cost\nUS$", "extra_cost"}, column{"US$ per DALY\nagainst the comparator", "icer"})
		t.Header = append(t.Header, "Among all scenarios")
		for i, s := range r.Scenarios {
			t.Rows[i] = append(t.Rows[i], sentence(s.Efficiency.Describe()))
		}
		p.Table(t)
		p.Note("A scenario is dominated if another gives at least as much health for no more money, and extendedly dominated if a mixture of two others does. " +
			"To choose, go along the frontier from the cheapest, for as long as the next step's cost per DALY is one that the country will pay.")
	}
	t := r.table(r.Scenarios, column{"Vaccination", "vaccination_cost"}, column{"Screening and precancer", "screening_cost"}, column{"Care of disease", "care_cost"}, column{"Total", "cost"})
	t.Caption = fmt.Sprintf("Costs over %s, in US$", r.Years())
	p.Table(t)
	p.Note(fmt.Sprintf("Costs and DALYs are discounted to %d at %s a year. Unit costs are fixed, so the ranges leave out any doubt about them. Check them under Assumptions before quoting a cost.", r.Study.Start, r.Discount()))
}

func (r runReport) frontierPlot() chart.Plot {
	line := chart.Series{Name: "Efficiency frontier", Style: 1}
	efficient := chart.Series{Name: "On the frontier", Mark: chart.Points, Style: 1}
	dominated := chart.Series{Name: "Dominated", Mark: chart.Points, Style: 2, Hollow: true}
	extended := chart.Series{Name: "Extendedly dominated", Mark: chart.Points, Style: 3, Hollow: true}
	byStatus := map[analysis.Status]*chart.Series{analysis.OnFrontier: &efficient, analysis.Dominated: &dominated, analysis.ExtendedlyDominated: &extended}
	for _, s := range slices.SortedStableFunc(slices.Values(r.Scenarios), func(a, b analysis.Scenario) int {
		return cmp.Compare(a.Outcomes["dalys_averted"].Mean, b.Outcomes["dalys_averted"].Mean)
	}) {
		// An equivalent scenario would lie on top of its twin.
		if points := byStatus[s.Efficiency.Status]; points != nil {
			points.X, points.Y = append(points.X, s.Outcomes["dalys_averted"].Mean), append(points.Y, s.Outcomes["extra_cost"].Mean)
			points.Labels = append(points.Labels, s.Name)
		}
	}
	line.X, line.Y = efficient.X, efficient.Y
	return chart.Plot{
		Title: "Cost against health gained",
		X:     chart.Axis{Label: "DALYs averted (discounted)"}, Y: chart.Axis{Label: "Extra cost, US$ (discounted)"},
		Series: slices.DeleteFunc([]chart.Series{line, efficient, dominated, extended}, func(s chart.Series) bool { return len(s.X) == 0 }),
	}
}
