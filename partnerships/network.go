package partnerships

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// Kind is a kind of partnership.
type Kind uint8

// The kinds of partnership.
const (
	Stable Kind = iota
	Casual
	Paid

	Kinds = 3
)

// Contact is a casual or paid partnership, which lasts an instant.
type Contact struct {
	Woman, Man agents.ID
	// Number tells apart a woman's contacts in one week. It is never 0, which stands for her spouse.
	Number uint8
	Kind   Kind
}

// Change is something that happened to a person this week, which every scenario must follow.
type Change struct {
	Person  agents.ID
	Partner agents.ID // after the change, or Nobody
	Kind    ChangeKind
	Level   agents.Level
	NextHIV uint16 // see [agents.Population]
}

// ChangeKind says what happened.
type ChangeKind uint8

// The kinds of change.
const (
	Enters ChangeKind = iota
	Dies
	Weds
	Parts       // by separation, or the partner's death
	IsUntreated // gets HIV, or stops ART
	IsTreated
)

// Flows are the network's counts over a period.
type Flows struct {
	New           [Kinds]agents.Cells // partnerships, counted for both partners
	Demand, Unmet int64               // partners sought, and of those not found
}

// Network is a population with its partnerships. A week is Advance, and then Contacts for every shard.
type Network struct {
	people    *agents.Population
	behaviour Behaviour
	mixing    *mixing
	sharding  agents.Sharding

	debut, formation [agents.Levels]events.Hazard
	seeking          *seeking
	separation       events.Hazard
	clients          events.Alias // number in a week
	teenOdds         [5]float64   // men_teen_growth to each power

	partner []agents.ID
	// parting is the week in which each woman's stable partnership is to end, by ID/2.
	parting  []uint16
	pools    pools
	marriage *events.Wheel // weddings and separations, which are serial
	shards   []*shard
	warmed   uint32 // keeps the compiler from dropping the loads of warm
}

// shard is the part of the network that one worker may change during Contacts.
type shard struct {
	wheel    *events.Wheel
	due      []events.Event
	sellers  []seller
	engaged  []engagement
	changes  []Change
	contacts []Contact
	firsts   []agents.ID // men whose first sex was this week
	flows    Flows
}

// The kinds of event on the network's wheels.
const (
	seeksSpouse uint8 = iota
	separates
	seeksCasual
	startsSexWork
)

// NewNetwork starts everyone single. Women who are past their first sex have it in the first year.
func NewNetwork(people *agents.Population, d *agents.Demography, b *Behaviour, sharding agents.Sharding) *Network {
	places := len(people.Traits)
	n := &Network{
		people:     people,
		behaviour:  *b,
		mixing:     newMixing(b, d),
		sharding:   sharding,
		seeking:    newSeeking(b, d),
		separation: events.NewHazard(agents.MaxAge, b.separationRate),
		clients:    events.NewPoisson(b.ClientRate/float64(events.Year), mostClients),
		partner:    events.Large[agents.ID](places),
		parting:    make([]uint16, places/2),
		pools:      pools{place: events.Large[uint32](places / 2)},
		marriage:   events.NewWheel(people.Now()),
	}
	for level := range agents.Level(agents.Levels) {
		n.debut[level] = events.NewHazard(lastDebutAge, func(age int) float64 { return b.debutRate(level, age) })
		n.formation[level] = events.NewHazard(lastSeekerAge, func(age int) float64 { return n.seeking[level][age].rate })
	}
	for years := range n.teenOdds {
		n.teenOdds[years] = events.Pow(b.MenTeenGrowth, float64(years))
	}
	for range sharding {
		n.shards = append(n.shards, &shard{wheel: events.NewWheel(people.Now())})
	}
	for id, traits := range people.Traits {
		n.partner[id] = agents.Nobody
		if traits.Has(agents.Alive) {
			n.enter(agents.ID(id))
		}
	}
	return n
}

// Partner returns a person's stable partner, or Nobody.
func (n *Network) Partner(id agents.ID) agents.ID { return n.partner[id] }

// Changes returns what Advance did to a shard's people, in order.
func (n *Network) Changes(shard int) []Change { return n.shards[shard].changes }

// Advance is the serial part of a week: deaths, ageing, entries, separations and weddings.
func (n *Network) Advance() {
	for _, s := range n.shards {
		for _, man := range s.firsts {
			n.setMan(man, n.people.Traits[man]|agents.HadSex, n.band(man))
		}
		for _, e := range s.engaged {
			n.marriage.Add(e.week-n.people.Now(), events.NewEvent(e.woman, seeksSpouse, 0))
		}
		s.firsts, s.engaged, s.changes = s.firsts[:0], s.engaged[:0], s.changes[:0]
	}
	// The wheels turn first, so that waits filed below count from the new week.
	due := n.marriage.Next()
	for _, s := range n.shards {
		s.due = s.wheel.Next()
	}
	n.warm(due)
	n.warm(n.people.Due())
	entrants := n.people.Advance(n.die)
	for _, id := range n.people.HIVChanged {
		n.recordWithHIV(id, IsUntreated+ChangeKind(n.people.Traits[id].HIV()-agents.HIVUntreated))
	}
	n.agePools()
	for id := entrants.From; id < entrants.To; id++ {
		n.enter(id)
		n.recordWithHIV(id, Enters)
	}
	for _, e := range due {
		switch woman := e.Person(); {
		case !n.people.Traits[woman].Has(agents.Alive):
		case e.Kind() == seeksSpouse:
			n.wed(woman)
		case n.partner[woman] != agents.Nobody && n.parting[woman/2] == uint16(n.people.Now()):
			n.separate(woman)
		}
	}
}

// warm loads what some people's events will touch. Here the cache misses overlap, where in the events each would be waited for.
func (n *Network) warm(due []events.Event) {
	sum := n.warmed
	for _, e := range due {
		sum += n.partner[e.Person()] + uint32(n.people.Traits[e.Person()]) + uint32(n.parting[e.Person()/2])
	}
	for _, e := range due {
		other := min(n.partner[e.Person()], uint32(len(n.partner)-1))
		sum += n.partner[other] + uint32(n.people.Traits[other]) + n.pools.place[other/2] + n.pools.place[e.Person()/2]
	}
	n.warmed = sum
}

// Contacts returns this week's casual and paid partnerships of a shard's women, valid until
// the next week. Calls for different shards may run at once.
func (n *Network) Contacts(shard int) []Contact {
	s := n.shards[shard]
	s.contacts = s.contacts[:0]
	for _, e := range s.due {
		switch woman := e.Person(); {
		case !n.people.Traits[woman].Has(agents.Alive):
		case e.Kind() == seeksCasual:
			n.meet(s, woman)
		default:
			n.startSexWork(s, woman, events.Week(e.Data()))
		}
	}
	n.sellSex(s)
	return s.contacts
}

// TakeFlows returns the counts since the last call.
func (n *Network) TakeFlows() (total Flows) {
	for _, s := range n.shards {
		for kind := range Kinds {
			total.New[kind].Add(&s.flows.New[kind])
		}
		total.Demand += s.flows.Demand
		total.Unmet += s.flows.Unmet
		s.flows = Flows{}
	}
	return total
}

func (n *Network) band(id agents.ID) agents.Band { return agents.BandOf(n.people.Age(id)) }

func (n *Network) shardOf(id agents.ID) *shard { return n.shards[n.sharding.Of(id)] }

func (n *Network) record(id agents.ID, kind ChangeKind) {
	s := n.shardOf(id)
	// Filled in place: a literal of five fields is built on the stack, and copying it stalls.
	s.changes = append(s.changes, Change{})
	c := &s.changes[len(s.changes)-1]
	c.Person, c.Partner, c.Kind, c.Level = id, n.partner[id], kind, n.people.Traits[id].Level()
}

// recordWithHIV also says when the person's status next changes.
func (n *Network) recordWithHIV(id agents.ID, kind ChangeKind) {
	if n.record(id, kind); n.people.HasHIV() {
		changes := n.shardOf(id).changes
		changes[len(changes)-1].NextHIV = n.people.NextHIV[id]
	}
}

func (n *Network) enter(id agents.ID) {
	if agents.SexOf(id) == agents.Male {
		n.pools.add(id, n.people.Traits[id], n.band(id))
	} else {
		n.planDebut(id)
	}
}

// die runs before agePools, so men are still listed under last week's age.
func (n *Network) die(id agents.ID) {
	listed := func(man agents.ID) agents.Band { return agents.BandOf(n.people.Age(man) - 1) }
	if agents.SexOf(id) == agents.Male {
		n.pools.remove(id, n.people.Traits[id], listed(id))
	}
	if survivor := n.partner[id]; survivor != agents.Nobody {
		n.partner[id] = agents.Nobody
		n.leaveSingle(survivor, listed(survivor))
	}
	n.record(id, Dies)
}

// agePools moves the men who enter a new age band this week.
func (n *Network) agePools() {
	for band := agents.Band(1); band <= menBands; band++ {
		from, _ := band.Ages()
		span := n.people.Turning(from)
		for man := span.From + 1; man < span.To; man += 2 {
			if traits := n.people.Traits[man]; traits.Has(agents.Alive) {
				n.pools.remove(man, traits, band-1)
				n.pools.add(man, traits, band)
			}
		}
	}
}

// setMan changes a man's traits and lists him afresh.
func (n *Network) setMan(man agents.ID, traits agents.Traits, band agents.Band) {
	n.pools.remove(man, n.people.Traits[man], band)
	n.people.Traits[man] = traits
	n.pools.add(man, traits, band)
}

// count tallies a new partnership for both partners.
func (f *Flows) count(kind Kind, band agents.Band, level agents.Level, man match) {
	f.New[kind][agents.Female][band][level]++
	f.New[kind][agents.Male][man.band][man.level]++
}
