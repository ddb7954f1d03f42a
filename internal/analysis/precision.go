package analysis

import (
	"fmt"
	"math"

	"hpvmicro/internal/base/number"
)

// Replicated reports whether Monte Carlo error was measured between replicates. Otherwise it comes from the noiseRule.
func (s *Summary) Replicated() bool { return s.Runs > s.Sets }

// monteCarloMethod names the way in which Monte Carlo error was found.
func (s *Summary) monteCarloMethod() string {
	switch {
	case s.Replicated():
		return "replicates"
	case s.Study.FitsRelease1():
		return "counts"
	}
	return "rule"
}

// MonteCarloNote says in words what the cancers are, and how their Monte Carlo error was found.
func (s *Summary) MonteCarloNote() string {
	note := map[string]string{
		"replicates": "Monte Carlo error is the standard error of the mean, measured between replicates.",
		"counts":     "Monte Carlo error is the mean's standard error from counting noise, a lower bound; replicates would measure all of it.",
		"rule":       "Monte Carlo error is the mean's standard error, from a rule that was fitted to replicates; more replicates would measure it.",
	}[s.monteCarloMethod()]
	if s.Estimated {
		note = "Cancers and deaths are those that the simulated infections lead to on average. " + note
	} else if !s.Study.FitsRelease1() {
		note = "Cancers and deaths are those that were counted. " + note
	}
	return note
}

// leastFreedom is the degrees of freedom with which replicates can show that a precision is reached. Fewer too often agree by luck.
const leastFreedom = 8

// relativeError is the greatest Monte Carlo error of cancers averted as a share of them, and its scenario. A lone scenario is judged by its cancers.
func (s *Summary) relativeError() (share float64, what string) {
	measure, scenarios, noun := "cases_averted", s.Scenarios[1:], "the cancers averted by "
	if len(scenarios) == 0 {
		measure, scenarios, noun = "cases", s.Scenarios, "the cancers of "
	}
	treats := treatmentsOf(s.Study)
	for i, scenario := range scenarios {
		own := math.Inf(1) // where no cancer differs yet, nothing is known
		if e := scenario.Outcomes[measure]; e.MonteCarloSE > 0 {
			own = e.MonteCarloSE / math.Abs(e.Mean)
		} else if len(treats) > 1 && vaccinatesAlike(s.Study, i+1) && treats[i+1] == treats[0] { // it can avert none
			own = 0
		}
		if own > share || what == "" {
			share, what = own, noun+scenario.Name
		}
	}
	return share, what
}

// judgesPrecision reports whether the study has a precision, and these are the outcomes by which it goes.
func (s *Summary) judgesPrecision() bool {
	return s.Study.Precision != nil && s.Estimated == s.Study.Estimator
}

// Precise reports whether a study's precision is reached. The rule alone must show it twice over.
func (s *Summary) Precise() bool {
	share, _ := s.relativeError()
	if !s.Replicated() {
		return 2*share <= s.Study.Precision.Share
	}
	return share <= s.Study.Precision.Share && s.Runs-s.Sets >= leastFreedom
}

// ReplicatesWanted returns how many a study with a precision should have, from what those that it has show.
func (s *Summary) ReplicatesWanted() int {
	n, p := s.Study.Replicates, s.Study.Precision
	if s.Precise() {
		return n
	}
	// The error falls with the root of their number. A tenth more spares most further rounds, and no round goes far on few runs.
	share, _ := s.relativeError()
	needed := math.Ceil(min(1.1*share*share/(p.Share*p.Share), 4) * float64(n))
	return min(max(int(needed), n+1, 1+(leastFreedom+s.Sets-1)/s.Sets), p.MaxReplicates)
}

// PrecisionNote says how near a study is to its precision.
func (s *Summary) PrecisionNote() string {
	share, what := s.relativeError()
	size := fmt.Sprintf("%.2g%%", 100*share)
	if share >= 1 {
		size = "over 100%"
	}
	if share <= s.Study.Precision.Share && !s.Precise() {
		size += " by too few runs to be sure"
	}
	return fmt.Sprintf("With %s, the Monte Carlo error of %s is %s, and the study asks for %.4g%%",
		number.Plural(s.Study.Replicates, "replicate"), what, size, 100*s.Study.Precision.Share)
}
