package engine

import (
	"context"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/engine/internal/batch"
	"hpvmicro/engine/internal/crew"
	"hpvmicro/engine/internal/journal"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// Run simulates the burn-in and then every scenario. It calls record for each recorded year
// and scenario, in that order; the Year is reused afterwards. The same Config always gives
// the same values.
func Run(ctx context.Context, c Config, record func(*Year) error) (Outcome, error) {
	s, err := resumed(c)
	if err != nil {
		return Outcome{}, err
	}
	return s.run(ctx, record)
}

// simulation is the state of one run.
type simulation struct {
	config   Config
	model    *model
	sharding agents.Sharding
	people   *agents.Population
	network  *partnerships.Network
	history  *agents.NaturalHistory
	odds     *batch.Odds
	layers   []*layer
	journal  *journal.Journal
	crew     *crew.Crew
	midYear  midYear
	survey   *surveyor

	year    int
	outcome Outcome
	// afterWeek lets tests check the whole state. It keeps the layers in step with the network.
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
		config:   c,
		model:    m,
		year:     c.Start - c.burnIn(),
		sharding: agents.Sharding(c.Shards()),
		people:   agents.NewPopulation(&m.demography, c.Agents, events.NewKey(c.Seed, c.Set, c.Replicate)),
		history:  agents.NewNaturalHistory(&m.biology),
		journal:  journal.New(c.Shards(), c.Agents),
	}
	s.odds = batch.NewOdds(func(kind partnerships.Kind, to agents.Sex, status agents.HIVStatus, g agents.Genotype) float64 {
		return m.transmission.risk(kind, to, status, g, 0)
	})
	if c.HIV != nil {
		s.history.IncludeHIV()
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
	s.crew = crew.New(min(c.Workers, c.Shards()), c.Shards())
	defer s.crew.Dismiss()

	for first, settled := s.year, c.Settled(); s.year <= c.End; s.year++ {
		if s.year == settled {
			if first < settled {
				s.saveBurnIn()
			}
			s.outcome.LostGenotypes = s.layers[0].lostGenotypes()
			s.layers[0].offer(c.History, &Scenario{})
		}
		if s.year == c.Start {
			s.branch()
		}
		s.layers = slices.DeleteFunc(s.layers, func(l *layer) bool {
			end := c.Scenarios[l.scenario].End
			return l.scenario > 0 && end != 0 && end < s.year
		})
		if err := s.runYear(ctx); err != nil {
			return Outcome{}, err
		}
		if s.year >= c.Start {
			s.countFlows()
			for _, l := range s.layers {
				if err := record(l.counts); err != nil {
					return Outcome{}, err
				}
			}
		}
		s.outcome.PersonYears += float64(s.people.Size())
		if c.Progress != nil {
			c.Progress()
		}
	}
	if len(c.Scenarios[0].offers())+len(c.History) == 0 {
		s.outcome.LostGenotypes = s.layers[0].lostGenotypes()
	}
	s.outcome.CancerOrigins = s.layers[0].cancerOrigins()
	return s.outcome, nil
}

// runYear takes the network and the layers through a year.
func (s *simulation) runYear(ctx context.Context) error {
	// A shard picks its women's casual and paid partners.
	meet := func(shard int) { s.journal.Note(shard, s.network.Changes(shard), s.network.Contacts(shard)) }
	for week := range events.Year {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.network.Advance()
		if week == midWeek && s.year >= s.config.Start {
			s.midYear.take(s.crew, s.people)
		}
		s.journal.Weeks++
		s.crew.Each(meet)
		if week < events.Year-1 && !s.journal.Full() && s.afterWeek == nil {
			s.observe(week)
			continue
		}
		for _, l := range s.layers {
			if err := l.catchUp(ctx); err != nil {
				return err
			}
		}
		s.observe(week)
		s.journal.Clear()
	}
	return nil
}

// observe takes the measurements that need a look at every week. The layers are sure to have
// caught up only in the year's last.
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
	s.people.StartCensus()
	s.network.TakeFlows()
	for range s.config.Scenarios[1:] {
		s.layers = append(s.layers, burnIn.clone())
	}
	for i, l := range s.layers {
		l.scenario = i
		l.adopt(&s.config.Scenarios[i])
	}
}
