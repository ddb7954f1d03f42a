package prevention

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/internal/base/number"
)

func (p Programmes) describeVaccination() (sentences []string) {
	for _, v := range p.Vaccination {
		if v.Current {
			v.TopUp = false // which only spares those whom a campaign reached
		}
		sentences = append(sentences, map[bool]string{true: "The country's own programme goes on. "}[v.Current]+v.describe("vaccine", v.people()))
	}
	if len(p.DoseCap) > 0 {
		doses := func(n float64) string { return number.Grouped(n, 0) }
		sentences = append(sentences, "Doses a year are capped at "+p.DoseCap.describe(doses)+
			". Later doses that are due come first, and then the programmes in this order.")
	}
	return sentences
}

func (p Programmes) describeScreening() (sentences []string) {
	for _, s := range p.Screening {
		sentences = append(sentences, s.describe())
	}
	return sentences
}

func (v Vaccination) people() string {
	who := map[string]string{"female": "girls", "male": "boys", "both": "girls and boys"}[v.Sex]
	const adult = 18
	if v.Ages[len(v.Ages)-1].Last > adult {
		who = map[string]string{"female": "girls and women", "male": "boys and men", "both": "both sexes"}[v.Sex]
	}
	return who
}

func (v Vaccination) describe(noun, who string) string {
	text := fmt.Sprintf("%s of %s for %s aged %s", doseWords()[len(v.LaterDoses)], v.products().describe(noun), who+describeGroup(v.HIV), v.Ages.describe())
	if v.Everyone {
		text += ", whether vaccinated before or not"
	}
	text += ", " + v.Schedule.describe() + "." + v.describeTopUp()
	for i, dose := range v.LaterDoses {
		reach := ""
		if len(dose.Coverage) > 1 || dose.Coverage[0].Value < 1 {
			reach = ", with a coverage of " + dose.Coverage.describe(percent) + " among those who had the dose before"
		}
		text += fmt.Sprintf(" The %s dose comes %s later%s.", [...]string{"second", "third"}[i], describeWeeks(dose.Weeks), reach)
	}
	return text + v.describeTerms()
}

// describeTerms gives an entry's own costs, and its countries.
func (s Schedule) describeTerms() string {
	if s.Countries == nil {
		return s.EntryCosts.describe()
	}
	return s.EntryCosts.describe() + " It is only for " + list(s.Countries) + "."
}

func doseWords() [maxDoses]string { return [...]string{"One dose", "Two doses", "Three doses"} }

// everyIsOnAList says that no item of the ages is long enough for two rounds.
func (s Screening) everyIsOnAList() bool {
	return s.Every > 0 && !slices.ContainsFunc(s.Ages, func(r Span) bool { return r.Last-r.First >= s.Every })
}

func (s Screening) describeAges() string {
	ages, apart := s.Ages.describe(), ""
	for i, r := range s.Ages[1:] {
		if r.First-s.Ages[i].Last < s.Every {
			apart = fmt.Sprintf(" that comes %d years or more after the last offer", s.Every)
		}
	}
	switch {
	case len(s.Ages) > 1 && (s.Every == 0 || s.everyIsOnAList()):
		return "once at each of the ages " + ages + apart
	case s.Every == 1:
		return "every year at ages " + ages
	case s.Every > 1:
		return fmt.Sprintf("every %d years at ages %s", s.Every, ages)
	}
	return "once at age " + ages
}

func (s Screening) describe() string {
	noun := "test"
	if s.Algorithm != "" {
		noun = "algorithm"
	}
	text := fmt.Sprintf("Screening with %s %s, %s.%s", s.products().describe(noun), s.describeAges(), s.Schedule.describe(), s.describeTopUp())
	if s.HIV != "" || s.Vaccinated != nil {
		text += " It is for " + describeStatus(s.Vaccinated) + "women" + describeGroup(s.HIV) + "."
	}
	if s.Unscreened {
		text += " That is a share of all women, taken from those whom the screening listed before it does not reach."
	}
	if s.Independent {
		text += " Attendance is drawn afresh at each round."
	} else if s.Every > 0 || len(s.Ages) > 1 {
		text += " The same women attend each round."
	}
	if s.Algorithm == "" {
		text += s.describeManagement()
	} else if s.StepLoss != nil {
		text += " At each step that loses women, " + percent(*s.StepLoss) + " are lost."
	}
	if text += s.describeTerms(); s.Vaccinate != nil {
		text += " " + s.Vaccinate.describe("vaccine", "the women who attend, at that visit, if")
	}
	return text
}

// describeStatus goes before a word for women.
func describeStatus(vaccinated *bool) string {
	if vaccinated == nil {
		return ""
	}
	return map[bool]string{true: "vaccinated ", false: "unvaccinated "}[*vaccinated]
}

func (s Step) describe() string {
	switch {
	case s.Kind == waitStep:
		return "wait " + describeWeeks(s.Weeks)
	case s.Kind == vaccineStep:
		return strings.ToLower(doseWords()[len(s.LaterDoses)]) + " of " + s.Product
	case s.Kind == testStep && s.Product != colposcopy:
		return s.Product + " test"
	}
	return s.Product
}

func (s Screening) describeManagement() string {
	products := s.products()
	text := " Of " + s.describeFollowUp(products[0])
	for i, p := range products[1:] {
		if next := s.describeFollowUp(p); next != s.describeFollowUp(products[i]) {
			text += fmt.Sprintf(" From %d, of %s", p.Year, next)
		}
	}
	if s.Treatment != "" {
		text += " The treatment is " + s.Treatment + "."
	}
	return text
}

func (s Screening) describeFollowUp(p Product) string {
	next := map[string]string{
		treat:      "are treated",
		colposcopy: "go to colposcopy",
		guideline:  "repeat the smear after a year if it is low-grade, and otherwise go to colposcopy",
	}[p.Management]
	if s.Triage != "" {
		next = fmt.Sprintf("get the %s test and, if that is positive too, %s", s.Triage, next)
	}
	return fmt.Sprintf("women who test positive, %s are lost and the rest %s.", percent(p.Loss), next)
}

func (s Schedule) describeTopUp() string {
	if s.TopUp {
		return " Cohorts that fall behind that coverage are brought up to it while within those ages."
	}
	return ""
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
	return number.Plural(count, unit)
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
