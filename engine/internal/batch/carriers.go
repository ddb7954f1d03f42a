package batch

import (
	"slices"

	"hpvmicro/agents"
)

// Carriers counts some people by their state.
type Carriers struct {
	Infected, Immune                [agents.Genotypes]int64
	HighRisk, Types1618, Vaccinated [agents.Levels]int64
	MultipleHighRisk                int64
}

// CountCarriers counts women and men, and calls withLesion, in order, for those who have one.
// The sexes take turns, since they share cache lines.
func CountCarriers(left [agents.Sexes][]agents.ID, health []agents.Health, withLesion func(agents.ID)) (carriers [agents.Sexes]Carriers) {
	var counters [agents.Sexes]bitCounter
	var words bitBatch
	var lesions [256]uint8
	for len(left[agents.Female])+len(left[agents.Male]) > 0 {
		for sex, people := range left {
			people = people[:min(len(people), len(words))]
			for _, place := range lesions[:stockWords(people, health, &words, &lesions)] {
				withLesion(people[place])
			}
			counters[sex].add(&words)
			left[sex] = left[sex][len(people):]
		}
	}
	for sex := range carriers {
		c, counts := &carriers[sex], counters[sex].totals()
		c.Infected, c.Immune = [agents.Genotypes]int64(counts[:]), [agents.Genotypes]int64(counts[agents.ImmuneShift:])
		c.MultipleHighRisk = counts[multipleBit]
		for level := range agents.Levels {
			own := counts[levelBitsShift+3*level:]
			c.HighRisk[level], c.Types1618[level], c.Vaccinated[level] = own[highRiskBit], own[types1618Bit], own[vaccinatedBit]
		}
	}
	return carriers
}

// A person's stock word is their infected and immune masks, then three bits for each level, of
// which only their own level's are set, and then a bit for two or more high-risk genotypes.
const (
	levelBitsShift = 2 * agents.Genotypes
	multipleBit    = levelBitsShift + 3*agents.Levels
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

// AppendLiving lists the living among some IDs. It takes every second ID, so as to keep to one sex.
func AppendLiving(living []agents.ID, traits []agents.Traits, from, to agents.ID) []agents.ID {
	n := len(living)
	living = slices.Grow(living, int(to+1-from)/2)
	living = living[:cap(living)]
	for id := from; id < to; id += 2 {
		living[n] = id
		n += int(traits[id] / agents.Alive & 1)
	}
	return living[:n]
}
