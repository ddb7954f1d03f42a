package agents

import "hpvmicro/events"

// Biology holds the yearly rates of the natural history.
type Biology struct {
	// Clearance of HPV16 at 15 and at 65, by sex, and the groups' ratios to it.
	Clearance15, Clearance65 [Sexes]float64
	ClearanceRatio           [Groups]float64
	Immunity                 float64 // probability that a woman who clears is immune for life
	// Each stage of a woman's high-risk infection multiplies clearance and progression by these.
	StageClearance, StageProgression float64

	ToCIN1, ToCIN2, ToCIN3, Invasion              ByGroup
	CIN1Regression, CIN2Regression, CIN2Clearance ByGroup
	CIN1ClearShare                                float64 // of regressing CIN1; the rest stay infected
	CIN3Regression                                float64
	InvasionAgeFactor                             float64 // per decade of age from 40

	Cancer CancerRates
	Warts  [Sexes]float64 // share of infections with 6 or 11
}

// Step is where an infection goes next.
type Step uint8

// The steps of an infection.
const (
	Cleared Step = iota
	ClearedImmune
	ToInfected // the lesion goes and the infection stays
	ToCIN1
	ToCIN2
	ToCIN3
	ToCancer
)

// Persistent is the time since infection from which rates no longer change with it.
const Persistent = 4 * events.Year

// NaturalHistory draws the course of infections. It is read-only once made.
type NaturalHistory struct {
	Biology
	infection [Sexes][Genotypes]*infectionRates
	onset     [Sexes][32]*onsetTable
	cin3      [HighRiskGenotypes]events.Hazard
	ageFactor [MaxAge]float64
}

// infectionRates are those of one sex and group while there is no lesion.
type infectionRates struct {
	clearance [MaxAge]float64 // in a year of infection that begins at this whole age
	// By whole years since infection, the last for all later ones.
	clearanceFactor, progression [5]float64
	immunity                     float64
}

// NewNaturalHistory tabulates the rates.
func NewNaturalHistory(b *Biology) *NaturalHistory {
	h := &NaturalHistory{Biology: *b}
	for age := range MaxAge {
		h.ageFactor[age] = events.Pow(b.InvasionAgeFactor, (float64(age)+0.5-40)/10)
	}
	for g := range Genotype(Genotypes) {
		sameGroup := g > 0 && g.Group() == (g-1).Group()
		for sex := range Sex(Sexes) {
			if sameGroup {
				h.infection[sex][g], h.onset[sex][g] = h.infection[sex][g-1], h.onset[sex][g-1]
			} else {
				h.infection[sex][g] = b.infectionRates(sex, g)
				h.onset[sex][g] = h.infection[sex][g].tabulate()
			}
		}
		if g < HighRiskGenotypes {
			h.cin3[g] = events.NewHazard(MaxAge, func(age int) float64 {
				return b.CIN3Regression + h.InvasionRate(g, age)
			})
		}
	}
	return h
}

// clearanceRate is linear in age between 15 and 65, and level outside them.
func (b *Biology) clearanceRate(sex Sex, g Genotype, age float64) float64 {
	along := min(max((age-15)/50, 0), 1)
	rate := ByGroup{b.Clearance15[sex] + float64(along*(b.Clearance65[sex]-b.Clearance15[sex])), b.ClearanceRatio}
	return rate.Of(g)
}

func (b *Biology) infectionRates(sex Sex, g Genotype) *infectionRates {
	r := &infectionRates{clearanceFactor: [5]float64{1, 1, 1, 1, 1}}
	for age := range r.clearance {
		// A year that begins at some time in this age is centred on the next birthday.
		r.clearance[age] = b.clearanceRate(sex, g, float64(age+1))
	}
	if sex == Male {
		return r
	}
	r.immunity = b.Immunity
	if g.Group() != LowRisk {
		// The stages are years 0-1, 1-2, 2-4 and 4+ since infection.
		for year, stage := range [5]float64{0, 1, 2, 2, 3} {
			r.clearanceFactor[year] = events.Pow(b.StageClearance, stage)
			r.progression[year] = b.ToCIN1.Of(g) * events.Pow(b.StageProgression, stage)
		}
	}
	return r
}

// FromInfected draws when an infection without a lesion ends, and how: it clears, with or
// without immunity, or becomes CIN1. It has already lasted since.
func (h *NaturalHistory) FromInfected(sex Sex, g Genotype, age, since events.Week, d events.Draw) (events.Week, Step) {
	r := h.infection[sex][g]
	hazard, year := d.Exponential(), since.Years()
	span := float64(float64(events.Year-since%events.Year) * (1 / float64(events.Year)))
	elapsed := 0.0
	for a := age.Years(); a < MaxAge; a++ {
		year = min(year, 4)
		clearance := float64(r.clearance[a] * r.clearanceFactor[year])
		total := clearance + r.progression[year]
		spent := float64(total * span)
		if hazard < spent {
			u, step := d.Other().Uniform()*total, Cleared
			if u < clearance*r.immunity {
				step = ClearedImmune
			}
			if u >= clearance {
				step = ToCIN1
			}
			return events.After(elapsed + hazard/total), step
		}
		hazard, elapsed, span = hazard-spent, elapsed+span, 1
		year++
	}
	return events.Never, Cleared
}
