package report

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/present/page"
)

func (r runReport) budget() {
	p, years := r.page, min(analysis.BudgetYears, r.Study.Years())
	p.Section("Budget")
	total := func(s *analysis.Scenario, series string) float64 { return floats.Sum(s.Budget(series)) }
	all := page.Table{Caption: fmt.Sprintf("Spending in %s by payer, in US$ and not discounted", r.FirstYears()), Header: []string{"Scenario", "Government", "Donor", "Both", "Government, more than\nunder the comparator"}}
	for i, scenario := range append([]analysis.Scenario{*r.comparator()}, r.tabled()...) {
		s := &scenario
		row := []string{s.Name, number.Format(total(s, "spending_government")), number.Format(total(s, "spending_donor")), number.Format(total(s, "cost_undiscounted")), number.None}
		if i > 0 {
			row[4] = number.Format(total(s, "spending_government") - total(r.comparator(), "spending_government"))
		}
		all.Rows = append(all.Rows, row)
	}
	p.Table(all)
	lines := []column{{"Vaccine", "spending_vaccine"}, {"Delivery", "spending_delivery"}, {"Starting up", "spending_start_up"}, {"Screening and precancer", "spending_screening"},
		{"Care of disease", "spending_care"}, {"Paid by a donor", "spending_donor"}, {"Paid by government", "spending_government"}}
	shown := append([]analysis.Scenario{*r.comparator()}, r.contenders()...)
	if len(r.tabled()) < len(r.others) {
		shown = shown[1:2]
	}
	for i, s := range shown {
		t := page.Table{Caption: fmt.Sprintf("Each year under “%s”", s.Name), Header: []string{"Year"}, Folded: i < len(shown)-1}
		own := slices.DeleteFunc(slices.Clone(lines), func(c column) bool { return total(&s, c.measure) == 0 && c.measure != "spending_government" })
		for _, c := range own {
			t.Header = append(t.Header, c.heading)
		}
		for year := range years {
			row := []string{strconv.Itoa(r.Study.Start + year)}
			for _, c := range own {
				row = append(row, number.Format(s.Budget(c.measure)[year]))
			}
			t.Rows = append(t.Rows, row)
		}
		p.Table(t)
	}
	p.Note("These are means over the parameter sets, at each year's prices. Vaccine includes any wastage. Government stands for every payer but the vaccine's donor, so it includes what patients pay." + r.andTheRest())
}
