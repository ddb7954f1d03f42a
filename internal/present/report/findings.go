package report

import (
	"fmt"
	"slices"
	"strings"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/plan/prevention"
	"hpvmicro/internal/present/page"
)

// mostFindings is the number of scenarios above which the table alone is easier to read than sentences.
const mostFindings = 6

func (r runReport) findings() {
	p, base := r.page, r.comparator()
	p.Section("Main findings")
	const mostWarnings = 3 // at the top; all are at the end
	// Every run warns about warts, which are no part of these findings.
	warnings := slices.DeleteFunc(slices.Clone(r.Warnings), func(w string) bool { return strings.HasPrefix(w, "HPV 6 and 11") })
	shown := min(len(warnings), mostWarnings)
	if r.IsTotal() { // a single country's do not belong above the totals
		shown = min(shown, r.Gaps)
	}
	for _, w := range warnings[:shown] {
		p.Warning(sentence(w))
	}
	if more := len(warnings) - shown; more > 0 && shown == 0 {
		p.Warning(fmt.Sprintf("The last section has %s about the study and its countries.", number.Plural(more, "warning")))
	} else if more > 0 {
		p.Warning(fmt.Sprintf("The last section has %d more.", more))
	}
	for _, c := range r.Cautions {
		p.Warning(c)
	}
	p.Text(fmt.Sprintf("Under “%s”, the model expects %s cervical cancers and %s deaths from them in %s over %s. Incidence is %s per 100,000 women a year in %s.",
		base.Name, r.mean(base, "cases"), r.mean(base, "deaths"), r.Study.Country.Name, r.Years(), r.mean(base, "incidence_start"), r.FirstYears()))

	columns := []column{{"Incidence per 100,000\n" + r.LastYears(), "incidence_end"}, {"Year of elimination", "elimination_year"}}
	if len(r.others) == 0 {
		columns = append(columns, column{"Cancers", "cases"}, column{"Deaths", "deaths"})
	} else {
		columns = append(columns, column{"Cancers averted", "cases_averted"}, column{"Deaths averted", "deaths_averted"},
			column{"Extra cost\nUS$", "extra_cost"}, column{"US$ per DALY averted", "icer"})
	}
	if len(r.others) > 0 && len(r.others) <= mostFindings {
		p.Text("Compared with that:")
		var items []string
		for i := range r.others {
			items = append(items, r.finding(&r.others[i]))
		}
		p.List(items...)
	}
	if best := r.DescribeBestBuy(); best != "" {
		p.Text(best)
	}
	unplaced := r.unplaced()
	if unplaced > 0 {
		p.Text(fmt.Sprintf("The ranking by value for money is not settled for %d of the %d scenarios: see Cost-effectiveness before you choose among them.", unplaced, len(r.Scenarios)))
	}
	t := r.table(r.Scenarios, columns...)
	for i := 3; i < len(t.Rows[0]) && len(r.others) > 0; i++ {
		t.Rows[0][i] = number.None
	}
	p.Table(t)

	note := fmt.Sprintf("Elimination means fewer than %d new cancers per 100,000 women a year, on the %s age standard. "+
		"A DALY (disability-adjusted life year) is one year of healthy life lost. M is million and bn is billion. ", analysis.EliminationThreshold, r.Standard.Label)
	if r.Sets > 1 {
		note += fmt.Sprintf("The model ran with %d sets of parameters. Each figure is their mean, and the range under it holds the middle 80%% of them.", r.Sets)
	} else {
		note += "The model ran with one set of parameters, so these figures show none of its uncertainty."
	}
	p.Note(note)
	p.Note(strings.TrimSpace(r.DataNote() + " " + r.HistoryNote() + " " + r.ChangesNote()))
	if len(t.Flags) > 0 || unplaced > 0 {
		p.Note("“Not settled” means that chance in the simulation, or a later end to the study, could reverse the finding. " +
			"More agents or replicates reduce chance. The sections below give each reason.")
	}
}

func (r runReport) finding(s *analysis.Scenario) string {
	value := func(measure string) float64 { return s.Outcomes[measure].Mean }
	text := fmt.Sprintf("“%s” ", s.Name)
	switch cases, deaths := value("cases_averted"), value("deaths_averted"); {
	case cases == 0 && deaths == 0:
		text += "averts no cancers or deaths in these years."
	case cases > 0 && deaths > 0:
		text += fmt.Sprintf("averts %s cancers and %s deaths.", number.Format(cases), number.Format(deaths))
	default:
		text += fmt.Sprintf("has %s cancers and %s deaths.", moreOrFewer(cases), moreOrFewer(deaths))
	}
	if s.Outcomes["cases_averted"].WithinNoise() {
		text += " Chance alone could give that difference in cancers."
	}
	text += " " + r.eliminationFinding(s)
	switch cost := value("extra_cost"); {
	case cost < 0:
		text += fmt.Sprintf(" It saves US$\u00a0%s.", number.Format(-cost))
	case cost > 0 && s.Outcomes["icer"].Exists():
		text += fmt.Sprintf(" It costs US$\u00a0%s more, or US$\u00a0%s for each DALY averted.", number.Format(cost), r.mean(s, "icer"))
	case cost > 0:
		text += fmt.Sprintf(" It costs US$\u00a0%s more.", number.Format(cost))
	}
	if doubts := s.Verdicts.ICER; !doubts.Settled() {
		text += " Its value for money is not settled: " + doubts.Reason() + "."
	}
	return text
}

func (r runReport) eliminationFinding(s *analysis.Scenario) string {
	reached, doubts := s.Outcomes["elimination_year"].Exists(), s.Verdicts.Elimination
	switch {
	case doubts.Settled() && reached:
		return "It reaches elimination in " + r.mean(s, "elimination_year") + "."
	case doubts.Settled():
		return fmt.Sprintf("It does not reach elimination by %d.", r.Study.End)
	case reached && !s.EliminationTooClose():
		return fmt.Sprintf("It may reach elimination in about %s, but that is not settled.", r.mean(s, "elimination_year"))
	}
	return fmt.Sprintf("Its incidence in %s is %s, and whether it reaches elimination by %d is not settled.", r.LastYears(), r.mean(s, "incidence_end"), r.Study.End)
}

func moreOrFewer(averted float64) string {
	switch {
	case averted == 0:
		return "as many"
	case averted < 0:
		return number.Format(-averted) + " more"
	}
	return number.Format(averted) + " fewer"
}

func (r runReport) programmes() {
	r.page.Section("The scenarios")
	t := page.Table{Header: []string{"Scenario", "What is offered"}}
	for i, s := range r.Study.Scenarios {
		name := s.Name
		if i == 0 && len(r.others) > 0 {
			name += "\nthe comparator"
		}
		entries := s.Programmes.Describe()
		if r.IsTotal() && s.Programmes.Continues {
			own := s.Programmes
			own.Vaccination = slices.DeleteFunc(slices.Clone(own.Vaccination), func(v prevention.Vaccination) bool { return v.Current })
			entries = append(own.Sentences(), "Each country's own programme of vaccination goes on, at its latest coverage.")
		}
		for _, entry := range entries {
			t.Rows, name = append(t.Rows, []string{name, entry}), ""
		}
	}
	r.page.Table(t)
	if r.Any("screens") {
		r.page.Note("Whatever screening the country has today goes on in every scenario.")
	}
}
