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
}

// risk is the probability that n acts transmit: 1 − (1−p)^n.
func risk(p, n float64) float64 { return 1 - events.Pow(1-p, n) }

func newTransmission(m *model) *transmission {
	t := &transmission{acts: [...]float64{partnerships.Stable: m.stableActs, partnerships.Casual: m.casualActs, partnerships.Paid: 1}}
	for sex := range Sexes {
		p := agents.ByGroup{HPV16: m.perAct[sex], Ratio: m.transmissionRatio}
		for g := range agents.Genotype(Genotypes) {
			t.perAct[sex][g] = min(p.Of(g), 1)
			for kind, acts := range t.acts {
				t.chance[kind][sex][g] = events.ChanceOf(risk(t.perAct[sex][g], acts))
			}
		}
	}
	return t
}

// infection is a transmission on its way to its receiver: the person, the genotype, the
// kind of partnership, and 29 spare random bits with which a vaccine may yet stop it.
type infection uint64

const (
	genotypeShift = events.PersonBits
	kindShift     = genotypeShift + 5
	luckShift     = kindShift + 2
)

func newInfection(to agents.ID, g agents.Genotype, kind partnerships.Kind, d events.Draw) infection {
	return infection(to) | infection(g)<<genotypeShift | infection(kind)<<kindShift | infection(d)<<luckShift
}

func (i infection) person() agents.ID         { return agents.ID(i) & agents.Nobody }
func (i infection) genotype() agents.Genotype { return agents.Genotype(i>>genotypeShift) & 31 }
func (i infection) kind() partnerships.Kind   { return partnerships.Kind(i>>kindShift) & 3 }
func (i infection) luck() events.Draw         { return events.Draw(i >> luckShift << luckShift) }

// exposure is a genotype that may pass from one stable partner to the other. It is watched
// weekly until it has passed or no longer can. A repeated entry does no harm: it makes the same draw.
type exposure uint64

func newExposure(from, to agents.ID, g agents.Genotype) exposure {
	return exposure(to) | exposure(g)<<genotypeShift | exposure(from)<<kindShift
}

func (e exposure) to() agents.ID             { return infection(e).person() }
func (e exposure) genotype() agents.Genotype { return infection(e).genotype() }
func (e exposure) from() agents.ID           { return agents.ID(e >> kindShift) }

// expose puts genotypes on the watch list. Either partner may be Nobody.
func (s *shard) expose(from, to agents.ID, genotypes agents.Mask) {
	if from == agents.Nobody || to == agents.Nobody {
		return
	}
	for ; genotypes != 0; genotypes = genotypes.Rest() {
		s.watch = append(s.watch, newExposure(from, to, genotypes.First()))
	}
}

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

// transmitInCouples works through the watch list. Whether an entry transmits or stays cannot
// be predicted, so the loop writes every one and moves on by 0 or 1, without branching.
func (s *shard) transmitInCouples() {
	health, watch, chance := s.health, s.watch, &s.sim.transmission.chance[partnerships.Stable]
	hits := slices.Grow(s.hits, len(watch))[:len(watch)]
	draws := s.people.Stream(events.Transmission)
	var kept, passed uint64
	for _, e := range watch {
		from, to, g := &health[e.from()], e.to(), e.genotype()
		receiver := health[to].State
		together := (uint64(from.Partner^to) - 1) >> 63
		possible := uint64(from.State.Infected()&receiver.Susceptible()) >> g & together
		d := draws.Draw(to, uint32(g))
		hit := possible & d.Hit(chance[to&1][g])
		hits[passed] = newInfection(to, g, partnerships.Stable, d)
		passed += hit
		watch[kept] = e
		kept += possible & (^hit | receiver.Bit(agents.PartlyProtected))
	}
	s.watch, s.hits = watch[:kept], hits[:passed]
}

func (s *shard) transmitInContacts(contacts []partnerships.Contact) {
	health, touched := s.health, s.touched
	for _, c := range contacts {
		touched |= health[c.Man].State | health[c.Woman].State
	}
	s.touched = touched
	draws, hits := s.people.Stream(events.Transmission), s.hits
	for _, c := range contacts {
		woman, man := health[c.Woman].State, health[c.Man].State
		if woman.Has(agents.Gone) {
			s.discount(c.Kind, c.Woman, c.Man)
		}
		toMan := woman.Infected() & man.Susceptible()
		chance, passed := &s.sim.transmission.chance[c.Kind&3], uint64(len(hits))
		hits = slices.Grow(hits, Genotypes)[:passed+Genotypes]
		for open := toMan | man.Infected()&woman.Susceptible(); open != 0; open = open.Rest() {
			g := open.First() & 31
			sex := uint32(toMan) >> g & 1
			d := draws.Draw(c.Woman, uint32(c.Number)<<5|uint32(g))
			hits[passed] = newInfection(c.Woman^(c.Woman^c.Man)&-sex, g, c.Kind, d)
			passed += d.Hit(chance[sex][g])
		}
		hits = hits[:passed]
	}
	s.hits = hits
}

// receive starts last week's infections. They are infectious from this week.
func (s *shard) receive(inbox []infection) {
	for _, in := range inbox {
		id, g := in.person(), in.genotype()
		h := &s.health[id]
		if !h.State.Susceptible().Has(g) || h.State.Has(agents.PartlyProtected) && s.vaccineStops(in) {
			continue
		}
		h.State.Infect(g.Mask())
		age := s.followInfection(id, g, 0)
		sex, band := agents.SexOf(id), agents.BandOf(age)
		s.tally.infections[h.State.Bit(agents.Vaccinated)][sex][band][g]++
		// A partner who passed it on has it already, and will be watched on clearing it.
		if in.kind() != partnerships.Stable {
			s.expose(id, h.Partner, g.Mask())
		}
		if g >= agents.HighRiskGenotypes && s.people.Stream(events.Warts).Draw(id, uint32(g)).Uniform() < s.sim.history.Warts[sex] {
			s.tally.warts[sex][band][h.State.Level()]++
		}
	}
}
