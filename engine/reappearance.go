package engine

import (
	"hpvmicro/agents"
	"hpvmicro/engine/internal/batch"
	"hpvmicro/events"
)

// planReappearance files the return of a high-risk infection that a woman has cleared by herself. agents/clearance.go has its chance.
// The event carries the genotype, and when she acquired it.
func (s *shard) planReappearance(id agents.ID, g agents.Genotype) {
	if s.sim.history.ReappearanceShare == 0 || agents.SexOf(id) != agents.Female || g >= agents.HighRiskGenotypes {
		return
	}
	if wait := s.sim.history.Reappearance(s.people.Stream(events.Reappearance).Draw(id, uint32(g))); wait != events.Never {
		s.file(s.people.Age(id), wait, events.NewEvent(id, reappears, uint32(g)|uint32(s.acquired(id, g))<<5))
	}
}

// planReappearances is planReappearance for the clearances that are carried out in a batch.
func (s *shard) planReappearances(clearances []events.Event) {
	for _, e := range clearances {
		s.planReappearance(e.Person(), batch.Course(e.Data()).Genotype())
	}
}

// reappear brings an infection back, unless she carries that genotype again or has a diagnosed cancer. Neither immunity
// nor a vaccine stops it, since both act on acquisition. It then runs the course of a new infection, and can reappear again.
// Source: ours.
func (s *shard) reappear(woman agents.ID, data uint32) {
	h, g := &s.health[woman], agents.Genotype(data&31)
	if h.State.Infected().Has(g) || h.State.Has(agents.Diagnosed) {
		return
	}
	h.State.Reappear(g.Mask())
	s.tally.reappearances[agents.BandOf(s.people.Age(woman))][g]++
	s.noteReappearance(woman, g, uint16(data>>5))
	s.noteStart(woman, g, s.people.Age(woman))
	s.followInfection(woman, g, 0)
	s.batch.Expose(woman, h.Partner, g.Mask())
}
