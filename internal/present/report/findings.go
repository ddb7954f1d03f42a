package report

import (
	"fmt"
	"slices"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/plan/prevention"
	"hpvmicro/internal/present/page"
)

// mostFindings is the number of scenarios above which the table alone is easier to read than sentences.
const mostFindings = 6

// findings has every scenario, where the overview has shown only so many.
func (r runReport) findings(shown int) {
	if len(r.others) == 0 {
		return
	}
	p := r.page
	p.Section("Findings by scenario")
	p.Text(fmt.Sprintf("Compared with “%s”:", r.comparator().Name))
	if len(r.others) <= mostFindings {
		var items []string
		for i := range r.others {
			items = append(items, r.finding(&r.others[i]))
		}
		p.List(items...)
	}
	if shown < len(r.Scenarios) {
		p.Table(r.outcomesTable(r.Scenarios))
	}
}

// outcomesTable takes scenarios of which the first is the comparator.
func (r runReport) outcomesTable(scenarios []analysis.Scenario) page.Table {
	columns := []column{{"Incidence\n" + r.LastYears(), "incidence_end"}, {"Year of elimination", "elimination_year"}}
	if len(r.others) == 0 {
		return r.table(scenarios, append(columns, column{"Cancers", "cases"}, column{"Deaths", "deaths"})...)
	}
	t := r.table(scenarios, append(columns, column{"Cancers averted", "cases_averted"}, column{"Deaths averted", "deaths_averted"},
		column{"Extra cost\nUS$", "extra_cost"}, column{"US$ per DALY averted", "icer"})...)
	for i := len(columns) + 1; i < len(t.Rows[0]); i++ {
		t.Rows[0][i] = number.None
	}
	return t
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
