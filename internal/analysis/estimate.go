package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hpvmicro/internal/base/number"
)

// Estimate is a measure over the ensemble. NaN stands for a value that does not exist.
type Estimate struct {
	// Low and High are the 10th and 90th percentiles over parameter sets.
	Mean, Low, High float64
	// MonteCarloSE is the standard error of Mean that the simulation's randomness causes.
	MonteCarloSE float64
	// BetweenSetsSD is the sets' standard deviation, once that randomness is taken out.
	BetweenSetsSD float64
}

// Exists reports whether the estimate has a mean.
func (e Estimate) Exists() bool { return !math.IsNaN(e.Mean) }

// WithinNoise reports whether the mean is within two Monte Carlo errors of zero.
func (e Estimate) WithinNoise() bool { return math.Abs(e.Mean) < 2*e.MonteCarloSE }

// newEstimate takes the sets' own values, which it reorders. Those that are NaN are left
// out, and those that are +Inf rank last.
func newEstimate(mean float64, sets []float64) Estimate {
	sets = slices.DeleteFunc(sets, math.IsNaN)
	slices.Sort(sets)
	return Estimate{finiteOrNaN(mean), finiteOrNaN(number.Percentile(sets, 0.1)), finiteOrNaN(number.Percentile(sets, 0.9)), math.NaN(), math.NaN()}
}

func noEstimate() Estimate { return newEstimate(math.NaN(), nil) }

func finiteOrNaN(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// over summarises a measure from each set's tally. Every set has the same weight.
func (m *Measure) over(sets []*tally) Estimate {
	values := make([]float64, len(sets))
	var sum tally
	for i, t := range sets {
		values[i] = m.of(t)
		sum[m.value] += t[m.value] / float64(len(sets))
		sum[m.per] += t[m.per] / float64(len(sets))
	}
	mean := finiteOrNaN(m.of(&sum))
	if math.IsNaN(mean) || m.needsValue && sum[m.value] <= 0 {
		return noEstimate()
	}
	return newEstimate(mean, values)
}

// of gives a ratio without a positive denominator as +Inf where that is the worst value, and otherwise as NaN.
func (m *Measure) of(t *tally) float64 {
	switch {
	case m.per == none:
		return t[m.value]
	case t[m.per] > 0:
		return t[m.value] / t[m.per]
	case m.price:
		return math.Inf(1)
	}
	return math.NaN()
}

// estimate summarises a measure over sets, and parts Monte Carlo error from the spread between them.
func (m *Measure) estimate(sets []*setTallies, scenario int) Estimate {
	means := make([]*tally, len(sets))
	denominator := 0.0
	for i, set := range sets {
		means[i] = set.mean(scenario, m.span)
		denominator += means[i][m.per] / float64(len(sets))
	}
	e := m.over(means)
	if !e.Exists() {
		return e
	}
	// To first order, a ratio R = Σa / Σb varies as the mean of (a − R b) / mean(b).
	linear := func(t *tally) float64 {
		if m.per == none {
			return t[m.value]
		}
		return (t[m.value] - e.Mean*t[m.per]) / denominator
	}
	squares, freedom := replicateSquares(sets, func(run []totals) float64 { return linear(&run[scenario].tallies[m.span]) })
	variance := squares / freedom // NaN where no set has two replicates
	if math.IsNaN(variance) && m.variance != none {
		variance = 0
		for _, t := range means {
			variance += t[m.variance] / float64(len(sets))
		}
		if m.per != none { // the noise of a price is mostly that of what it buys
			variance *= e.Mean * e.Mean / (denominator * denominator)
		}
	}
	noise := 0.0 // the variance of a set's mean, averaged over sets
	values := make([]float64, len(sets))
	for i, set := range sets {
		noise += variance / float64(len(set.runs)*len(sets))
		values[i] = linear(means[i])
	}
	e.MonteCarloSE = math.Sqrt(noise / float64(len(sets)))
	if len(sets) > 1 {
		e.BetweenSetsSD = math.Sqrt(max(stat.Variance(values, nil)-noise, 0))
	}
	return e
}
