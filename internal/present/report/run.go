package report

import (
	"fmt"
	"slices"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

// mostBands is the number of scenarios above which their bands would hide each other.
const mostBands = 5

// runReport is the page of a run while it is built.
type runReport struct {
	*analysis.Summary
	page *page.Page
	// others are the scenarios after the comparator.
	others []analysis.Scenario
}

func newRunReport(s *analysis.Summary) runReport {
	return runReport{s, page.New("Cervical cancer prevention in "+s.Study.Country.Name, fmt.Sprintf("Model projections for %s · %s", s.Years(), s.Size())), s.Scenarios[1:]}
}

func runPage(s *analysis.Summary) *page.Page {
	r, shown := withOverview(s)
	r.findings(shown.scenarios)
	r.countries()
	r.programmes()
	r.coverage()
	r.incidence()
	r.burden()
	r.hiv()
	r.variations()
	r.resources()
	r.screening()
	r.economics()
	r.decision()
	r.budget()
	r.infection()
	r.herdEffects()
	r.precision()
	r.assumptions()
	return r.page
}

func (r runReport) comparator() *analysis.Scenario { return &r.Scenarios[0] }

// mean writes an outcome without its interval.
func (r runReport) mean(s *analysis.Scenario, measure string) string {
	mean, _ := r.Describe(s, measure)
	return mean
}

// column is a heading and the outcome under it.
type column struct{ heading, measure string }

// known leaves out the columns whose measures the study lacks.
func (r runReport) known(columns ...column) []column {
	return slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return !r.Has(c.measure) })
}

func (r runReport) table(scenarios []analysis.Scenario, columns ...column) page.Table {
	columns = r.known(columns...)
	t := page.Table{Header: []string{"Scenario"}, Flags: map[[2]int]string{}}
	for _, c := range columns {
		t.Header = append(t.Header, c.heading)
	}
	for i := range scenarios {
		row := []string{scenarios[i].Name}
		for _, c := range columns {
			mean, interval := r.Describe(&scenarios[i], c.measure)
			if !scenarios[i].DoubtsOf(c.measure).Settled() {
				t.Flags[[2]int{i, len(row)}] = notSettled
			}
			row = append(row, mean+"\n"+interval)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// notSettled flags a verdict that chance or the horizon could reverse.
const notSettled = "not settled"

// reasons says why the verdicts that are flagged in the table above are not settled. Scenarios with the same reason share a row.
func (r runReport) reasons(caption string, of func(*analysis.Scenario) analysis.Doubts) {
	t := page.Table{Caption: caption, Header: []string{"Scenario", "Reason"}}
	for i := range r.Scenarios {
		s := &r.Scenarios[i]
		if of(s).Settled() {
			continue
		}
		reason := sentence(of(s).Reason())
		if same := slices.IndexFunc(t.Rows, func(row []string) bool { return row[1] == reason }); same >= 0 {
			t.Rows[same][0] += ", " + s.Name
		} else {
			t.Rows = append(t.Rows, []string{s.Name, reason})
		}
	}
	if t.Folded = len(t.Rows) > mostFindings; len(t.Rows) > 0 {
		r.page.Table(t)
	}
}

// bar is a legend's name and the outcome that it stands for.
type bar struct{ name, measure string }

// barsOf compares scenarios, with the outcomes multiplied by factor.
func barsOf(scenarios []analysis.Scenario, title, unit string, factor float64, bars ...bar) chart.Bars {
	c := chart.Bars{Title: title, Axis: chart.Axis{Label: unit}}
	for _, s := range scenarios {
		c.Categories = append(c.Categories, s.Name)
	}
	for _, b := range bars {
		var estimates []analysis.Estimate
		for _, s := range scenarios {
			estimates = append(estimates, s.Outcomes[b.measure])
		}
		c.Series = append(c.Series, seriesOf(b.name, estimates, factor))
	}
	return c
}

func seriesOf(name string, estimates []analysis.Estimate, factor float64) chart.Series {
	s := chart.Series{Name: name}
	for _, e := range estimates {
		s.Y, s.Low, s.High = append(s.Y, e.Mean*factor), append(s.Low, e.Low*factor), append(s.High, e.High*factor)
	}
	return s
}

// styleOf keeps a scenario's look the same in every chart.
func styleOf(scenario int) int {
	if scenario == 0 {
		return chart.Ink
	}
	return scenario
}

func (r runReport) line(scenario int, series string, factor float64) chart.Series {
	s := seriesOf(r.Scenarios[scenario].Name, r.Scenarios[scenario].Series[series], factor)
	s.Style = styleOf(scenario)
	for i := range s.Y {
		s.X = append(s.X, float64(r.Study.Start+i))
	}
	return s
}

// overTime draws a series for the scenarios from first on.
func (r runReport) overTime(title, unit, series string, factor float64, first int) chart.Plot {
	p := chart.Plot{Title: title, X: chart.Axis{Label: "Year", Plain: true}, Y: chart.Axis{Label: unit, Zero: true}}
	for i := first; i < len(r.Scenarios); i++ {
		s := r.line(i, series, factor)
		if len(r.Scenarios) > mostBands {
			s.Low, s.High = nil, nil
		}
		p.Series = append(p.Series, s)
	}
	return p
}

// workload draws a yearly count of services, whose scale a catch-up would otherwise set.
func (r runReport) workload(title, unit, series string) chart.Plot {
	p := r.overTime(title, unit, series, 1, 0)
	p.Y.CutSpikes = true
	return p
}

// ratios compares what it takes to avert one cancer or death, which has no bound for a scenario that averts few.
func (r runReport) ratios(title, unit, measure string) chart.Bars {
	c := barsOf(r.others, title, unit, 1, bar{"", measure})
	c.Axis.CutSpikes = true
	return c
}

// bands and whiskers end a caption by saying what the intervals are, where there are any.
func (r runReport) bands() string {
	if r.Sets == 1 || len(r.Scenarios) > mostBands {
		return ""
	}
	return " Bands hold the middle 80% of parameter sets."
}

func (r runReport) whiskers() string {
	if r.Sets == 1 {
		return ""
	}
	return " Whiskers hold the middle 80% of parameter sets."
}
