package agents

import "hpvmicro/events"

// InvasionRate is the yearly rate at which a genotype's CIN3 becomes cancer, at a whole age:
//
//	invasion × the ratio of the genotype's group × invasion_age_factor^((age + ½ − 40) / 10)
//
// Source: the HPV-ADVISE LMIC appendix, in which age has no effect. The term for age is ours.
// engine/declarations.go has the values, and their sources.
func (h *NaturalHistory) InvasionRate(g Genotype, age int) float64 {
	return float64(h.Invasion.Of(g) * h.ageFactor[age])
}

// invasionByAge is the last term of InvasionRate, which ageFactor keeps for each age.
func (b *Biology) invasionByAge(age int) float64 {
	return events.Pow(b.InvasionAgeFactor, (float64(age)+0.5-40)/10)
}

// cin3Hazard is that of leaving CIN3: by invasion, or by a return to CIN2 at the constant rate cin3_regression.
func (h *NaturalHistory) cin3Hazard(g Genotype) events.Hazard {
	return events.NewHazard(MaxAge, func(age int) float64 { return h.CIN3Regression + h.InvasionRate(g, age) })
}

// fromCIN3 draws when CIN3 ends. It then invades with the probability invasion / (invasion + regression), at that age.
func (h *NaturalHistory) fromCIN3(g Genotype, age events.Week, d events.Draw) (events.Week, Step) {
	wait := h.cin3[g].Wait(age, d)
	invasion := h.InvasionRate(g, min((age+wait-1).Years(), MaxAge-1))
	if d.Other().Uniform()*(invasion+h.CIN3Regression) < invasion {
		return wait, ToCancer
	}
	return wait, ToCIN2
}
