package agents

import "hpvmicro/events"

// Persistent is the time since infection from which rates no longer change with it.
const Persistent = 4 * events.Year

// clearanceRate is the yearly rate at which a new infection clears. It is linear in age between 15 and 65, by sex:
//
//	c(age) = (c₁₅ + (c₆₅ − c₁₅) × (age − 15) / 50) × the ratio of the genotype's group
//
// Source: the HPV-ADVISE LMIC appendix. That it is level outside those ages is ours, and so is that each
// year of an infection takes the rate of the birthday within it. engine/declarations.go has the values, and their sources.
func (b *Biology) clearanceRate(sex Sex, g Genotype, age float64) float64 {
	along := min(max((age-15)/50, 0), 1)
	rate := ByGroup{b.Clearance15[sex] + float64(along*(b.Clearance65[sex]-b.Clearance15[sex])), b.ClearanceRatio}
	return rate.Of(g)
}

// infectionRates are those of one sex and group while there is no lesion; cin.go has those with one.
// A woman's high-risk infection has the stages k = 0 to 3, in its years 0-1, 1-2, 2-4 and 4+. Then
//
//	clearance           = c(age) × stage_clearance_factorᵏ
//	progression to CIN1 = to_cin1 × the group's ratio × stage_progression_factorᵏ
//
// Men, and types 6 and 11, clear at c(age) and never progress.
// Source: the appendix has four stages; their bounds, and this form, are ours.
type infectionRates struct {
	clearance [MaxAge]float64 // in a year of infection that begins at this whole age
	// By whole years since infection, the last for all later ones.
	clearanceFactor, progression [5]float64
	immunity                     float64
}

func (b *Biology) infectionRates(sex Sex, g Genotype) *infectionRates {
	r := &infectionRates{clearanceFactor: [5]float64{1, 1, 1, 1, 1}}
	for age := range r.clearance {
		r.clearance[age] = b.clearanceRate(sex, g, float64(age+1))
	}
	if sex == Male {
		return r
	}
	r.immunity = b.Immunity
	if g.Group() != LowRisk {
		for year, stage := range [5]float64{0, 1, 2, 2, 3} {
			r.clearanceFactor[year] = events.Pow(b.StageClearance, stage)
			r.progression[year] = b.ToCIN1.Of(g) * events.Pow(b.StageProgression, stage)
		}
	}
	return r
}

// InfectionRates returns the yearly rates at which a woman's infection without a lesion clears and becomes CIN1, in
// a year of it that begins at a whole age and after whole years.
func (h *NaturalHistory) InfectionRates(g Genotype, age, years int) (clearance, progression float64) {
	r := h.infection[Female][g]
	return float64(r.clearance[age] * r.clearanceFactor[min(years, 4)]), r.progression[min(years, 4)]
}

// FromInfected draws when an infection without a lesion ends, and how: it clears, with or
// without immunity, or becomes CIN1. It has already lasted since. The two rates compete, and hold for a
// year of the infection at a time. A woman who clears is immune to the genotype for life with the probability
// natural_immunity, and a man never is. Source: the HPV-ADVISE LMIC appendix.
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

// Reappearance draws the time until a woman's cleared high-risk infection comes back, or Never.
// The share reappearance_share do, after an exponential time of mean reappearance_years. Source: ours.
func (b *Biology) Reappearance(d events.Draw) events.Week {
	if d.Uniform() >= b.ReappearanceShare {
		return events.Never
	}
	return events.After(d.Other().Exponential() * b.ReappearanceYears)
}
