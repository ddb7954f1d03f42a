package agents

import (
	"cmp"

	"hpvmicro/events"
)

// OldLesion is the whole years in CIN3 from which its rates no longer change with them.
const OldLesion = 40

// lesionFactors multiply the rates of CIN3 by the time spent in it.
type lesionFactors struct{ invasion, regression float64 }

// byTimeInCIN3 lets young CIN3 regress and old CIN3 invade. With t the middle of its present year,
//
//	invasion   × t² / (t² + invasion_delay²)
//	regression × cin3_regression_decline^(t / 10)
//
// Source: ours. Few lesions invade within ten years of their onset (Vink 2013), and many old ones do (McCredie 2008).
func (b *Biology) byTimeInCIN3(years int) lesionFactors {
	t := float64(years) + 0.5
	return lesionFactors{t * t / (float64(t*t) + float64(b.InvasionDelay*b.InvasionDelay)), events.Pow(cmp.Or(b.CIN3RegressionDecline, 1), t/10)}
}

// TimeInCIN3Matters reports whether the rates of CIN3 change with the time spent in it.
func (b *Biology) TimeInCIN3Matters() bool {
	return b.InvasionDelay > 0 || cmp.Or(b.CIN3RegressionDecline, 1) != 1
}

// InvasionRate is the full yearly rate at which a genotype's CIN3 becomes cancer, at a whole age:
//
//	invasion × the group's ratio × the genotype's factor × invasion_factor × invasion_age_factor^((age + ½ − 40) / 10)
//
// Source: the HPV-ADVISE LMIC appendix has the first two terms, and the others are ours.
// engine/declarations.go has the values, and their sources.
func (h *NaturalHistory) InvasionRate(g Genotype, age int) float64 {
	return float64(h.progression(&h.Invasion, g) * h.ageFactor[age])
}

// invasionByAge is the last two terms of InvasionRate, which ageFactor keeps for each age.
func (b *Biology) invasionByAge(age int) float64 {
	return cmp.Or(b.InvasionFactor, 1) * events.Pow(b.InvasionAgeFactor, (float64(age)+0.5-40)/10)
}

// CIN3Rates returns the yearly rates at which CIN3 invades and returns to CIN2, at a whole age and after whole years in it.
func (h *NaturalHistory) CIN3Rates(g Genotype, age, years int) (invasion, regression float64) {
	factor, regression := h.ByTimeInCIN3(years)
	return float64(h.InvasionRate(g, age) * factor), regression
}

// ByTimeInCIN3 returns the factor on InvasionRate, and the yearly rate of regression, after whole years in CIN3.
func (h *NaturalHistory) ByTimeInCIN3(years int) (invasionFactor, regression float64) {
	by := h.lesionAge[min(years, OldLesion)]
	return by.invasion, float64(h.CIN3Regression * by.regression)
}

// FromCIN3 draws when a CIN3 ends that has already lasted some time. It then invades with the probability invasion / (invasion + regression), at that time.
func (h *NaturalHistory) FromCIN3(g Genotype, age, lasted events.Week, d events.Draw) (events.Week, Step) {
	wait := h.timeInCIN3(g, age, lasted, d)
	invasion, regression := h.CIN3Rates(g, min((age+wait-1).Years(), MaxAge-1), (lasted + wait - 1).Years())
	if d.Other().Uniform()*(invasion+regression) < invasion {
		return wait, ToCancer
	}
	return wait, ToCIN2
}

// cin3Hazard is that of leaving CIN3 where only age matters.
func (h *NaturalHistory) cin3Hazard(g Genotype) events.Hazard {
	return events.NewHazard(MaxAge, func(age int) float64 { return h.CIN3Regression + h.InvasionRate(g, age) })
}

// timeInCIN3 spends the drawn hazard from each birthday, hers or the lesion's, to the next.
func (h *NaturalHistory) timeInCIN3(g Genotype, age, lasted events.Week, d events.Draw) events.Week {
	if !h.TimeInCIN3Matters() {
		return h.cin3[g].Wait(age, d)
	}
	hazard := d.Exponential()
	for wait := events.Week(0); age+wait < MaxAge*events.Year; {
		span := events.Year - max((age+wait)%events.Year, (lasted+wait)%events.Year)
		invasion, regression := h.CIN3Rates(g, (age + wait).Years(), (lasted + wait).Years())
		spent := (invasion + regression) * float64(span) / float64(events.Year)
		if hazard < spent {
			return wait + min(events.After(hazard/(invasion+regression)), span)
		}
		hazard, wait = hazard-spent, wait+span
	}
	return events.Never
}
