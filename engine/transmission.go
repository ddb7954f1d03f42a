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
	warts  [Sexes][32]events.Chance // of an infection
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
			if g.Group() == agents.LowRisk {
				t.warts[sex][g] = events.ChanceOf(m.biology.Warts[sex])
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
	fresh := s.hits[:0]
	for _, sender := range s.shards {
		for _, in := range sender.outbox[s.index] {
			h, g := &s.health[in.person()], in.genotype()
			if !h.State.Susceptible().Has(g) || h.State.Has(agents.PartlyProtected) && s.vaccineStops(in) {
				continue
			}
			h.State.Infect(g.Mask())
			fresh = append(fresh, in)
		}
	}
	s.hits = fresh

	s.onsets = slices.Grow(s.onsets[:0], len(fresh))[:len(fresh)]
	onsets, people, draws := s.onsets, s.people, s.people.Stream(events.Course)
	for i, in := range fresh {
		id, g := in.person(), in.genotype()
		onsets[i] = agents.Onset{Sex: agents.SexOf(id), Genotype: g, Age: people.Age(id), Draw: draws.Draw(id, uint32(g))}
	}
	s.sim.history.Begin(onsets)
	for i, in := range fresh {
		s.fileStep(in.person(), in.genotype(), onsets[i].Age, onsets[i].Wait, onsets[i].Step, 0, 0)
	}
	s.countInfections(fresh, onsets)
}

// countInfections tallies new infections and their warts, and puts them on the watch list.
func (s *shard) countInfections(fresh []infection, onsets []agents.Onset) {
	warts, watched := s.people.Stream(events.Warts), uint64(len(s.watch))
	watch := slices.Grow(s.watch, len(fresh))[:len(s.watch)+len(fresh)]
	for i, in := range fresh {
		id, g := in.person(), in.genotype()
		h, sex, band := &s.health[id], agents.SexOf(id), agents.BandOf(onsets[i].Age)
		s.tally.infections[h.State.Bit(agents.Vaccinated)][sex][band][g]++
		s.tally.warts[sex][band][h.State.Level()] += int64(warts.Draw(id, uint32(g)).Hit(s.sim.transmission.warts[sex][g]))
		// A stable partner who passed it on has it already, and will be watched on clearing it.
		watch[watched] = newExposure(id, h.Partner, g)
		watched += differ(h.Partner, agents.Nobody) & differ(uint32(in.kind()), uint32(partnerships.Stable))
	}
	s.watch = watch[:watched]
}

// differ is a != b as 1 or 0. The hot loops cannot predict what to keep, so they write
// every item and move on by this much, without branching.
func differ(a, b uint32) uint64 { return -uint64(a^b) >> 63 }
