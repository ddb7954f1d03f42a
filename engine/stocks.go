package engine

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// countStocks starts a layer's year with the mid-year counts.
func (l *layer) countStocks(crew *crew) {
	*l.counts = Year{Population: l.sim.midYear.counts}
	crew.share(Bands, func(band int) { l.countCarriers(agents.Band(band)) })
	for _, shard := range l.shards {
		shard.discountStocks(l.counts)
	}
}

// A person's stock word is their infected and immune masks, then three bits for each level, of
// which only their own level's are set, and then a bit for two or more high-risk genotypes.
const (
	levelBitsShift = 2 * Genotypes
	multipleBit    = levelBitsShift + 3*Levels
	// The three bits.
	highRiskBit, types1618Bit, vaccinatedBit = 0, 1, 2
)

func stockWord(state agents.State) uint64 {
	highRisk := -uint64(state&agents.State(agents.HighRisk)) >> 63
	types1618 := uint64(state|state>>1) & 1
	own := highRisk<<highRiskBit | types1618<<types1618Bit | state.Bit(agents.Vaccinated)<<vaccinatedBit
	return uint64(state)&(1<<levelBitsShift-1) | own<<((levelBitsShift+3*uint64(state.Level()))&63)
}

func multipleWord(state agents.State) uint64 {
	return -uint64((agents.Mask(state) & agents.HighRisk).Rest()) >> 63 << multipleBit
}

// stockWords fills in the words of a batch of people at most, and lists the places of those with lesions.
func stockWords(people []agents.ID, health []agents.Health, words *bitBatch, lesions *[256]uint8) (listed uint8) {
	for i, id := range people[:min(len(people), len(words))] {
		h := &health[id]
		words[i] = stockWord(h.State) | multipleWord(h.State)
		lesions[listed] = uint8(i)
		listed += uint8(differ(uint32(h.Lesions), 0))
	}
	clear(words[len(people):])
	return listed
}

// countCarriers counts one band. The sexes take turns, since they share cache lines.
func (l *layer) countCarriers(band agents.Band) {
	var counters [Sexes]bitCounter
	var words bitBatch
	var lesions [256]uint8
	y, left := l.counts, l.sim.midYear.living[band]
	for len(left[Female])+len(left[Male]) > 0 {
		for sex, people := range left {
			people = people[:min(len(people), len(words))]
			for _, place := range lesions[:stockWords(people, l.health, &words, &lesions)] {
				l.countLesions(people[place], band, y)
			}
			counters[sex].add(&words)
			left[sex] = left[sex][len(people):]
		}
	}
	for sex := range Sexes {
		counts := counters[sex].totals()
		for level := range Levels {
			c, own := &y.Population[sex][band][level], counts[levelBitsShift+3*level:]
			c.HPVHighRisk += own[highRiskBit]
			c.HPV1618 += own[types1618Bit]
			c.Vaccinated += own[vaccinatedBit]
		}
		if sex == Female {
			y.MultipleHighRisk[band] = counts[multipleBit]
		}
		for g := range Genotypes {
			y.Genotypes[sex][band][g].Infected += counts[g]
			y.Genotypes[sex][band][g].Immune += counts[agents.ImmuneShift+g]
		}
	}
}

// countLesions counts a woman by her worst lesion, unless she has cancer.
func (l *layer) countLesions(woman agents.ID, band agents.Band, y *Year) {
	h := &l.health[woman]
	if h.State.Has(agents.HasCancer) {
		return
	}
	c := &y.Population[Female][band][h.State.Level()]
	*[...]*int64{&c.CIN1, &c.CIN2, &c.CIN3}[h.Lesions.Worst()-1]++
	for m := h.Lesions.CIN3(); m != 0; m = m.Rest() {
		y.InvasionHazard[band][m.First()] += l.sim.history.InvasionRate(m.First(), l.people.Age(woman).Years())
	}
}

// countFirstSex looks at those who reach each birthday this week.
func (s *simulation) countFirstSex() {
	for age := agents.EntryAge + 1; age < FirstSexAges; age++ {
		span := s.people.Turning(events.Week(age) * events.Year)
		for i, traits := range s.people.Traits[span.From:span.To] {
			s.outcome.FirstSex[i&1][age].add(int64(traits/agents.HadSex&1), int64(traits/agents.Alive&1))
		}
	}
}
