package engine

import (
	"hpvmicro/agents"
	"hpvmicro/engine/internal/batch"
	"hpvmicro/events"
)

// step takes an infection to its next state, unless death, diagnosis or treatment came first:
//
//	infected ⇄ CIN1 ⇄ CIN2 ⇄ CIN3 → cancer, and from the first three to cleared, immune or not
//
// Source: the HPV-ADVISE LMIC appendix. The rates are in agents/clearance.go, agents/cin.go and agents/invasion.go.
// Most clearances take a batched form of it, [batch.Shard.Clear].
func (s *shard) step(e events.Event) {
	id, c := e.Person(), batch.Course(e.Data())
	h, g := &s.health[id], c.Genotype()
	if !h.State.Infected().Has(g) || c.Treatments() != s.treatments(id, g, c.Lesion()) {
		return
	}
	switch step := agents.Step(e.Kind()); step {
	case agents.Cleared:
		h.State.Clear(g.Mask(), 0)
		h.Lesions.Remove(g.Mask())
		s.batch.Expose(h.Partner, id, g.Mask())
		s.planReappearance(id, g)
	case agents.ClearedImmune:
		h.State.Clear(g.Mask(), g.Mask())
		h.Lesions.Remove(g.Mask())
		s.planReappearance(id, g)
	case agents.ToInfected:
		h.Lesions.Remove(g.Mask())
		s.followInfection(id, g, c.Since())
	case agents.ToCancer:
		s.invade(id, g)
	default:
		s.followLesion(id, g, agents.Grade(step-agents.ToInfected), c.Since())
	}
}

// followInfection draws the next step of an infection without a lesion.
func (s *shard) followInfection(id agents.ID, g agents.Genotype, since events.Week) {
	age := s.people.Age(id)
	wait, step := s.historyOf(id).FromInfected(agents.SexOf(id), g, age, since, s.courseDraw(id, g))
	s.fileStep(id, g, age, wait, step, since, 0)
}

// followLesion gives a genotype's lesion a grade, and draws its next step.
func (s *shard) followLesion(id agents.ID, g agents.Genotype, grade agents.Grade, since events.Week) {
	lesions, age, d := &s.health[id].Lesions, s.people.Age(id), s.courseDraw(id, g)
	var wait events.Week
	var step agents.Step
	if grade == 3 && lesions.Of(g) == 3 { // her HIV has changed
		wait, step = s.historyOf(id).FromCIN3(g, age, s.timeInCIN3(id, g), d)
	} else {
		if lesions.Set(g, grade); grade == 3 {
			s.noteCIN3(id, g)
		}
		wait, step = s.historyOf(id).FromLesion(grade, g, age, d)
	}
	s.fileStep(id, g, age, wait, step, since, grade)
}

// fileStep files the next step of an infection that has lasted since, and now has a grade of lesion or none.
func (s *shard) fileStep(id agents.ID, g agents.Genotype, age, wait events.Week, step agents.Step, since events.Week, grade agents.Grade) {
	lesion := uint8(min(grade, 1))
	wait, step = s.untilHIVChanges(id, wait, step, agents.ToInfected+agents.Step(grade))
	s.file(age, wait, events.NewEvent(id, uint8(step), uint32(batch.NewCourse(g, since+wait, lesion, s.treatments(id, g, lesion)))))
}
