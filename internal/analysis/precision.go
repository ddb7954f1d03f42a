package analysis

import (
	"fmt"
	"strings"

	"hpvmicro/internal/base/number"
)

// fewCancers is the count below which a rate's standard error is above a tenth of it.
const fewCancers = 100

// Replicated reports whether Monte Carlo error was measured between replicates.
// Otherwise it is worked out from the counts of cancers and deaths, and is a lower bound.
func (s *Summary) Replicated() bool { return s.Runs > s.Sets }

// MonteCarloNote says in a sentence how Monte Carlo error was found.
func (s *Summary) MonteCarloNote() string {
	if s.Replicated() {
		return "Monte Carlo error is the standard error of the mean, measured between replicates."
	}
	return "Monte Carlo error is the mean's standard error from counting noise, a lower bound; replicates would measure all of it."
}

func (s *Summary) cautions(sets []*setTallies) (cautions []string) {
	cancers := 0.0
	for _, set := range sets {
		for _, run := range set.runs {
			cancers += run[0].lastCancers
		}
	}
	if cancers < fewCancers {
		cautions = append(cautions, fmt.Sprintf("Incidence in %s rests on %s in all, so it and the year of elimination are noisy: use more agents, sets or replicates.",
			s.LastYears(), number.Plural(int(cancers), "simulated cancer")))
	}
	var early, unclear []string
	for _, scenario := range s.Scenarios[1:] {
		if scenario.Verdicts.BenefitSeen < mostOfIt {
			early = append(early, scenario.Name)
		}
		if scenario.Outcomes["cases_averted"].WithinNoise() {
			unclear = append(unclear, scenario.Name)
		}
	}
	if len(early) > 0 {
		cautions = append(cautions, fmt.Sprintf("The study ends in %d, and most of the benefit comes later for %s. The doses and tests count in full, "+
			"so the NNV and the cost per DALY are too high: use a later end before you rank the scenarios.", s.Study.End, strings.Join(early, ", ")))
	}
	if len(unclear) > 0 {
		cautions = append(cautions, fmt.Sprintf("Cancers averted are within two Monte Carlo errors of zero for %s: do not rely on their sign, or on the NNV and ICER.", strings.Join(unclear, ", ")))
	}
	if names := s.diedOut(sets); len(names) > 0 {
		cautions = append(cautions, fmt.Sprintf("HPV 16 and 18 stop spreading in some or all runs of %s: the model's population is small and closed, so a herd effect near 100%% may be too high.", strings.Join(names, ", ")))
	}
	return cautions
}
