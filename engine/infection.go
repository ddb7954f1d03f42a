package engine

import (
	"hpvmicro/agents"
	"hpvmicro/engine/internal/batch"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// infect starts an infection that was passed on last week, unless the person can no longer get it or a
// vaccine stops it. It is infectious from this week. Source: ours.
//
// Runs take its batched form, in receive.
func (s *shard) infect(in batch.Infection) {
	id, g := in.Person(), in.Genotype()
	h := &s.health[id]
	if !h.State.Susceptible().Has(g) || s.vaccineStops(in) {
		return
	}
	h.State.Infect(g.Mask())
	s.noteInfections(in)
	s.noteStart(id, g, s.people.Age(id))
	s.followInfection(id, g, 0)
	if in.Kind() != partnerships.Stable { // a spouse who passed it on has it already, and is exposed on clearing it
		s.batch.Expose(id, h.Partner, g.Mask())
	}
}

// receive applies infect to all that was passed to the shard's people, and counts the new infections.
func (s *shard) receive() {
	fresh := s.batch.Accept(s.vaccineStops)
	var stratify func([]batch.Infection, []agents.Onset)
	if s.drawn != nil {
		stratify = s.stratify
	}
	onsets := s.batch.Start(fresh, s.sim.history, s.wheel, s.treatments, stratify)
	if s.noteInfections(fresh...); s.ledger != nil {
		s.noteStarts(fresh, onsets)
	}
	if s.counts != nil {
		s.countInfections(fresh, onsets)
	}
}

// countInfections also counts genital warts: an infection with 6 or 11 causes them at once, with
// the probability warts_women or warts_men. Source: ours.
func (s *shard) countInfections(fresh []batch.Infection, onsets []agents.Onset) {
	draws, shares := s.people.Stream(events.Warts), s.sim.history.Warts
	health, warts := s.health, [Sexes]events.Chance{events.ChanceOf(shares[Female]), events.ChanceOf(shares[Male])}
	for i, in := range fresh[:len(onsets)] {
		id, g := in.Person(), in.Genotype()
		state, sex, band := health[id].State, agents.SexOf(id), agents.BandOf(onsets[i].Age)
		s.tally.infections[state.Bit(agents.Vaccinated)][sex][band][g]++
		if g >= agents.HighRiskGenotypes {
			s.tally.warts[sex][band][state.Level()] += int64(draws.Draw(id, uint32(g)).Hit(warts[sex]))
		}
	}
}

// At the start of the burn-in, each person of 15-49 has each genotype with these
// probabilities: high enough that chance does not lose a genotype before it spreads.
const seedOrdinary, seedL3 = 0.03, 0.3

func (s *shard) seed(id agents.ID) {
	if age := s.people.Age(id).Years(); age < 15 || age > 49 {
		return
	}
	chance := events.ChanceOf(seedOrdinary)
	if s.health[id].State.Level() == agents.L3 {
		chance = events.ChanceOf(seedL3)
	}
	draws := s.people.Stream(events.Seeding)
	for g := range agents.Genotype(Genotypes) {
		if draws.Draw(id, uint32(g)).Below(chance) {
			s.infect(batch.NewInfection(id, g, partnerships.Casual))
		}
	}
}
