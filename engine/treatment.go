package engine

import (
	"cmp"

	"hpvmicro/agents"
	"hpvmicro/events"
)

// offerTreatment treats a woman, unless her own uniform number for life is below the step's Unfit[her worst state]. A cancer is
// diagnosed instead, unless she passes for fit or, where nobody asks that, a colposcopy has just missed it: she is then treated in vain. Source: ours.
func (s *shard) offerTreatment(woman agents.ID, step *Step, examined bool) Result {
	found, counts := findingOf(&s.health[woman]), s.services(woman)
	unfit := step.Unfit != nil && s.people.LifeDraw(events.Fitness, woman, 0).Uniform() < step.Unfit[found]
	switch {
	case found == cancer && (unfit || step.Unfit == nil && !examined):
		s.findCancer(woman)
		return CancerFound
	case unfit:
		return Ineligible
	case step.Treatment == nil && examined, step.Treatment != nil && step.Treatment.Excises:
		counts.excisions++
	default:
		counts.ablations++
	}
	if found < cin2 {
		counts.withoutCIN2++
	}
	s.treat(woman, step.Treatment)
	return Done
}

// treat treats a woman for precancer. One outcome applies to all her high-risk genotypes, with or without a lesion:
//
//	nothing changes               failure                            5% by default
//	lesions and infections go     (1 − failure) × clearance          80%, from a clearance of 80/95
//	lesions go, infections stay   (1 − failure) × (1 − clearance)    15%
//
// Source: the HPV-ADVISE LMIC appendix. The rest is ours: the share Immunity of the cleared, none by default, are immune
// to those genotypes. It does nothing for a cancer, and an infection that outlasts its lesion goes on in the last of its four stages.
// HIV multiplies the odds of failure.
// A nil treatment is that of the parameters treatment_failure and treatment_clearance.
func (s *shard) treat(woman agents.ID, treatment *Treatment) {
	h, c, t := &s.health[woman], &s.care[woman/2], cmp.Or(treatment, &s.sim.model.treatment)
	d := s.visitDraw(woman, events.TreatmentOutcome, 0)
	carried, lesions := h.State.Infected()&agents.HighRisk, h.Lesions.Any()
	more := float64(t.Failure * (s.sim.model.byHIV[h.State.HIV()].TreatmentFailure - 1))
	if carried == 0 || h.State.Has(agents.HasCancer) || d.Uniform() < (t.Failure+more)/(1+more) {
		return
	}
	s.leave(woman, carried)
	h.State |= agents.Treated
	h.Lesions = 0
	c.treatments[1]++
	if d.Other().Uniform() < t.Clearance {
		c.treatments[0]++
		var immune agents.Mask
		if s.people.Stream(events.TreatmentImmunity).Draw(woman, 0).Uniform() < t.Immunity {
			immune = carried
		}
		h.State.Clear(carried, immune)
		s.batch.Expose(h.Partner, woman, carried&^immune)
		return
	}
	for ; lesions != 0; lesions = lesions.Rest() {
		s.followInfection(woman, lesions.First(), agents.Persistent)
		s.backdate(woman, lesions.First(), agents.Persistent+quarter)
	}
	s.resume(woman, carried)
}

// treatments counts a woman's treatments so far that removed her lesions (1), or her infections too (0), with the genotype's cures by a vaccine.
// An infection's next step carries the count, and is dropped if that has since risen.
func (s *shard) treatments(id agents.ID, g agents.Genotype, lesion uint8) uint8 {
	if !s.health[id].State.Has(agents.Treated) || g >= agents.HighRiskGenotypes {
		return 0
	}
	if s.therapy.cures != nil {
		return s.care[id/2].treatments[lesion] + s.therapy.cures[id/2][g]
	}
	return s.care[id/2].treatments[lesion]
}
