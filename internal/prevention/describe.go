package prevention

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"hpvmicro/configs"
)

// Describe returns the programmes in plain words, a sentence or two for each entry.
func (p Programmes) Describe() []string {
	var sentences []string
	for _, v := range p.Vaccination {
		sentences = append(sentences, v.describe())
	}
	if len(p.DoseCap) > 0 {
		doses := func(n float64) string { return message.NewPrinter(language.English).Sprintf("%.0f", n) }
		sentences = append(sentences, "Doses a year are capped at "+p.DoseCap.describe(doses)+
			". Later doses that are due come first, and then the programmes in this order.")
	}
	for _, s := range p.Screening {
		sentences = append(sentences, s.describe())
	}
	if len(sentences) == 0 {
		return []string{"No vaccination, and no screening beyond today's."}
	}
	return sentences
}

// Warnings tells of entries that do nothing from start to end, and of coverage that a dose cap cuts.
func (p Programmes) Warnings(c Catalogue, country *configs.Country, start, end int) []string {
	var warnings []string
	idle := func(kind string, i int, s Schedule) {
		switch {
		case s.From > end:
			warnings = append(warnings, fmt.Sprintf("%s entry %d begins in %d, after the last year, %d, and changes nothing", kind, i+1, s.From, end))
		case !s.runs(start, end):
			warnings = append(warnings, fmt.Sprintf("%s entry %d has no coverage in any recorded year, and changes nothing", kind, i+1))
		}
	}
	for i, v := range p.Vaccination {
		idle("vaccination", i, v.Schedule)
	}
	for i, s := range p.Screening {
		idle("screening", i, s.Schedule)
	}
	if len(p.DoseCap) == 0 || p.checkProducts(c) != nil {
		return warnings
	}
	_, short := p.planVaccination(c, country.People, start, end)
	if len(short.laterDoses) > 0 {
		warnings = append(warnings, "the dose cap cuts the coverage of later doses in "+spansOf(short.laterDoses).describe())
	}
	for i, years := range short.entries {
		if len(years) > 0 {
			warnings = append(warnings, fmt.Sprintf("the dose cap cuts the coverage of vaccination entry %d in %s", i+1, spansOf(years).describe()))
		}
	}
	return warnings
}

func (v Vaccination) describe() string {
	who := map[string]string{"female": "girls", "male": "boys", "both": "girls and boys"}[v.Sex]
	const adult = 18
	if v.Ages[len(v.Ages)-1].Last > adult {
		who = map[string]string{"female": "girls and women", "male": "boys and men", "both": "both sexes"}[v.Sex]
	}
	text := fmt.Sprintf("%s of the %s vaccine for %s aged %s", doseWords()[len(v.LaterDoses)], v.Vaccine, who, v.Ages.describe())
	if v.Everyone {
		text += ", whether vaccinated before or not"
	}
	text += ", " + v.Schedule.describe() + "."
	for i, dose := range v.LaterDoses {
		reach := ""
		if len(dose.Coverage) > 1 || dose.Coverage[0].Value < 1 {
			reach = ", with a coverage of " + dose.Coverage.describe(percent) + " among those who had the dose before"
		}
		text += fmt.Sprintf(" The %s dose comes %s later%s.", [...]string{"second", "third"}[i], describeWeeks(dose.Weeks), reach)
	}
	return text
}

func doseWords() [maxDoses]string { return [...]string{"One dose", "Two doses", "Three doses"} }

func (s Screening) describe() string {
	when := "once at age " + s.Ages.describe()
	switch {
	case s.Every == 1:
		when = "every year at ages " + s.Ages.describe()
	case s.Every > 1:
		when = fmt.Sprintf("every %d years at ages %s", s.Every, s.Ages.describe())
	case len(s.Ages) > 1:
		when = "once at each of the ages " + s.Ages.describe()
	}
	text := fmt.Sprintf("Screening with the %s test %s, %s.", s.Test, when, s.Schedule.describe())
	if s.Independent {
		text += " Attendance is drawn afresh at each round."
	} else if s.Every > 0 || len(s.Ages) > 1 {
		text += " The same women attend each round."
	}
	next := map[string]string{
		treat:      "are treated",
		colposcopy: "go to colposcopy",
		guideline:  "repeat the smear after a year if it is low-grade, and otherwise go to colposcopy",
	}[s.Management]
	if s.Triage != "" {
		next = fmt.Sprintf("get the %s test and, if that is positive too, %s", s.Triage, next)
	}
	return fmt.Sprintf("%s Of women who test positive, %s are lost and the rest %s.", text, percent(s.Loss), next)
}

func (s Schedule) describe() string {
	text := s.describeYears()
	if len(s.Pause) > 0 {
		text += " but not in " + s.Pause.describe()
	}
	return text + ", with a coverage of " + s.Coverage.describe(percent)
}

func (s Schedule) describeYears() string {
	switch s.To {
	case 0:
		return fmt.Sprintf("from %d", s.From)
	case s.From:
		return fmt.Sprintf("in %d", s.From)
	}
	return fmt.Sprintf("from %d to %d", s.From, s.To)
}

func (s Series) describe(format func(float64) string) string {
	if len(s) == 1 {
		return format(s[0].Value)
	}
	var points []string
	for _, p := range s {
		points = append(points, fmt.Sprintf("%s in %d", format(p.Value), p.Year))
	}
	return list(points)
}

func (s Spans) describe() string {
	var parts []string
	for _, r := range s {
		if r.First == r.Last {
			parts = append(parts, strconv.Itoa(r.First))
		} else {
			parts = append(parts, fmt.Sprintf("%d-%d", r.First, r.Last))
		}
	}
	return list(parts)
}

// spansOf joins rising numbers into ranges.
func spansOf(numbers []int) Spans {
	var spans Spans
	for _, n := range numbers {
		if last := len(spans) - 1; last >= 0 && spans[last].Last == n-1 {
			spans[last].Last = n
		} else {
			spans = append(spans, Span{n, n})
		}
	}
	return spans
}

func describeWeeks(weeks int) string {
	count, unit := weeks, "week"
	months := (weeks*12 + weeksPerYear/2) / weeksPerYear
	switch {
	case weeks%weeksPerYear == 0:
		count, unit = weeks/weeksPerYear, "year"
	case (months*weeksPerYear+6)/12 == weeks:
		count, unit = months, "month"
	}
	if count != 1 {
		unit += "s"
	}
	return fmt.Sprintf("%d %s", count, unit)
}

func percent(share float64) string { return fmt.Sprintf("%.4g%%", 100*share) }

func list(items []string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " and " + items[len(items)-1]
}

func listNumbers(numbers []int) string {
	var items []string
	for _, n := range numbers {
		items = append(items, strconv.Itoa(n))
	}
	return list(items)
}

func listShares(shares map[int]float64) string {
	var items []string
	for _, genotype := range slices.Sorted(maps.Keys(shares)) {
		items = append(items, fmt.Sprintf("%s for %d", percent(shares[genotype]), genotype))
	}
	return list(items)
}

// Assumption is one input of a study, in words.
type Assumption struct{ Name, Value, Source string }

// Assumptions lists the vaccines and tests that the programmes use, the unit costs, the
// disability weights and the discount rate.
func (c Catalogue) Assumptions(scenarios ...Programmes) []Assumption {
	vaccines := map[string]bool{}
	tests := map[string]bool{"cytology": true} // today's screening
	for _, p := range scenarios {
		for _, v := range p.Vaccination {
			vaccines[v.Vaccine] = true
		}
		for _, s := range p.Screening {
			tests[s.Test], tests[cmp.Or(s.Triage, s.Test)] = true, true
		}
	}
	dollars := func(amount float64) string { return "US$ " + strconv.FormatFloat(amount, 'f', 2, 64) }

	var rows []Assumption
	for _, name := range names(vaccines) {
		v := c.Vaccines[name]
		rows = append(rows,
			Assumption{"Protection by the " + name + " vaccine", v.describe(), v.Source},
			Assumption{"One dose of the " + name + " vaccine", dollars(v.Price), v.PriceSource})
	}
	for _, name := range names(tests) {
		t := c.Tests[name]
		rows = append(rows,
			Assumption{"Accuracy of the " + name + " test", t.describe(), t.Source},
			Assumption{"One " + name + " test", dollars(t.Cost), t.CostSource})
	}
	for _, in := range c.Costs.inputs() {
		rows = append(rows, Assumption{in.label, dollars(*in.value), c.Sources[in.key]})
	}
	for _, in := range c.Disability.inputs() {
		rows = append(rows, Assumption{in.label, fmt.Sprintf("Weight %g for %g years", in.value.Weight, in.value.Years), in.value.Source})
	}
	return append(rows, Assumption{"Discount rate", percent(c.Discount) + " a year", c.Sources["discount"]})
}

func (v Vaccine) describe() string {
	text := "Against " + listNumbers(v.Genotypes) + "."
	if len(v.CrossProtection) > 0 {
		text += " Cross-protection: " + listShares(v.CrossProtection) + "."
	}
	var byDose []string
	for _, p := range v.Protection {
		byDose = append(byDose, fmt.Sprintf("%s respond, with their risk cut by %s, %s.", p.Take.describe(), p.Degree.describe(), p.Duration.describe()))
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
	var shares []string
	for i, state := range []string{"no infection", "infection only", "CIN1", "CIN2", "CIN3", "cancer"} {
		shares = append(shares, percent(t.Positive[i])+" with "+state)
	}
	text := "Positive in " + list(shares) + "."
	if len(t.Genotypes) > 0 {
		text += " It looks for " + listNumbers(t.Genotypes) + "."
	}
	return text
}
