package engine

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// countStocks starts each scenario's year with the mid-year counts.
func (s *simulation) countStocks(crew *crew, years []Year) {
	clear(years)
	tasks := int(s.sharding)
	crew.each(func(task int) {
		for band := task; band < Bands; band += tasks {
			s.countBand(agents.Band(band), years)
		}
	})
	for i, l := range s.layers {
		for _, shard := range l.shards {
			shard.discountStocks(&years[i])
		}
	}
}

func (s *simulation) countBand(band agents.Band, years []Year) {
	var network [Sexes][Levels]PopulationCounts
	for sex, counts := range s.people.CountTraits(band) {
		for traits, n := range counts {
			network[sex][agents.Traits(traits).Level()].countTraits(agents.Traits(traits), int64(n))
		}
	}
	for i, l := range s.layers {
		y := &years[i]
		y.Population[Female][band], y.Population[Male][band] = network[Female], network[Male]
		for _, span := range s.people.Aged(band.Ages()) {
			if span.From < span.To {
				l.countCarriers(span, band, y)
			}
		}
	}
}

// countTraits adds n people with the same traits.
func (c *PopulationCounts) countTraits(t agents.Traits, n int64) {
	for flag, count := range [...]*int64{&c.Alive, &c.EverHadSex, &c.InStablePartnership, &c.InSexWork} {
		if t.Has(agents.Alive << flag) {
			*count += n
		}
	}
}

// A person's stock word is their infected and immune masks, and then three bits for each
// level, of which only their own level's are set.
const (
	levelBitsShift = 2 * Genotypes
	// The three bits.
	highRiskBit, types1618Bit, vaccinatedBit = 0, 1, 2
)

func stockWord(state agents.State) uint64 {
	highRisk := (uint64(state)&uint64(agents.HighRisk) + uint64(agents.HighRisk)) >> agents.HighRiskGenotypes
	types1618 := uint64(state|state>>1) & 1
	own := highRisk<<highRiskBit | types1618<<types1618Bit | state.Bit(agents.Vaccinated)<<vaccinatedBit
	return uint64(state)&(1<<levelBitsShift-1) | own<<((levelBitsShift+3*uint64(state.Level()))&63)
}

// stockWords fills in the words of some people, who begin with a woman, and lists the places of the women with lesions.
func stockWords(people []agents.Health, words *[Sexes]bitBatch, lesions *[256]uint8) (listed uint8) {
	for i := range min(len(people)/2, len(bitBatch{})) {
		couple := (*[2]agents.Health)(people[2*i:])
		words[Female][i], words[Male][i] = stockWord(couple[Female].State), stockWord(couple[Male].State)
		lesions[listed] = uint8(2 * i)
		listed += uint8(differ(uint32(couple[Female].Lesions), 0))
	}
	clear(words[Female][len(people)/2:])
	clear(words[Male][len(people)/2:])
	return listed
}

// countCarriers counts a span of one band.
func (l *layer) countCarriers(span agents.Span, band agents.Band, y *Year) {
	const batch = agents.ID(Sexes * len(bitBatch{}))
	var counters [Sexes]bitCounter
	var words [Sexes]bitBatch
	var lesions [256]uint8
	for from := span.From; from < span.To; from += batch {
		for _, place := range lesions[:stockWords(l.health[from:min(from+batch, span.To)], &words, &lesions)] {
			l.countLesions(from+agents.ID(place), band, y)
		}
		counters[Female].add(&words[Female])
		counters[Male].add(&words[Male])
	}
	for sex := range Sexes {
		counts := counters[sex].totals()
		for level := range Levels {
			c, own := &y.Population[sex][band][level], counts[levelBitsShift+3*level:]
			c.HPVHighRisk += own[highRiskBit]
			c.HPV1618 += own[types1618Bit]
			c.Vaccinated += own[vaccinatedBit]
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
		y.InvasionHazard[band][m.First()] += l.sim.history.InvasionRate(m.First(), l.sim.people.Age(woman).Years())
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
