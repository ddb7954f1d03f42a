package partnerships

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// mostClients bounds a week's clients, so that a contact's number fits a byte.
const mostClients = 250

// seller is a woman in her spell of sex work.
type seller struct {
	woman agents.ID
	until events.Week
}

// sexWorkStartAge draws the age at which the spell begins: 12-15, 16-19, 20-24, 25-29 or
// 30+, in the shares of 6,648 sex workers in BMC Public Health 2005;5:87, table 1.
// The last group is assumed to end at 39.
func sexWorkStartAge(d events.Draw) events.Week {
	bounds := [...]events.Week{12, 16, 20, 25, 30, 40}
	i := d.Choose([]float64{8.7, 20.9, 30.3, 26.5, 13.5})
	return bounds[i]*events.Year + events.Week(d.Other().Index(int((bounds[i+1]-bounds[i])*events.Year)))
}

// planSexWork files an L3 woman's one spell. It begins after her first sex, and its length is exponential.
func (n *Network) planSexWork(woman agents.ID, debut events.Week) {
	begins, lasts := n.people.LifeDraw(events.SexWorkSpell, woman, 0), n.people.LifeDraw(events.SexWorkSpell, woman, 1)
	if n.people.Stratified() {
		lasts = n.people.EvenDraw(events.SexWorkSpell, n.people.RankInLevel(woman), 0, 0)
		begins = lasts.Other()&^(1<<32-1) | begins>>32
	}
	start, length := max(sexWorkStartAge(begins), debut+1), events.After(lasts.Exponential()*n.behaviour.SexWorkYears)
	end := min(start+length, lastSeekerAge*events.Year, n.people.AgeAtDeath(woman))
	age := n.people.Age(woman)
	if start = max(start, age+1); start < end {
		n.shardOf(woman).wheel.Add(start-age, events.NewEvent(woman, startsSexWork, uint32(end-start)))
	}
}

func (n *Network) startSexWork(s *shard, woman agents.ID, length events.Week) {
	n.people.Traits[woman] |= agents.InSexWork | agents.HadSex
	s.sellers = append(s.sellers, seller{woman, n.people.Now() + length})
}

// sellSex gives each sex worker her week's clients: L3 men, married or single, of any age
// in proportion to men's rates.
func (n *Network) sellSex(s *shard) {
	counts, choices := n.people.Stream(events.ClientCount), n.people.Stream(events.Client)
	cells, paid := &n.pools.cells[agents.L3], &s.flows.New[Paid]
	working := s.sellers[:0]
	for _, w := range s.sellers {
		if w.until == n.people.Now() {
			n.people.Traits[w.woman] &^= agents.InSexWork
			continue
		}
		working = append(working, w)
		clients, before := n.clients.Choose(counts.Draw(w.woman, 0)), len(s.contacts)
		for number := uint32(ownChoice + 1); number <= ownChoice+uint32(clients); number++ {
			d := choices.Draw(w.woman, number)
			band := n.mixing.client.Choose(d)
			man, found := cells[band].any(d.Other())
			if !found {
				m, ok := n.choose(w.woman, number, Paid, &n.mixing.level[agents.L3], &n.mixing.client)
				if !ok {
					s.flows.Unmet++
					continue
				}
				man, band = m.listing, int(m.band)
			}
			paid[agents.Male][band][agents.L3]++
			s.contact(w.woman, man, number, Paid)
		}
		paid[agents.Female][n.band(w.woman)][agents.L3] += int64(len(s.contacts) - before)
		s.flows.Demand += int64(clients)
	}
	s.sellers = working
}
