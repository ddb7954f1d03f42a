package prevention

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"hpvmicro/engine"
)

// Pathway is what follows one kind of screen in a scenario: an algorithm, its variant for HIV, or a test with its management.
// The pathways table has its Name.
type Pathway struct {
	*engine.Algorithm
	// Labels say what is done at each step.
	Labels []string

	short   *engine.Pathway // where a test and its management give it
	variant *Pathway        // that of WithHIV
}

// pathwayKey is all that a pathway depends on.
type pathwayKey struct {
	Product
	algorithm, ownLoss bool
	triage, treatment  string
}

// supplies holds what a scenario's offers share, so that each thing has one pointer.
type supplies struct {
	vaccines map[string]*engine.Vaccine
	pathways map[pathwayKey]Pathway
	items    []engine.ItemName
}

func (s Setting) withSupplies() Setting {
	if s.supplies == nil {
		s.supplies = &supplies{vaccines: map[string]*engine.Vaccine{}, pathways: map[pathwayKey]Pathway{}}
		maps.Copy(s.supplies.vaccines, s.pastVaccines)
	}
	return s
}

// vaccine returns a prophylactic or therapeutic one for the engine.
func (s Setting) vaccine(name string) *engine.Vaccine {
	made, c := s.withSupplies().supplies.vaccines, s.Catalogue
	switch {
	case made[name] != nil:
	case c.isTherapeutic(name):
		made[name] = c.Therapeutic[name].forEngine()
	default:
		made[name] = c.Vaccines[name].forEngine()
	}
	return made[name]
}

// pathway returns that of one of an entry's products.
func (s Setting) pathway(entry Screening, product Product) Pathway {
	key := pathwayKey{Product: product, algorithm: entry.Algorithm != "", triage: entry.Triage}
	if key.Year = 0; !key.algorithm {
		key.treatment = entry.treatmentAfter(product)
	} else if entry.StepLoss != nil {
		key.ownLoss, key.Loss = true, *entry.StepLoss
	}
	p, made := s.supplies.pathways[key]
	if made {
		return p
	}
	if !key.algorithm {
		p = s.shortPathway(key)
	} else {
		a, name := s.Catalogue.Algorithms[product.Name], product.Name
		if key.ownLoss {
			name += ", " + percent(key.Loss) + " lost"
		}
		if p = s.pathwayOf(name, a.Steps, entry.StepLoss); a.WithHIV != nil {
			variant := s.pathwayOf(name+", with HIV", a.WithHIV, entry.StepLoss)
			p.WithHIV, p.variant = variant.Algorithm, &variant
		}
	}
	s.supplies.pathways[key] = p
	return p
}

func (s Setting) pathwayOf(name string, steps []Step, loss *float64) Pathway {
	p := Pathway{Algorithm: s.algorithmOf(steps, loss)}
	p.Name = name
	for _, step := range steps {
		p.Labels = append(p.Labels, step.describe())
	}
	return p
}

func (s Setting) shortPathway(key pathwayKey) Pathway {
	c := s.Catalogue
	short := &engine.Pathway{
		Test: s.test(key.Name),
		Loss: key.Loss,
		Management: map[string]engine.Management{
			treat: engine.Treat, colposcopy: engine.Colposcopy, guideline: engine.CytologyGuideline,
		}[key.Management],
	}
	if key.triage != "" {
		short.Triage = s.test(key.triage)
	}
	if treatment, known := c.Treatments[key.treatment]; known {
		short.Treatment = treatment.forEngine()
	}
	p := Pathway{Algorithm: short.Algorithm(), short: short}
	parts := slices.DeleteFunc([]string{key.Name, key.triage, key.Management, key.treatment}, func(part string) bool { return part == "" || part == treat })
	p.Name = fmt.Sprintf("%s, %s lost", strings.Join(parts, " > "), percent(key.Loss))
	for _, step := range p.Steps {
		like := Step{Kind: testStep, Product: key.Name}
		switch {
		case step.Kind == engine.WaitStep:
			like = Step{Kind: waitStep, Weeks: step.Weeks}
		case step.Kind == engine.TreatmentStep:
			like = Step{Kind: treatmentStep, Product: key.treatment}
		case step.Kind == engine.ColposcopyStep:
			like.Product = colposcopy
		case step.Test == short.Triage:
			like.Product = key.triage
		}
		p.Labels = append(p.Labels, like.describe())
	}
	return p
}

// Pathways lists those of the screening entries, each before its variant for HIV. The programmes must have passed [Programmes.Check].
func (p Programmes) Pathways(s Setting) (pathways []Pathway) {
	s = s.withSupplies()
	for _, entry := range p.Screening {
		for _, product := range entry.products() {
			own := s.pathway(entry, product)
			if slices.ContainsFunc(pathways, func(other Pathway) bool { return other.Name == own.Name }) {
				continue
			}
			if pathways = append(pathways, own); own.variant != nil {
				pathways = append(pathways, *own.variant)
			}
		}
	}
	return pathways
}
