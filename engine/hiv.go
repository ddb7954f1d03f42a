package engine

import (
	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// The rules of HIV itself are in agents/hiv.go, and its effects on HPV in agents/hiveffects.go. This file lets a layer follow them.

type (
	// HIVSeries is what is known of a country's HIV.
	HIVSeries = agents.HIVSeries
	// HIVYear is one year of it.
	HIVYear = agents.HIVYear
	// Epidemic is HIV as a run imposes it. Runs can share one.
	Epidemic = agents.Epidemic
)

// NewEpidemic works out the hazards that reproduce a series, which must have a year or more.
func NewEpidemic(s *HIVSeries) *Epidemic { return agents.NewEpidemic(s) }

// The HIV statuses, as indices.
const (
	HIVNegative  = int(agents.HIVNegative)
	HIVUntreated = int(agents.HIVUntreated)
	HIVTreated   = int(agents.HIVTreated)
	HIVStatuses  = agents.HIVStatuses
)

// HIVGroup says whom an offer is for. A programme knows of HIV only in those who are on ART.
type HIVGroup uint8

// The groups.
const (
	AnyHIVStatus HIVGroup = iota
	KnownHIV              // people on ART
	NoKnownHIV            // all others, with HIV or without
)

func (g HIVGroup) holds(status agents.HIVStatus) bool {
	return g == AnyHIVStatus || (g == KnownHIV) == (status == agents.HIVTreated)
}

// inHIVGroup reports whether a person's HIV lets an offer reach them.
func (l *layer) inHIVGroup(id agents.ID, t target) bool {
	if !t.hiv.holds(l.health[id].State.HIV()) {
		return false
	}
	then := agents.HIVNegative
	if t.newSince > 0 {
		changes, _ := l.people.Life(id, nil)
		for _, change := range changes {
			if change.Age <= l.people.Age(id)-events.Week(t.newSince)*events.Year {
				then = change.Status
			}
		}
	}
	return then != agents.HIVTreated
}

// historyOf returns the rates that apply to a person now.
func (l *layer) historyOf(id agents.ID) *agents.NaturalHistory {
	return l.sim.history.Of(l.health[id].State.HIV())
}

// followHIV takes the week's changes of status, before anything is drawn from the old rates.
func (s *shard) followHIV(changes []partnerships.Change) {
	for _, change := range changes {
		id := change.Person
		if h := &s.health[id]; change.Kind >= partnerships.IsUntreated && !h.State.Has(agents.Gone) {
			before := h.State.HIV()
			s.leave(id, agents.HighRisk)
			h.State.SetHIV(agents.HIVUntreated + agents.HIVStatus(change.Kind-partnerships.IsUntreated))
			s.resume(id, agents.HighRisk)
			s.nextHIV[id] = change.NextHIV
			if before == agents.HIVNegative && h.State.Has(agents.Vaccinated) {
				s.weakenVaccines(id)
			}
		}
	}
}

// untilHIVChanges cuts an infection's wait short where the person's HIV, and so its rates, will change first. The infection then
// takes the step into the state that it is in, and is drawn again. That is exact, since its rates depend only on that state and on times that it keeps.
func (l *layer) untilHIVChanges(id agents.ID, wait events.Week, step, same agents.Step) (events.Week, agents.Step) {
	if l.nextHIV != nil {
		if left := agents.WaitFor(l.nextHIV[id], l.people.Now()); wait > left {
			return left, same
		}
	}
	return wait, step
}

// hivTally holds the flows of women's cancers, by status.
type hivTally struct{ cases, deaths, gained [Bands][HIVStatuses]int64 }

func (t *hivTally) add(other *hivTally) {
	for i := range Bands * HIVStatuses {
		band, status := i/HIVStatuses, i%HIVStatuses
		t.cases[band][status] += other.cases[band][status]
		t.deaths[band][status] += other.deaths[band][status]
		t.gained[band][status] += other.gained[band][status]
	}
}

// countHIV counts the stocks of a band's people with HIV.
func (l *layer) countHIV(band agents.Band) {
	for sex, people := range &l.sim.midYear.withHIV[band] {
		for _, id := range people {
			if h := &l.health[id]; !h.State.Has(agents.Gone) {
				c := &l.counts.HIV[sex][band][h.State.HIV()]
				c.Alive++
				c.HPVHighRisk += int64(min(h.State.Infected()&agents.HighRisk, 1))
				if grade := h.Lesions.Worst(); grade >= 2 && !h.State.Has(agents.HasCancer) {
					*[...]*int64{&c.CIN2, &c.CIN3}[grade-2]++
				}
			}
		}
	}
}

// write completes a year's table. Those without HIV are what the others leave of the population.
func (t *hivTally) write(y *Year, people *agents.Flows) {
	for i := range Sexes * Bands {
		sex, band := i%Sexes, i/Sexes
		cells := &y.HIV[sex][band]
		rest, weeks := &cells[HIVNegative], int64(0)
		for level, c := range &y.Population[sex][band] {
			rest.addStocks(HIVCounts{Alive: c.Alive, HPVHighRisk: c.HPVHighRisk, CIN2: c.CIN2, CIN3: c.CIN3}, 1)
			weeks += people.PersonWeeks[sex][band][level]
		}
		for _, status := range [...]int{HIVUntreated, HIVTreated} {
			rest.addStocks(cells[status], -1)
			weeks -= people.HIVWeeks[sex][band][status]
			cells[status].PersonYears = float64(people.HIVWeeks[sex][band][status]) / float64(events.Year)
		}
		rest.PersonYears = float64(weeks) / float64(events.Year)
		for status := 0; status < HIVStatuses && sex == Female; status++ {
			cells[status].CancerCases, cells[status].CancerDeaths = t.cases[band][status], t.deaths[band][status]
			cells[status].PersonYearsGained = float64(t.gained[band][status]) / float64(events.Year)
		}
	}
}

func (c *HIVCounts) addStocks(other HIVCounts, times int64) {
	c.Alive, c.HPVHighRisk = c.Alive+times*other.Alive, c.HPVHighRisk+times*other.HPVHighRisk
	c.CIN2, c.CIN3 = c.CIN2+times*other.CIN2, c.CIN3+times*other.CIN3
}
