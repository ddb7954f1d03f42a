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
			l.countCarriers(span, band, y)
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

// countCarriers counts a span of one band.
func (l *layer) countCarriers(span agents.Span, band agents.Band, y *Year) {
	const highRisk, types1618, vaccinated = 4, 8, 16 // beside the level, in the index of kinds
	var kinds [Sexes][32]int32
	var masks [Sexes]bitCounter
	for from := span.From; from < span.To; from += 2 * bitCounterBatch {
		batch := l.health[from:min(from+2*bitCounterBatch, span.To)]
		for sex := range Sexes {
			var sum bitSum
			count := &kinds[sex]
			for i := sex; i < len(batch); i += 2 {
				state := batch[i].State
				sum = sum.plus(uint64(state))
				some := uint64(state.Infected()&agents.HighRisk+agents.HighRisk) >> agents.HighRiskGenotypes
				first := uint64(state.Infected()&agents.Types1618+agents.Types1618) >> 2
				count[(uint64(state.Level())+some*highRisk+first*types1618+state.Bit(agents.Vaccinated)*vaccinated)%32]++
			}
			masks[sex].add(sum)
		}
		for i := 0; i < len(batch); i += 2 {
			if batch[i].Lesions != 0 {
				l.countLesions(from+agents.ID(i), band, y)
			}
		}
	}
	for sex := range Sexes {
		for kind, n := range kinds[sex] {
			c := &y.Population[sex][band][kind%Levels]
			c.HPVHighRisk += int64(n) * int64(kind/highRisk&1)
			c.HPV1618 += int64(n) * int64(kind/types1618&1)
			c.Vaccinated += int64(n) * int64(kind/vaccinated&1)
		}
		counts := masks[sex].totals()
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
