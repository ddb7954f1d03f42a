package prevention

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Brief gives each entry in a few words, for a reader who needs to tell the scenarios apart. [Programmes.Sentences] leaves nothing out.
// start is the study's first year, which goes without saying.
func (p Programmes) Brief(start int) (items []string) {
	if p.Continues {
		items = append(items, "today's vaccination")
	}
	for _, v := range slices.Concat(p.Vaccination, p.Therapeutic) {
		if !v.Current {
			items = append(items, fmt.Sprintf("%s of %s for %s at %s%s", strings.ToLower(doseWords()[len(v.LaterDoses)]), v.products().brief(), v.people(), v.Ages.describe(), v.brief(start)))
		}
	}
	if len(p.DoseCap) > 0 {
		items = append(items, "a cap on doses")
	}
	for _, s := range p.Screening {
		text := fmt.Sprintf("%s screening at %s", s.products().brief(), s.Ages.describe())
		if s.Every > 0 && !s.everyIsOnAList() {
			text += fmt.Sprintf(" %d-yearly", s.Every)
		}
		if s.Vaccinated != nil {
			text += " of " + describeStatus(s.Vaccinated) + "women"
		}
		if text += s.brief(start); s.Vaccinate != nil {
			text += ", with " + s.Vaccinate.products().brief()
		}
		items = append(items, text)
	}
	for _, entry := range p.CancerTreatment {
		items = append(items, "cancer treatment"+entry.brief(start))
	}
	return items
}

func (p Products) brief() string {
	var names []string
	for _, product := range p {
		names = append(names, product.Name)
	}
	return strings.Join(names, " then ")
}

// brief gives the coverage that an entry ends with, and its years.
func (s Schedule) brief(start int) string {
	last := s.Coverage[len(s.Coverage)-1]
	text := percent(last.Value)
	if len(s.Coverage) > 1 {
		text += fmt.Sprintf(" by %d", last.Year)
	}
	if s.To != 0 || s.From > start && len(s.Coverage) == 1 {
		text += " " + s.describeYears()
	}
	if s.HIV != "" {
		text += " of those" + describeGroup(s.HIV)
	}
	return " (" + text + ")"
}

// BriefProtection says in a sentence or two what the scenarios' vaccines are taken to do, or is empty where they give none.
func (c Catalogue) BriefProtection(scenarios ...Programmes) string {
	used := c.usageOf(scenarios)
	var lesser []string
	for _, name := range names(used.doses) {
		if protection := c.Vaccines[name].Protection; slices.ContainsFunc(protection[:], func(p Protection) bool {
			return p.Take.Share < 1 || p.Degree.Share < 1 || len(p.Take.ByGenotype)+len(p.Degree.ByGenotype) > 0 || p.Duration.Years > 0 || p.WithHIV.describe() != ""
		}) {
			lesser = append(lesser, name)
		}
	}
	var sentences []string
	switch {
	case len(used.doses) == 0:
	case len(lesser) == 0:
		sentences = append(sentences, "Even one dose is taken to protect fully and for life against the vaccine's HPV types.")
	default:
		sentences = append(sentences, "The study gives "+list(lesser)+" a protection that is partial or wanes.")
		if len(lesser) < len(used.doses) {
			sentences = append(sentences, "One dose of any other vaccine protects fully and for life.")
		}
	}
	if slices.ContainsFunc(names(used.therapeutic), func(name string) bool { return c.Therapeutic[name].Hypothetical }) {
		sentences = append(sentences, "The therapeutic vaccine is hypothetical.")
	}
	return strings.Join(sentences, " ")
}

// DefaultMark follows a price that is built in, or that a study calls an assumption.
const DefaultMark = "†"

// BriefPrices lists the prices that matter most to the scenarios.
// ownCosts adds those that each country has for itself.
func (c Catalogue) BriefPrices(ownCosts bool, scenarios ...Programmes) (items []string) {
	used := c.usageOf(scenarios)
	add := func(what string, amount Amount, source string) {
		low, high := amount.Ends(math.MaxInt32)
		text := what + " " + inFull(amount.At(math.MaxInt32))
		if low != high {
			text = what + " " + inFull(low) + " to " + inFull(high)
		}
		if amount.ByYear != nil {
			text += " in the end"
		}
		if strings.HasPrefix(source, "Assumption") || strings.HasPrefix(source, "PRIME") { // as every built-in source does
			text += DefaultMark
		}
		items = append(items, text)
	}
	for _, name := range names(used.doses) {
		add("a dose of "+name, c.Vaccines[name].Price, c.Vaccines[name].PriceSource)
	}
	for _, name := range names(used.therapeutic) {
		add("a dose of "+name, c.Therapeutic[name].Price, c.Therapeutic[name].PriceSource)
	}
	if ownCosts && len(items) > 0 {
		add("delivery", c.Costs.Delivery, c.Sources["delivery"])
	}
	for _, name := range names(used.tests) {
		add(name+" test", c.Tests[name].Cost, c.Tests[name].CostSource)
	}
	given := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { _, has := c.Costs.Specific[key]; return has })
	}
	if len(used.tests) > 0 && !given(ablation, excision) {
		add("treating precancer", c.Costs.Treatment, c.Sources["treatment"])
	}
	if ownCosts && !given("cancer_care_local", "cancer_care_regional", "cancer_care_distant") {
		add("care of a cancer", c.Costs.CancerCare, c.Sources["cancer_care"])
	}
	return items
}
