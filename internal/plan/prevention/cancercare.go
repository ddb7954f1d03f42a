package prevention

import (
	"errors"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
)

const cancerTreatmentKey = "cancer_treatment"

// cancerTreatments reads one entry or a list. Each is a [Schedule] without ages, whose coverage is the share of diagnosed cancers that are treated.
func (r *reader) cancerTreatments(f yamlfile.Fields, p *Programmes, _ Catalogue, start int) {
	for _, n := range r.entries(f[cancerTreatmentKey]) {
		if n.Kind == yamlfile.Scalar {
			r.fail(n, "write it as {coverage: 90%%}, or as {coverage: {2025: 50%%, 2030: 90%%}}")
		}
		entry := r.fields(n, "coverage", "from", "to", "pause", "hiv", "countries", "start_up")
		r.require(n, "coverage")
		p.CancerTreatment = append(p.CancerTreatment, r.period(entry, start))
	}
}

func (p Programmes) checkCancerTreatment(Catalogue) error {
	if slices.ContainsFunc(p.CancerTreatment, func(s Schedule) bool { return !s.hasPeriod() || len(s.Ages) > 0 }) {
		return errors.New("the treatment of cancer lacks its coverage, or has ages")
	}
	return nil
}

func (p Programmes) offerCancerTreatment(s Setting, into *engine.Scenario) ([]Coverage, error) {
	for _, entry := range p.CancerTreatment {
		for year := s.Start; year <= s.End; year++ {
			if coverage := entry.coverage(year); coverage > 0 {
				into.CancerTreatment = append(into.CancerTreatment, engine.CancerTreatment{Year: year, Coverage: coverage, HIV: engineGroup(entry.HIV)})
			}
		}
	}
	return nil, nil
}

func (p Programmes) describeCancerTreatment() (sentences []string) {
	for _, entry := range p.CancerTreatment {
		sentences = append(sentences, "Treatment of the cancers diagnosed in women"+describeGroup(entry.HIV)+" "+entry.describe()+". It never falls below today's."+entry.describeTerms())
	}
	return sentences
}

func (p Programmes) cancerTreatmentWarnings(s Setting) []string {
	w := &warnings{Setting: s, kind: cancerTreatmentKey}
	for i, entry := range p.CancerTreatment {
		if !w.schedule(i, entry, Products{{}}, effect{reaches: true}) {
			continue
		}
		highest, idle := 0.0, 0
		for year := s.Start; year <= s.End; year++ {
			highest = max(highest, entry.coverage(year))
		}
		for _, today := range s.TreatedToday {
			if today >= highest {
				idle++
			}
		}
		switch sets := len(s.TreatedToday); {
		case 2*idle <= sets:
		case slices.Min(s.TreatedToday) == 1:
			w.about(i, "changes nothing, since these parameter sets have one survival for all cancers (cancer_treated is 1); use sets of edition 2 or later")
		case idle == sets:
			w.about(i, "changes nothing, since it never passes the share of cancers that are treated today, which is %s", describeShares(slices.Min(s.TreatedToday), slices.Max(s.TreatedToday)))
		default:
			w.about(i, "changes nothing in %d of the %d parameter sets, in which %s or more of cancers are treated today", idle, sets, percent(highest))
		}
	}
	return w.sentences
}
