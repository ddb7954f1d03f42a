package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"hpvmicro/internal/base/number"
	"hpvmicro/internal/plan/prevention"
	"hpvmicro/internal/present/page"
	"hpvmicro/internal/version"
)

func (r runReport) precision() {
	p := r.page
	p.Section("Uncertainty")
	p.Text("Two things make a figure uncertain. Parameter sets differ because the data leave room for doubt, and only better data narrow that. " +
		"Monte Carlo error comes from chance in the simulation, and more agents or replicates shrink it. The ranges in this report include both.")
	columns := []column{{"Incidence, " + r.LastYears(), "incidence_end"}}
	if len(r.others) > 0 {
		columns = append(columns, column{"Cancers averted", "cases_averted"})
	}
	t := page.Table{Header: []string{"Scenario"}}
	for _, c := range columns {
		t.Header = append(t.Header, c.heading+"\nmean", "Spread between sets\nstandard deviation", "Monte Carlo error\nof the mean")
	}
	for _, s := range r.Scenarios {
		row := []string{s.Name}
		for _, c := range columns {
			e := s.Outcomes[c.measure]
			row = append(row, number.Format(e.Mean), number.Format(e.BetweenSetsSD), number.Format(e.MonteCarloSE))
		}
		t.Rows = append(t.Rows, row)
	}
	p.Table(t)
	p.Note(r.MonteCarloNote())
}

func (r runReport) assumptions() {
	p, s := r.page, r.Study
	p.Section("Assumptions and warnings")
	for _, w := range r.Warnings {
		p.Warning(sentence(w))
	}
	for _, c := range r.Cautions {
		p.Warning(c)
	}
	p.Text(strings.TrimSpace(r.DataNote() + " " + r.HistoryNote() + " " + r.ChangesNote()))
	projection := s.Country.Population
	p.List(
		"These are a model's projections, not forecasts. Sexual behaviour and death rates from other causes stay as they are today. So does cancer survival, unless a scenario treats more cancers.",
		r.hivAssumption(),
		"The prevalence of single types other than 16 and 18 is fitted only by region, and in edition 1 not at all. Trust the fall in cancer more than the high-risk prevalence that is left after vaccination.",
		"The vaccine's effect on cancers other than cervical is left out. Genital warts count only if the table below gives them a cost or a disability.",
		fmt.Sprintf("The simulated population is steady. Its rates by age and year are applied to the country's projected population, which is held level after %d.", projection[len(projection)-1].Year),
		fmt.Sprintf("Doses and tests count until %d, but the cancers that they avert after that do not. A short horizon makes prevention look worse than it is.", s.End),
		"All scenarios follow the same simulated people and partnerships, so their differences are less noisy than their totals.",
	)
	inputs := page.Table{Caption: "Vaccines, tests, costs and disability", Header: []string{"Input", "Value, and its source"}}
	var own [][]prevention.Assumption
	for _, c := range r.Countries {
		own = append(own, c.Study.Catalogue.Assumptions(c.Study.Programmes()...))
	}
	for _, a := range s.Catalogue.Assumptions(s.Programmes()...) {
		differs := func(other prevention.Assumption) bool { return other.Name == a.Name && other.Value != a.Value }
		if slices.ContainsFunc(own, func(list []prevention.Assumption) bool { return slices.ContainsFunc(list, differs) }) {
			a.Value, a.Source = "Each country's own", "See its report"
		}
		inputs.Rows = append(inputs.Rows, []string{a.Name, a.Value + "\n" + a.Source})
	}
	p.Table(inputs)
	if len(s.Parameters) > 0 {
		changed := page.Table{Caption: "Model parameters that the study changes; the fit to the country's data may no longer hold", Header: []string{"Parameter", "Value"}}
		for _, name := range slices.Sorted(maps.Keys(s.Parameters)) {
			changed.Rows = append(changed.Rows, []string{name, fmt.Sprint(s.Parameters[name])})
		}
		p.Table(changed)
	}
	p.Note(fmt.Sprintf("Report by hpvmicro %s. Edition %d, seed %d, burn-in of %d years. The study's file repeats it, as does the manifest.json in %s.",
		version.Current().Version, s.Edition.Number(), s.Seed, s.BurnIn, map[bool]string{false: "its folder of results", true: "each country's folder"}[r.IsTotal()]))
}
