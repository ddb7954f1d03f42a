package analysis

import (
	"math"

	"hpvmicro/configs"
	"hpvmicro/engine"
)

// byAge holds a value for each five-year band, from 10-14.
type byAge [engine.Bands]float64

const (
	bandYears  = 5
	entryAge   = 10
	childBands = entryAge / bandYears // in a standard population, but not simulated

	// The oldest bands are pooled from openAge, or from a younger one if that is needed to
	// give the pool minPersonYears. A small run has few of the very old, or none: unpooled,
	// an empty band would lose its real cases, and one chance case would stand for thousands.
	openAge        = 95
	minPersonYears = 50
)

func bandOf(age int) int { return min((age-entryAge)/bandYears, engine.Bands-1) }

// weights returns how many of people each simulated person stands for, so that
// Σ events × weight = Σ rate × people. Bands from open up, at least, are pooled.
func weights(people, personYears *byAge, open int) (w byAge) {
	var pooledPeople, pooledYears float64
	band := engine.Bands
	for band > 0 && (band > open || pooledYears < minPersonYears) {
		band--
		pooledPeople += people[band]
		pooledYears += personYears[band]
	}
	for b := range w {
		if b < band {
			w[b] = quotient(people[b], personYears[b])
		} else {
			w[b] = quotient(pooledPeople, pooledYears)
		}
	}
	return w
}

// standardWeights turns events into a rate per 100,000 on a standard, whose ages 0-9 have no events.
func standardWeights(s configs.Standard, personYears *byAge) byAge {
	var people byAge
	for band, weight := range s.Weights[childBands:] {
		people[band] = weight * 100_000
	}
	return weights(&people, personYears, min(len(s.Weights)-childBands-1, bandOf(openAge)))
}

// prevalenceWeights turns a stock into a share of people aged 15-64, with the ages of a standard.
func prevalenceWeights(s configs.Standard, alive *byAge) (w byAge) {
	total := 0.0
	for band := bandOf(15); band <= bandOf(64); band++ {
		if alive[band] > 0 {
			w[band] = s.Weights[band+childBands] / alive[band]
			total += s.Weights[band+childBands]
		}
	}
	for band := range w {
		w[band] = quotient(w[band], total)
	}
	return w
}

// quotient is a / b, or 0 where there is nobody to divide by.
func quotient(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

func (w *byAge) total(events *byAge) (sum float64) {
	for band := range w {
		sum += w[band] * events[band]
	}
	return sum
}

// variance is that of w.total(events), if the events are Poisson counts.
func (w *byAge) variance(events *byAge) (sum float64) {
	for band := range w {
		sum += w[band] * w[band] * math.Abs(events[band])
	}
	return sum
}

func (w *byAge) add(other *byAge) {
	for band := range w {
		w[band] += other[band]
	}
}
