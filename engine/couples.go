package engine

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// exposure is a genotype that may pass from one stable partner to the other. It is watched
// weekly until it has passed or no longer can. A repeated entry does no harm: draws are keyed
// by the receiver, the genotype and the week, so it can only deliver the same infection again.
type exposure uint64

func newExposure(from, to agents.ID, g agents.Genotype) exposure {
	return exposure(to) | exposure(g)<<genotypeShift | exposure(from)<<kindShift
}

func (e exposure) to() agents.ID             { return infection(e).person() }
func (e exposure) genotype() agents.Genotype { return infection(e).genotype() }
func (e exposure) from() agents.ID           { return agents.ID(e >> kindShift) }

// possible is 1 if the two are still partners, one infected and the other susceptible, or else 0.
func (e exposure) possible(from *agents.Health, to agents.State) uint64 {
	return uint64(from.State&^to.Closed()) >> (e >> genotypeShift & 31) & ((uint64(from.Partner^e.to()) - 1) >> 63)
}

// expose puts genotypes on the watch list. Either partner may be Nobody.
func (s *shard) expose(from, to agents.ID, genotypes agents.Mask) {
	if from == agents.Nobody || to == agents.Nobody {
		return
	}
	for ; genotypes != 0; genotypes = genotypes.Rest() {
		s.watch = append(s.watch, newExposure(from, to, genotypes.First()))
	}
}

// transmitInCouples works through the watch list. After an entry's first week it rolls
// first, which needs no look at anybody, and asks whether transmission is still possible only
// where the roll succeeds.
func (s *shard) transmitInCouples() {
	if s.people.Now()%events.Year == 0 { // so that very low risks do not pile up
		s.vetted = 0
	}
	// About half of the new entries are not possible, as when a man clears what his wife never had.
	fresh := s.watch[s.vetted:]
	s.touched = touch(s.health, fresh)
	s.watch = s.watch[:s.vetted+len(keepPossible(s.health, fresh))]

	s.tried = slices.Grow(s.tried[:0], len(s.watch))[:len(s.watch)]
	watch, tried := rollExposures(s.watch, s.tried, s.people.Stream(events.Transmission), &s.sim.transmission.chance[partnerships.Stable])
	states := touch(s.health, tried)
	tried = keepPossible(s.health, tried)
	s.hits = slices.Grow(s.hits, len(tried))[:len(tried)]
	for i, e := range tried {
		s.hits[i] = newInfection(e.to(), e.genotype(), partnerships.Stable)
	}
	if states.Has(agents.PartlyProtected) { // a vaccine may yet stop these
		for _, e := range tried {
			if s.health[e.to()].State.Has(agents.PartlyProtected) {
				watch = append(watch, e)
			}
		}
	}
	s.watch, s.vetted = watch, len(watch)
}

// touch brings both partners into the cache, and returns the union of their states.
func touch(health []agents.Health, exposures []exposure) (states agents.State) {
	for _, e := range exposures {
		states |= health[e.to()].State | health[e.from()].State
	}
	return states
}

// keepPossible filters exposures in place.
func keepPossible(health []agents.Health, exposures []exposure) []exposure {
	kept := uint64(0)
	for _, e := range exposures {
		exposures[kept] = e
		kept += e.possible(&health[e.from()], health[e.to()].State)
	}
	return exposures[:kept]
}

// rollExposures moves the exposures whose week's roll succeeds from watch to tried, which is as long.
func rollExposures(watch, tried []exposure, draws events.Stream, chance *[Sexes][32]events.Chance) (_, _ []exposure) {
	tried, succeeded := tried[:len(watch):len(watch)], 0
	for i, e := range watch {
		watch[i-succeeded], tried[succeeded] = e, e
		succeeded += int(draws.Draw(e.to(), uint32(e.genotype())).Hit(chance[e&1][e.genotype()]))
	}
	return watch[:len(watch)-succeeded], tried[:succeeded]
}
