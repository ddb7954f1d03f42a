// Package theorytest compares simulated counts with probabilities from a closed form, and tries
// properties on random cases. Only tests import it.
package theorytest

import (
	"math"
	"testing"
)

// limit is in standard errors. Chance alone passes it in one count of 1.7 million.
const limit = 5

// Share is how many of some independent trials succeeded.
type Share struct{ Count, Trials int }

// Add records a trial.
func (s *Share) Add(success bool) {
	s.Trials++
	if success {
		s.Count++
	}
}

// errors returns the distance from the probability p in standard errors. It is the root of the
// binomial deviance, which stays near normal where few successes are expected.
func (s Share) errors(p float64) float64 {
	term := func(observed int, p float64) float64 {
		if observed == 0 {
			return 0
		}
		return float64(observed) * math.Log(float64(observed)/(max(p, 0)*float64(s.Trials)))
	}
	return math.Sqrt(max(0, 2*(term(s.Count, p)+term(s.Trials-s.Count, 1-p))))
}

// Match fails the test unless each share is within sampling error of its probability under
// theory(1). The argument of theory multiplies the named rate, and the test also fails if the
// shares would match with that rate 10% off either way: it would then prove too little.
func Match(t testing.TB, rate string, observed []Share, theory func(scale float64) []float64) {
	t.Helper()
	for _, scale := range []float64{1, 0.9, 1.1} {
		expected, worst := theory(scale), 0.0
		if len(expected) != len(observed) {
			t.Fatalf("%s: %d probabilities for %d shares", rate, len(expected), len(observed))
		}
		for i, share := range observed {
			z := share.errors(expected[i])
			if scale == 1 && !(z < limit) {
				t.Errorf("%s: share %d is %d of %d, where %.1f are expected: %.1f standard errors off",
					rate, i, share.Count, share.Trials, expected[i]*float64(share.Trials), z)
			}
			worst = max(worst, z)
		}
		if scale != 1 && !(worst >= limit) {
			t.Errorf("%s: the shares also match %v times the rate, within %.1f standard errors", rate, scale, worst)
		}
	}
}

// Each returns f(0) to f(n−1).
func Each(n int, f func(i int) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = f(i)
	}
	return values
}
