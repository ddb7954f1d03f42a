package prevention

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"hpvmicro/internal/input/yamlfile"
)

// Variant records that a study's product is like another, so that it follows a later change in that one's price.
type Variant struct {
	Kind string   `json:"kind"` // its top-level key
	Name string   `json:"name"`
	Like string   `json:"like"`
	Own  []string `json:"own,omitempty"` // the keys of its terms that it gives itself
}

// EconomicKeys lists the top-level keys of a study file that [Catalogue.Reprice] reads.
func EconomicKeys() []string {
	return []string{"costs", "disability", "discount", "discount_health", "threshold", "vaccines", "tests", "therapeutic_vaccines"}
}

// terms are what a product costs.
type terms struct {
	price  *Amount
	source *string
	*Purchase
}

// termKeys returns the keys of a kind of product's terms, with its price first.
func termKeys(kind string) []string {
	if kind == "tests" {
		return []string{"cost"}
	}
	return []string{"price", "wastage", "donor_share"}
}

func (r *reader) terms(f yamlfile.Fields, kind, name string, t terms) {
	key := termKeys(kind)[0]
	*t.price, *t.Purchase = r.dollars(f[key], *t.price, kind+"."+name+"."+key, t.source), r.purchase(f, *t.Purchase)
}

func (v *Vaccine) terms() terms     { return terms{&v.Price, &v.PriceSource, &v.Purchase} }
func (t *Therapeutic) terms() terms { return terms{&t.Price, &t.PriceSource, &t.Purchase} }
func (t *Test) terms() terms        { return terms{&t.Cost, &t.CostSource, &Purchase{}} }

// noteVariants records a file's own, in its order.
func (c *Catalogue) noteVariants(r *reader, f yamlfile.Fields) {
	for _, kind := range []struct {
		key   string
		names []string
	}{{"vaccines", names(c.Vaccines)}, {"tests", names(c.Tests)}, {"therapeutic_vaccines", names(c.Therapeutic)}} {
		for _, p := range r.pairs(f[kind.key]) {
			if like := p.Value.Get("like"); like != nil {
				own := slices.DeleteFunc(termKeys(kind.key), func(key string) bool { return p.Value.Get(key) == nil })
				c.Variants = append(c.Variants, Variant{kind.key, p.Name, r.oneOf(like, "", kind.names...), own})
			}
		}
	}
}

// Reprice returns the catalogue as it would be had its study given the [EconomicKeys] of root too.
// Its warnings name what a reader might expect to change, and does not.
func (c Catalogue) Reprice(root *yamlfile.Node, scenarios []Programmes) (Catalogue, []string, error) {
	var r reader
	f, before := r.anyFields(root), c
	c.Costs.Specific, c.Sources = maps.Clone(c.Costs.Specific), map[string]string{}
	maps.Copy(c.Sources, before.Sources)
	c.Vaccines = reprice(&r, f, "vaccines", c.Vaccines, c.Variants, (*Vaccine).terms)
	c.Tests = reprice(&r, f, "tests", c.Tests, c.Variants, (*Test).terms)
	c.Therapeutic = reprice(&r, f, "therapeutic_vaccines", c.Therapeutic, c.Variants, (*Therapeutic).terms)
	if c.readEconomics(&r, f); r.err != nil {
		return c, nil, r.err
	}
	used := c.usageOf(scenarios)
	warnings := slices.DeleteFunc(c.Unused(root, scenarios), func(warning string) bool {
		return slices.ContainsFunc(c.Variants, func(v Variant) bool {
			return strings.Contains(warning, fmt.Sprintf("%q", v.Like)) && (used.doses[v.Name] > 0 || used.tests[v.Name] || used.therapeutic[v.Name])
		})
	})
	// Edition 1 has no record of its variants.
	for _, name := range names(used.doses) {
		v := c.Vaccines[name]
		_, origin, _ := strings.Cut(v.Source, ", changing ")
		if was, known := before.Vaccines[origin]; known && c.Variants == nil && origin != name && f["vaccines"].Get(name) == nil &&
			reflect.DeepEqual(was.Price, v.Price) && !reflect.DeepEqual(was.Price, c.Vaccines[origin].Price) {
			warnings = append(warnings, fmt.Sprintf("the vaccine %q is like %q, and keeps its old price; give it a price too", name, origin))
		}
	}
	return c, warnings, nil
}

// reprice changes the terms of one kind of product, and those that its variants inherit.
func reprice[P any](r *reader, f yamlfile.Fields, kind string, stored map[string]P, variants []Variant, termsOf func(*P) terms) map[string]P {
	products := maps.Clone(stored)
	given := map[string]yamlfile.Fields{}
	for _, p := range r.pairs(f[kind]) {
		for _, key := range r.pairs(p.Value) {
			if !slices.Contains(termKeys(kind), key.Name) {
				r.fail(key.Key, "%q is not one of %s, which are all of a product that can change without a new run", key.Name, strings.Join(termKeys(kind), ", "))
			}
		}
		name := r.oneOf(p.Key, "", names(products)...)
		if product, known := products[name]; known {
			given[name] = r.anyFields(p.Value)
			r.terms(given[name], kind, name, termsOf(&product))
			products[name] = product
		}
	}
	for _, v := range variants {
		product, known := products[v.Name]
		like := products[v.Like]
		if v.Kind != kind || !known || reflect.DeepEqual(like, stored[v.Like]) {
			continue
		}
		own, inherited := termsOf(&product), termsOf(&like)
		for i, key := range termKeys(kind) {
			switch {
			case slices.Contains(v.Own, key) || given[v.Name][key] != nil:
			case i == 0:
				*own.price, *own.source = *inherited.price, *inherited.source
			case key == "wastage":
				own.Wastage = inherited.Wastage
			default:
				own.DonorShare = inherited.DonorShare
			}
		}
		products[v.Name] = product
	}
	return products
}

// Reprice returns the programmes with other costs of their entries. Each of the scenario's lists has an item for every entry, in order.
func (p Programmes) Reprice(scenario *yamlfile.Node) (Programmes, error) {
	var r reader
	p = p.Filter(func(*Schedule) bool { return true })
	f := r.fields(scenario, append([]string{"name"}, ListKeys()...)...)
	for _, key := range ListKeys() {
		own := slices.DeleteFunc(p.entries(), func(e listed) bool { return e.list != key || e.current })
		if f[key] != nil && len(f[key].Items()) != len(own) {
			r.fail(f[key], "there are %d items, and the scenario has %d; give one for each of its entries, with {} for those that stay", len(f[key].Items()), len(own))
		}
		for i := 0; i < len(f[key].Items()) && r.err == nil; i++ {
			e, allowed := own[i], []string{"start_up"}
			if e.atVisit != nil {
				allowed = append(allowed, "vaccinate")
			} else if key == "vaccination" || key == therapeuticKey {
				allowed = append(allowed, "delivery")
			}
			costs := r.fields(f[key].Items()[i], allowed...)
			if e.EntryCosts = r.entryCosts(costs, e.EntryCosts); e.atVisit != nil {
				e.atVisit.EntryCosts = r.entryCosts(r.fields(costs["vaccinate"], "delivery", "start_up"), e.atVisit.EntryCosts)
			}
		}
	}
	return p, r.err
}
