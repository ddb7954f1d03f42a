// Package journal holds the weeks that the network has been through and the layers have not.
//
// The network runs ahead, by a year at most, and then one layer after another catches up. Each
// thus has the processor's cache to itself for a long spell, however many scenarios there are.
package journal

import (
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// Journal has a page for each shard.
type Journal struct {
	Weeks int // so far; the caller raises it before it notes a week
	pages []page
	room  int
}

// page is a shard's changes and contacts, week after week.
type page struct {
	changes  []partnerships.Change
	contacts []partnerships.Contact
	ends     [events.Year + 1]struct{ changes, contacts int } // of each week, after two zeros
}

// New returns a journal that is full once it has room contacts.
func New(shards, room int) *Journal { return &Journal{pages: make([]page, shards), room: room} }

// Note writes down a shard's part of the latest week. Calls for different shards may run at once.
func (j *Journal) Note(shard int, changes []partnerships.Change, contacts []partnerships.Contact) {
	s := &j.pages[shard]
	s.changes, s.contacts = append(s.changes, changes...), append(s.contacts, contacts...)
	s.ends[j.Weeks].changes, s.ends[j.Weeks].contacts = len(s.changes), len(s.contacts)
}

// Read returns a shard's part of a week, counted from 0.
func (j *Journal) Read(shard, week int) ([]partnerships.Change, []partnerships.Contact) {
	s := &j.pages[shard]
	from, to := s.ends[week], s.ends[week+1]
	return s.changes[from.changes:to.changes], s.contacts[from.contacts:to.contacts]
}

// Full reports whether the layers should catch up before the year's end.
func (j *Journal) Full() bool {
	contacts := 0
	for i := range j.pages {
		contacts += len(j.pages[i].contacts)
	}
	return contacts >= j.room
}

// Clear forgets the weeks.
func (j *Journal) Clear() {
	for i := range j.pages {
		s := &j.pages[i]
		s.changes, s.contacts = s.changes[:0], s.contacts[:0]
	}
	j.Weeks = 0
}
