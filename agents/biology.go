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

	// The rules of the fields below are off where those are 0. A factor of 0 stands for 1.

	Progression           [HighRiskGenotypes]float64 // a genotype's own factor on ToCIN2, ToCIN3 and Invasion
	InvasionFactor        float64                    // the country's
	InvasionDelay         float64                    // years in CIN3 until invasion has half its full rate
	CIN3RegressionDecline float64                    // factor per decade in CIN3
	ReappearanceShare     float64                    // of a woman's high-risk infections that clear
	ReappearanceYears     float64                    // mean time from clearance
	HIV                   HIVEffects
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

// NaturalHistory draws the course of infections. It is read-only once made.
type NaturalHistory struct {
	Biology
	infection [Sexes][Genotypes]*infectionRates
	onset     [Kinds][32]*onsetTable
	byHIV     [HIVStatuses]*NaturalHistory
	cin3      [HighRiskGenotypes]events.Hazard
	ageFactor [MaxAge]float64
	lesionAge [OldLesion + 1]lesionFactors
}

// NewNaturalHistory tabulates the rates.
func NewNaturalHistory(b *Biology) *NaturalHistory {
	h := &NaturalHistory{Biology: *b}
	h.byHIV[HIVNegative] = h
	for age := range MaxAge {
		h.ageFactor[age] = b.invasionByAge(age)
	}
	for years := range h.lesionAge {
		h.lesionAge[years] = b.byTimeInCIN3(years)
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
			h.cin3[g] = h.cin3Hazard(g)
		}
	}
	return h
}
