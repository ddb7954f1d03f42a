package prevention

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"hpvmicro/engine"
)

// Algorithm is a screening pathway as data. Women start at its first step.
type Algorithm struct {
	Steps []Step `json:"steps"`
	// WithHIV, where set, is the whole pathway of women who are on ART when they attend.
	WithHIV []Step `json:"with_hiv,omitempty"`
	Source  string `json:"source"`
	// Remarks say where what it inherits may not be what the study means.
	Remarks []string `json:"remarks,omitempty"`
}

// Step is one step of an [Algorithm].
type Step struct {
	Name string `json:"name"`
	Kind string `json:"kind"` // test, treatment, vaccine or wait
	// Product names the test, treatment or vaccine. The test "colposcopy" is the model's own.
	Product string   `json:"product,omitempty"`
	Weeks   int      `json:"weeks,omitempty"`
	Loss    *float64 `json:"loss,omitempty"`
	Visit   bool     `json:"visit,omitempty"` // she must come back for it
	Course
	// Next names the step that follows each branch, or is "end". A branch that it lacks ends the pathway, or goes as positive does.
	Next map[string]string `json:"next,omitempty"`
}

// The kinds of step, which are also the keys that name what is done.
const testStep, treatmentStep, vaccineStep, waitStep = "test", "treatment", "vaccine", "wait"

// end stands for a step where a branch ends the pathway.
const end = "end"

// branch is a key of a step that names the next one.
type branch struct {
	key    string
	result engine.Result
	// otherwise is the key that stands for it where the step lacks it.
	otherwise string
}

// branches lists those that a step can have, given what its test reports or its treatment asks.
func (c Catalogue) branches(s Step) []branch {
	next := branch{"next", engine.Done, ""}
	either := []branch{{"positive", engine.Positive, ""}, {"negative", engine.Negative, ""}}
	_, genotypes := s.Next["hpv_16_18"]
	switch test := c.Tests[s.Product]; {
	case s.Kind == treatmentStep && c.Treatments[s.Product].Unfit != [6]float64{}:
		return []branch{next, {"unfit", engine.Ineligible, ""}}
	case s.Kind == vaccineStep:
		return []branch{next, {"next", engine.Ineligible, ""}}
	case s.Kind != testStep:
		return []branch{next}
	case s.Product == colposcopy:
	case test.Management == guideline:
		return append(either, branch{"ascus", engine.ASCUS, "positive"}, branch{"lsil", engine.LSIL, "positive"})
	case genotypes && (slices.Contains(test.Genotypes, 16) || slices.Contains(test.Genotypes, 18)):
		return append(either, branch{"hpv_16_18", engine.Positive1618, ""})
	}
	return either
}

// allSteps lists the steps of both variants.
func (a Algorithm) allSteps() []Step { return slices.Concat(a.Steps, a.WithHIV) }

// algorithmWarnings tells where an algorithm may not do what the study means.
func (c Catalogue) algorithmWarnings(name string) (warnings []string) {
	a := c.Algorithms[name]
	remarks, steps := slices.Clone(a.Remarks), a.allSteps()
	if i := slices.IndexFunc(steps, func(s Step) bool { return s.Kind == treatmentStep && len(c.branches(s)) > 1 && s.Next["unfit"] == "" }); i >= 0 {
		remarks = append(remarks, fmt.Sprintf("gives %s at the step %q to women who are unfit for it too; say with unfit: where they go, or give the treatment unfit: none", steps[i].Product, steps[i].Name))
	}
	if !slices.ContainsFunc(steps, func(s Step) bool { return s.Kind == treatmentStep || s.Kind == vaccineStep }) {
		remarks = append(remarks, "has no step that treats or vaccinates, so it prevents no cancer")
	}
	at := 0
	for i := 0; i < len(a.Steps) && at >= 0; i++ {
		at = indexOf(a.Steps, a.Steps[at].Next["negative"]+a.Steps[at].Next["next"])
	}
	if at >= 0 && len(a.Steps) > 0 {
		remarks = append(remarks, "recalls women with negative results for life, whatever the entry's ages and years; for routine rounds, end the pathway and give the entry every")
	}
	for _, remark := range remarks {
		warnings = append(warnings, fmt.Sprintf("the algorithm %q %s", name, remark))
	}
	return warnings
}

// checkAlgorithm refuses one that cannot have been read from a study. The engine checks the rest.
func (c Catalogue) checkAlgorithm(name string) error {
	a := c.Algorithms[name]
	for _, steps := range [][]Step{a.Steps, a.WithHIV} {
		for i, s := range steps {
			known := s.Kind == waitStep || slices.Contains(c.productsOf(s.Kind), s.Product)
			dangles := slices.ContainsFunc(slices.Collect(maps.Values(s.Next)), func(next string) bool { return next != end && indexOf(steps, next) < 0 })
			if !known || dangles || indexOf(steps, s.Name) != i || !s.whole() {
				return fmt.Errorf("the step %q of the algorithm %q is repeated, or lacks its product or the step that it leads to", s.Name, name)
			}
		}
	}
	if len(a.Steps) == 0 {
		return fmt.Errorf("the algorithm %q is missing", name)
	}
	return nil
}

// productsOf lists what a kind of step can name.
func (c Catalogue) productsOf(kind string) []string {
	switch kind {
	case testStep:
		return append(names(c.Tests), colposcopy)
	case treatmentStep:
		return names(c.Treatments)
	case vaccineStep:
		return append(names(c.Vaccines), names(c.Therapeutic)...)
	}
	return nil
}

func indexOf(steps []Step, name string) int {
	return slices.IndexFunc(steps, func(s Step) bool { return s.Name == name })
}

// algorithmOf puts steps in the engine's form. A loss that is not nil replaces that of every step that has one.
func (s Setting) algorithmOf(steps []Step, loss *float64) *engine.Algorithm {
	a, c := &engine.Algorithm{}, s.Catalogue
	for _, step := range steps {
		made := engine.Step{Name: step.Name, Visit: step.Visit, Weeks: step.Weeks, Next: map[engine.Result]int{}}
		if step.Loss != nil {
			made.Loss = cmp.Or(loss, step.Loss)
		}
		for _, b := range c.branches(step) {
			if next := indexOf(steps, cmp.Or(step.Next[b.key], step.Next[b.otherwise])); next >= 0 {
				made.Next[b.result] = next
			}
			made.Genotyping = made.Genotyping || b.result == engine.Positive1618
		}
		switch test := c.Tests[step.Product]; {
		case step.Kind == waitStep:
			made.Kind = engine.WaitStep
		case step.Kind == vaccineStep:
			made.Kind, made.Course = engine.DoseStep, step.offer(s.vaccine(step.Product), s.Start)
			made.Course.Item = s.doseItem(step.Product, "")
		case step.Kind == treatmentStep:
			treatment := c.Treatments[step.Product]
			made.Kind, made.Treatment = engine.TreatmentStep, treatment.forEngine()
			if made.Treatment.Immunity = treatment.Immunity; step.Next["unfit"] != "" {
				made.Unfit = &treatment.Unfit
			}
		case step.Product == colposcopy:
			made.Kind = engine.ColposcopyStep
		case test.Management == guideline:
			made.Kind, made.Test = engine.SmearStep, s.test(step.Product)
		default:
			made.Kind, made.Test = engine.TestStep, s.test(step.Product)
		}
		a.Steps = append(a.Steps, made)
	}
	return a
}
