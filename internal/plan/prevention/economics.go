package prevention

import "hpvmicro/internal/input/yamlfile"

// Costs are unit costs in US dollars. Those of vaccines and tests belong to the products.
type Costs struct {
	Delivery   float64 `json:"delivery"`    // of one dose; the engine's vaccine cost includes it
	Colposcopy float64 `json:"colposcopy"`  // one visit
	Treatment  float64 `json:"treatment"`   // of one woman's precancer
	CancerCare float64 `json:"cancer_care"` // of one cancer, from diagnosis on
	Warts      float64 `json:"warts"`       // one case
}

// Phase is a period of ill health.
type Phase struct {
	Weight float64 `json:"weight"` // 0 is full health and 1 is death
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

func (p Phase) yearsWithDisability() float64 { return p.Weight * p.Years }

// PerCase returns the years lived with disability that every cancer brings.
func (d Disability) PerCase() float64 {
	return d.Diagnosis.yearsWithDisability() + d.Controlled.yearsWithDisability()
}

// PerDeath returns the further years lived with disability before a death from cancer.
func (d Disability) PerDeath() float64 {
	return d.Metastatic.yearsWithDisability() + d.Terminal.yearsWithDisability()
}

// PerWartCase returns the years lived with disability of one case of genital warts.
func (d Disability) PerWartCase() float64 { return d.Warts.yearsWithDisability() }

// input is one economic input: its key in a study file, its name in a report, and its place.
type input[T any] struct {
	key, label string
	value      *T
}

func (c *Costs) inputs() []input[float64] {
	return []input[float64]{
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

func inputFields[T any](r *reader, n *yamlfile.Node, inputs []input[T]) yamlfile.Fields {
	var keys []string
	for _, in := range inputs {
		keys = append(keys, in.key)
	}
	return r.fields(n, keys...)
}

func (c *Catalogue) readEconomics(r *reader, study yamlfile.Fields) {
	for _, p := range r.pairs(study["costs"]) {
		if _, is := c.Vaccines[p.Name]; is {
			r.fail(p.Key, "a vaccine's price goes with the vaccine: write vaccines: {%s: {price: ...}}", p.Name)
		}
		if _, is := c.Tests[p.Name]; is {
			r.fail(p.Key, "a test's cost goes with the test: write tests: {%s: {cost: ...}}", p.Name)
		}
	}
	costs := inputFields(r, study["costs"], c.Costs.inputs())
	for _, in := range c.Costs.inputs() {
		source := c.Sources[in.key]
		*in.value = r.dollars(costs[in.key], *in.value, &source)
		c.Sources[in.key] = source
	}

	phases := inputFields(r, study["disability"], c.Disability.inputs())
	for _, in := range c.Disability.inputs() {
		if f := r.fields(phases[in.key], "weight", "years", "source"); len(f) > 0 {
			*in.value = Phase{
				Weight: r.share(f["weight"], in.value.Weight),
				Years:  r.float(f["years"], in.value.Years, 0, 100),
				Source: r.text(f["source"], studySource),
			}
			if f["weight"] != nil && in.value.Weight > 0 && in.value.Years == 0 && f["years"] == nil {
				r.fail(phases[in.key], "a weight counts for nothing over 0 years; give years too")
			}
		}
	}

	source := c.Sources["discount"]
	c.Discount = r.share(r.sourced(study["discount"], &source), c.Discount)
	c.Sources["discount"] = source
	if c.Discount == 1 {
		r.fail(study["discount"], "1 means 100%% a year; for 1%% write 0.01 or 1%%")
	}
}
