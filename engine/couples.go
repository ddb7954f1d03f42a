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
func (e exposure) possible(health []agents.Health) uint64 {
	from := &health[e.from()]
	return uint64(from.State.Infected()&health[e.to()].State.Susceptible()) >> e.genotype() & (differ(from.Partner, e.to()) ^ 1)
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
	health, draws := s.health, s.people.Stream(events.Transmission)
	if s.people.Now()%events.Year == 0 { // so that very low risks do not pile up
		s.vetted = 0
	}
	s.watch = s.watch[:s.vetted+s.vet(s.watch[s.vetted:])]
	s.tried = slices.Grow(s.tried[:0], len(s.watch))[:len(s.watch)]
	watch, tried := rollExposures(s.watch, s.tried, draws, &s.sim.transmission.chance[partnerships.Stable])

	var states agents.State
	for _, e := range tried {
		states |= health[e.to()].State | health[e.from()].State
	}
	hits, passed := slices.Grow(s.hits, len(tried))[:len(tried)], uint64(0)
	for _, e := range tried {
		hits[passed] = newInfection(e.to(), e.genotype(), partnerships.Stable)
		passed += e.possible(health)
	}
	if states.Has(agents.PartlyProtected) { // a vaccine may yet stop these
		for _, e := range tried {
			if health[e.to()].State.Has(agents.PartlyProtected) && e.possible(health) == 1 {
				watch = append(watch, e)
			}
		}
	}
	s.watch, s.vetted, s.hits = watch, len(watch), hits[:passed]
}

// vet moves the exposures that are possible to the front, and returns their number. About
// half of new ones are not, as when a man clears what his wife never had.
func (s *shard) vet(exposures []exposure) int {
	health, touched, kept := s.health, s.touched, uint64(0)
	for _, e := range exposures {
		touched |= health[e.to()].State | health[e.from()].State
	}
	for _, e := range exposures {
		exposures[kept] = e
		kept += e.possible(health)
	}
	s.touched = touched
	return int(kept)
}

// rollExposures moves the exposures whose week's roll succeeds from watch to tried, which is as long.
func rollExposures(watch, tried []exposure, draws events.Stream, chance *[Sexes][32]events.Chance) (_, _ []exposure) {
	succeeded := 0
	for i, e := range watch {
		watch[i-succeeded], tried[succeeded] = e, e
		succeeded += int(draws.Draw(e.to(), uint32(e.genotype())).Hit(chance[e&1][e.genotype()]))
	}
	return watch[:len(watch)-succeeded], tried[:succeeded]
}
