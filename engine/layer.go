package engine

import (
	"maps"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/engine/internal/batch"
	"hpvmicro/engine/internal/expected"
	"hpvmicro/events"
)

// layer is one scenario's infections, disease and care.
type layer struct {
	sim     *simulation
	people  agents.Cohorts  // in the layer's own week
	health  []agents.Health // by ID
	care    []care          // of women, by ID/2
	origins []origin        // likewise; nil unless a survey asks
	nextHIV []uint16        // by ID, as in agents.Population but in the layer's own week; nil without HIV
	drawn   []stepsDrawn    // of L3 women, by rank round a ring; nil unless stratified
	shards  []*shard
	// estimator is nil unless the run estimates, and so is each shard's ledger.
	estimator *estimator

	scenario    int   // its index
	counts      *Year // nil in the burn-in
	calendar    calendar
	vaccination vaccination
	screening   screening
	therapy     therapy
	cancerCare  cancerCare
	items       []Item
}

// care is what is rarely needed of a woman.
type care struct {
	treatments [2]uint8 // see shard.treatments
	stage      agents.Stage
	cause      agents.Genotype
}

// shard is the part of a layer that one worker may change in a phase.
type shard struct {
	*layer
	index  int
	wheel  *events.Wheel
	batch  *batch.Shard
	ghosts []ghost
	tally  tally
	ledger *expected.Ledger

	reprieves []stretch          // see countReprieves
	steps     [][Bands]stepTally // by stop.counted
	supplied  []itemTally        // by item
	uncounted stepTally          // is never read

	cin3Since map[lesion]events.Week
	diagnosed []CancerOrigin
}

func newLayer(sim *simulation) *layer {
	people := sim.people
	l := &layer{sim: sim, people: people.Cohorts, health: events.Large[agents.Health](len(people.Traits)), care: make([]care, len(people.Traits)/2)}
	l.nextHIV = slices.Clone(people.NextHIV)
	if shares := sim.model.demography.LevelShares[Female]; people.Stratified() {
		l.drawn = make([]stepsDrawn, 2+int(float64(len(l.care))*shares[agents.L3]/(shares[0]+shares[1]+shares[2]+shares[3])))
	}
	if sim.config.Survey {
		l.origins = make([]origin, len(l.care))
	}
	for i, b := range batch.NewShards(sim.sharding, &l.people, l.health, l.nextHIV) {
		l.shards = append(l.shards, &shard{layer: l, index: i, wheel: events.NewWheel(people.Now()), batch: b, cin3Since: map[lesion]events.Week{}})
	}
	if sim.config.Estimate {
		l.startEstimating(&estimator{expected.New(expected.NewRates(sim.history, people.HasHIV())), make([]clocks, len(l.care)), agents.FirstWeek})
	}
	l.planScreening(&Scenario{})
	for i, traits := range people.Traits {
		id := agents.ID(i)
		l.health[id] = agents.Health{State: agents.Dead, Partner: agents.Nobody}
		if s := l.shards[sim.sharding.Of(id)]; traits.Has(agents.Alive) {
			s.enter(id, traits.Level())
			l.health[id].State.SetHIV(traits.HIV())
			s.seed(id)
		}
	}
	return l
}

func (l *layer) clone() *layer {
	c := &layer{sim: l.sim, people: l.people, health: events.Large[agents.Health](len(l.health)), care: slices.Clone(l.care), nextHIV: slices.Clone(l.nextHIV), drawn: slices.Clone(l.drawn),
		vaccination: l.vaccination} // which adopt copies
	copy(c.health, l.health)
	for i, b := range batch.NewShards(l.sim.sharding, &c.people, c.health, c.nextHIV) {
		s := l.shards[i]
		b.Inherit(s.batch)
		c.shards = append(c.shards, &shard{layer: c, index: i, wheel: s.wheel.Clone(), batch: b, ghosts: slices.Clone(s.ghosts), cin3Since: maps.Clone(s.cin3Since)})
	}
	if e := l.estimator; e != nil {
		c.startEstimating(&estimator{e.Clone(), slices.Clone(e.clocks), e.newYear})
	}
	return c
}

// adopt starts a scenario, and its tallies.
func (l *layer) adopt(scenario *Scenario) {
	l.counts, l.cancerCare, l.items = &Year{}, newCancerCare(scenario.CancerTreatment), scenario.Items
	l.offer(l.sim.config.History, scenario)
	for _, s := range l.shards {
		s.tally, s.steps, s.supplied = tally{}, make([][Bands]stepTally, len(l.screening.counted)), make([]itemTally, len(l.items))
	}
}

// offer lays out a scenario's offers after those of the past, whose doses people keep.
func (l *layer) offer(past []VaccineOffer, scenario *Scenario) {
	whole, earlier := *scenario, l.vaccination
	whole.Vaccination = slices.Clip(slices.Concat(past, scenario.Vaccination))
	l.calendar = newCalendar(&whole)
	l.vaccination = vaccination{offers: whole.Vaccination, past: len(past), courses: map[*VaccineOffer]int{}}
	l.planScreening(scenario)
	l.openRecords(&earlier)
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
