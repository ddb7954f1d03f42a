package agents

import (
	"cmp"

	"hpvmicro/events"
)

// FromLesion draws when a new lesion changes, and into what. CIN3 is in invasion.go.
func (h *NaturalHistory) FromLesion(grade Grade, g Genotype, age events.Week, d events.Draw) (events.Week, Step) {
	if grade != 1 && grade != 2 {
		return h.FromCIN3(g, age, 0, d)
	}
	rates := h.LesionRates(grade, g)
	wait, step := compete(rates[:], d)
	return wait, Step(step)
}

// LesionRates are those of CIN1 or CIN2, by the step that they lead to. They are constant and compete, each
// HPV16's times its group's ratio. The share cin1_clear_share of regressing CIN1 clears, and the rest stay infected.
// Any clearance can leave immunity. Source: the HPV-ADVISE LMIC appendix.
func (b *Biology) LesionRates(grade Grade, g Genotype) (rates [ToCancer]float64) {
	var clearance float64
	if grade == 1 {
		regression := b.CIN1Regression.Of(g)
		clearance = float64(regression * b.CIN1ClearShare)
		rates[ToInfected], rates[ToCIN2] = regression-clearance, b.progression(&b.ToCIN2, g)
	} else {
		clearance = b.CIN2Clearance.Of(g)
		rates[ToCIN1], rates[ToCIN3] = b.CIN2Regression.Of(g), b.progression(&b.ToCIN3, g)
	}
	rates[ClearedImmune] = clearance * b.Immunity
	rates[Cleared] = clearance * (1 - b.Immunity)
	return rates
}

// progression is the rate of a step beyond CIN1: its group's, times the genotype's progression_factor. Source: ours.
func (b *Biology) progression(rate *ByGroup, g Genotype) float64 {
	if g >= HighRiskGenotypes {
		return rate.Of(g)
	}
	return float64(rate.Of(g) * cmp.Or(b.Progression[g], 1))
}

// compete draws the first of several events with constant rates, and the wait for it.
func compete(rates []float64, d events.Draw) (events.Week, int) {
	total := 0.0
	for _, rate := range rates {
		total += rate
	}
	if total == 0 {
		return events.Never, 0
	}
	return events.After(d.Exponential() / total), d.Other().Choose(rates)
}
