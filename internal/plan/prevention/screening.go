package prevention

import (
	"math"
	"slices"

	"hpvmicro/internal/input/yamlfile"
)

// Screening is one entry of a scenario's list.
type Screening struct {
	// An entry has an Algorithm, or else a Test with its Triage, Management, Loss and Treatment.
	Test      string `json:"test"`
	Algorithm string `json:"algorithm,omitempty"`
	// ByYear is set where the study gives the test or the algorithm by year. The other fields are then those of its first.
	ByYear Products `json:"test_by_year,omitempty"`
	Schedule
	// Every is the years between a woman's offers. With 0 she gets one offer in each range of Ages.
	Every       int     `json:"every,omitempty"`
	Triage      string  `json:"triage,omitempty"`
	Management  string  `json:"management"`
	Loss        float64 `json:"loss"` // share of women who test positive and get nothing more
	Independent bool    `json:"independent,omitempty"`
	// Unscreened leaves out the women whom the entries above it reach.
	Unscreened bool `json:"unscreened,omitempty"`
	// Treatment is set where the study names one.
	Treatment string `json:"treatment,omitempty"`
	// StepLoss, where set, replaces the loss of every step of the algorithm that has one.
	StepLoss *float64 `json:"step_loss,omitempty"`
	// Vaccinated, where set, limits the entry to the women who have had a prophylactic dose, or to the others.
	Vaccinated *bool `json:"vaccinated,omitempty"`
	// Vaccinate is offered to the women who attend, and its coverage is a share of them.
	Vaccinate *Vaccination `json:"vaccinate,omitempty"`
}

// Default shares lost after a positive result. The first is that of the HPV-ADVISE LMIC appendix for
// smears. The second is an assumption: the WHO's elimination strategy asks that 90% be treated.
const (
	lossWithReferral  = 0.15
	lossWithTreatment = 0.10
)

func (r *reader) screenings(f yamlfile.Fields, p *Programmes, c Catalogue, start int) {
	for _, entry := range r.entries(f["screening"]) {
		s := r.screening(entry, c, start)
		if p.Screening = append(p.Screening, s); p.DoseCap != nil && c.givesProphylaxis(s) {
			r.fail(f["dose_cap"], "a cap cannot be planned for doses that screening gives, since they depend on who attends and tests positive; leave one of the two out")
		}
	}
}

func (r *reader) screening(n *yamlfile.Node, c Catalogue, start int) Screening {
	f := r.fields(n, "test", "algorithm", "sex", "ages", "every", "from", "to", "pause", "coverage", "top_up", "eligible", "attendance",
		"triage", "management", "loss", "treatment", "hiv", "vaccinated", "vaccinate", "countries", "start_up")
	key, known := "test", names(c.Tests)
	if f["algorithm"] != nil {
		key, known = "algorithm", names(c.Algorithms)
		r.onlyAlgorithm(f, c)
	} else if f["test"] == nil {
		r.fail(n, `the key "test" is missing; give a test, or an algorithm such as who-2`)
	} else if name, _ := f["test"].Text(); !slices.Contains(known, name) && c.Algorithms[name].Steps != nil {
		r.fail(f["test"], "%s is an algorithm; write algorithm: %[1]s", name)
	}
	r.require(n, "ages", "coverage")
	r.onlyWomen(f["sex"], "are screened")
	products := r.products(f[key], known)
	s := Screening{
		Schedule:    r.schedule(f, entryAge+1, start, "35, 30-49 or [35, 45]"),
		Every:       r.interval(f["every"]),
		Independent: r.oneOf(f["attendance"], "same", "same", "independent") == "independent",
		Unscreened:  r.oneOf(f["eligible"], "everyone", "everyone", "unscreened") == "unscreened",
	}
	if f["vaccinated"] != nil {
		s.Vaccinated = new(r.flag(f["vaccinated"]))
	}
	s.Vaccinate = r.vaccinationAtVisit(f["vaccinate"], c, s.Schedule)
	if f["triage"] != nil && !says(f["triage"], "none") {
		s.Triage = r.oneOf(f["triage"], "", names(c.Tests)...)
	}
	if f["treatment"] != nil && len(c.Treatments) == 0 {
		r.fail(f["treatment"], "edition 1 has one treatment, which the parameters give; define others under treatments")
	}
	if s.Treatment = r.oneOf(f["treatment"], "", names(c.Treatments)...); r.err != nil {
		return s
	}
	if first, last := s.Ages[0].First, s.Ages[len(s.Ages)-1].Last; s.Every > last-first {
		r.fail(f["every"], "no woman stays within ages %s for %d years; give the ages as a range, such as 30-49", s.Ages.describe(), s.Every)
	}
	if key == "algorithm" {
		if s.Algorithm, s.ByYear = products[0].Name, products.byYear(); f["loss"] != nil {
			s.StepLoss = new(r.share(f["loss"], 0))
		}
		for _, p := range products {
			if s.StepLoss != nil && !slices.ContainsFunc(c.Algorithms[p.Name].Steps, func(step Step) bool { return step.Loss != nil }) {
				r.fail(f["loss"], "it replaces the losses of an algorithm's steps, and %s has none; put loss on the steps before which women are lost", p.Name)
			}
		}
		return s
	}
	for i := range products {
		r.followUp(f, &products[i], c.Tests[products[i].Name], s.Triage)
	}
	s.Test, s.Management, s.Loss, s.ByYear = products[0].Name, products[0].Management, products[0].Loss, products.byYear()
	return s
}

// onlyAlgorithm refuses the keys for which an algorithm's steps stand.
func (r *reader) onlyAlgorithm(f yamlfile.Fields, c Catalogue) {
	if len(c.Algorithms) == 0 {
		r.fail(f["algorithm"], "edition 1 has no algorithms; use edition 2, or define one under algorithms")
	}
	for _, key := range []string{"test", "triage", "management", "treatment"} {
		if f[key] != nil {
			r.fail(f[key], "an algorithm's steps say that; to change one, write for example algorithms: {mine: {like: who-2, steps: {screen: {test: hpv-self}}}}")
		}
	}
}

// vaccinationAtVisit reads what a screening entry offers the women who attend. Its ages and years are the entry's, or some of them.
func (r *reader) vaccinationAtVisit(n *yamlfile.Node, c Catalogue, entry Schedule) *Vaccination {
	if n == nil || r.err != nil {
		return nil
	}
	f := yamlfile.Fields{"vaccine": n}
	if n.Kind != yamlfile.Scalar {
		f = r.fields(n, append([]string{"vaccine", "ages", "from", "to", "coverage", "delivery", "start_up"}, courseKeys()...)...)
		r.require(n, "vaccine")
	}
	products := r.products(f["vaccine"], c.productsOf(vaccineStep))
	therapeutic := c.isTherapeutic(products[0].Name)
	if slices.ContainsFunc(products, func(p Product) bool { return c.isTherapeutic(p.Name) != therapeutic }) {
		r.fail(f["vaccine"], "the vaccines of all years must be prophylactic, or all therapeutic")
	}
	v := &Vaccination{Vaccine: products[0].Name, ByYear: products.byYear(), Sex: "female", Course: r.course(f, therapeutic, 2, false)}
	if from := r.int(f["from"], entry.From, firstYear, lastYear); from < entry.From || entry.To != 0 && from > entry.To {
		r.fail(f["from"], "%d is not within the screening, which runs %s", from, entry.describeYears())
	}
	if v.Schedule = r.period(f, entry.From); v.Coverage == nil {
		v.Coverage = Series{{Value: 1}}
	}
	if v.Ages = entry.Ages; f["ages"] != nil {
		v.Ages = r.ages(f["ages"], entryAge+1, "30-45")
	}
	if !slices.ContainsFunc(entry.eachAge(), func(age int) bool { return v.Ages.index(age) >= 0 }) {
		r.fail(f["ages"], "nobody is screened at %s, since the entry's ages are %s", v.Ages.describe(), entry.Ages.describe())
	}
	return v
}

// followUp reads what follows a positive result of one of an entry's tests.
func (r *reader) followUp(f yamlfile.Fields, p *Product, test Test, triage string) {
	if triage == p.Name {
		r.fail(f["triage"], "a test cannot triage its own results; name another")
	}
	usual := test.Management
	if usual == guideline && triage != "" {
		usual = colposcopy
	}
	p.Management = r.oneOf(f["management"], usual, treat, colposcopy, guideline)
	if p.Management == guideline && usual != guideline {
		r.fail(f["management"], "the guideline is for cytology of the published accuracy, without triage; write treat or colposcopy")
	}
	loss := lossWithReferral
	if p.Management == treat {
		loss = lossWithTreatment
	}
	p.Loss = r.share(f["loss"], loss)
}

// stepsOf lists the steps of an entry's algorithms, with any vaccination at its visit as one more for each vaccine.
func (c Catalogue) stepsOf(s Screening) (steps []Step) {
	for _, product := range s.products() {
		if s.Algorithm != "" {
			steps = append(steps, c.Algorithms[product.Name].allSteps()...)
		}
	}
	if v := s.Vaccinate; v != nil {
		for _, product := range v.products() {
			steps = append(steps, Step{Kind: vaccineStep, Product: product.Name, Course: v.Course})
		}
	}
	return steps
}

// givesProphylaxis reports whether an entry gives a prophylactic vaccine, at its visit or at a step.
func (c Catalogue) givesProphylaxis(s Screening) bool {
	return slices.ContainsFunc(c.stepsOf(s), func(step Step) bool { return step.Kind == vaccineStep && !c.isTherapeutic(step.Product) })
}

// interval reads whole years, with or without their unit.
func (r *reader) interval(n *yamlfile.Node) int {
	if n == nil {
		return 0
	}
	if text := r.text(n, ""); !periodPattern.MatchString(text) {
		return r.int(n, 0, 1, oldestAge)
	}
	years := r.years(n, 1, oldestAge)
	if years != math.Trunc(years) {
		r.fail(n, "screening is offered once a year at most; give whole years")
	}
	return int(years)
}
