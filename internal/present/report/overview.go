package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/plan/prevention"
	"hpvmicro/internal/present/chart"
)

const (
	mostPrices  = 8
	mostLetters = 320 // of a warning, or of a scenario's description
)

// room is how many scenarios and warnings an overview shows. It says where the rest are.
type room struct{ scenarios, warnings int }

// withOverview starts a report with a page that can stand alone: the answer, how sure it is, and what it rests on.
// It has as much as fits on one sheet.
func withOverview(s *analysis.Summary) (r runReport, shown room) {
	for _, shown = range []room{{6, 4}, {5, 3}, {4, 3}, {4, 2}, {3, 2}, {3, 1}} {
		r = newRunReport(s)
		r.answer(shown.scenarios)
		r.sureness(r.Gaps, shown.warnings)
		if r.foundations(); r.page.FitsASheet() {
			break
		}
	}
	r.page.EndOverview()
	return r, shown
}

// WriteOverview writes the report's first page, with every scenario, every warning and the main charts, as a part of another document.
// That document is left to say which runs are still to come.
func WriteOverview(w io.Writer, s *analysis.Summary) error {
	r := newRunReport(s)
	r.answer(len(r.Scenarios))
	plots := []chart.Plot{r.casesPlot()}
	if len(r.others) > 0 {
		plots = append(plots, r.deathsAvertedPlot(), r.frontierPlot())
	}
	if r.Any("doses") {
		plots = append(plots, r.dosesPlot())
	}
	var charts []chart.Chart
	for _, plot := range plots {
		plot.Small = true
		charts = append(charts, plot)
	}
	r.page.Grid(strings.TrimSpace(r.bands()), charts...)
	r.sureness(nil, len(r.Warnings)+len(r.Cautions))
	r.foundations()
	return r.page.RenderBlocks(w)
}

// mostDeathsAverted returns the position of that scenario, which is the comparator if no other averts any.
func (r runReport) mostDeathsAverted() (most int) {
	for i, s := range r.Scenarios {
		if s.Outcomes["deaths_averted"].Mean > r.Scenarios[most].Outcomes["deaths_averted"].Mean {
			most = i
		}
	}
	return most
}

// lead returns the scenario whose finding is the headline: the best buy, or if that is the comparator the one that averts most deaths.
func (r runReport) lead() int {
	if r.Decision.Best > 0 {
		return r.Decision.Best
	}
	return r.mostDeathsAverted()
}

// leading returns the positions of the scenarios that the overview has room for: the comparator, those that its words name, and then the frontier's.
func (r runReport) leading(count int) (chosen []int) {
	rank := func(i int) int {
		switch {
		case i == 0, i == r.Decision.Best, i == r.mostDeathsAverted():
			return 0
		case r.Scenarios[i].Efficiency.Status == analysis.OnFrontier:
			return 1
		}
		return 2
	}
	for i := range r.Scenarios {
		chosen = append(chosen, i)
	}
	slices.SortStableFunc(chosen, func(a, b int) int { return cmp.Compare(rank(a), rank(b)) })
	return slices.Sorted(slices.Values(chosen[:min(len(chosen), count)]))
}

func (r runReport) answer(count int) {
	p, base, most := r.page, r.comparator(), r.mostDeathsAverted()
	p.Section("The answer")
	text := fmt.Sprintf("Under “%s”, the model expects %s cervical cancers and %s deaths from them in %s over %s. Incidence starts at %s per 100,000 women a year.",
		base.Name, r.mean(base, "cases"), r.mean(base, "deaths"), r.Study.Country.Name, r.Years(), r.mean(base, "incidence_start"))
	switch {
	case len(r.others) == 0:
		text += " " + r.eliminationFinding(base)
	case most == 0:
		text += " No other scenario averts any deaths in these years."
	}
	p.Text(text)
	lead, choice := r.lead(), r.DescribeBestBuy()
	if lead > 0 {
		p.Lead(r.finding(&r.Scenarios[lead]))
	}
	if deaths := func(i int) string { return r.mean(&r.Scenarios[i], "deaths_averted") }; most > 0 && deaths(most) != deaths(lead) {
		choice += fmt.Sprintf(" “%s” averts the most deaths: %s.", r.Scenarios[most].Name, deaths(most))
	}
	if choice != "" {
		p.Text(strings.TrimSpace(choice))
	}

	leading, plot := r.leading(count), r.incidencePlot()
	lines := plot.Series
	var scenarios []analysis.Scenario
	plot.Series = nil
	for _, i := range leading {
		scenarios, plot.Series = append(scenarios, r.Scenarios[i]), append(plot.Series, lines[i])
	}
	p.Plot(plot)
	t := r.outcomesTable(scenarios)
	t.Notes = map[int]string{}
	for row, i := range leading {
		own := r.Study.Scenarios[i].Programmes
		if !r.IsTotal() { // the country may have no programme to go on with
			own.Continues = slices.ContainsFunc(own.Vaccination, func(v prevention.Vaccination) bool { return v.Current })
		}
		offered := cmp.Or(strings.Join(own.Brief(r.Study.Start), "; "), "no vaccination, and today's screening")
		t.Notes[row] = capital(shorten(offered))
	}
	if len(leading) < len(r.Scenarios) {
		t.Caption = fmt.Sprintf("The leading %d of %d scenarios", len(leading), len(r.Scenarios))
	}
	p.Table(t)
	note := fmt.Sprintf("Elimination is fewer than %d new cancers per 100,000 women a year, on the %s age standard. ", analysis.EliminationThreshold, r.Standard.Label)
	if len(r.others) > 0 {
		note += "A DALY is one year of healthy life lost. The best buy gives the most health, valued at that price, less its cost. "
	}
	if r.Decision.Best >= 0 && r.Study.Catalogue.Threshold == nil {
		note += "GDP per head is only a yardstick: a health budget may buy a DALY elsewhere for less. "
	}
	p.Note(note + "M is million and bn is billion.")
}

// shorten leaves out the middle of a text that is too long, which is mostly a list of names.
func shorten(text string) string {
	letters := []rune(text)
	if len(letters) <= mostLetters {
		return text
	}
	head, tail := string(letters[:mostLetters/2]), string(letters[len(letters)-mostLetters/2:])
	return head[:max(strings.LastIndex(head, " "), 0)] + " … " + tail[strings.Index(tail, " ")+1:]
}

// sureness shows the gravest warnings, up to most. Those about missing runs, which gaps has, come first.
func (r runReport) sureness(gaps []string, most int) {
	p := r.page
	p.Section("How sure it is")
	// Every run of edition 1 warns about warts, which are no part of this page.
	others := slices.DeleteFunc(slices.Clone(r.Warnings), func(w string) bool { return strings.HasPrefix(w, "HPV 6 and 11") || slices.Contains(r.Gaps, w) })
	// The first is about the country's fit, if any is. A single country's do not belong beside the totals.
	first, rest := others[:min(len(others), 1)], others[min(len(others), 1):]
	if r.IsTotal() {
		first, rest = nil, nil
	}
	warnings := slices.Concat(gaps, first, r.Cautions, rest)
	warnings = warnings[:min(len(warnings), most)]
	for _, w := range warnings {
		p.Warning(shorten(sentence(w)))
	}

	items := []string{"The model ran with one set of parameters, so these figures show none of its uncertainty."}
	if r.Sets > 1 {
		items[0] = fmt.Sprintf("Figures are means over %d sets of the model's parameters, and each range holds the middle 80%% of them. The ranges leave out doubt about the assumptions below.", r.Sets)
	}
	if r.IsTotal() {
		items[0] += " They are too narrow for errors that the countries' data share."
	}
	if e := r.Scenarios[r.lead()].Outcomes["deaths_averted"]; e.Mean > 0 && e.MonteCarloSE > 0 {
		items = append(items, fmt.Sprintf("Chance in the simulation could move the %s deaths averted by %s either way (two standard errors).", number.Format(e.Mean), number.Format(2*e.MonteCarloSE)))
	}
	unsettled := slices.ContainsFunc(r.Scenarios, func(s analysis.Scenario) bool { return !s.Verdicts.Elimination.Settled() || !s.Verdicts.ICER.Settled() })
	const meaning = "“Not settled” means that chance in the simulation, or a later end to the study, could reverse a finding."
	if n := r.unplaced(); n > 0 {
		items = append(items, fmt.Sprintf("The ranking by value for money is not settled for %d of the %d scenarios. %s", n, len(r.Scenarios), meaning))
	} else if unsettled || !r.Decision.Doubts.Settled() {
		items = append(items, meaning)
	}
	if more := len(gaps) + len(others) + len(r.Cautions) - len(warnings); more > 0 {
		items = append(items, fmt.Sprintf("The report ends with %s.", number.Plural(more, "further warning")))
	}
	p.List(items...)
}

func (r runReport) foundations() {
	r.page.Section("What it rests on")
	c, programmes := &r.Study.Catalogue, r.Study.Programmes()
	data := "A simulation of HPV's spread and of cervical cancer, fitted to the data. " + shorten(r.DataNote())
	if !r.IsTotal() && !r.Study.Country.IsFitted() {
		data = "A simulation of HPV's spread and of cervical cancer, which is not fitted to this country's data."
	}
	vaccination := c.BriefProtection(programmes...)
	if r.Study.History != nil {
		vaccination += fmt.Sprintf(" Any doses given before %d protect in every scenario.", r.Study.Start)
	} else if r.HistoryNote() != "" {
		vaccination += fmt.Sprintf(" Any doses given before %d are left out.", r.Study.Start)
	}
	prices := c.BriefPrices(!r.IsTotal(), programmes...)
	if len(prices) > mostPrices {
		prices = append(prices[:mostPrices], "and others")
	}
	if r.IsTotal() {
		prices = append(prices, "each country's costs of delivery and care")
	}
	priced := "Prices in US$: " + strings.Join(prices, ", ") + ". "
	if strings.Contains(priced, prevention.DefaultMark) {
		priced += prevention.DefaultMark + " marks a default, which should give way to a local price. "
	}
	future := "Sexual behaviour stays as it is today, and each programme keeps its stated coverage. Other cancers that HPV causes are left out."
	if r.Study.HasHIV() && !r.IsTotal() {
		future += " " + r.HIVFuture()
	}
	if r.Any("further_cancers_treated") {
		future += " Today's share of cancers treated is not observed, so the deaths that treatment averts are much less sure."
	}
	r.page.List(slices.DeleteFunc([]string{
		data, strings.TrimSpace(vaccination), priced + r.Discounting(), future,
	}, func(item string) bool { return item == "" })...)
}
