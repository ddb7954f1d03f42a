package prevention

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Assumption is one input of a study, in words.
type Assumption struct{ Name, Value, Source string }

// Assumptions lists the vaccines, algorithms, tests and treatments that the programmes use, the unit costs, the
// disability weights and the discount rate.
func (c Catalogue) Assumptions(scenarios ...Programmes) []Assumption {
	used := c.usageOf(scenarios)
	used.tests["cytology"] = true // today's screening
	dollars := func(amount Amount) string { return amount.describe(inDollars) }

	var rows []Assumption
	for _, name := range names(used.doses) {
		v := c.Vaccines[name]
		rows = append(rows,
			Assumption{"Protection by the " + name + " vaccine", v.describe(), v.Source},
			Assumption{"One dose of the " + name + " vaccine", dollars(v.Price) + v.Purchase.describe(), v.PriceSource})
	}
	for _, name := range names(used.therapeutic) {
		t := c.Therapeutic[name]
		rows = append(rows,
			Assumption{"Effect of the " + name + " therapeutic vaccine", t.describe(), t.Source},
			Assumption{"One dose of the " + name + " therapeutic vaccine", dollars(t.Price) + t.Purchase.describe(), t.PriceSource})
	}
	for _, name := range names(used.algorithms) {
		rows = append(rows, Assumption{"The " + name + " algorithm", "As in its flow chart", c.Algorithms[name].Source})
	}
	for _, name := range names(used.tests) {
		t := c.Tests[name]
		rows = append(rows,
			Assumption{"Accuracy of the " + name + " test", t.describe(), t.Source},
			Assumption{"One " + name + " test", dollars(t.Cost), t.CostSource})
	}
	for _, name := range names(used.treatments) {
		if t, known := c.Treatments[name]; known {
			rows = append(rows, Assumption{"Effect of " + name, t.describe(), t.Source})
		}
	}
	for _, in := range c.Costs.inputs() {
		rows = append(rows, Assumption{in.label, dollars(*in.value), c.Sources[in.key]})
	}
	if !c.Costs.isZero() {
		rows = append(rows, Assumption{"Buying a vaccine that has no terms of its own", strings.TrimPrefix(c.Costs.describe(), ". "), studySource})
	}
	for _, in := range specificCosts() {
		if amount, given := c.Costs.Specific[in.key]; given {
			rows = append(rows, Assumption{in.label, dollars(amount), c.Sources[in.key]})
		} else if in.key == cancerTreatmentKey && used.treatsCancer {
			rows = append(rows, Assumption{in.label, "As much again as the care of one cancer of its stage", "Assumption"})
		}
	}
	for _, in := range c.Disability.inputs() {
		rows = append(rows, Assumption{in.label, fmt.Sprintf("Weight %s for %g years", in.value.Weight.describe(inFull), in.value.Years), in.value.Source})
	}
	rows = append(rows, Assumption{"Discount rate", percent(c.Discount) + " a year", c.Sources["discount"]})
	if c.OwnHealthDiscount != nil {
		rows = append(rows, Assumption{"Discount rate for health", percent(*c.OwnHealthDiscount) + " a year", c.Sources["discount_health"]})
	}
	return rows
}

func (p Purchase) describe() (text string) {
	if p.Wastage != nil {
		text += ". Wastage is " + p.Wastage.describe(percent)
	}
	if p.DonorShare != nil {
		text += ". A donor pays " + p.DonorShare.describe(percent)
	}
	return text
}

func (v Vaccine) describe() string {
	text := "Against " + listNumbers(v.Genotypes) + "."
	if len(v.CrossProtection) > 0 {
		text += " Cross-protection: " + listShares(v.CrossProtection) + "."
	}
	var byDose []string
	for _, p := range v.Protection {
		byDose = append(byDose, fmt.Sprintf("%s respond, with their risk cut by %s, %s.", p.Take.describe(), p.Degree.describe(), p.Duration.describe())+p.WithHIV.describe())
	}
	switch {
	case byDose[0] == byDose[1] && byDose[1] == byDose[2]:
		return text + " Any number of doses: " + byDose[0]
	case byDose[1] == byDose[2]:
		return text + " One dose: " + byDose[0] + " More doses: " + byDose[1]
	}
	for i, words := range doseWords() {
		text += " " + words + ": " + byDose[i]
	}
	return text
}

func (e Efficacy) describe() string {
	if len(e.ByGenotype) == 0 {
		return percent(e.Share)
	}
	return percent(e.Share) + " (" + listShares(e.ByGenotype) + ")"
}

func (d Duration) describe() string {
	switch {
	case d.Years == 0:
		return "for life"
	case d.Exponential:
		return fmt.Sprintf("for %.4g years on average (exponential)", d.Years)
	case d.SD > 0:
		return fmt.Sprintf("for %.4g years on average (standard deviation %.4g)", d.Years, d.SD)
	}
	return fmt.Sprintf("for %.4g years", d.Years)
}

func (t Test) describe() string {
	text := "Positive in " + describeByState(t.Positive) + "."
	if len(t.Genotypes) > 0 {
		text += " It looks for " + listNumbers(t.Genotypes) + "."
	}
	if t.Consistency > 0 {
		text += " In " + percent(t.Consistency) + " of women it reads a lesion alike every time."
	}
	return text
}

func listShares(shares map[int]float64) string {
	var items []string
	for _, genotype := range slices.Sorted(maps.Keys(shares)) {
		items = append(items, fmt.Sprintf("%s for %d", percent(shares[genotype]), genotype))
	}
	return list(items)
}
