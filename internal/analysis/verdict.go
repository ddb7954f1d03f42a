package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Cause is what could reverse a verdict.
type Cause string

// The causes of doubt.
const (
	Noise   Cause = "noise"   // another seed
	Horizon Cause = "horizon" // a later end
)

// Doubt is one way in which a verdict could be reversed.
type Doubt struct {
	Cause  Cause
	Reason string // a clause, in which "it" is the scenario
}

// Doubts is empty for a verdict that is settled.
type Doubts []Doubt

// Settled reports whether neither noise nor the horizon is likely to reverse the verdict.
func (d Doubts) Settled() bool { return len(d) == 0 }

// Reason joins the reasons.
func (d Doubts) Reason() string {
	var reasons []string
	for _, doubt := range d {
		reasons = append(reasons, doubt.Reason)
	}
	return strings.Join(reasons, "; ")
}

// Verdicts says how far a scenario's results can be taken at their word.
type Verdicts struct {
	// Frontier is about the status, and the ICER there. ICER is about the comparison with the comparator.
	Frontier, ICER, Elimination Doubts
	// AgainstSettled is false where chance could put another scenario in the place of [Efficiency.Against].
	AgainstSettled bool
	// BenefitSeen is roughly the share of the benefit of its doses or tests that falls within the study, or NaN.
	BenefitSeen float64
	// Chance could put the year of elimination anywhere from Earliest to Latest. NaN is after the end.
	Earliest, Latest float64
	// SetsTooClose counts the parameter sets of which it is not settled whether they reach elimination.
	SetsTooClose int
}

// mostReversals is the share of redraws in which a settled verdict may fail.
const mostReversals = 0.01

// change is how a verdict fails, from the gravest way to the least.
type change int

const (
	leavesFrontier change = iota
	joinsFrontier
	otherCheapest
	otherDominance
	otherSideOfHealth
	otherSideOfCost
	otherPrice
	noChange
)

func (c change) String() string {
	return [...]string{
		leavesFrontier:    "take it off the frontier",
		joinsFrontier:     "put it on the frontier",
		otherCheapest:     "change which scenario is the cheapest",
		otherDominance:    "change whether it is dominated or extendedly dominated, though it stays off the frontier",
		otherSideOfHealth: "change whether it gains health",
		otherSideOfCost:   "change whether it saves money",
		otherPrice:        "halve or double its cost per DALY",
	}[c]
}

func farApart(icer, other float64) bool { return other > 2*icer || other < icer/2 }

func changeOfPlace(from, to Efficiency) change {
	switch {
	case from.Status == OnFrontier && to.Status != OnFrontier:
		return leavesFrontier
	case from.Status != OnFrontier && to.Status == OnFrontier:
		return joinsFrontier
	case from.Status != to.Status:
		return otherDominance
	case from.Status == OnFrontier && (from.Against == "") != (to.Against == ""):
		return otherCheapest
	case farApart(from.ICER, to.ICER):
		return otherPrice
	}
	return noChange
}

// changeOfComparison takes a scenario's differences from the comparator.
func changeOfComparison(from, to option) change {
	switch {
	case (from.effect > 0) != (to.effect > 0) || (from.effect < 0) != (to.effect < 0):
		return otherSideOfHealth
	case (from.cost < 0) != (to.cost < 0):
		return otherSideOfCost
	case from.cost > 0 && from.effect > 0 && farApart(from.cost/from.effect, to.cost/to.effect):
		return otherPrice
	}
	return noChange
}

// changes counts the ways in which a verdict fares in other worlds.
type changes [noChange + 1]int

// gravest returns the gravest change that happens, or is surpassed, more than a number of times.
func (c *changes) gravest(times float64) change {
	sum := 0
	for kind, n := range c[:noChange] {
		if sum += n; float64(sum) > times {
			return change(kind)
		}
	}
	return noChange
}

// trial is how one scenario's verdicts fare in other worlds.
type trial struct {
	place, comparison changes
	otherAgainst      int
}

func (s *Summary) try(options []option, worlds [][]option) []trial {
	index := map[string]int{}
	for i, o := range options {
		index[o.name] = i
	}
	trials := make([]trial, len(options))
	for _, world := range worlds {
		for i, place := range frontier(world) {
			t, stated, o := &trials[i], s.Scenarios[i].Efficiency, world[i]
			t.place[changeOfPlace(stated, place)]++
			t.comparison[changeOfComparison(options[i], option{o.name, o.cost - world[0].cost, o.effect - world[0].effect})]++
			holds := place.Against == stated.Against
			if stated.Status == Dominated {
				other := world[index[stated.Against]]
				holds = other.cost <= o.cost && other.effect >= o.effect
			}
			if !holds {
				t.otherAgainst++
			}
		}
	}
	return trials
}

// judgeEconomics fills in the doubts about the frontier and the ICERs.
func (s *Summary) judgeEconomics(options []option, sets []*setTallies) {
	h := s.horizonOf(sets)
	const tolerated = mostReversals * redraws
	redrawn, carried := redraw(options, sets), [][]option{s.carryOn(options, sets, h, laterYears/5), s.carryOn(options, sets, h, laterYears)}
	byChance, byHorizon := s.try(options, redrawn), s.try(options, carried)
	d := &s.Decision
	if d.Best = d.bestOf(options); d.changesIn(redrawn) > tolerated {
		d.Doubts = append(d.Doubts, Doubt{Noise, "chance could change it"})
	}
	if d.Best >= 0 && (d.changesIn(carried) > 0 || slices.ContainsFunc(h.seen, func(seen float64) bool { return seen < mostOfIt })) {
		d.Doubts = append(d.Doubts, Doubt{Horizon, "a later end could change it"})
	}
	doubts := func(chance, later *changes, cutShort bool, whose string) (d Doubts) {
		if c := chance.gravest(tolerated); c != noChange {
			d = append(d, Doubt{Noise, "chance could " + c.String()})
		}
		// A cost per DALY is that of its horizon, and always falls with a longer one.
		if c := later.gravest(0); cutShort {
			d = append(d, Doubt{Horizon, fmt.Sprintf("most of %s benefit comes after %d", whose, s.Study.End)})
		} else if c < otherPrice {
			d = append(d, Doubt{Horizon, "a later end could " + c.String()})
		}
		return d
	}
	for i := range s.Scenarios {
		v, whose := &s.Scenarios[i].Verdicts, "another scenario's"
		if h.cutsShort(i) {
			whose = "its"
		}
		against := slices.IndexFunc(options, func(o option) bool { return o.name == s.Scenarios[i].Efficiency.Against })
		v.Frontier = doubts(&byChance[i].place, &byHorizon[i].place, h.short || h.cutsShort(i) || against >= 0 && h.cutsShort(against), whose)
		v.ICER = doubts(&byChance[i].comparison, &byHorizon[i].comparison, h.cutsShort(i), whose)
		v.AgainstSettled = v.Frontier.Settled() && float64(byChance[i].otherAgainst) <= tolerated
		v.BenefitSeen = h.seen[i]
	}
}

// DoubtsOf returns the doubts about the verdict that an outcome gives, if it gives one.
func (r *Scenario) DoubtsOf(measure string) Doubts {
	switch measure {
	case eliminationName:
		return r.Verdicts.Elimination
	case "icer":
		return r.Verdicts.ICER
	}
	return nil
}

// EliminationTooClose reports whether the year of elimination and the last years' incidence lie on opposite sides of the threshold.
func (r *Scenario) EliminationTooClose() bool {
	return math.IsNaN(r.Outcomes[eliminationName].Mean) == (r.Outcomes["incidence_end"].Mean < EliminationThreshold)
}
