package engine

import (
	"context"

	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// journal is the weeks that the network has been through and the layers have not.
//
// The network runs ahead, by a year at most, and then one layer after another catches up. Each
// thus has the processor's cache to itself for a long spell, however many scenarios there are.
type journal struct {
	shards []journalShard
	weeks  int
	// room is the number of contacts at which the layers catch up before the year's end.
	room int
}

// journalShard is a shard's changes and contacts, week after week.
type journalShard struct {
	changes  []partnerships.Change
	contacts []partnerships.Contact
	ends     [events.Year + 1]struct{ changes, contacts int } // of each week, after two zeros
}

func newJournal(c *Config) *journal {
	return &journal{shards: make([]journalShard, c.Shards()), room: c.Agents}
}

// note writes down a shard's part of the latest week. Calls for different shards may run at once.
func (j *journal) note(shard int, changes []partnerships.Change, contacts []partnerships.Contact) {
	s := &j.shards[shard]
	s.changes, s.contacts = append(s.changes, changes...), append(s.contacts, contacts...)
	s.ends[j.weeks].changes, s.ends[j.weeks].contacts = len(s.changes), len(s.contacts)
}

// read returns a shard's part of a week, counted from 0.
func (j *journal) read(shard, week int) ([]partnerships.Change, []partnerships.Contact) {
	s := &j.shards[shard]
	from, to := s.ends[week], s.ends[week+1]
	return s.changes[from.changes:to.changes], s.contacts[from.contacts:to.contacts]
}

func (j *journal) full() bool {
	contacts := 0
	for i := range j.shards {
		contacts += len(j.shards[i].contacts)
	}
	return contacts >= j.room
}

func (j *journal) clear() {
	for i := range j.shards {
		s := &j.shards[i]
		s.changes, s.contacts = s.changes[:0], s.contacts[:0]
	}
	j.weeks = 0
}

// catchUp takes a layer through the journal's weeks.
func (l *layer) catchUp(ctx context.Context, crew *crew, j *journal) error {
	var week int
	// A shard takes its inbox and due events, and writes only its own people.
	apply := func(shard int) {
		changes, _ := j.read(shard, week)
		l.shards[shard].apply(changes)
	}
	// A shard reads anyone, rolls transmissions, and writes only its outboxes.
	transmit := func(shard int) {
		_, contacts := j.read(shard, week)
		l.shards[shard].transmit(contacts)
	}
	for week = range j.weeks {
		if err := ctx.Err(); err != nil {
			return err
		}
		l.people.Tick()
		crew.each(apply)
		if l.counts != nil && l.people.Now()%events.Year == midWeek {
			l.countStocks(crew)
		}
		crew.each(transmit)
	}
	return nil
}
