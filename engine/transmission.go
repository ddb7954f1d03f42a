package engine

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// transmission holds the risks of a casual or paid partnership, or of a week of a stable one.
type transmission struct {
	perAct [Sexes][Genotypes]float64 // by the sex that receives
	acts   [partnerships.Kinds]float64
	// chance is by kind, the sex that receives, and genotype. It is padded to powers of two.
	chance [4][Sexes][32]events.Chance
	sieves [4]sieve
	warts  [Sexes]events.Chance // of an infection with 6 or 11
}

// risk is the probability that n acts transmit: 1 − (1−p)^n.
func risk(p, n float64) float64 { return 1 - events.Pow(1-p, n) }

func newTransmission(m *model) *transmission {
	t := &transmission{acts: [...]float64{partnerships.Stable: m.stableActs, partnerships.Casual: m.casualActs, partnerships.Paid: 1}}
	for sex := range Sexes {
		t.warts[sex] = events.ChanceOf(m.biology.Warts[sex])
		p := agents.ByGroup{HPV16: m.perAct[sex], Ratio: m.transmissionRatio}
		for g := range agents.Genotype(Genotypes) {
			t.perAct[sex][g] = min(p.Of(g), 1)
			for kind, acts := range t.acts {
				t.chance[kind][sex][g] = events.ChanceOf(risk(t.perAct[sex][g], acts))
			}
		}
	}
	for kind := range t.acts {
		t.sieves[kind] = newSieve(&t.chance[kind])
	}
	return t
}

// infection is a transmission on its way to its receiver: the person, the genotype, the
// kind of partnership, and for a contact 29 spare random bits with which a vaccine may yet stop it.
type infection uint64

const (
	genotypeShift = events.PersonBits
	kindShift     = genotypeShift + 5
	luckShift     = kindShift + 2
)

func newInfection(to agents.ID, g agents.Genotype, kind partnerships.Kind) infection {
	return infection(to) | infection(g)<<genotypeShift | infection(kind)<<kindShift
}

func (i infection) withLuck(d events.Draw) infection { return i | infection(d)<<luckShift }

func (i infection) person() agents.ID         { return agents.ID(i) & agents.Nobody }
func (i infection) genotype() agents.Genotype { return agents.Genotype(i>>genotypeShift) & 31 }
func (i infection) kind() partnerships.Kind   { return partnerships.Kind(i>>kindShift) & 3 }
func (i infection) luck() events.Draw         { return events.Draw(i >> luckShift << luckShift) }

// transmit rolls this week's transmissions, and posts them to their receivers' shards.
func (s *shard) transmit(contacts []partnerships.Contact) {
	s.hits = s.hits[:0]
	s.transmitInCouples()
	s.transmitInContacts(contacts)
	if len(s.outbox) == 1 {
		s.outbox[0], s.hits = s.hits, s.outbox[0]
		return
	}
	outbox, sharding := s.outbox, s.sim.sharding
	for i := range outbox {
		outbox[i] = outbox[i][:0]
	}
	for _, hit := range s.hits {
		box := &outbox[sharding.Of(hit.person())]
		*box = append(*box, hit)
	}
}

// receive starts last week's infections. They are infectious from this week.
//
// Each step is a loop of its own over the whole batch. The processor then overlaps the
// arithmetic of several infections, where one long loop would wait for each in turn.
func (s *shard) receive() {
	s.hits = s.hits[:0]
	for _, sender := range s.shards {
		s.accept(sender.outbox[s.index])
	}
	fresh := s.hits
	s.onsets = slices.Grow(s.onsets[:0], len(fresh))[:len(fresh)]
	describe(s.onsets, fresh, s.people.Clock, s.people.Stream(events.Course))
	s.sim.history.Begin(s.onsets)
	s.fileOnsets(fresh, s.onsets)
	s.watchInfections(fresh)
	if s.counts != nil {
		s.countInfections(fresh, s.onsets)
	}
}

// accept infects those who are still susceptible, and adds them to hits.
func (s *shard) accept(inbox []infection) {
	health, n := s.health, len(s.hits)
	hits := slices.Grow(s.hits, len(inbox))[:n+len(inbox)]
	for _, in := range inbox {
		h := &health[in.person()]
		if state := h.State; !state.Susceptible().Has(in.genotype()) || state.Has(agents.PartlyProtected) && s.vaccineStops(in) {
			continue
		}
		h.State.Infect(in.genotype().Mask())
		hits[n] = in
		n++
	}
	s.hits = hits[:n]
}

func describe(onsets []agents.Onset, fresh []infection, clock agents.Clock, draws events.Stream) {
	for i, in := range fresh[:len(onsets)] {
		o, id := &onsets[i], in.person()
		o.Sex, o.Genotype, o.Age = agents.SexOf(id), in.genotype(), clock.Age(id)
		o.Draw = draws.Draw(id, uint32(in.genotype()))
	}
}

func (s *shard) fileOnsets(fresh []infection, onsets []agents.Onset) {
	health := s.health
	s.batch = slices.Grow(s.batch[:0], len(fresh))[:len(fresh)]
	batch, n := s.batch, 0
	for i, in := range fresh[:len(onsets)] {
		o, id := &onsets[i], in.person()
		if !inLife(o.Age, o.Wait) {
			continue
		}
		c := newCourse(o.Genotype, o.Wait, 0, 0)
		if health[id].State.Has(agents.Treated) {
			c = newCourse(o.Genotype, o.Wait, 0, s.treatments(id, o.Genotype, 0))
		}
		batch[n] = events.Timed{Event: events.NewEvent(id, uint8(o.Step), uint32(c)), Wait: o.Wait}
		n++
	}
	s.wheel.AddAll(batch[:n])
}

// watchInfections exposes the partners of the newly infected. A stable partner who passed it
// on has it already, and will be watched on clearing it.
func (s *shard) watchInfections(fresh []infection) {
	health, n := s.health, uint64(len(s.watch))
	watch := slices.Grow(s.watch, len(fresh))[:len(s.watch)+len(fresh)]
	for _, in := range fresh {
		partner := health[in.person()].Partner
		watch[n] = newExposure(in.person(), partner, in.genotype())
		n += differ(partner, agents.Nobody) & differ(uint32(in.kind()), uint32(partnerships.Stable))
	}
	s.watch = watch[:n]
}

// countInfections tallies new infections, and the warts that they cause.
func (s *shard) countInfections(fresh []infection, onsets []agents.Onset) {
	health, warts := s.health, s.people.Stream(events.Warts)
	for i, in := range fresh[:len(onsets)] {
		id, g, band := in.person(), in.genotype(), agents.BandOf(onsets[i].Age)
		state, sex := health[id].State, agents.SexOf(id)
		s.tally.infections[state.Bit(agents.Vaccinated)][sex][band][g]++
		if g >= agents.HighRiskGenotypes {
			s.tally.warts[sex][band][state.Level()] += int64(warts.Draw(id, uint32(g)).Hit(s.sim.transmission.warts[sex]))
		}
	}
}

// differ is a != b as 1 or 0. The hot loops cannot predict what to keep, so they write
// every item and move on by this much, without branching.
func differ(a, b uint32) uint64 { return -uint64(a^b) >> 63 }
