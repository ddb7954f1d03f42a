package agents

import "hpvmicro/events"

// FromLesion draws when a lesion changes, and into what.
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

// InvasionRate is the yearly rate from CIN3 to cancer at a whole age. It grows by a factor per decade.
func (h *NaturalHistory) InvasionRate(g Genotype, age int) float64 {
	return float64(h.Invasion.Of(g) * h.ageFactor[age])
}

func (h *NaturalHistory) fromCIN3(g Genotype, age events.Week, d events.Draw) (events.Week, Step) {
	wait := h.cin3[g].Wait(age, d)
	invasion := h.InvasionRate(g, min((age+wait-1).Years(), MaxAge-1))
	if d.Other().Uniform()*(invasion+h.CIN3Regression) < invasion {
		return wait, ToCancer
	}
	return wait, ToCIN2
}
