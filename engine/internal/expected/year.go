package expected

import (
	"math"

	"hpvmicro/agents"
	"hpvmicro/events"
)

// Treated is the share of a year's cancers that are treated, by HIV status.
type Treated [agents.HIVStatuses]float64

// Year holds a year's expected events, by band and HIV status.
type Year [agents.Bands][agents.HIVStatuses]Events

// Events are expected numbers. Those by stage go by that at diagnosis.
type Events struct {
	Cases, Deaths [agents.Stages]float64
	Invasions     [agents.HighRiskGenotypes]float64
}

// bandsOf gives the bands of the two ages that share a cohort's year.
func bandsOf(age int) [2]agents.Band {
	return [2]agents.Band{agents.BandOf(events.Week(max(age, agents.EntryAge)) * events.Year), agents.BandOf(events.Week(age+1) * events.Year)}
}

// cohortYear is a cohort's diagnoses by symptoms and its deaths, each by stage, and its invasions by genotype.
type cohortYear [invasionsAt + agents.HighRiskGenotypes]float64

const deathsAt, invasionsAt = agents.Stages, 2 * agents.Stages

// add shares each cohort's year between its two ages. Their means lie a third of a year to either side of the cohort's, so each
// has half, give or take a sixth of the slope from cohort to cohort. A second sixth undoes the blur of entering events on New Year's Days.
func (y *Year) add(status agents.HIVStatus, cohorts *[Ages + 1]cohortYear) {
	for age := entrants; age < Ages; age++ {
		for side, band := range bandsOf(age) {
			var part cohortYear
			for i, n := range &cohorts[age] {
				shift := min(max((cohorts[age+1][i]-cohorts[age-1][i])/6, -math.Abs(n)/2), math.Abs(n)/2)
				part[i] = float64(n/2) + float64(shift*float64(2*side-1))
			}
			e := &y[band][status]
			for stage := range agents.Stage(agents.Stages) {
				e.Cases[stage] += part[stage]
				e.Deaths[stage] += part[deathsAt+stage]
			}
			for g, n := range part[invasionsAt:] {
				e.Invasions[g] += n
			}
		}
	}
}
