package engine

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// screening is today's screening, and a scenario's offers on top of it.
type screening struct {
	today  *route
	rounds []round // for each offer
	visits []visit // of women, by ID/2; nil unless an offer needs them

	routes  map[*Algorithm]*route
	recalls []*stop // the waits, by the data of their events
	counted []*stop // the steps of algorithms that have a name
}

// round is a ScreeningOffer, ready for use.
type round struct {
	*route
	course int  // the index of its Course among the layer's vaccine offers
	fresh  bool // no earlier year's offer to its cohort went by the same draw of attendance
}

// planScreening prepares a scenario's pathways. Today's comes first, so that a recall from the burn-in still means the same.
func (l *layer) planScreening(scenario *Scenario) {
	s := &l.screening
	*s = screening{routes: map[*Algorithm]*route{}, rounds: make([]round, len(scenario.Screening))}
	today := Pathway{Test: &Test{Cost: scenario.SmearCost, Item: scenario.SmearItem}, Loss: l.sim.model.smearLoss, Management: CytologyGuideline}
	s.today = l.routeOf(today.Algorithm())
	steps, firstUse := map[*Pathway]*Algorithm{}, firstUses(scenario.Screening)
	for i := range scenario.Screening {
		offer := &scenario.Screening[i]
		s.rounds[i].fresh = firstUse[[2]int{offer.Year - offer.Age, offer.draw()}] == offer.Year
		algorithm := offer.Algorithm
		if algorithm == nil {
			if steps[offer.Pathway] == nil {
				steps[offer.Pathway] = offer.Pathway.Algorithm()
			}
			algorithm = steps[offer.Pathway]
		}
		if s.rounds[i].route = l.routeOf(algorithm); offer.Course != nil {
			s.rounds[i].course = l.vaccination.add(offer.Course)
		}
		if s.visits == nil && (scenario.OneVisit || !algorithm.short || algorithm.WithHIV != nil || offer.Course != nil) {
			s.visits = make([]visit, len(l.care))
		}
	}
}

// attends reports whether an offer reaches a woman: her own uniform number, for life or for the round, is below its coverage.
func (s *shard) attends(woman agents.ID, offer *ScreeningOffer) bool {
	for group := offer.Except; group != nil; group = group.Next {
		if s.among(woman, group.Draw, group.Coverage) {
			return false
		}
	}
	return s.among(woman, offer.draw(), offer.Coverage)
}

func (s *shard) among(woman agents.ID, draw int, coverage float64) bool {
	return s.people.LifeDraw(events.Attendance, woman, uint32(draw)).Uniform() < coverage
}

// draw names the uniform number by which a woman attends.
func (o *ScreeningOffer) draw() int {
	if o.Draw == 0 && o.Independent {
		return o.Age
	}
	return o.Draw
}

// firstUses gives the first year in which each birth cohort is asked for each such number.
func firstUses(offers []ScreeningOffer) map[[2]int]int {
	first := map[[2]int]int{}
	for i := range offers {
		o := &offers[i]
		for group := (&Attenders{Draw: o.draw(), Next: o.Except}); group != nil && o.Coverage > 0; group = group.Next {
			key := [2]int{o.Year - o.Age, group.Draw}
			if year, used := first[key]; !used || o.Year < year {
				first[key] = o.Year
			}
		}
	}
	return first
}

func (o *ScreeningOffer) target() target {
	return target{o.Year, o.Age, Female, o.Coverage, o.HIV, o.NewSince}
}

// deliver offers a woman who attends any vaccine of the visit, and starts her on its pathway. She does not
// attend with a diagnosed cancer, or while an algorithm has her in follow-up. Source: ours.
func (o *ScreeningOffer) deliver(s *shard, woman agents.ID, index int) {
	state := s.health[woman].State
	if state.Has(agents.Diagnosed) || !s.attends(woman, o) || s.inFollowUp(woman) ||
		o.Vaccinated != AnyVaccineStatus && (o.Vaccinated == OnlyVaccinated) != s.cameVaccinated(woman) {
		return
	}
	r := &s.screening.rounds[index]
	if o.Course != nil && s.accepts(woman, 0, o.Course, o.Course.Coverage) {
		s.offerAtVisit(woman, r.course)
	}
	first := r.first
	if r.withHIV != nil && state.HIV() == agents.HIVTreated {
		first = r.withHIV.first
	}
	s.walk(woman, first, false)
}

// offerAtVisit gives a woman the first dose of a course, if it is for her.
func (s *shard) offerAtVisit(woman agents.ID, course int) Result {
	if !s.eligible(woman, &s.vaccination.offers[course]) {
		return Ineligible
	}
	v, before := s.visitOf(woman), s.health[woman].State
	s.vaccinate(woman, course, 0)
	v.firstDose = v.firstDose || (s.health[woman].State &^ before).Has(agents.Vaccinated)
	return Done
}
