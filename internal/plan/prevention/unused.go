package prevention

import (
	"fmt"
	"slices"
	"strings"

	"hpvmicro/internal/input/yamlfile"
)

// usage lists the products that some scenarios use.
type usage struct {
	// doses is, for each vaccine, the most doses that a person who gets it can have had.
	doses                                      map[string]int
	tests, treatments, algorithms, therapeutic map[string]bool
	// immunityGiven says that an algorithm has a treatment that leaves immunity, and immunityLeftOut that a management has one.
	immunityGiven, immunityLeftOut bool
	treatsCancer                   bool
}

func (c Catalogue) usageOf(scenarios []Programmes) usage {
	u := usage{doses: map[string]int{}, tests: map[string]bool{}, treatments: map[string]bool{}, algorithms: map[string]bool{}, therapeutic: map[string]bool{}}
	for _, p := range scenarios {
		courses := slices.Concat(p.Vaccination, p.Therapeutic)
		for _, s := range p.Screening {
			courses = append(courses, u.addScreening(s, c)...)
		}
		u.addCourses(courses, c)
		u.treatsCancer = u.treatsCancer || len(p.CancerTreatment) > 0
	}
	return u
}

// addScreening returns the entry's courses of vaccine.
func (u *usage) addScreening(s Screening, c Catalogue) (courses []Vaccination) {
	for _, product := range s.products() {
		if s.Algorithm != "" {
			u.algorithms[product.Name] = true
		} else {
			u.tests[product.Name], u.treatments[s.treatmentAfter(product)] = true, true
			u.immunityLeftOut = u.immunityLeftOut || c.Treatments[s.treatmentAfter(product)].Immunity > 0
		}
	}
	if s.Triage != "" {
		u.tests[s.Triage] = true
	}
	for _, step := range c.stepsOf(s) {
		switch {
		case step.Kind == testStep && step.Product != colposcopy:
			u.tests[step.Product] = true
		case step.Kind == treatmentStep:
			u.treatments[step.Product], u.immunityGiven = true, u.immunityGiven || c.Treatments[step.Product].Immunity > 0
		case step.Kind == vaccineStep && step.Everyone: // she can come for it again and again
			courses = append(courses, Vaccination{Vaccine: step.Product, Course: Course{LaterDoses: make([]LaterDose, maxDoses-1)}})
		case step.Kind == vaccineStep:
			courses = append(courses, Vaccination{Vaccine: step.Product, Course: step.Course})
		}
	}
	return courses
}

// addCourses takes those of one scenario.
func (u *usage) addCourses(courses []Vaccination, c Catalogue) {
	courses = slices.DeleteFunc(courses, func(v Vaccination) bool {
		for _, product := range v.products() {
			if c.isTherapeutic(product.Name) {
				u.therapeutic[product.Name] = true
			}
		}
		return c.isTherapeutic(v.Vaccine)
	})
	most := 0
	for _, v := range courses {
		most = max(most, 1+len(v.LaterDoses))
	}
	for _, v := range courses {
		if v.Everyone && len(courses) > 1 {
			most++
		}
	}
	for _, v := range courses {
		for _, product := range v.products() {
			u.doses[product.Name] = max(u.doses[product.Name], most)
		}
	}
}

// Warnings names what limits the products that some scenarios use.
func (c Catalogue) Warnings(scenarios []Programmes) (warnings []string) {
	u := c.usageOf(scenarios)
	for _, name := range names(u.therapeutic) {
		if c.Therapeutic[name].Hypothetical {
			warnings = append(warnings, fmt.Sprintf("the therapeutic vaccine %q is hypothetical: its efficacy and price are assumptions, and not those of any product", name))
		}
	}
	for _, name := range names(u.algorithms) {
		warnings = append(warnings, c.algorithmWarnings(name)...)
	}
	if u.immunityGiven && u.immunityLeftOut {
		warnings = append(warnings, "treatment leaves immunity in an algorithm and none in an entry with test, which favours the algorithms; "+
			"to compare them, write that entry as an algorithm, or give the treatments immunity: 0")
	}
	return warnings
}

// Unused names what a study file gives under [StudyKeys] that has no effect on its scenarios.
// The file must have passed [ParseCatalogue].
func (c Catalogue) Unused(root *yamlfile.Node, scenarios []Programmes) (warnings []string) {
	var r reader
	f, u := r.anyFields(root), c.usageOf(scenarios)
	idle := func(format string, args ...any) {
		warnings = append(warnings, fmt.Sprintf(format, args...)+", so it changes nothing")
	}
	// A product is in use if one that is like it is. That one stands further down, unless the first is built in.
	inherit := func(products []yamlfile.Pair, use func(name, like string)) {
		for _, p := range slices.Backward(products) {
			if like := r.anyFields(p.Value)["like"]; like != nil {
				use(p.Name, r.oneOf(like, "", slices.Concat(names(c.Vaccines), names(c.Tests), names(c.Treatments), names(c.Algorithms), names(c.Therapeutic))...))
			}
		}
	}
	vaccinates := len(u.doses)+len(u.therapeutic) > 0
	vaccines, tests := r.pairs(f["vaccines"]), r.pairs(f["tests"])
	inherit(vaccines, func(name, like string) { u.doses[like] = max(u.doses[like], u.doses[name]) })
	inherit(tests, func(name, like string) { u.tests[like] = u.tests[like] || u.tests[name] })

	for _, p := range vaccines {
		if u.doses[p.Name] == 0 {
			idle("no scenario uses the vaccine %q under vaccines", p.Name)
			continue
		}
		for i, key := range doseKeys() {
			if i >= u.doses[p.Name] && r.anyFields(p.Value)[key] != nil {
				idle("the vaccine %q has %s, but nobody gets that many", p.Name, key)
			}
		}
	}
	for _, name := range laterTests() {
		if origin := c.Tests[name].Draws; u.tests[name] && r.anyFields(f["tests"])[origin] != nil && r.anyFields(f["tests"])[name] == nil {
			warnings = append(warnings, fmt.Sprintf("the test %q is changed under tests, but not %q, which a scenario uses and which keeps its own accuracy and cost", origin, name))
		}
	}
	for _, p := range tests {
		keys := r.anyFields(p.Value)
		switch {
		case u.tests[p.Name]:
		case p.Name != "cytology":
			idle("no scenario uses the test %q under tests", p.Name)
		case keys["positive"] != nil || keys["genotypes"] != nil || keys["management"] != nil:
			idle("cytology has another accuracy or management under tests, but only today's screening uses it, which takes just its cost")
		}
	}
	for _, kind := range []struct {
		key, noun string
		used      map[string]bool
	}{{"treatments", "treatment", u.treatments}, {"algorithms", "algorithm", u.algorithms}, {"therapeutic_vaccines", "vaccine", u.therapeutic}} {
		products := r.pairs(f[kind.key])
		inherit(products, func(name, like string) { kind.used[like] = kind.used[like] || kind.used[name] })
		for _, p := range products {
			if !kind.used[p.Name] {
				idle("no scenario uses the %s %q under %s", kind.noun, p.Name, kind.key)
			}
		}
	}
	for _, p := range r.pairs(f["treatments"]) {
		if keys := r.anyFields(p.Value); u.treatments[p.Name] && len(u.algorithms) == 0 && (keys["immunity"] != nil || keys["unfit"] != nil) {
			idle("the treatment %q has immunity or unfit, which only an algorithm uses", p.Name)
		}
	}
	for _, p := range r.pairs(f["costs"]) {
		if strings.HasPrefix(p.Name, cancerTreatmentKey) && !u.treatsCancer {
			idle("%s is given under costs, but no scenario has cancer_treatment", p.Name)
		}
	}
	for _, key := range []string{"delivery", "wastage", "donor_share"} {
		if f["costs"].Get(key) != nil && !vaccinates {
			idle("%s is given under costs, but no scenario vaccinates", key)
		}
	}
	for _, in := range c.Disability.inputs() {
		if keys := r.anyFields(r.anyFields(f["disability"])[in.key]); keys["years"] != nil && keys["weight"] == nil && in.value.Weight.Value == 0 {
			idle("%s has years under disability, but a weight of 0", in.key)
		}
	}
	return warnings
}
