package engine

import (
	"slices"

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

// fileStep files the next step of an infection that has lasted since, and now has a lesion (1) or none (0).
func (s *shard) fileStep(id agents.ID, g agents.Genotype, age, wait events.Week, step agents.Step, since events.Week, lesion uint8) {
	s.file(age, wait, events.NewEvent(id, uint8(step), uint32(newCourse(g, since+wait, lesion, s.treatments(id, g, lesion)))))
}

// followInfection draws the next step of an infection without a lesion.
func (s *shard) followInfection(id agents.ID, g agents.Genotype, since events.Week) {
	age := s.people.Age(id)
	wait, step := s.sim.history.FromInfected(agents.SexOf(id), g, age, since, s.people.Stream(events.Course).Draw(id, uint32(g)))
	s.fileStep(id, g, age, wait, step, since, 0)
}

// followLesion gives a genotype's lesion a grade, and draws its next step.
func (s *shard) followLesion(id agents.ID, g agents.Genotype, grade agents.Grade, since events.Week) {
	s.health[id].Lesions.Set(g, grade)
	age := s.people.Age(id)
	wait, step := s.sim.history.FromLesion(grade, g, age, s.people.Stream(events.Course).Draw(id, uint32(g)))
	s.fileStep(id, g, age, wait, step, since, 1)
}

// clearInfections is a shortcut for step. It carries out, without branching, the events that
// are most of any week's: clearances in people who were never treated. It returns the others.
func (s *shard) clearInfections(due []events.Event) []events.Event {
	s.others = slices.Grow(s.others[:0], len(due))[:len(due)]
	health, others, left := s.health, s.others, uint64(0)
	watch, watched := slices.Grow(s.watch, len(due))[:len(s.watch)+len(due)], uint64(len(s.watch))
	for _, e := range due {
		id, g, step := e.Person(), course(e.Data()).genotype(), uint32(e.Kind())
		h := &health[id]
		other := differ(step|uint32(agents.ClearedImmune), uint32(agents.ClearedImmune)) | h.State.Bit(agents.Treated)
		others[left] = e
		left += other
		cleared := h.State.Infected() & g.Mask() & agents.Mask(other-1)
		h.State.Clear(cleared, cleared&-agents.Mask(step))
		h.Lesions.Remove(cleared)
		watch[watched] = newExposure(h.Partner, id, g)
		watched += uint64(cleared>>g) &^ uint64(step) & differ(h.Partner, agents.Nobody)
	}
	s.watch = watch[:watched]
	return others[:left]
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
		h.Lesions.Remove(g.Mask())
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
