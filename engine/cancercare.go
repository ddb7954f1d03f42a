package engine

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
)

// cancerCare is a scenario's share of cancers that are treated, by year: in women who are not on ART, and in those who are.
type cancerCare map[int][2]float64

func newCancerCare(offers []CancerTreatment) cancerCare {
	care := cancerCare{}
	for _, o := range offers {
		shares := care[o.Year]
		for i, excluded := range [...]HIVGroup{KnownHIV, NoKnownHIV} {
			if o.HIV != excluded {
				shares[i] = max(shares[i], o.Coverage)
			}
		}
		care[o.Year] = shares
	}
	return care
}

// careFor draws the time from a diagnosis to death from that cancer. She is treated if her own uniform number is below
//
//	max(cancer_treated, the scenario's coverage in this year)
//
// so a programme only ever adds women. Her survival is that of the stage reached, with or without treatment, and of her HIV status today.
// One draw serves both survivals. Source: ours.
func (s *shard) careFor(woman agents.ID, stage agents.Stage) events.Week {
	state, rates, age := s.health[woman].State, &s.historyOf(woman).Cancer, s.people.Age(woman)
	need, d := s.people.LifeDraw(events.CancerCare, woman, 0).Uniform(), s.people.Stream(events.CancerCourse).Draw(woman, 1)
	today := need < s.sim.model.cancerTreated
	treated := today || need < s.cancerCare[s.sim.year][state.HIV()/agents.HIVTreated]
	if s.noteCare(woman, treated); !treated {
		return rates.SurvivalUntreated(stage, d)
	}
	s.tally.treated[agents.Female][agents.BandOf(age)][state.Level()]++
	survival := rates.Survival(stage, d)
	if !today {
		s.tally.services[agents.Female][age.Years()].cancersTreated[stage]++ // in the band that her case is in
		reprieve := s.restOfLife(woman, age+rates.SurvivalUntreated(stage, d))
		reprieve.to = min(reprieve.to, age+survival)
		s.reprieves = append(s.reprieves, reprieve)
	}
	return survival
}

// countReprieves counts the time that women live only because a programme treated their cancer, in the year that ends this week.
func (s *shard) countReprieves() {
	end := s.people.Now() + 1
	for _, r := range s.reprieves {
		r.inYear(end, func(band agents.Band, status agents.HIVStatus, weeks int64) {
			s.tally.gained[agents.Female][band][r.level] += weeks
			s.tally.hiv.gained[band][status] += weeks
		})
	}
	s.reprieves = slices.DeleteFunc(s.reprieves, func(r stretch) bool { return r.born+r.to < end })
}
