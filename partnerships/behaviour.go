package partnerships

import (
	"cmp"

	"hpvmicro/agents"
	"hpvmicro/events"
)

const (
	lastDebutAge  = 40 // a woman who has not had sex by then never does
	lastSeekerAge = 75 // women form no new partnership from this age
	// menBands is the number of age bands in which men can be chosen: up to 79.
	menBands = 14
)

// Behaviour holds the parameters of the network. Rates are per year.
type Behaviour struct {
	// DebutRate is for L0 girls aged 10-14, 15-17, 18-19, 20-21, 22-24 and 25-39.
	DebutRate                  [6]float64
	DebutRatioL1, DebutRatioL2 float64 // the second serves L3 too

	WomenRate     [3]float64 // θ up to age 25 for L0, L1, and L2 with L3
	WomenDecline  float64    // factor on θ per decade after 25
	LateDecline   float64    // further factor per decade after 50
	StableShareL1 float64    // Ψ from age 25

	StableProbability [2]float64 // that a partnership is stable, for L0 and L1, from age 15
	YoungStableRatio  float64    // factor on it at 10-14

	SeparationRate    float64 // of L1 women up to age 25
	SeparationDecline float64 // factor per decade after 25

	MenRate          [agents.Levels]float64 // θ by level; only the ratios matter
	MenYoung         [2]float64             // factor on θ at 10-14 and 15-19
	MenDecline       float64                // factor per decade after 30
	MarriedMenWeight float64                // of a married L1 man as a casual partner; a single man's is 1

	Assortativity        float64 // κ
	SpouseGap, CasualGap Gap
	// CasualGapWeight is how far casual partnerships of L0 and L1 women follow the age mixing of L2.
	CasualGapWeight float64
	// StableMixing and CasualMixing, where set, replace the matrices that the gaps give.
	StableMixing, CasualMixing *[agents.Bands][agents.Bands]float64

	SexWorkYears float64 // mean length of the spell
	ClientRate   float64

	// The rules of the fields below are off where those are 0.

	HoldsStableShare float64 // see stableshare.go
	MenRate20        float64 // factor on θ at 20-24
	MenTeenGrowth    float64 // see chooseInCell
	ClientDecline    float64 // further factor on men's paid sex, per decade after 25
}

// decline returns a factor per decade, compounded from one age to another.
func decline(factor, from, age float64) float64 {
	return events.Pow(factor, max(age-from, 0)/10)
}

// debutRate is the rate of first sex at a whole age. Within 10-14 it doubles each year.
func (b *Behaviour) debutRate(level agents.Level, age int) float64 {
	ratio := [agents.Levels]float64{1, b.DebutRatioL1, b.DebutRatioL2, b.DebutRatioL2}[level]
	if age < agents.EntryAge {
		return 0
	}
	if age < 15 {
		return ratio * b.DebutRate[0] * 5 / 31 * float64(int(1)<<(age-agents.EntryAge))
	}
	for i, end := range [...]int{18, 20, 22, 25, lastDebutAge} {
		if age < end {
			return ratio * b.DebutRate[i+1]
		}
	}
	return 0
}

// HadSexBy returns the share of a level's women who have had sex by an exact age,
// leaving aside those who never do.
func (b *Behaviour) HadSexBy(level agents.Level, age int) float64 {
	hazard := 0.0
	for a := range age {
		hazard += float64(b.debutRate(level, a))
	}
	return 1 - events.Exp(-hazard)
}

// partnerRate is θ at a whole age.
func (b *Behaviour) partnerRate(level agents.Level, wholeAge int) float64 {
	age := float64(wholeAge) + 0.5
	return float64(b.WomenRate[min(level, agents.L2)] * decline(b.WomenDecline, 25, age) * decline(b.LateDecline, 50, age))
}

// formationRate is the yearly rate at which a single woman finds a partner.
// Surveys average over married women too, hence ζ = θ / (1 − Ψ).
func (b *Behaviour) formationRate(level agents.Level, wholeAge int) float64 {
	age, theta := float64(wholeAge)+0.5, b.partnerRate(level, wholeAge)
	if level != agents.L1 {
		return theta
	}
	// Ψ rises evenly from 0 at age 15 to its full value at 25.
	return theta / (1 - float64(b.StableShareL1*min(max((age-15)/10, 0), 1)))
}

// stableProbability is the probability that a new partnership is stable and not casual.
func (b *Behaviour) stableProbability(level agents.Level, age events.Week) float64 {
	switch {
	case level >= agents.L2:
		return 0
	case age < 15*events.Year:
		return b.StableProbability[level] * b.YoungStableRatio
	}
	return b.StableProbability[level]
}

// separationRate is the yearly rate at which an L1 woman leaves a stable partnership.
func (b *Behaviour) separationRate(age int) float64 {
	return b.SeparationRate * decline(b.SeparationDecline, 25, float64(age)+0.5)
}

// menAgeFactor is Θ: men's rate of new partners in a band, relative to its peak.
func (b *Behaviour) menAgeFactor(band int) float64 {
	switch {
	case band < len(b.MenYoung):
		return b.MenYoung[band]
	case band == len(b.MenYoung):
		return cmp.Or(b.MenRate20, 1)
	}
	return decline(b.MenDecline, 30, middleAge(band))
}

// clientAgeFactor is Θ for paid sex, which falls faster with age than other sex does. Source: ours.
func (b *Behaviour) clientAgeFactor(band int) float64 {
	return b.menAgeFactor(band) * decline(cmp.Or(b.ClientDecline, 1), 25, middleAge(band))
}

func middleAge(band int) float64 { return float64(agents.EntryAge+5*band) + 2.5 }
