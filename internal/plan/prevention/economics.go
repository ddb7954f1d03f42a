package prevention

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"hpvmicro/agents"
	"hpvmicro/internal/input/yamlfile"
)

// Costs are unit costs in US dollars. Those of vaccines and tests belong to the products.
type Costs struct {
	Delivery   Amount `json:"delivery"`    // of one dose
	Colposcopy Amount `json:"colposcopy"`  // one visit
	Treatment  Amount `json:"treatment"`   // of one woman's precancer
	CancerCare Amount `json:"cancer_care"` // of one cancer, from diagnosis on
	Warts      Amount `json:"warts"`       // one case
	// Specific holds those of the further costs that the study gives, by their keys. The methods below have the others' defaults.
	Specific map[string]Amount `json:"specific,omitempty"`
	Purchase
	// GDPPerHead, where not 0, replaces the country's.
	GDPPerHead float64 `json:"gdp_per_head,omitempty"`
}

// StageNames lists the stages of cancer.
func StageNames() [agents.Stages]string { return [...]string{"local", "regional", "distant"} }

type specificCost struct{ key, label string }

func specificCosts() []specificCost {
	costs := []specificCost{{"visit", "One visit, beside its tests and treatment"}, {ablation, "One ablation"}, {excision, "One excision"}}
	for _, stage := range StageNames() {
		costs = append(costs, specificCost{"cancer_care_" + stage, "Care of one " + stage + " cancer"})
	}
	costs = append(costs, specificCost{cancerTreatmentKey, "Treating one more cancer than today"})
	for _, stage := range StageNames() {
		costs = append(costs, specificCost{cancerTreatmentKey + "_" + stage, "Treating one more " + stage + " cancer than today"})
	}
	return costs
}

// CostsAfterRelease1 lists the keys of the costs of what the tables of format version 1 do not count.
func CostsAfterRelease1() (keys []string) {
	for _, in := range specificCosts() {
		keys = append(keys, in.key)
	}
	return keys
}

// or returns the first of some specific costs that is given, or else a fallback.
func (c *Costs) or(fallback Amount, keys ...string) Amount {
	for _, key := range keys {
		if amount, given := c.Specific[key]; given {
			return amount
		}
	}
	return fallback
}

// Visit is the cost of one visit for screening or what follows it, beside its tests and treatment.
func (c *Costs) Visit() Amount { return c.or(Amount{}, "visit") }

// Ablation is the cost of one.
func (c *Costs) Ablation() Amount { return c.or(c.Treatment, ablation) }

// Excision is the cost of one.
func (c *Costs) Excision() Amount { return c.or(c.Treatment, excision) }

// Care is the cost of one cancer that is diagnosed at a stage, with today's share of them treated.
func (c *Costs) Care(stage int) Amount {
	return c.or(c.CancerCare, "cancer_care_"+StageNames()[stage])
}

// FurtherCare is what that cancer costs beyond Care if only a programme treats it.
func (c *Costs) FurtherCare(stage int) Amount {
	return c.or(c.Care(stage), cancerTreatmentKey+"_"+StageNames()[stage], cancerTreatmentKey)
}

// Phase is a period of ill health.
type Phase struct {
	Weight Amount  `json:"weight"` // 0 is full health and 1 is death
	Years  float64 `json:"years"`
	Source string  `json:"source"`
}

// Disability holds the phases of cervical cancer, and genital warts.
type Disability struct {
	Diagnosis  Phase `json:"diagnosis"`
	Controlled Phase `json:"controlled"`
	Metastatic Phase `json:"metastatic"`
	Terminal   Phase `json:"terminal"`
	Warts      Phase `json:"warts"`
}

// OfCase lists the phases that every cancer brings.
func (d *Disability) OfCase() []Phase { return []Phase{d.Diagnosis, d.Controlled} }

// OfDeath lists those that come before a death from cancer.
func (d *Disability) OfDeath() []Phase { return []Phase{d.Metastatic, d.Terminal} }

// YearsWithDisability returns those of some phases.
func YearsWithDisability(phases ...Phase) (years float64) {
	for _, p := range phases {
		years += float64(p.Weight.Value * p.Years)
	}
	return years
}

// Threshold is the most that the country will pay for a DALY: US dollars, or a share of its GDP per head.
type Threshold struct {
	Dollars    float64 `json:"dollars,omitempty"`
	ShareOfGDP float64 `json:"share_of_gdp,omitempty"`
}

// HealthDiscount is the yearly rate for DALYs.
func (c *Catalogue) HealthDiscount() float64 { return *cmp.Or(c.OwnHealthDiscount, &c.Discount) }

// input is one economic input: its key in a study file, its name in a report, and its place.
type input[T any] struct {
	key, label string
	value      *T
}

func (c *Costs) inputs() []input[Amount] {
	return []input[Amount]{
		{"delivery", "Delivery of one dose", &c.Delivery},
		{"colposcopy", "One colposcopy", &c.Colposcopy},
		{"treatment", "Treatment of precancer", &c.Treatment},
		{"cancer_care", "Care of one cancer", &c.CancerCare},
		{"warts", "Care of one case of warts", &c.Warts},
	}
}

func (d *Disability) inputs() []input[Phase] {
	return []input[Phase]{
		{"diagnosis", "Disability at diagnosis and first treatment", &d.Diagnosis},
		{"controlled", "Disability with controlled cancer", &d.Controlled},
		{"metastatic", "Disability with metastatic cancer", &d.Metastatic},
		{"terminal", "Disability with terminal cancer", &d.Terminal},
		{"warts", "Disability with warts", &d.Warts},
	}
}

func keysOf[T any](inputs []input[T]) (keys []string) {
	for _, in := range inputs {
		keys = append(keys, in.key)
	}
	return keys
}

func (c *Catalogue) readEconomics(r *reader, study yamlfile.Fields) {
	for _, p := range r.pairs(study["costs"]) {
		if _, is := c.Vaccines[p.Name]; is {
			r.fail(p.Key, "a vaccine's price goes with the vaccine: write vaccines: {%s: {price: ...}}", p.Name)
		}
		if c.isTherapeutic(p.Name) {
			r.fail(p.Key, "a vaccine's price goes with the vaccine: write therapeutic_vaccines: {%s: {price: ...}}", p.Name)
		}
		if _, is := c.Tests[p.Name]; is {
			r.fail(p.Key, "a test's cost goes with the test: write tests: {%s: {cost: ...}}", p.Name)
		}
	}
	keys := append(keysOf(c.Costs.inputs()), CostsAfterRelease1()...)
	costs := r.fields(study["costs"], append(keys, "wastage", "donor_share", "gdp_per_head")...)
	c.Costs.Purchase, c.Costs.GDPPerHead = r.purchase(costs, c.Costs.Purchase), r.float(costs["gdp_per_head"], c.Costs.GDPPerHead, 1, 1e7)
	for _, in := range slices.DeleteFunc(specificCosts(), func(in specificCost) bool { return costs[in.key] == nil }) {
		if c.Costs.Specific == nil {
			c.Costs.Specific = map[string]Amount{}
		}
		var source string
		c.Costs.Specific[in.key] = r.dollars(costs[in.key], Amount{}, "costs."+in.key, &source)
		c.Sources[in.key] = source
	}
	for _, in := range c.Costs.inputs() {
		source := c.Sources[in.key]
		*in.value = r.dollars(costs[in.key], *in.value, "costs."+in.key, &source)
		c.Sources[in.key] = source
	}

	phases := r.fields(study["disability"], keysOf(c.Disability.inputs())...)
	for _, in := range c.Disability.inputs() {
		if f := r.fields(phases[in.key], "weight", "years", "source"); len(f) > 0 {
			*in.value = Phase{
				Weight: r.amount(f["weight"], in.value.Weight, "disability."+in.key+".weight", new(string), func(n *yamlfile.Node) float64 { return r.share(n, 0) }),
				Years:  r.float(f["years"], in.value.Years, 0, 100),
				Source: r.text(f["source"], studySource),
			}
			if w := in.value.Weight; w.ByYear != nil || w.Range != nil && len(w.Range.Low)+len(w.Range.High) > 2 {
				r.fail(f["weight"], "a weight is the same in every year; give one number, or a range")
			}
			if _, high := in.value.Weight.Ends(0); f["weight"] != nil && high > 0 && in.value.Years == 0 && f["years"] == nil {
				r.fail(phases[in.key], "a weight counts for nothing over 0 years; give years too")
			}
		}
	}

	c.Discount = c.readDiscount(r, study, "discount", c.Discount)
	if study["discount_health"] != nil {
		c.OwnHealthDiscount = new(c.readDiscount(r, study, "discount_health", 0))
	}
	if n := study["threshold"]; n != nil {
		if percent, isShare := strings.CutSuffix(r.text(n, ""), "%"); isShare {
			c.Threshold = &Threshold{ShareOfGDP: r.float(n.WithText(strings.TrimSpace(percent)), 0, 0.1, 1000) / 100}
		} else if c.Threshold = (&Threshold{Dollars: r.float(n, 0, 0, 1e7)}); c.Threshold.Dollars < 10 && r.err == nil {
			r.fail(n, "%g is in US dollars for a DALY, and must be 10 or more; for a share of GDP per head write %g%%", c.Threshold.Dollars, math.Round(100*c.Threshold.Dollars))
		}
	}
}

func (c *Catalogue) readDiscount(r *reader, study yamlfile.Fields, key string, fallback float64) float64 {
	source := c.Sources[key]
	rate := r.share(r.sourced(study[key], &source), fallback)
	if c.Sources[key] = source; rate == 1 {
		r.fail(study[key], "1 means 100%% a year; for 1%% write 0.01 or 1%%")
	}
	return rate
}

// hasBudget reports whether the catalogue has a key of the economics that release 1 lacks.
func (c *Catalogue) hasBudget() bool {
	amounts, plain := []Amount{}, c.Costs.isZero() && c.Costs.GDPPerHead == 0 && c.OwnHealthDiscount == nil && c.Threshold == nil
	for _, in := range c.Costs.inputs() {
		amounts = append(amounts, *in.value)
	}
	for _, in := range c.Disability.inputs() {
		amounts = append(amounts, in.value.Weight)
	}
	for _, v := range c.Vaccines {
		amounts, plain = append(amounts, v.Price), plain && v.isZero()
	}
	for _, t := range c.Tests {
		amounts = append(amounts, t.Cost)
	}
	return !plain || slices.ContainsFunc(amounts, func(a Amount) bool { return !a.isPlain() })
}
