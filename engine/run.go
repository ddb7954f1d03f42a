// Package engine runs the model: it schedules the weeks over logical shards, transmits
// infections along the network, delivers vaccination and screening, and tallies the results.
// It does no I/O. [Run] is the entry point.
//
// Disease never changes partnerships, so a run has one network, and each scenario is a layer
// of infection and disease on top of it.
package engine

import (
	"context"

	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// Run simulates the burn-in and then every scenario. It calls record for each recorded year
// and scenario, in that order; the Year is reused afterwards. The same Config always gives
// the same values.
func Run(ctx context.Context, c Config, record func(*Year) error) (Outcome, error) {
	s, err := newSimulation(c)
	if err != nil {
		return Outcome{}, err
	}
	return s.run(ctx, record)
}

// simulation is the state of one run.
type simulation struct {
	config       Config
	model        *model
	sharding     agents.Sharding
	people       *agents.Population
	network      *partnerships.Network
	history      *agents.NaturalHistory
	transmission *transmission
	layers       []*layer
	contacts     [][]partnerships.Contact // this week's, by shard
	survey       *surveyor

	year    int
	outcome Outcome
	// afterWeek lets tests check the whole state.
	afterWeek func()
}

func newSimulation(c Config) (*simulation, error) {
	m, err := c.model()
	if err != nil {
		return nil, err
	}
	if len(c.Scenarios) == 0 {
		c.Scenarios = []Scenario{{}}
	}
	s := &simulation{
		config:       c,
		model:        m,
		sharding:     agents.Sharding(c.Shards()),
		people:       agents.NewPopulation(&m.demography, c.Agents, events.NewKey(c.Seed, c.Set, c.Replicate)),
		history:      agents.NewNaturalHistory(&m.biology),
		transmission: newTransmission(m),
		contacts:     make([][]partnerships.Contact, c.Shards()),
	}
	s.network = partnerships.NewNetwork(s.people, &m.demography, &m.behaviour, s.sharding)
	s.layers = []*layer{newLayer(s)}
	if c.Survey {
		s.survey = newSurveyor(s)
	}
	return s, nil
}

func (s *simulation) run(ctx context.Context, record func(*Year) error) (Outcome, error) {
	c := &s.config
	crew := newCrew(min(c.Workers, c.Shards()), c.Shards())
	defer crew.dismiss()
	apply, decide := s.apply, s.decide
	var years []Year

	for s.year = c.Start - c.burnIn(); s.year <= c.End; s.year++ {
		if s.year == c.Start {
			s.branch()
			years = make([]Year, len(s.layers))
		}
		for week := range events.Year {
			if err := ctx.Err(); err != nil {
				return Outcome{}, err
			}
			s.network.Advance()
			crew.each(apply)
			if week == events.Year/2 && years != nil {
				s.countStocks(crew, years)
			}
			crew.each(decide)
			s.observe(week)
		}
		if years != nil {
			s.countFlows(years)
		}
		for i := range years {
			if err := record(&years[i]); err != nil {
				return Outcome{}, err
			}
		}
		s.outcome.PersonYears += float64(s.people.Size())
		if c.Progress != nil {
			c.Progress()
		}
	}
	if first := &c.Scenarios[0]; len(first.Vaccination)+len(first.Screening) == 0 {
		s.outcome.LostGenotypes = s.layers[0].lostGenotypes()
	}
	return s.outcome, nil
}

// apply is a week's first phase. A shard takes its inbox and due events, and writes only its own people.
func (s *simulation) apply(shard int) {
	changes := s.network.Changes(shard)
	for _, l := range s.layers {
		l.shards[shard].apply(changes)
	}
}

// decide is a week's second phase. A shard reads anyone, picks partners, rolls
// transmissions, and writes only its outboxes.
func (s *simulation) decide(shard int) {
	contacts := s.network.Contacts(shard)
	s.contacts[shard] = contacts
	for _, l := range s.layers {
		l.shards[shard].transmit(contacts)
	}
}

// observe takes the measurements that need a look at every week.
func (s *simulation) observe(week events.Week) {
	if s.year >= s.config.Start && week%4 == 0 {
		s.countFirstSex()
	}
	if s.survey != nil {
		s.survey.observe(week)
	}
	if s.afterWeek != nil {
		s.afterWeek()
	}
}

// branch ends the burn-in: each scenario goes on from its own copy of it.
func (s *simulation) branch() {
	burnIn := s.layers[0]
	s.outcome.LostGenotypes = burnIn.lostGenotypes()
	s.people.StartCensus()
	s.network.TakeFlows()
	for range s.config.Scenarios[1:] {
		s.layers = append(s.layers, burnIn.clone())
	}
	for i, l := range s.layers {
		l.adopt(&s.config.Scenarios[i])
	}
}
