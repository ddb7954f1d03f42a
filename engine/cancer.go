package engine

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// invade starts a cancer, at the rate in agents/invasion.go. A woman has only one, credited to the genotype
// that invades first. Source: ours. The rates of its stages and of death are in agents/cancer.go.
func (s *shard) invade(woman agents.ID, g agents.Genotype) {
	if h := &s.health[woman]; !h.State.Has(agents.HasCancer) {
		s.leave(woman, agents.HighRisk&^g.Mask())
		h.State |= agents.HasCancer
		s.care[woman/2].cause = g
		s.noteInvasion(woman, g)
		s.followCancer(woman)
	}
}

func (s *shard) followCancer(woman agents.ID) {
	wait, symptoms := s.sim.history.Cancer.Undiagnosed(s.care[woman/2].stage, s.people.Stream(events.CancerCourse).Draw(woman, 0))
	kind := cancerAdvances
	if symptoms {
		kind = cancerShows
	}
	s.file(s.people.Age(woman), wait, events.NewEvent(woman, kind, 0))
}

func (s *shard) advanceCancer(woman agents.ID) {
	if !s.health[woman].State.Has(agents.Diagnosed) {
		s.care[woman/2].stage++
		s.followCancer(woman)
	}
}

// diagnose counts a case, by symptoms or screening. cancercare.go has her treatment and survival.
// From now on she neither carries nor acquires high-risk genotypes.
func (s *shard) diagnose(woman agents.ID) {
	h, c := &s.health[woman], &s.care[woman/2]
	if h.State.Has(agents.Diagnosed) {
		return
	}
	h.State |= agents.Diagnosed
	h.State.Clear(agents.HighRisk, 0)
	h.Lesions = 0
	s.updateProtection(woman)

	age := s.people.Age(woman)
	s.tally.cases[c.stage][agents.Female][agents.BandOf(age)][h.State.Level()]++
	s.tally.causes[agents.BandOf(age)][c.cause]++
	s.tally.hiv.cases[agents.BandOf(age)][h.State.HIV()]++
	s.noteDiagnosis(woman)
	s.file(age, s.careFor(woman, c.stage), events.NewEvent(woman, cancerKills, 0))
}

// findCancer is a diagnosis by screening.
func (s *shard) findCancer(woman agents.ID) {
	s.noteFound(woman)
	s.diagnose(woman)
}

func (s *shard) dieOfCancer(woman agents.ID) {
	h, age := &s.health[woman], s.people.Age(woman)
	s.tally.deaths[s.care[woman/2].stage][agents.Female][agents.BandOf(age-1)][h.State.Level()]++
	s.tally.hiv.deaths[agents.BandOf(age-1)][h.State.HIV()]++
	s.ghosts = append(s.ghosts, ghost{woman, s.restOfLife(woman, age)})
	h.State = agents.Dead
}
