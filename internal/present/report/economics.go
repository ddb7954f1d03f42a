package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

func (r runReport) dosesPlot() chart.Plot {
	return r.workload("Vaccine doses each year", "Doses a year", "doses")
}

func (r runReport) resources() {
	if !r.Any("doses") && !r.Any("screens") && !r.Any("therapeutic_doses") {
		return
	}
	p := r.page
	p.Section("Doses and tests")
	if r.Any("doses") {
		p.Chart(r.dosesPlot(), "Doses given, with nothing added for wastage.")
	}
	if r.Any("nnv") {
		p.Chart(r.ratios("Number needed to vaccinate (NNV)", "Extra doses per cancer averted", "nnv"),
			"Fewer is better. A scenario has no bar if it gives no extra doses or averts no cancers. Where a scenario also adds screening, the cancers that screening averts count too."+r.whiskers())
	}
	columns := []column{{"First doses", "first_doses"}, {"All doses", "doses"}, {"NNV\nextra doses per cancer averted", "nnv"}}
	if r.Any("therapeutic_doses") {
		p.Chart(r.workload("Doses of therapeutic vaccine each year", "Doses a year", "therapeutic_doses"), "These are no part of the other doses, or of the NNV.")
		columns = append(columns, column{"Therapeutic doses", "therapeutic_doses"})
	}
	p.Table(r.table(r.Scenarios, append(columns, column{"Screening tests", "screens"}, column{"Treatments for precancer", "treatments"})...))
}

func (r runReport) economics() {
	p := r.page
	p.Section("Cost-effectiveness")
	if len(r.others) > 0 {
		caption := "Further right is more health, and lower is less money. The line joins the scenarios that buy the most health for their cost."
		if r.unplaced() > 0 {
			caption += " A star (" + analysis.Mark + ") marks a scenario whose place is not settled."
		}
		p.Chart(r.frontierPlot(), caption)
		r.costsPerDALY()
		r.reasons("Why the cost per DALY against the comparator is not settled", func(s *analysis.Scenario) analysis.Doubts { return s.Verdicts.ICER })
		r.places()
		r.reasons("Why the place among all scenarios is not settled", func(s *analysis.Scenario) analysis.Doubts { return s.Verdicts.Frontier })
		p.Note("A scenario is dominated if another gives at least as much health for no more money, and extendedly dominated if a mixture of two others does. " +
			"To choose, go along the frontier from the cheapest, for as long as the next step's cost per DALY is one that the country will pay.")
		p.Note(r.gdpNote())
	}
	columns := []column{{"Vaccination", "vaccination_cost"}, {"Screening and precancer", "screening_cost"}, {"Care of disease", "care_cost"}, {"Starting up", "start_up_cost"}, {"Total", "cost"}, {"Of that, a donor's", "donor_cost"}}
	t := r.table(r.Scenarios, slices.DeleteFunc(columns, func(c column) bool {
		return (c.measure == "start_up_cost" || c.measure == "donor_cost") && !r.Any(c.measure)
	})...)
	t.Caption = fmt.Sprintf("Costs over %s, in US$", r.Years())
	p.Table(t)
	p.Note(r.Discounting() + " The ranges under these figures are over parameter sets, with each price at its value. Check the prices under Assumptions before quoting a cost.")
}

func (r runReport) costsPerDALY() {
	t := r.table(r.others, column{"DALYs averted", "dalys_averted"}, column{"Extra cost\nUS$", "extra_cost"}, column{"US$ per DALY", "icer"})
	t.Caption = fmt.Sprintf("Against “%s”", r.comparator().Name)
	add := func(heading string, cell func(*analysis.Scenario) string) {
		t.Header = append(t.Header, heading)
		for i := range r.others {
			t.Rows[i] = append(t.Rows[i], cell(&r.others[i]))
		}
	}
	if !math.IsNaN(r.Decision.GDPPerHead) {
		add("Of GDP\nper head", func(s *analysis.Scenario) string { return r.AgainstGDP(s.Outcomes["icer"].Mean) })
	}
	if r.Any("donor_cost") {
		add("US$ per DALY\nwithout the donor's part", func(s *analysis.Scenario) string { return r.mean(s, "icer_government") })
	}
	r.page.Table(t)
}

func (r runReport) places() {
	t := page.Table{Header: []string{"Scenario", "Among all scenarios"}, Flags: map[[2]int]string{}}
	for i, s := range r.Scenarios {
		place := s.DescribePlace()
		if !math.IsNaN(r.Decision.GDPPerHead) && s.Efficiency.ICER > 0 {
			place += ", or " + r.AgainstGDP(s.Efficiency.ICER) + " of GDP per head"
		}
		if !s.Verdicts.Frontier.Settled() {
			t.Flags[[2]int{i, 1}] = notSettled
		}
		t.Rows = append(t.Rows, []string{s.Name, sentence(place)})
	}
	r.page.Table(t)
}

func (r runReport) gdpNote() string {
	if math.IsNaN(r.Decision.GDPPerHead) {
		return "GDP per head is not on record for this study. To set the costs per DALY against it, give costs: {gdp_per_head: ...} in an economics file."
	}
	source := r.Study.Country.Sources["gdp_per_head"]
	if r.Study.Catalogue.Costs.GDPPerHead > 0 {
		source = "as given"
	} else if r.IsTotal() {
		source = "the countries' own, weighted by their women"
	}
	return fmt.Sprintf("GDP per head is US$ %s (%s). It is a yardstick, and no rule: a health budget may buy a DALY elsewhere for much less.", number.Format(r.Decision.GDPPerHead), cmp.Or(source, "the country's data"))
}

// unplaced counts the scenarios whose place among the others is not settled.
func (r runReport) unplaced() (n int) {
	for _, s := range r.Scenarios {
		if !s.Verdicts.Frontier.Settled() {
			n++
		}
	}
	return n
}

func (r runReport) frontierPlot() chart.Plot {
	// Many or long names would hide the points, which then get numbers that the legend explains.
	const longestLabel = 24
	numbered := len(r.Scenarios) > mostFindings || slices.ContainsFunc(r.Scenarios, func(s analysis.Scenario) bool { return len([]rune(s.Name)) > longestLabel })
	line := chart.Series{Name: "Efficiency frontier", Style: 1}
	series := []chart.Series{line}
	var points []chart.Series
	for style, status := range []analysis.Status{analysis.OnFrontier, analysis.Dominated, analysis.ExtendedlyDominated} {
		// An equivalent scenario is left out: it would lie on top of its twin.
		key := chart.Series{Name: [...]string{"On the frontier", "Dominated", "Extendedly dominated"}[style], Mark: chart.Points, Style: style + 1, Hollow: style > 0}
		before := len(points)
		for i, s := range r.Scenarios {
			if s.Efficiency.Status != status {
				continue
			}
			point := key
			point.Name, point.Labels = "", []string{s.Name}
			point.X, point.Y = []float64{s.Outcomes["dalys_averted"].Mean}, []float64{s.Outcomes["extra_cost"].Mean}
			if numbered {
				point.Name, point.Labels = fmt.Sprintf("%d: %s", i+1, s.Name), []string{strconv.Itoa(i + 1)}
			}
			point.Labels[0] += s.Verdicts.Frontier.Mark()
			points = append(points, point)
			if status == analysis.OnFrontier {
				line.X, line.Y = append(line.X, point.X...), append(line.Y, point.Y...)
			}
		}
		if len(points) > before {
			series = append(series, key)
		}
	}
	// Cost and health rise together along the frontier, so each can be sorted alone.
	slices.Sort(line.X)
	slices.Sort(line.Y)
	series[0] = line
	return chart.Plot{
		Title: "Cost against health gained", Series: append(series, points...),
		X: chart.Axis{Label: "DALYs averted (discounted)"}, Y: chart.Axis{Label: "Extra cost, US$ (discounted)"},
	}
}
