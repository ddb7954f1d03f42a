package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"hpvmicro/engine"
	"hpvmicro/internal/base/number"
)

// fewCancers is the count below which a rate's standard error is above a tenth of it.
const fewCancers = 100

// bothWays holds a scenario's simulated cancers in a run, as counted and as estimated.
type bothWays struct{ counted, estimated float64 }

func (b *bothWays) add(y *engine.Year) {
	for band := range engine.Bands {
		for level := range engine.Levels {
			b.counted += float64(y.Population[engine.Female][band][level].CancerCases)
		}
		for status := range engine.HIVStatuses {
			b.estimated += y.Expected[band][status].Cases
		}
	}
}

// unlikeCounts names the scenarios whose estimates are over 2% from their counts, and further than chance could put them.
// The estimator moves a year at a time, and rates far beyond any fitted ones could lead it astray.
func (s *Summary) unlikeCounts(sets []*setTallies) (names []string) {
	for i, scenario := range s.Scenarios {
		var counted, estimated float64
		for _, set := range sets {
			for _, run := range set.runs {
				counted, estimated = counted+run[i].cancers.counted, estimated+run[i].cancers.estimated
			}
		}
		if most := max(counted, estimated); s.Estimated && math.Abs(counted-estimated) > max(5*math.Sqrt(most+1), 0.02*most) {
			names = append(names, scenario.Name)
		}
	}
	return names
}

func (s *Summary) cautions(sets []*setTallies) (cautions []string) {
	var cancers, worth float64
	for _, set := range sets {
		for _, run := range set.runs {
			cancers, worth = cancers+run[0].lastCancers, worth+run[0].lastWorth
		}
	}
	if worth < fewCancers {
		basis := number.Plural(int(cancers), "simulated cancer")
		if s.Estimated {
			basis = "too few simulated infections"
		}
		cautions = append(cautions, fmt.Sprintf("Incidence in %s rests on %s in all, so it and the year of elimination are noisy: use more agents, sets or replicates.",
			s.LastYears(), basis))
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
	if slices.ContainsFunc(s.Scenarios, func(r Scenario) bool { return min(r.Outcomes["cases"].Low, r.Outcomes["incidence_end"].Low) < 0 }) {
		cautions = append(cautions, "Some estimates are below 0, which is noise: use more agents or replicates.")
	}
	if names := s.unlikeCounts(sets); len(names) > 0 {
		cautions = append(cautions, fmt.Sprintf("The estimated cancers are far from the counted ones for %s, so the estimator does not suit this study's rates: use --counted.", strings.Join(names, ", ")))
	}
	if s.judgesPrecision() && !s.Precise() {
		remedy := "running the study again, without --slice, adds more"
		if s.Study.Replicates == s.Study.Precision.MaxReplicates {
			remedy = "that is the limit, which max_replicates sets"
		}
		cautions = append(cautions, fmt.Sprintf("The precision is not reached. %s; %s.", s.PrecisionNote(), remedy))
	}
	return cautions
}
