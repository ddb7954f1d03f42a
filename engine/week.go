package engine

import (
	"context"

	"hpvmicro/agents"
	"hpvmicro/engine/internal/batch"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// catchUp takes a layer through the weeks that the network has been through.
func (l *layer) catchUp(ctx context.Context) error {
	week, crew, journal := 0, l.sim.crew, l.sim.journal
	// A shard takes its inbox and due events, and writes only its own people.
	apply := func(shard int) {
		changes, _ := journal.Read(shard, week)
		l.shards[shard].apply(changes)
	}
	// A shard reads anyone, rolls transmissions, and writes only its outboxes.
	transmit := func(shard int) {
		_, contacts := journal.Read(shard, week)
		l.shards[shard].transmit(contacts)
	}
	for week = range journal.Weeks {
		if err := ctx.Err(); err != nil {
			return err
		}
		l.people.Tick()
		crew.Each(apply)
		if l.counts != nil && l.people.Now()%events.Year == midWeek {
			l.countStocks()
		}
		crew.Each(transmit)
		if l.estimator != nil && l.people.Now()%events.Year == events.Year-1 {
			l.estimateYear()
		}
	}
	return nil
}

// apply brings a shard's people up to this week.
func (s *shard) apply(changes []partnerships.Change) {
	due := s.wheel.Next()
	s.batch.Warm(changes)
	if s.nextHIV != nil {
		s.followHIV(changes)
	}
	s.receive()
	for i := range changes {
		s.follow(&changes[i])
	}
	var mayReappear func([]events.Event)
	if s.sim.history.ReappearanceShare > 0 {
		mayReappear = s.planReappearances
	}
	for _, e := range s.batch.Clear(due, mayReappear) {
		if e.Kind() < cancerAdvances {
			s.step(e)
		} else if e.Kind() == recall || !s.health[e.Person()].State.Has(agents.Gone) {
			s.happen(e)
		}
	}
	if s.people.Now()%events.Year == 0 {
		s.offerToCohorts()
	}
}

// follow keeps the layer in step with the network.
func (s *shard) follow(change *partnerships.Change) {
	id := change.Person
	h := &s.health[id]
	switch change.Kind {
	case partnerships.Enters:
		s.enter(id, change.Level)
		if s.nextHIV != nil {
			s.nextHIV[id] = change.NextHIV
		}
		s.offerToEntrant(id)
	case partnerships.Dies:
		s.noteDeath(id)
		*h = agents.Health{State: agents.Dead, Partner: agents.Nobody}
	case partnerships.Parts:
		h.Partner = agents.Nobody
	case partnerships.Weds:
		h.Partner = change.Partner
		s.batch.Expose(id, h.Partner, h.State.Infected())
		if h.State.Has(agents.Gone) {
			s.discount(partnerships.Stable, id, h.Partner)
		}
	}
}

func (s *shard) enter(id agents.ID, level agents.Level) {
	s.health[id] = agents.Health{State: agents.NewState(level), Partner: agents.Nobody}
	if agents.SexOf(id) == agents.Female {
		s.care[id/2] = care{}
		s.therapy.forget(id)
		s.noteEntry(id)
		if s.drawn != nil && level == agents.L3 {
			s.drawn[s.people.RankInLevel(id)%uint32(len(s.drawn))] = stepsDrawn{}
		}
		s.planFirstSmear(id)
	}
}

// The kinds of event on a layer's wheel. Those below cancerAdvances are agents.Step values.
const (
	cancerAdvances = uint8(agents.ToCancer) + 1 + iota
	cancerShows
	cancerKills
	routineSmear
	recall
	laterDose
	protectionEnds
	reappears
)

// happen carries out an event, other than a step of an infection, for someone who is alive. A recall is for the dead too.
func (s *shard) happen(e events.Event) {
	id := e.Person()
	switch e.Kind() {
	case cancerAdvances:
		s.advanceCancer(id)
	case cancerShows:
		s.diagnose(id)
	case cancerKills:
		s.dieOfCancer(id)
	case routineSmear:
		s.routineSmear(id)
	case recall:
		s.recall(id, e.Data())
	case laterDose:
		s.offerLaterDose(id, e.Data())
	case protectionEnds:
		s.updateProtection(id)
	case reappears:
		s.reappear(id, e.Data())
	}
}

// file queues an event for someone of the given age, and reports whether it falls within the longest life.
func (s *shard) file(age, wait events.Week, e events.Event) bool {
	inLife := batch.InLife(age, wait)
	if inLife {
		s.wheel.Add(wait, e)
	}
	return inLife
}
