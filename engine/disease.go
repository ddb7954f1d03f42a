package engine

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// course is the data of an event that is a step of an infection.
type course uint32

// newCourse packs the genotype, the time from infection to the event (as far as it
// matters), whether there is a lesion now, and the matching count of treatments so far.
func newCourse(g agents.Genotype, since events.Week, lesion, treatments uint8) course {
	return course(g) | course(min(since, agents.Persistent))<<5 | course(lesion)<<13 | course(treatments)<<14
}

func (c course) genotype() agents.Genotype { return agents.Genotype(c & 31) }
func (c course) since() events.Week        { return events.Week(uint8(c >> 5)) }
func (c course) lesion() uint8             { return uint8(c >> 13 & 1) }
func (c course) treatments() uint8         { return uint8(c >> 14) }

// treatments counts those that would have ended an infection with a lesion (1) or without (0).
func (s *shard) treatments(id agents.ID, g agents.Genotype, lesion uint8) uint8 {
	if !s.health[id].State.Has(agents.Treated) || g >= agents.HighRiskGenotypes {
		return 0
	}
	return s.care[id/2].treatments[lesion]
}

// followInfection files the next step of an infection without a lesion, and returns the person's age.
func (s *shard) followInfection(id agents.ID, g agents.Genotype, since events.Week) events.Week {
	age := s.people.Age(id)
	wait, step := s.sim.history.FromInfected(agents.SexOf(id), g, age, since, s.people.Stream(events.Course).Draw(id, uint32(g)))
	s.file(age, wait, events.NewEvent(id, uint8(step), uint32(newCourse(g, since+wait, 0, s.treatments(id, g, 0)))))
	return age
}

// followLesion gives a genotype's lesion a grade, and files its next step.
func (s *shard) followLesion(id agents.ID, g agents.Genotype, grade agents.Grade, since events.Week) {
	s.health[id].Lesions.Set(g, grade)
	age := s.people.Age(id)
	wait, step := s.sim.history.FromLesion(grade, g, age, s.people.Stream(events.Course).Draw(id, uint32(g)))
	s.file(age, wait, events.NewEvent(id, uint8(step), uint32(newCourse(g, since+wait, 1, s.treatments(id, g, 1)))))
}

// step takes an infection to its next state, unless death, diagnosis or treatment came first.
func (s *shard) step(e events.Event) {
	id, c := e.Person(), course(e.Data())
	h, g := &s.health[id], c.genotype()
	if !h.State.Infected().Has(g) || c.treatments() != s.treatments(id, g, c.lesion()) {
		return
	}
	switch step := agents.Step(e.Kind()); step {
	case agents.Cleared, agents.ClearedImmune:
		h.State.Clear(g.Mask(), g.Mask()*agents.Mask(step-agents.Cleared))
		if c.lesion() == 1 {
			h.Lesions.Set(g, 0)
		}
		s.expose(h.Partner, id, g.Mask())
	case agents.ToInfected:
		h.Lesions.Set(g, 0)
		s.followInfection(id, g, c.since())
	case agents.ToCancer:
		s.invade(id, g)
	default:
		s.followLesion(id, g, agents.Grade(step-agents.ToInfected), c.since())
	}
}
