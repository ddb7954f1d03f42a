package engine

import (
	"hpvmicro/agents"
	"hpvmicro/engine/internal/batch"
	"hpvmicro/events"
)

// Most of the chance in a run's transmission is in how long a few sex workers carry each genotype. A stratified run therefore
// spreads the first steps of their infections evenly over them, as it does their number and their spells.

// stepsDrawn counts, for each genotype, the steps of an L3 woman's infections that have been drawn.
type stepsDrawn [Genotypes]uint8

// courseDraw returns the draw for an infection's next step.
func (s *shard) courseDraw(id agents.ID, g agents.Genotype) events.Draw {
	if s.drawn != nil && agents.SexOf(id) == agents.Female && s.health[id].State.Level() == agents.L3 {
		rank := s.people.RankInLevel(id)
		if n := &s.drawn[rank%uint32(len(s.drawn))][g]; *n < events.EvenDraws-1 {
			*n++
			return s.people.EvenDraw(events.Course, rank, uint32(g), int(*n))
		}
	}
	return s.people.Stream(events.Course).Draw(id, uint32(g))
}

// stratify gives a week's new infections their courseDraw.
func (s *shard) stratify(fresh []batch.Infection, onsets []agents.Onset) {
	for i, in := range fresh {
		if uint32(s.health[in.Person()].State.Level())<<1|in.Person()&1 == uint32(agents.L3)<<1 {
			onsets[i].Draw = s.courseDraw(in.Person(), in.Genotype())
		}
	}
}
