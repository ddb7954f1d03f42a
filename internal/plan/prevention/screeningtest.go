package prevention

import (
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
)

// The ways to manage a positive result, as a study file names them.
const (
	treat      = "treat"
	colposcopy = "colposcopy"
	guideline  = "guideline" // the published pathway for smears, which reads them by its own table
)

// Test is a screening test.
type Test struct {
	// Positive is the probability of a positive result in each of the states that a study file names:
	// no_infection, infection, cin1, cin2, cin3 and cancer.
	Positive [6]float64 `json:"positive"`
	// Genotypes are those that the test looks for. It is empty for a test that looks at the cervix.
	Genotypes []int `json:"genotypes,omitempty"`
	// Consistency is the share of women in whom it reads a lesion alike every time.
	Consistency float64 `json:"consistency,omitempty"`
	// Management is the default of programmes that use the test.
	Management string `json:"management"`
	// Draws names the test whose random draws this one uses. A variant shares those of its
	// original, so that a comparison of the two is paired.
	Draws      string `json:"draws"`
	Source     string `json:"source"`
	Cost       Amount `json:"cost"` // US dollars
	CostSource string `json:"cost_source"`
}

// test returns one for the engine.
func (s Setting) test(name string) *engine.Test {
	t := s.Catalogue.Tests[name]
	return &engine.Test{Name: t.Draws, Item: s.item(TestItem, name, ""), Positive: t.Positive, Detects: t.Genotypes, Consistency: t.Consistency}
}

func stateKeys() []string {
	return []string{"no_infection", "infection", "cin1", "cin2", "cin3", "cancer"}
}

func stateWords() []string {
	return []string{"no infection", "infection only", "CIN1", "CIN2", "CIN3", "cancer"}
}

// byState replaces the shares of the states that a map names.
func (r *reader) byState(n *yamlfile.Node, shares [6]float64) [6]float64 {
	f := r.fields(n, stateKeys()...)
	for i, state := range stateKeys() {
		shares[i] = r.share(f[state], shares[i])
	}
	return shares
}

func describeByState(shares [6]float64) string {
	var items []string
	for i, state := range stateWords() {
		items = append(items, percent(shares[i])+" with "+state)
	}
	return list(items)
}

func (r *reader) test(n *yamlfile.Node, like *Test, origin string, builtIn bool) Test {
	f := r.fields(n, "like", "positive", "genotypes", "consistency", "management", "cost", "source")
	t := Test{Management: treat, Draws: n.Key}
	r.fields(f["positive"], stateKeys()...) // an unknown state is named before a missing one
	switch {
	case like != nil:
		t = *like
	case f["positive"] == nil || f["cost"] == nil:
		r.fail(n, "a new test needs positive and cost, or `like:` with the name of one to start from")
	default:
		r.require(f["positive"], stateKeys()...)
	}
	t.Positive = r.byState(f["positive"], t.Positive)
	t.Genotypes, t.Consistency = r.genotypes(f["genotypes"], t.Genotypes), r.share(f["consistency"], t.Consistency)
	if slices.Contains(t.Genotypes, 6) || slices.Contains(t.Genotypes, 11) {
		r.fail(f["genotypes"], "6 and 11 cause warts and not cancer; a screening test looks for high-risk genotypes only")
	}

	// The guideline would ignore an accuracy of the study's own.
	published := builtIn || (t.Management == guideline && f["positive"] == nil && f["genotypes"] == nil && f["consistency"] == nil)
	t.Management = r.oneOf(f["management"], t.Management, treat, colposcopy, guideline)
	if t.Management == guideline && !published {
		r.fail(n, "the guideline reads smears by the published table, and not by this test's accuracy; give management: colposcopy or treat")
	}
	r.terms(f, "tests", n.Key, t.terms())
	t.Source = r.source(f, t.Source, origin)
	return t
}
