package analysis

import (
	"flag"
	"slices"
	"strings"
	"testing"

	"hpvmicro/internal/testkit/manual"
)

var renew = flag.Bool("renew", false, "rewrite docs/reference/measures.md")

const measuresPage = manual.Written + `# Measures and yearly series

[The guide](../outcomes.md) explains these. Counts are of real people, over all recorded years. Where fewer than ten years are recorded, "ten years" means all of them.
In a name, STAGE is local, regional or distant, and N is a genotype. A name that ends in _with_hiv has a twin that ends in _without_hiv. A † marks a measure that is a yearly series too.
`

func TestMeasuresReference(t *testing.T) {
	series := slices.Concat(commonSeries(), serviceMeasures(), hivMeasures(true))
	has := func(measures []Measure, name string) bool {
		return slices.ContainsFunc(measures, func(m Measure) bool { return m.Name == name })
	}
	page := measuresPage
	list := func(title string, measures, yearly []Measure) {
		page += manual.Heading(title, "Name", "Unit", "Meaning")
		for _, m := range measures {
			if m.Meaning == "" {
				t.Errorf("%s has no meaning", m.Name)
			}
			name, meaning, first := manual.Fold(m.Name, m.Meaning)
			if !first || strings.HasSuffix(name, "_without_hiv") {
				continue
			}
			if name = "`" + name + "`"; has(yearly, m.Name) {
				name += " †"
			}
			page += manual.Row(name, strings.NewReplacer(moneyUnit, "US$", rateUnit, "per 100,000").Replace(m.Unit), meaning)
		}
	}
	list("In every study", commonMeasures(), series)
	list("In every study but those of release 1's format", serviceMeasures(), series)
	list("With HIV", hivMeasures(false), series)
	list("Only as yearly series", slices.DeleteFunc(series, func(m Measure) bool { return has(Measures(), m.Name) }), nil)
	manual.Match(t, "../../docs/reference/measures.md", page, *renew)
}
