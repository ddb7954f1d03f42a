package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

// contenders returns the scenarios that get a chart of their own: all after the comparator, or of many those that are most often the best buy.
func (r runReport) contenders() []analysis.Scenario {
	if len(r.others) <= mostFindings {
		return r.others
	}
	chosen := slices.Clone(r.others)
	slices.SortStableFunc(chosen, func(a, b analysis.Scenario) int {
		return cmp.Compare(slices.Max(b.Worth.Acceptability), slices.Max(a.Worth.Acceptability))
	})
	return chosen[:mostFindings/2]
}

// tabled returns those that get a row in a long table.
func (r runReport) tabled() []analysis.Scenario {
	if len(r.others) <= 2*mostFindings {
		return r.others
	}
	return r.contenders()
}

// andTheRest ends a note by saying where the others are, if a table leaves any out.
func (r runReport) andTheRest() string {
	if len(r.tabled()) == len(r.others) {
		return ""
	}
	return " Of so many scenarios, only the likeliest best buys are shown; summary --json has them all."
}

func (r runReport) decision() {
	if len(r.others) == 0 {
		return
	}
	r.page.Section("How sure is the choice")
	r.acceptability()
	r.tornado()
	r.breakEven()
	r.drivers()
}

func (r runReport) acceptability() {
	d := &r.Decision
	if best := r.DescribeBestBuy(); best != "" {
		r.page.Text(best)
	}
	if d.Draws == 1 {
		r.page.Note("With one parameter set and no range for any price, there is nothing to draw acceptability curves from.")
		return
	}
	plot := chart.Plot{Title: "The chance that each scenario is the best buy", X: chart.Axis{Label: "The most that is paid for a DALY, US$"}, Y: chart.Axis{Label: "Share of draws, %", Max: 100}}
	for i, s := range r.Scenarios {
		if len(r.Scenarios) <= mostFindings || slices.Max(s.Worth.Acceptability) > 0 {
			line := chart.Series{Name: s.Name, Style: styleOf(i), X: d.Thresholds}
			for _, share := range s.Worth.Acceptability {
				line.Y = append(line.Y, 100*share)
			}
			plot.Series = append(plot.Series, line)
		}
	}
	if !math.IsNaN(d.Threshold) {
		plot.References = []chart.Reference{{Label: map[bool]string{true: "GDP per head", false: "Threshold"}[d.Threshold == d.GDPPerHead], At: d.Threshold, Vertical: true}}
	}
	draws := fmt.Sprintf("The draws are the %s, with every price as given.", number.Plural(r.Sets, "parameter set"))
	if len(d.Ranges) > 0 {
		draws = fmt.Sprintf("The %s draws are over %s and %s.", number.Count(d.Draws), number.Plural(r.Sets, "parameter set"), number.Plural(len(d.Ranges), "range"))
	}
	r.page.Chart(plot, "Acceptability curves. The best buy has the most health, valued at that price, less its cost. "+draws+" Chance in the simulation is part of each set.")
}

func (r runReport) tornado() {
	if len(r.Decision.Ranges) == 0 {
		r.page.Note("No price or weight has a range, so there is no tornado chart. To see which matters most, write one as 2-6 in an economics file.")
		return
	}
	for _, s := range r.contenders() {
		icer := s.Outcomes["icer"]
		if !icer.Exists() || len(s.Worth.Tornado) == 0 {
			continue
		}
		const mostBars = 12
		swings := slices.Clone(s.Worth.Tornado[:min(len(s.Worth.Tornado), mostBars)])
		if r.Sets > 1 {
			swings = append(swings, analysis.Swing{Input: "Parameter sets, middle 80%", AtLow: icer.Low, AtHigh: icer.High})
		}
		bars := chart.Bars{Title: fmt.Sprintf("What moves the cost per DALY of “%s”", s.Name), Axis: chart.Axis{Label: "US$ per DALY averted"}, From: &icer.Mean,
			Series: []chart.Series{{Name: "At its low end"}, {Name: "At its high end"}}}
		for _, swing := range swings {
			bars.Categories = append(bars.Categories, swing.Input)
			bars.Series[0].Y, bars.Series[1].Y = append(bars.Series[0].Y, swing.AtLow), append(bars.Series[1].Y, swing.AtHigh)
		}
		r.page.Chart(bars, fmt.Sprintf("Against “%s”. Each input goes to the ends of its range in turn. The line is at US$ %s, where all have their own values.", r.comparator().Name, number.Format(icer.Mean)))
	}
}

func (r runReport) breakEven() {
	t := page.Table{Caption: "The break-even price of a dose, in US$", Header: []string{"Scenario", "Vaccine", "Its price here", "Saves money up to"}, Flags: map[[2]int]string{}}
	known := !math.IsNaN(r.Decision.Threshold)
	if known {
		t.Header = append(t.Header, "Worth its cost up to\nat "+r.DescribeThreshold())
	}
	for _, s := range r.tabled() {
		for _, p := range s.Worth.BreakEven {
			if !s.Verdicts.ICER.Settled() {
				t.Flags[[2]int{len(t.Rows), len(t.Header) - 1}] = notSettled
			}
			t.Rows = append(t.Rows, []string{s.Name, p.Vaccine, analysis.DescribePrice(p.Price), analysis.DescribePrice(p.Saving), analysis.DescribePrice(p.AtThreshold)}[:len(t.Header)])
		}
	}
	if t.Folded = len(t.Rows) > 2*mostFindings; len(t.Rows) > 0 {
		r.page.Table(t)
		r.page.Note(fmt.Sprintf("Each is one price for all years, whoever pays it, without delivery and with other prices as they are. It sets the whole scenario against “%s”, and not against the next best.", r.comparator().Name) + r.andTheRest())
	}
}

func (r runReport) drivers() {
	if r.IsTotal() {
		return
	}
	if r.Sets < analysis.FewestSetsForDrivers {
		r.page.Note(fmt.Sprintf("With %d parameter sets or more, this section shows which fitted parameters move the answer most.", analysis.FewestSetsForDrivers))
		return
	}
	meanings := map[string]string{}
	for _, p := range engine.Parameters() {
		meanings[p.Name] = p.Meaning
	}
	for i, s := range r.contenders() {
		t := page.Table{Caption: fmt.Sprintf("The fitted parameters that move “%s” most", s.Name), Header: []string{"Outcome", "Parameter", "Rank correlation"}, Flags: map[[2]int]string{}, Folded: i > 0}
		for _, d := range s.Worth.Drivers {
			if !d.Clear {
				t.Flags[[2]int{len(t.Rows), 2}] = "may be chance"
			}
			t.Rows = append(t.Rows, []string{map[string]string{"cases_averted": "Cancers averted", "icer": "Cost per DALY"}[d.Measure], d.Parameter + "\n" + meanings[d.Parameter], fmt.Sprintf("%+.2f", d.Correlation)})
		}
		if len(t.Rows) > 0 {
			r.page.Table(t)
		}
	}
	r.page.Note("A correlation of +1 means that the sets with more of the parameter always have more of the outcome. The parameters are fitted together, so one can stand in for another. More sets tell more of them from chance.")
}
