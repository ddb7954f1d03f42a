package prevention

import (
	"maps"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
)

// maxDoses is the length of the longest course.
const maxDoses = 3

// Vaccine is a product.
type Vaccine struct {
	Genotypes []int `json:"genotypes"`
	// CrossProtection is, for other genotypes, the share of responders who are protected against them too.
	CrossProtection map[int]float64 `json:"cross_protection,omitempty"`
	// Protection is that of one, two and three doses.
	Protection  [maxDoses]Protection `json:"protection"`
	Source      string               `json:"source"`
	Price       Amount               `json:"price"` // US dollars a dose, without delivery
	PriceSource string               `json:"price_source"`
	Purchase
}

// Protection is what a number of doses gives.
type Protection struct {
	Take     Efficacy `json:"take"`   // the share who respond
	Degree   Efficacy `json:"degree"` // the cut in a responder's risk per act
	Duration Duration `json:"duration"`
	WithHIV  WithHIV  `json:"with_hiv,omitzero"`
}

// Efficacy is a share that holds for all of a vaccine's genotypes but those named.
type Efficacy struct {
	Share      float64         `json:"share"`
	ByGenotype map[int]float64 `json:"by_genotype,omitempty"`
}

// Duration is how long protection lasts after the last dose.
type Duration struct {
	Years       float64 `json:"years,omitempty"` // the mean; 0 means lifelong
	SD          float64 `json:"sd,omitempty"`
	Exponential bool    `json:"exponential,omitempty"`
}

func doseKeys() [maxDoses]string { return [...]string{"one_dose", "two_doses", "three_doses"} }

func (v Vaccine) covers(genotype int) bool {
	_, cross := v.CrossProtection[genotype]
	return cross || slices.Contains(v.Genotypes, genotype)
}

// forEngine applies cross-protection to the take and not to the degree. Trials measure it as
// infections prevented, and a cut in the risk per act would prevent fewer over a long partnership.
func (v Vaccine) forEngine() *engine.Vaccine {
	product := &engine.Vaccine{}
	for _, p := range v.Protection {
		given := engine.Protection{Years: p.Duration.Years, YearsSD: p.Duration.SD, Exponential: p.Duration.Exponential, LostWithHIV: p.WithHIV.Lost, YearsWithHIV: p.WithHIV.Years}
		for g, number := range engine.GenotypeNumbers() {
			if !v.covers(number) {
				continue
			}
			reach := 1.0
			if share, cross := v.CrossProtection[number]; cross {
				reach = share
			}
			given.Take[g] = p.Take.of(number, reach)
			given.Degree[g] = p.Degree.of(number, 1)
		}
		product.Protection = append(product.Protection, given)
	}
	return product
}

func (e Efficacy) of(genotype int, reach float64) float64 {
	if share, named := e.ByGenotype[genotype]; named {
		return share
	}
	return e.Share * reach
}

func (r *reader) vaccine(n *yamlfile.Node, like *Vaccine, origin string) Vaccine {
	byDose := doseKeys()
	f := r.fields(n, slices.Concat(
		[]string{"like", "genotypes", "cross_protection", "take", "degree", "duration", "with_hiv"}, byDose[:], termKeys("vaccines"), []string{"source"})...)
	var v Vaccine
	if like != nil {
		v = *like
	} else {
		if f["genotypes"] == nil || f["price"] == nil {
			r.fail(n, "a new vaccine needs genotypes and price, or `like:` with the name of one to start from")
		}
		for i := range v.Protection {
			v.Protection[i] = Protection{Take: Efficacy{Share: 1}, Degree: Efficacy{Share: 1}}
		}
	}
	v.Genotypes = r.genotypes(f["genotypes"], v.Genotypes)
	v.CrossProtection = r.crossProtection(f["cross_protection"], v)
	for i, key := range byDose {
		v.Protection[i] = r.protection(f, v.Protection[i], v)
		v.Protection[i] = r.protection(r.fields(f[key], "take", "degree", "duration", "with_hiv"), v.Protection[i], v)
	}
	r.terms(f, "vaccines", n.Key, v.terms())
	v.Source = r.source(f, v.Source, origin)
	return v
}

func (r *reader) crossProtection(n *yamlfile.Node, v Vaccine) map[int]float64 {
	if n == nil {
		inherited := maps.Clone(v.CrossProtection)
		maps.DeleteFunc(inherited, func(genotype int, _ float64) bool { return slices.Contains(v.Genotypes, genotype) })
		return inherited
	}
	if says(n, "none") || says(n, "false") {
		return nil
	}
	if n.Kind != yamlfile.Mapping {
		r.fail(n, "expected none, or shares by genotype such as {31: 0.77}")
	}
	shares := r.sharesByGenotype(n)
	for _, genotype := range v.Genotypes {
		if _, both := shares[genotype]; both {
			r.fail(n, "%d is one of the vaccine's own genotypes; change its protection with take or degree", genotype)
		}
	}
	return shares
}

func (r *reader) protection(f yamlfile.Fields, p Protection, v Vaccine) Protection {
	const keys = "genotypes or cross_protection"
	return Protection{r.efficacy(f["take"], p.Take, v.covers, keys), r.efficacy(f["degree"], p.Degree, v.covers, keys), r.duration(f["duration"], p.Duration), r.withHIV(f["with_hiv"], p.WithHIV)}
}

// efficacy reads a share, or shares for genotypes that the vaccine covers by some keys.
func (r *reader) efficacy(n *yamlfile.Node, e Efficacy, covers func(genotype int) bool, keys string) Efficacy {
	if n == nil {
		return e
	}
	if n.Kind != yamlfile.Mapping {
		return Efficacy{Share: r.share(n, e.Share)}
	}
	shares := map[int]float64{}
	maps.Copy(shares, e.ByGenotype)
	given := r.sharesByGenotype(n)
	for _, genotype := range slices.Sorted(maps.Keys(given)) {
		if !covers(genotype) {
			r.fail(n, "the vaccine does not cover genotype %d; add it to %s", genotype, keys)
		}
		shares[genotype] = given[genotype]
	}
	return Efficacy{e.Share, shares}
}

func (r *reader) duration(n *yamlfile.Node, fallback Duration) Duration {
	const longest = 200
	switch {
	case n == nil:
		return fallback
	case says(n, "lifelong"):
		return Duration{}
	case n.Kind != yamlfile.Mapping:
		return Duration{Years: r.years(n, 0, longest)}
	}
	f := r.fields(n, "mean", "sd", "distribution")
	r.require(n, "mean")
	d := Duration{
		Years:       r.years(f["mean"], 0, longest),
		SD:          r.years(f["sd"], 0, longest),
		Exponential: r.oneOf(f["distribution"], "normal", "normal", "exponential") == "exponential",
	}
	if d.Exponential == (d.SD > 0) {
		r.fail(n, "give either sd, for a normal distribution, or distribution: exponential; a fixed duration is written as 20 years")
	}
	return d
}
