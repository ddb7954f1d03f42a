package prevention

import (
	"cmp"
	"reflect"
	"slices"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
)

// Programmes are what one scenario adds to today's screening. The zero value adds nothing.
type Programmes struct {
	Vaccination []Vaccination `json:"vaccination,omitempty"` // in order of priority
	Screening   []Screening   `json:"screening,omitempty"`
	// DoseCap, where set, is the most real doses a year.
	DoseCap         Series        `json:"dose_cap,omitempty"`
	Therapeutic     []Vaccination `json:"therapeutic_vaccination,omitempty"`
	CancerTreatment []Schedule    `json:"cancer_treatment,omitempty"`
	// Continues asks for the country's own programme: see [Programmes.Continue].
	Continues bool `json:"continue_current,omitempty"`
}

// kind is what each kind of programme can do.
type kind struct {
	keys []string // of a scenario
	read func(r *reader, scenario yamlfile.Fields, into *Programmes, c Catalogue, start int)
	// check guards against a stored study that was edited: read lets no such fault through.
	check func(Programmes, Catalogue) error
	// offer adds the offers of the recorded years to a scenario, and returns what they come to.
	offer    func(Programmes, Setting, *engine.Scenario) ([]Coverage, error)
	describe func(Programmes) []string
	warnings func(Programmes, Setting) []string
}

func kinds() []kind {
	return []kind{
		{[]string{"vaccination", "dose_cap", continueKey}, (*reader).vaccinations, Programmes.checkVaccination, Programmes.offerVaccination, Programmes.describeVaccination, Programmes.vaccinationWarnings},
		{[]string{"screening"}, (*reader).screenings, Programmes.checkScreening, Programmes.offerScreening, Programmes.describeScreening, Programmes.screeningWarnings},
		{[]string{therapeuticKey}, (*reader).therapeutics, Programmes.checkTherapeutic, Programmes.offerTherapeutic, Programmes.describeTherapeutic, Programmes.therapeuticWarnings},
		{[]string{cancerTreatmentKey}, (*reader).cancerTreatments, Programmes.checkCancerTreatment, Programmes.offerCancerTreatment, Programmes.describeCancerTreatment, Programmes.cancerTreatmentWarnings},
	}
}

func ofEachKind(list func(kind) []string) (all []string) {
	for _, k := range kinds() {
		all = append(all, list(k)...)
	}
	return all
}

// Setting is what a study gives all its scenarios.
type Setting struct {
	Catalogue  Catalogue
	Country    *configs.Country
	Edition    configs.Edition
	Start, End int
	// TreatedToday is each parameter set's share of cancers that are treated.
	TreatedToday []float64
	// Past is the history's offers: see [Setting.After].
	Past []engine.VaccineOffer

	supplies     *supplies
	pastVaccines map[string]*engine.Vaccine
}

// screensMayMeet says whether the edition has the correction named "screens that meet".
func (s Setting) screensMayMeet() bool { return s.Edition.Number() > 1 }

// ScenarioKeys lists the keys of a scenario that [ParseProgrammes] reads.
func ScenarioKeys() []string { return ofEachKind(func(k kind) []string { return k.keys }) }

// ParseProgrammes reads one scenario of a study whose first recorded year is start.
// The scenario's keys other than [ScenarioKeys] are left to the caller.
func ParseProgrammes(scenario *yamlfile.Node, c Catalogue, start int) (p Programmes, err error) {
	var r reader
	fields := r.anyFields(scenario)
	for _, k := range kinds() {
		k.read(&r, fields, &p, c, start)
	}
	return p, r.err
}

// Check refuses programmes that [ParseProgrammes] cannot have given.
func (p Programmes) Check(c Catalogue) (err error) {
	for _, k := range kinds() {
		err = cmp.Or(err, k.check(p, c))
	}
	return err
}

// Plan returns the offers of the recorded years, which are the same for every parameter set, and what they come to for each sex.
func (p Programmes) Plan(s Setting) (scenario engine.Scenario, coverage []Coverage, err error) {
	s = s.withSupplies()
	scenario.SmearItem, scenario.OneVisit, err = s.item(TestItem, "cytology", ""), s.screensMayMeet(), p.Check(s.Catalogue)
	for _, k := range kinds() {
		if err == nil {
			var reached []Coverage
			reached, err = k.offer(p, s, &scenario)
			coverage = append(coverage, reached...)
		}
	}
	scenario.Items = s.pricedItems(p)
	return scenario, coverage, err
}

// Sentences returns the programmes in plain words, a sentence or two for each entry.
func (p Programmes) Sentences() []string {
	return ofEachKind(func(k kind) []string { return k.describe(p) })
}

// Describe is [Programmes.Sentences], with one that says so where there are none.
func (p Programmes) Describe() []string {
	if sentences := p.Sentences(); len(sentences) > 0 {
		return sentences
	}
	return []string{"No vaccination, and no screening beyond today's."}
}

// Warnings tells where the programmes do not do what they appear to say: entries and keys without
// effect, entries that meet, and cohorts that get another coverage than is stated.
func (p Programmes) Warnings(s Setting) []string {
	if p.Check(s.Catalogue) != nil {
		return nil
	}
	return append(ofEachKind(func(k kind) []string { return k.warnings(p, s) }), p.Corrections(s)...)
}

// FitsRelease1 reports whether the programmes use only kinds and keys that release 1 knows.
func (p Programmes) FitsRelease1() bool {
	return reflect.DeepEqual(p, Programmes{Vaccination: p.Vaccination, Screening: p.Screening, DoseCap: p.DoseCap}) &&
		!p.Any(func(s *Schedule) bool { return s.EntryCosts != EntryCosts{} || s.Countries != nil }) &&
		!slices.ContainsFunc(p.Vaccination, func(v Vaccination) bool { return v.TopUp || v.ByYear != nil || v.HIV != "" }) &&
		!slices.ContainsFunc(p.Screening, func(s Screening) bool {
			return s.TopUp || s.ByYear != nil || s.Unscreened || s.Treatment != "" || s.HIV != "" || s.Algorithm != "" || s.Vaccinated != nil || s.Vaccinate != nil
		})
}

// Prophylaxis returns the programmes without the lists that give no prophylactic vaccine.
func (p Programmes) Prophylaxis(c Catalogue) Programmes {
	kept := Programmes{Vaccination: p.Vaccination, DoseCap: p.DoseCap}
	if slices.ContainsFunc(p.Screening, c.givesProphylaxis) {
		kept.Screening = p.Screening
	}
	return kept.Unpriced()
}
