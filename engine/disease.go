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
	plain, others := splitClearances(due, s.others, s.health)
	before := len(s.watch)
	s.watch = slices.Grow(s.watch, len(plain))
	s.watch = s.watch[:before+clearAll(plain, s.health, s.watch[before:][:len(plain)])]
	return others
}

// splitClearances leaves the plain clearances in due, and moves the rest to others, which is as long.
func splitClearances(due, others []events.Event, health []agents.Health) (_, _ []events.Event) {
	moved := 0
	for i, e := range due {
		due[i-moved], others[moved] = e, e
		moved += int(differ(uint32(e.Kind())>>1, 0) | health[e.Person()].State.Bit(agents.Treated))
	}
	return due[:len(due)-moved], others[:moved]
}

// clearAll puts in watch what the partners could give back, and returns their number.
func clearAll(clearances []events.Event, health []agents.Health, watch []exposure) int {
	n := uint64(0)
	for _, e := range clearances {
		h, g, immune := &health[e.Person()], course(e.Data()).genotype(), uint32(e.Kind()) // Cleared is 0, and ClearedImmune 1
		cleared := agents.Mask(h.State) & g.Mask()
		h.State.Clear(cleared, cleared&-agents.Mask(immune))
		h.Lesions.Remove(cleared)
		watch[n] = newExposure(h.Partner, e.Person(), g)
		n += differ(h.Partner, agents.Nobody) &^ uint64(immune)
	}
	return int(n)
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
