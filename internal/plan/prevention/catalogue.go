package prevention

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/input/yamlfile"
)

// Catalogue holds the products and economic inputs of a study, fully resolved.
type Catalogue struct {
	Vaccines   map[string]Vaccine   `json:"vaccines"`
	Tests      map[string]Test      `json:"tests"`
	Treatments map[string]Treatment `json:"treatments,omitempty"`
	Algorithms map[string]Algorithm `json:"algorithms,omitempty"`
	// Therapeutic has no name that Vaccines has.
	Therapeutic map[string]Therapeutic `json:"therapeutic_vaccines,omitempty"`
	Costs       Costs                  `json:"costs"`
	Disability  Disability             `json:"disability"`
	Discount    float64                `json:"discount"` // a year
	// OwnHealthDiscount is set where health has another rate than costs.
	OwnHealthDiscount *float64   `json:"discount_health,omitempty"`
	Threshold         *Threshold `json:"threshold,omitempty"`
	// Variants is empty in edition 1, whose studies keep the digests of release 1.
	Variants []Variant `json:"variants,omitempty"`
	// Sources are those of Costs and Discount, by their keys in a study file.
	Sources map[string]string `json:"sources"`
}

// studySource is the source of a value for which a study names none.
const studySource = "The study file"

// laterTests are the built-in ones that release 1 lacked, so a study may have its own by such a name in other letters.
func laterTests() []string { return []string{"hpv-self", "via-triage"} }

const longestName = 60

// StudyKeys lists the top-level keys of a study file that [ParseCatalogue] reads.
func StudyKeys() []string {
	return []string{"vaccines", "tests", "treatments", "algorithms", "therapeutic_vaccines", "costs", "disability", "discount", "discount_health", "threshold"}
}

// ParseCatalogue returns the catalogue of the country's edition, with the country's costs and then the
// study's changes. The study's root may be nil. Its keys other than [StudyKeys] are left to the caller.
func ParseCatalogue(root *yamlfile.Node, country *configs.Country) (Catalogue, error) {
	countrySource := func(key string) string { return cmp.Or(country.Sources[key], "The data of "+country.Name) }
	c := Catalogue{
		Vaccines: map[string]Vaccine{},
		Tests:    map[string]Test{},
		Costs:    Costs{Delivery: Amount{Value: country.Costs.DeliveryPerDose}, CancerCare: Amount{Value: country.Costs.CancerEpisode}},
		Sources:  map[string]string{"delivery": countrySource("delivery_per_dose"), "cancer_care": countrySource("cancer_episode")},
	}
	text, err := country.Edition.Prevention()
	if err != nil {
		return Catalogue{}, err
	}
	builtIn, err := yamlfile.Parse("prevention.yaml", text)
	if err != nil {
		return Catalogue{}, fmt.Errorf("reading the built-in vaccines and tests: %w", err)
	}
	var r reader
	drafts := map[string]draft{}
	c.read(&r, builtIn, true, drafts)
	c.followParameters(&r, root, country)
	for _, d := range drafts {
		clear(d.own) // the study's tests may leave a built-in branch without use
	}
	if c.read(&r, root, false, drafts); country.Edition.Number() > 1 {
		c.noteVariants(&r, r.anyFields(root))
	}
	for _, name := range names(drafts) {
		if c.Algorithms == nil {
			c.Algorithms = map[string]Algorithm{}
		}
		c.Algorithms[name] = r.algorithm(drafts[name], c)
	}
	if r.err != nil {
		return Catalogue{}, r.err
	}
	return c, nil
}

func (c *Catalogue) read(r *reader, root *yamlfile.Node, builtIn bool, drafts map[string]draft) {
	f := r.anyFields(root)
	readProducts(r, f["vaccines"], c.Vaccines, r.vaccine)
	readProducts(r, f["tests"], c.Tests, func(n *yamlfile.Node, like *Test, origin string) Test {
		return r.test(n, like, origin, builtIn)
	})
	if f["treatments"] != nil && c.Treatments == nil {
		c.Treatments = map[string]Treatment{}
	}
	readProducts(r, f["treatments"], c.Treatments, r.treatment)
	if f["therapeutic_vaccines"] != nil && c.Therapeutic == nil {
		c.Therapeutic = map[string]Therapeutic{}
	}
	readProducts(r, f["therapeutic_vaccines"], c.Therapeutic, r.therapeutic)
	for _, p := range r.pairs(f["therapeutic_vaccines"]) {
		if _, both := c.Vaccines[p.Name]; both {
			r.fail(p.Key, "%q is the name of a prophylactic vaccine; choose another", p.Name)
		}
	}
	// A study written for release 1 may have a vaccine of its own by the name of a built-in therapeutic one.
	maps.DeleteFunc(c.Therapeutic, func(name string, _ Therapeutic) bool { _, both := c.Vaccines[name]; return both })
	readProducts(r, f["algorithms"], drafts, r.draft)
	c.readEconomics(r, f)
}

// FitsRelease1 reports whether the catalogue holds only what release 1 knows.
func (c Catalogue) FitsRelease1() bool {
	return !c.hasBudget() && len(c.Variants)+len(c.Treatments)+len(c.Algorithms)+len(c.Therapeutic)+len(c.Costs.Specific)+len(c.WeakenedByHIV()) == 0 && !slices.ContainsFunc(slices.Collect(maps.Values(c.Tests)), func(t Test) bool { return t.Consistency > 0 })
}

// readProducts adds vaccines, tests, treatments or algorithms to products. A product starts from the one that it is `like`,
// or else from the one that already has its name. Changes to those come first, so that a variant
// inherits them wherever it stands in the file.
func readProducts[P any](r *reader, n *yamlfile.Node, products map[string]P, read func(n *yamlfile.Node, like *P, origin string) P) {
	var changed, added []yamlfile.Pair
	for _, p := range r.pairs(n) {
		if _, known := products[p.Name]; known && r.anyFields(p.Value)["like"] == nil {
			changed = append(changed, p)
		} else {
			added = append(added, p)
		}
	}
	for _, p := range slices.Concat(changed, added) {
		if p.Name == "" || len(p.Name) > longestName {
			r.fail(p.Key, "a name must have from 1 to %d characters", longestName)
		}
		for _, name := range names(products) {
			if name != p.Name && strings.EqualFold(name, p.Name) && !slices.Contains(laterTests(), name) {
				r.fail(p.Key, "%q differs from %q only in letter case; write that name to change it, or choose another", p.Name, name)
			}
		}
		origin := p.Name
		if like := r.anyFields(p.Value)["like"]; like != nil {
			origin = r.oneOf(like, "", names(products)...)
		}
		if like, known := products[origin]; known {
			products[p.Name] = read(p.Value, &like, origin)
		} else {
			products[p.Name] = read(p.Value, nil, "")
		}
	}
}

// source credits a product's effect. Where a study has only changed a price, the old credit stands.
func (r *reader) source(f yamlfile.Fields, inherited, origin string) string {
	changed := false
	for key := range f {
		changed = changed || !slices.Contains([]string{"like", "price", "wastage", "donor_share", "cost", "management"}, key)
	}
	switch {
	case f["source"] != nil:
		return r.text(f["source"], "")
	case origin == "":
		return studySource
	case changed:
		return studySource + ", changing " + origin
	}
	return inherited
}

func names[P any](products map[string]P) []string { return slices.Sorted(maps.Keys(products)) }
