// Package batch holds the fast forms of the engine's commonest rules. It decides nothing about HPV: package engine
// has each rule in plain Go, and tests that the form here gives the same bits.
//
// A processor is slow to recover from a branch that it did not foresee, and to wait for memory. So each step is a
// small loop of its own over a whole week's batch, which writes every item and moves on by 1 or 0 to keep or drop it.
package batch

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// Shard holds the transmissions that are under way in one shard of one scenario.
type Shard struct {
	Watch  []Exposure    // of stable partners
	Outbox [][]Infection // by the receiver's shard

	health  []agents.Health
	nextHIV []uint16 // nil without HIV
	people  *agents.Cohorts
	all     []*Shard
	index   int
	vetted  int // how much of Watch is older than this week

	// Scratch space.
	hits    []Infection
	onsets  []agents.Onset
	places  []int32
	tried   []Exposure
	open    []opening `snapshot:"-"`
	timed   []events.Timed
	others  []events.Event
	lapsing []events.Event
	warmed  agents.State // keeps the compiler from dropping the loads of warm
}

// NewShards returns a scenario's shards.
func NewShards(sharding agents.Sharding, people *agents.Cohorts, health []agents.Health, nextHIV []uint16) []*Shard {
	all := make([]*Shard, sharding)
	for i := range all {
		all[i] = &Shard{Outbox: make([][]Infection, sharding), health: health, nextHIV: nextHIV, people: people, all: all, index: i}
	}
	return all
}

// Inherit gives a new shard a copy of what is under way in another.
func (s *Shard) Inherit(from *Shard) {
	s.Watch = slices.Clone(from.Watch)
	for i, box := range from.Outbox {
		s.Outbox[i] = slices.Clone(box)
	}
}

// Transmit rolls this week's transmissions, and posts them to their receivers' shards.
// It reports whether anyone in the contacts is dead.
func (s *Shard) Transmit(contacts []partnerships.Contact, odds *Odds) (anyDead bool) {
	s.hits = s.hits[:0]
	s.transmitInCouples(odds)
	met := warm(s, contacts, func(c *partnerships.Contact) (_, _ agents.ID) { return c.Woman, c.Man })
	s.transmitInContacts(contacts, &odds.contacts)
	if len(s.Outbox) == 1 {
		s.Outbox[0], s.hits = s.hits, s.Outbox[0]
		return met.Has(agents.Gone)
	}
	outbox, sharding := s.Outbox, agents.Sharding(len(s.Outbox))
	for i := range outbox {
		outbox[i] = outbox[i][:0]
	}
	for _, hit := range s.hits {
		box := &outbox[sharding.Of(hit.Person())]
		*box = append(*box, hit)
	}
	return met.Has(agents.Gone)
}

// Post adds an infection to those that Transmit posted this week.
func (s *Shard) Post(in Infection) {
	box := &s.Outbox[agents.Sharding(len(s.Outbox)).Of(in.Person())]
	*box = append(*box, in)
}

// Warm brings the people of a week's inboxes and changes into the cache.
func (s *Shard) Warm(changes []partnerships.Change) {
	for _, sender := range s.all {
		warm(s, sender.Outbox[s.index], func(in *Infection) (_, _ agents.ID) { return in.Person(), in.Person() })
	}
	warm(s, changes, func(c *partnerships.Change) (_, _ agents.ID) { return c.Person, c.Person })
}

// warm loads the people whom a batch will touch, and returns the union of their states. In this loop the cache
// misses overlap, where in a rule's own loop each would be waited for. It must stay small enough to be inlined.
func warm[T any](s *Shard, items []T, people func(*T) (_, _ agents.ID)) (states agents.State) {
	health := s.health
	for i := range items {
		a, b := people(&items[i])
		states |= health[a].State | health[b].State
	}
	s.warmed = states
	return states
}

// differ is a != b as 1 or 0.
func differ(a, b uint32) uint64 { return -uint64(a^b) >> 63 }

// resize returns scratch space for n items.
func resize[T any](scratch []T, n int) []T { return slices.Grow(scratch[:0], n)[:n] }
