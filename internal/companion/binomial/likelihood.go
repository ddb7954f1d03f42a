package binomial

import (
	"math"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"
)

// Count is the result of testing one group of people.
type Count struct{ Positive, Tested float64 }

// Share is the observed prevalence.
func (c Count) Share() float64 { return c.Positive / c.Tested }

// Interval is the exact (Clopper-Pearson) 95% interval of the prevalence.
func (c Count) Interval() (low, high float64) {
	low, high = 0, 1
	if c.Positive > 0 {
		low = distuv.Beta{Alpha: c.Positive, Beta: c.Tested - c.Positive + 1}.Quantile(0.025)
	}
	if c.Positive < c.Tested {
		high = distuv.Beta{Alpha: c.Positive + 1, Beta: c.Tested - c.Positive}.Quantile(0.975)
	}
	return low, high
}

// floor keeps the likelihood finite where a trial model calls a count impossible.
const floor = 1e-15

// NLL is −Σ [r ln p + (n−r) ln(1−p)], with 0 ln 0 = 0.
func NLL(counts []Count, p []float64) float64 {
	sum := 0.0
	for i, c := range counts {
		sum -= c.Positive*math.Log(max(p[i], floor)) + (c.Tested-c.Positive)*math.Log(max(1-p[i], floor))
	}
	return sum
}

// Deviance is twice the distance in NLL from the model that has p = r/n.
func Deviance(counts []Count, nll float64) float64 {
	observed := make([]float64, len(counts))
	for i, c := range counts {
		observed[i] = c.Share()
	}
	return max(0, 2*(nll-NLL(counts, observed)))
}

// LogCoefficients is Σ ln C(n,r): the constant that NLL leaves out and R's glm keeps.
func LogCoefficients(counts []Count) float64 {
	sum := 0.0
	for _, c := range counts {
		sum += combin.LogGeneralizedBinomial(c.Tested, c.Positive)
	}
	return sum
}
