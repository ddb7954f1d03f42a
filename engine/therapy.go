package engine

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
)

// therapy holds what therapeutic vaccines have done to each woman, by ID/2. It is empty in a scenario without any.
type therapy struct {
	vaccines []*Vaccine
	doses    []uint8 // for each woman and vaccine
	// cures counts the infections that they have ended, by genotype: see shard.treatments.
	cures [][agents.HighRiskGenotypes]uint8
}

func (t *therapy) dosesOf(woman agents.ID) []uint8 {
	return t.doses[int(woman/2)*len(t.vaccines):][:len(t.vaccines)]
}

// forget clears the record of an ID's last holder.
func (t *therapy) forget(woman agents.ID) {
	if t.vaccines != nil {
		clear(t.dosesOf(woman))
		clear(t.cures[woman/2][:])
	}
}

func (t *therapy) had(woman agents.ID, vaccine *Vaccine) *uint8 {
	return &t.dosesOf(woman)[slices.Index(t.vaccines, vaccine)]
}

// giveTherapeutic gives a dose of a therapeutic vaccine. A woman has one uniform number u for life, and after her n-th dose of it,
// each high-risk infection ends at once, with its lesion, if
//
//	u < Clears[n][genotype][its state] × (1 − LostWithHIV, if she has HIV)
//
// so Clears is the efficacy of the n doses together, and further ones do nothing for a woman who does not respond. The share Immunity
// of the cured are immune to the genotype for life. What it ends never reappears. It does nothing for a woman with a
// cancer, or against an earlier infection that is yet to reappear. Source: ours.
func (s *shard) giveTherapeutic(woman agents.ID, vaccine *Vaccine, item int) {
	h, t, counts := &s.health[woman], vaccine.Therapeutic, s.services(woman)
	counts.therapeuticDoses++
	counts.therapeuticCost += s.supply(woman, item, vaccine.DoseCost)
	doses := s.therapy.had(woman, vaccine)
	*doses = min(*doses, mostLaterDoses) + 1
	if h.State.Has(agents.HasCancer) {
		return
	}
	d, clears := s.people.LifeDraw(events.TherapyResponse, woman, 0), &t.Clears[min(int(*doses), len(t.Clears))-1]
	left := 1 - float64(float64(min(h.State.HIV(), 1))*t.LostWithHIV)
	var cured, immune agents.Mask
	for m := h.State.Infected() & agents.HighRisk; m != 0; m = m.Rest() {
		if g := m.First(); d.Uniform() < clears[g][h.Lesions.Of(g)]*left {
			cured |= g.Mask()
			s.therapy.cures[woman/2][g]++
		}
	}
	if cured == 0 {
		return
	}
	if d.Other().Uniform() < t.Immunity {
		immune = cured
	}
	s.leave(woman, cured)
	h.State |= agents.Treated
	h.State.Clear(cured, immune)
	h.Lesions.Remove(cured)
	s.batch.Expose(h.Partner, woman, cured&^immune)
}
