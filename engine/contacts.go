package engine

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// sieve splits a contact's roll for each genotype in two. One draw first lets each of the 18
// through with probability 2^-k, where k is as high as the greatest risk allows, up to 3.
// Only those that pass are rolled for the rest of their risk.
type sieve struct {
	unused [3]agents.Mask // all ones for each of the three coin tosses beyond k
	rest   [Sexes][32]events.Chance
}

// sieveDraw indexes a contact's draw for the sieve, after those of the genotypes.
const sieveDraw = Genotypes

func newSieve(chance *[Sexes][32]events.Chance) sieve {
	s := sieve{rest: *chance}
	for toss := range s.unused {
		if max(slices.Max(s.rest[Female][:]), slices.Max(s.rest[Male][:])) > events.ChanceOf(0.5) {
			s.unused[toss] = agents.AllTypes
			continue
		}
		for i := range Sexes * Genotypes {
			s.rest[i%Sexes][i/Sexes] *= 2
		}
	}
	return s
}

func (s *sieve) pass(d events.Draw) agents.Mask {
	return (agents.Mask(d) | s.unused[0]) & (agents.Mask(d>>Genotypes) | s.unused[1]) & (agents.Mask(d>>(2*Genotypes)) | s.unused[2])
}

// opening is the genotypes that may yet pass in a contact, and those of them that would go to the man.
type opening struct {
	contact          uint32
	genotypes, toMan agents.Mask
}

// transmitInContacts rolls each genotype that one partner has and the other can get.
func (s *shard) transmitInContacts(contacts []partnerships.Contact) {
	health, sieves, draws := s.health, &s.sim.transmission.sieves, s.people.Stream(events.Transmission)
	var women, men agents.State
	for i := range contacts {
		women |= health[contacts[i].Woman].State
		men |= health[contacts[i].Man].State
	}
	s.touched = men
	if women.Has(agents.Gone) {
		for _, c := range contacts {
			if health[c.Woman].State.Has(agents.Gone) {
				s.discount(c.Kind, c.Woman, c.Man)
			}
		}
	}

	s.open = slices.Grow(s.open[:0], len(contacts))[:len(contacts)]
	open, n := s.open, uint64(0)
	for i := range contacts {
		c := &contacts[i]
		woman, man := health[c.Woman].State, health[c.Man].State
		toMan := woman.Infected() & man.Susceptible()
		genotypes := (toMan | man.Infected()&woman.Susceptible()) & sieves[c.Kind&3].pass(draws.Draw(c.Woman, uint32(c.Number)<<5|sieveDraw))
		open[n] = opening{uint32(i), genotypes, toMan}
		n += differ(uint32(genotypes), 0)
	}
	// Each round rolls the lowest genotype of every contact that still has one.
	for open = open[:n]; len(open) > 0; open = open[:n] {
		passed := uint64(len(s.hits))
		hits := slices.Grow(s.hits, len(open))[:len(s.hits)+len(open)]
		n = 0
		for _, o := range open {
			c, g := &contacts[o.contact], o.genotypes.First()&31
			sex := uint32(o.toMan) >> g & 1
			d := draws.Draw(c.Woman, uint32(c.Number)<<5|uint32(g))
			hits[passed] = newInfection(c.Woman^(c.Woman^c.Man)&-sex, g, c.Kind).withLuck(d)
			passed += d.Hit(sieves[c.Kind&3].rest[sex][g])
			open[n] = opening{o.contact, o.genotypes.Rest(), o.toMan}
			n += differ(uint32(o.genotypes.Rest()), 0)
		}
		s.hits = hits[:passed]
	}
}
