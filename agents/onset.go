package agents

import "hpvmicro/events"

// Onset is a new infection. Begin fills in Wait and Step.
type Onset struct {
	Draw     events.Draw
	Age      events.Week
	Wait     events.Week
	Sex      Sex
	Genotype Genotype
	Step     Step
	year     uint8  // of the infection, in which it ends
	hazard   uint32 // what is left of the drawn hazard at the start of that year
}

const (
	tabulatedYears = 7
	// hazardBits is the number of fraction bits of a tabulated hazard.
	hazardBits = 24
	// mostHazard is above every exponential draw.
	mostHazard = 255
)

// tabulate sums the hazards of an infection's first years. A row that would overflow stays
// 0, which sends Begin the long way.
func (r *infectionRates) tabulate() {
	r.immunityChance = events.ChanceOf(r.immunity)
	for year := range r.progressionFixed {
		r.progressionFixed[year] = uint64(r.progression[min(year, 4)] * (1 << hazardBits))
	}
	for age := range MaxAge - tabulatedYears {
		var row [tabulatedYears + 1]uint32
		sum := 0.0
		for year := range tabulatedYears {
			sum += float64(r.clearance[age+year]*r.clearanceFactor[min(year, 4)]) + r.progression[min(year, 4)]
			row[year+1] = uint32(min(sum, mostHazard) * (1 << hazardBits))
		}
		if sum < mostHazard {
			r.cumulative[age] = row
		}
	}
}

// Begin is FromInfected for a batch of new infections, from tables and nearly without branches.
func (h *NaturalHistory) Begin(onsets []Onset) {
	for i := range onsets {
		onsets[i].hazard = uint32(onsets[i].Draw.ExponentialFixed() >> (32 - hazardBits))
	}
	for i := range onsets {
		o := &onsets[i]
		row, hazard := &h.infection[o.Sex&1][o.Genotype].cumulative[o.Age.Years()], uint64(o.hazard)
		year := (uint64(row[4]) - hazard - 1) >> 63 * 4
		year += (uint64(row[(year+2)%8]) - hazard - 1) >> 63 * 2
		year += (uint64(row[(year+1)%8]) - hazard - 1) >> 63
		o.year, o.hazard = uint8(year), o.hazard-row[year%8]
	}
	for i := range onsets {
		o := &onsets[i]
		r, age := h.infection[o.Sex&1][o.Genotype], o.Age.Years()
		if o.year == tabulatedYears {
			o.Wait, o.Step = h.FromInfected(o.Sex, o.Genotype, o.Age, 0, o.Draw)
			continue
		}
		row := &r.cumulative[age]
		total := uint64(row[(o.year+1)%8] - row[o.year%8])
		o.Wait = events.Week(o.year)*events.Year + events.Week(float64(o.hazard)*float64(events.Year)/float64(int64(total))) + 1
		// In units of 2^-hazardBits: progression takes the top of the year's hazard, and immunity the bottom of the rest.
		u, clearance := uint64(uint32(o.Draw))*total>>32, total-min(total, r.progressionFixed[o.year%8])
		progresses, immune := (clearance-u-1)>>63, (u-clearance*uint64(r.immunityChance)>>32)>>63
		o.Step = Step(progresses)*ToCIN1 + Step(immune)*ClearedImmune
	}
}
