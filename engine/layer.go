package engine

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// layer is one scenario's infections, disease and care.
type layer struct {
	sim    *simulation
	people agents.Cohorts  // in the layer's own week
	health []agents.Health // by ID
	care   []care          // of women, by ID/2
	shards []*shard

	counts      *Year // nil in the burn-in
	smearCost   float64
	vaccination vaccination
	screening   screening
}

// care is what is rarely needed of a woman.
type care struct {
	// Treatments that removed her infections, and those that removed her lesions. An event
	// filed before such a treatment carries an older count, and is dropped.
	treatments [2]uint8
	stage      agents.Stage
	cause      agents.Genotype
}

// shard is the part of a layer that one worker may change in a phase.
type shard struct {
	*layer
	index  int
	wheel  *events.Wheel
	watch  []exposure    // of stable partners
	vetted int           // how many of those are older than this week
	outbox [][]infection // by the receiver's shard
	ghosts []ghost
	tally  tally

	// Scratch space.
	hits   []infection
	onsets []agents.Onset
	tried  []exposure
	open   []opening
	batch  []events.Timed
	others []events.Event
	// touched keeps the compiler from dropping loads that only warm the cache.
	touched agents.State
}

// The kinds of event on a layer's wheel. Those below cancerAdvances are agents.Step values.
const (
	cancerAdvances = uint8(agents.ToCancer) + 1 + iota
	cancerShows
	cancerKills
	routineSmear
	repeatSmear
	laterDose
	protectionEnds
)

// At the start of the burn-in, each person of 15-49 has each genotype with these
// probabilities: high enough that chance does not lose a genotype before it spreads.
const seedOrdinary, seedL3 = 0.03, 0.3

func newLayer(sim *simulation) *layer {
	people := sim.people
	l := &layer{sim: sim, people: people.Cohorts, health: events.Large[agents.Health](len(people.Traits)), care: make([]care, len(people.Traits)/2)}
	for i := range int(sim.sharding) {
		l.shards = append(l.shards, &shard{layer: l, index: i, wheel: events.NewWheel(people.Now()), outbox: make([][]infection, sim.sharding)})
	}
	for i, traits := range people.Traits {
		id := agents.ID(i)
		l.health[id] = agents.Health{State: agents.Dead, Partner: agents.Nobody}
		if s := l.shards[sim.sharding.Of(id)]; traits.Has(agents.Alive) {
			s.enter(id, traits.Level())
			s.seed(id)
		}
	}
	return l
}

func (s *shard) seed(id agents.ID) {
	if age := s.people.Age(id).Years(); age < 15 || age > 49 {
		return
	}
	chance := events.ChanceOf(seedOrdinary)
	if s.health[id].State.Level() == agents.L3 {
		chance = events.ChanceOf(seedL3)
	}
	draws := s.people.Stream(events.Seeding)
	for g := range agents.Genotype(Genotypes) {
		if draws.Draw(id, uint32(g)).Below(chance) {
			s.health[id].State.Infect(g.Mask())
			s.followInfection(id, g, 0)
		}
	}
}

func (l *layer) clone() *layer {
	c := &layer{sim: l.sim, people: l.people, health: events.Large[agents.Health](len(l.health)), care: slices.Clone(l.care)}
	copy(c.health, l.health)
	for _, s := range l.shards {
		twin := &shard{layer: c, index: s.index, wheel: s.wheel.Clone(), watch: slices.Clone(s.watch), ghosts: slices.Clone(s.ghosts)}
		for _, box := range s.outbox {
			twin.outbox = append(twin.outbox, slices.Clone(box))
		}
		c.shards = append(c.shards, twin)
	}
	return c
}

// adopt starts a scenario, and its tallies.
func (l *layer) adopt(scenario *Scenario) {
	l.counts, l.smearCost = &Year{}, scenario.SmearCost
	l.vaccination = newVaccination(scenario.Vaccination, len(l.health))
	l.screening = newScreening(scenario, len(l.care))
	for _, s := range l.shards {
		s.tally = tally{}
	}
}

func (l *layer) lostGenotypes() (lost []int) {
	var present agents.Mask
	for i := range l.health {
		present |= l.health[i].State.Infected()
	}
	for g, number := range GenotypeNumbers() {
		if !present.Has(agents.Genotype(g)) {
			lost = append(lost, number)
		}
	}
	slices.Sort(lost)
	return lost
}

// apply brings a shard's people up to this week.
func (s *shard) apply(changes []partnerships.Change) {
	due := s.wheel.Next()
	s.warm(changes)
	s.receive()
	for _, change := range changes {
		s.follow(change)
	}
	for _, e := range s.clearInfections(due) {
		if e.Kind() < cancerAdvances {
			s.step(e)
		} else if !s.health[e.Person()].State.Has(agents.Gone) {
			s.happen(e)
		}
	}
	if s.people.Now()%events.Year == 0 {
		s.offerToCohorts()
	}
}

// warm loads those whom the inbox and the changes will touch. In a loop without branches the
// cache misses overlap, where in the rules' own loops each would be waited for.
func (s *shard) warm(changes []partnerships.Change) {
	health, touched := s.health, s.touched
	for _, sender := range s.shards {
		for _, in := range sender.outbox[s.index] {
			touched |= health[in.person()].State
		}
	}
	for _, change := range changes {
		touched |= health[change.Person].State
	}
	s.touched = touched
}

// follow keeps the layer in step with the network.
func (s *shard) follow(change partnerships.Change) {
	id := change.Person
	h := &s.health[id]
	switch change.Kind {
	case partnerships.Enters:
		s.enter(id, change.Level)
		s.offerToEntrant(id)
	case partnerships.Dies:
		*h = agents.Health{State: agents.Dead, Partner: agents.Nobody}
	case partnerships.Parts:
		h.Partner = agents.Nobody
	case partnerships.Weds:
		h.Partner = change.Partner
		s.expose(id, h.Partner, h.State.Infected())
		if h.State.Has(agents.Gone) {
			s.discount(partnerships.Stable, id, h.Partner)
		}
	}
}

func (s *shard) enter(id agents.ID, level agents.Level) {
	s.health[id] = agents.Health{State: agents.NewState(level), Partner: agents.Nobody}
	if agents.SexOf(id) == agents.Female {
		s.care[id/2] = care{}
		s.planFirstSmear(id)
	}
}

// happen carries out an event, other than a step of an infection, for someone who is alive.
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
	case repeatSmear:
		s.repeatSmear(id, e.Data())
	case laterDose:
		s.offerLaterDose(id, e.Data())
	case protectionEnds:
		s.updateProtection(id)
	}
}

// inLife reports whether a wait ends within the longest life. After that, the ID is someone else's.
func inLife(age, wait events.Week) bool { return age+wait < agents.MaxAge*events.Year }

// file queues an event for someone of the given age.
func (s *shard) file(age, wait events.Week, e events.Event) {
	if inLife(age, wait) {
		s.wheel.Add(wait, e)
	}
}
