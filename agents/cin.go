package agents

import "hpvmicro/events"

// FromLesion draws when a lesion changes, and into what. CIN1 and CIN2 have constant rates that compete, each
// HPV16's times its group's ratio. The share cin1_clear_share of regressing CIN1 clears, and the rest stay infected.
// Any clearance can leave immunity. CIN3 is in invasion.go. Source: the HPV-ADVISE LMIC appendix.
func (h *NaturalHistory) FromLesion(grade Grade, g Genotype, age events.Week, d events.Draw) (events.Week, Step) {
	var rates [ToCancer]float64
	var clearance float64
	switch grade {
	case 1:
		regression := h.CIN1Regression.Of(g)
		clearance = float64(regression * h.CIN1ClearShare)
		rates[ToInfected], rates[ToCIN2] = regression-clearance, h.ToCIN2.Of(g)
	case 2:
		clearance = h.CIN2Clearance.Of(g)
		rates[ToCIN1], rates[ToCIN3] = h.CIN2Regression.Of(g), h.ToCIN3.Of(g)
	default:
		return h.fromCIN3(g, age, d)
	}
	rates[ClearedImmune] = clearance * h.Immunity
	rates[Cleared] = clearance * (1 - h.Immunity)
	wait, step := compete(rates[:], d)
	return wait, Step(step)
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
