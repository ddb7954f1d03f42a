package batch

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// Infection is a transmission on its way to its receiver: the person, the genotype, the
// kind of partnership, and for a contact 29 spare random bits with which a vaccine may yet stop it.
type Infection uint64

const (
	genotypeShift = events.PersonBits
	kindShift     = genotypeShift + 5
	luckShift     = kindShift + 2
)

// NewInfection packs an infection.
func NewInfection(to agents.ID, g agents.Genotype, kind partnerships.Kind) Infection {
	return Infection(to) | Infection(g)<<genotypeShift | Infection(kind)<<kindShift
}

// WithLuck fills the spare bits.
func (i Infection) WithLuck(d events.Draw) Infection { return i | Infection(d)<<luckShift }

func (i Infection) Person() agents.ID         { return agents.ID(i) & agents.Nobody }
func (i Infection) Genotype() agents.Genotype { return agents.Genotype(i>>genotypeShift) & 31 }
func (i Infection) Kind() partnerships.Kind   { return partnerships.Kind(i>>kindShift) & 3 }
func (i Infection) Luck() events.Draw         { return events.Draw(i >> luckShift << luckShift) }

// Accept infects those in the shard's inboxes who are still susceptible, and returns their infections.
// It asks stopped only about the partly protected.
func (s *Shard) Accept(stopped func(Infection) bool) []Infection {
	s.hits = s.hits[:0]
	for _, sender := range s.all {
		s.accept(sender.Outbox[s.index], stopped)
	}
	return s.hits
}

func (s *Shard) accept(inbox []Infection, stopped func(Infection) bool) {
	health, n := s.health, len(s.hits)
	hits := slices.Grow(s.hits, len(inbox))[:n+len(inbox)]
	for _, in := range inbox {
		h := &health[in.Person()]
		if state := h.State; !state.Susceptible().Has(in.Genotype()) || state.Has(agents.PartlyProtected) && stopped(in) {
			continue
		}
		h.State.Infect(in.Genotype().Mask())
		hits[n] = in
		n++
	}
	s.hits = hits[:n]
}

// Start files the first step of each new infection, exposes the partners, and returns the onsets. It asks treatments only about the treated.
// redraw, unless it is nil, may first replace their draws.
func (s *Shard) Start(fresh []Infection, history *agents.NaturalHistory, wheel *events.Wheel, treatments func(agents.ID, agents.Genotype, uint8) uint8, redraw func([]Infection, []agents.Onset)) []agents.Onset {
	s.onsets = resize(s.onsets, len(fresh))
	describe(s.onsets, fresh, s.people.Clock, s.people.Stream(events.Course))
	if redraw != nil {
		redraw(fresh, s.onsets)
	}
	if s.nextHIV == nil {
		history.Begin(s.onsets)
	} else {
		s.beginWithHIV(fresh, history)
	}
	wheel.AddAll(s.firstSteps(fresh, s.onsets, treatments))
	s.exposePartners(fresh)
	return s.onsets
}

// beginWithHIV draws from each person's own rates, and only as far as their next change of status.
func (s *Shard) beginWithHIV(fresh []Infection, history *agents.NaturalHistory) {
	s.timed = resize(s.timed, len(fresh))
	onsets, left, now := s.onsets[:len(fresh)], s.timed, s.people.Now()
	for i, in := range fresh {
		onsets[i].HIV, left[i].Wait = s.health[in.Person()].State.HIV(), agents.WaitFor(s.nextHIV[in.Person()], now)
	}
	history.Begin(onsets)
	for i := range onsets {
		if o := &onsets[i]; o.Wait > left[i].Wait {
			o.Wait, o.Step = left[i].Wait, agents.ToInfected
		}
	}
}

// WomensHighRisk returns the places of women's high-risk infections among some. They are valid until the next call.
func (s *Shard) WomensHighRisk(infections []Infection) []int32 {
	s.places = resize(s.places, len(infections))
	places, n := s.places, uint32(0)
	for i, in := range infections {
		places[n] = int32(i)
		n += uint32(agents.HighRisk) >> in.Genotype() &^ in.Person() & 1
	}
	return places[:n]
}

func describe(onsets []agents.Onset, fresh []Infection, clock agents.Clock, draws events.Stream) {
	for i, in := range fresh[:len(onsets)] {
		o, id := &onsets[i], in.Person()
		o.Sex, o.Genotype, o.Age = agents.SexOf(id), in.Genotype(), clock.Age(id)
		o.Draw = draws.Draw(id, uint32(in.Genotype()))
	}
}

func (s *Shard) firstSteps(fresh []Infection, onsets []agents.Onset, treatments func(agents.ID, agents.Genotype, uint8) uint8) []events.Timed {
	s.timed = resize(s.timed, len(fresh))
	health, timed, n := s.health, s.timed, 0
	for i, in := range fresh[:len(onsets)] {
		o, id := &onsets[i], in.Person()
		if !InLife(o.Age, o.Wait) {
			continue
		}
		c := NewCourse(o.Genotype, o.Wait, 0, 0)
		if health[id].State.Has(agents.Treated) {
			c = NewCourse(o.Genotype, o.Wait, 0, treatments(id, o.Genotype, 0))
		}
		timed[n] = events.Timed{Event: events.NewEvent(id, uint8(o.Step), uint32(c)), Wait: o.Wait}
		n++
	}
	return timed[:n]
}

func (s *Shard) exposePartners(fresh []Infection) {
	health, n := s.health, uint64(len(s.Watch))
	watch := slices.Grow(s.Watch, len(fresh))[:len(s.Watch)+len(fresh)]
	for _, in := range fresh {
		partner := health[in.Person()].Partner
		watch[n] = newExposure(in.Person(), partner, in.Genotype())
		n += differ(partner, agents.Nobody) & differ(uint32(in.Kind()), uint32(partnerships.Stable))
	}
	s.Watch = watch[:n]
}
