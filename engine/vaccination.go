package engine

import (
	"cmp"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
)

const (
	mostLaterDoses = 3
	// mostCourses keeps the index of a scenario's offer, or of a course that its screening gives, within an event beside the dose.
	mostCourses = 1 << 22
)

// vaccination is a scenario's offers, and everyone's record.
type vaccination struct {
	// offers are so many of the past, the scenario's own, and then the courses that its screening gives, which courses finds.
	offers   []VaccineOffer
	past     int
	courses  map[*VaccineOffer]int
	vaccines []*Vaccine // the prophylactic ones
	// records has an entry for each person and vaccine. Those of the unvaccinated are stale.
	records []record
}

// record is what a person has had of one vaccine.
type record struct {
	doses uint16
	until uint16 // the week in which protection ends
}

// add returns the index of a course that screening gives.
func (v *vaccination) add(course *VaccineOffer) int {
	if _, known := v.courses[course]; !known {
		v.courses[course], v.offers = len(v.offers), append(v.offers, *course)
	}
	return v.courses[course]
}

// openRecords makes room for the doses of every vaccine that is offered, and copies the earlier ones, whose vaccines come first.
func (l *layer) openRecords(earlier *vaccination) {
	v, t := &l.vaccination, &l.therapy
	for _, offer := range v.offers {
		list := &v.vaccines
		if offer.Vaccine.Therapeutic != nil {
			list = &t.vaccines
		}
		if !slices.Contains(*list, offer.Vaccine) {
			*list = append(*list, offer.Vaccine)
		}
	}
	if v.records = make([]record, len(l.health)*len(v.vaccines)); t.vaccines != nil {
		t.doses, t.cures = make([]uint8, len(l.care)*len(t.vaccines)), make([][agents.HighRiskGenotypes]uint8, len(l.care))
	}
	for id := 0; id < len(l.health) && earlier.past > 0; id++ {
		copy(v.recordsOf(agents.ID(id)), earlier.recordsOf(agents.ID(id)))
	}
}

func (v *vaccination) recordsOf(id agents.ID) []record {
	return v.records[int(id)*len(v.vaccines):][:len(v.vaccines)]
}

// doses returns how many prophylactic ones a person has had.
func (s *shard) doses(id agents.ID) (doses uint16) {
	if s.health[id].State.Has(agents.Vaccinated) {
		for _, r := range s.vaccination.recordsOf(id) {
			doses += r.doses
		}
	}
	return doses
}

// accepts is keyed by person, dose and age at the offer, and never by scenario. So those
// reached at 70% are among those reached at 80%, and an offer at another age can reach others.
func (s *shard) accepts(id agents.ID, dose int, offer *VaccineOffer, coverage float64) bool {
	purpose := events.Acceptance
	if offer.Vaccine.Therapeutic != nil {
		purpose = events.TherapyAcceptance
	}
	return s.people.LifeDraw(purpose, id, uint32(dose*Ages+cmp.Or(offer.DrawAge, offer.Age))).Uniform() < coverage
}

func (o *VaccineOffer) target() target {
	return target{o.Year, o.Age, o.Sex, o.Coverage, o.HIV, o.NewSince}
}

func (o *VaccineOffer) deliver(s *shard, id agents.ID, index int) {
	if s.eligible(id, o) && s.accepts(id, 0, o, o.Coverage) {
		s.vaccinate(id, index, 0)
	}
}

// eligible reports whether a person can begin a course: they have had no vaccine of its kind, or it is for
// everyone. A therapeutic one is not for a woman with a diagnosed cancer.
func (s *shard) eligible(id agents.ID, offer *VaccineOffer) bool {
	if offer.Vaccine.Therapeutic == nil {
		return offer.Everyone || !s.health[id].State.Has(agents.Vaccinated)
	}
	return !s.health[id].State.Has(agents.Diagnosed) && (offer.Everyone || slices.Max(s.therapy.dosesOf(id)) == 0)
}

// unfinished reports whether a person has had fewer doses than a course has: prophylactic ones of any vaccine, or therapeutic ones of its own.
func (s *shard) unfinished(id agents.ID, offer *VaccineOffer) bool {
	if offer.Vaccine.Therapeutic == nil {
		return int(s.doses(id)) <= len(offer.LaterDoses)
	}
	return !s.health[id].State.Has(agents.Diagnosed) && int(*s.therapy.had(id, offer.Vaccine)) <= len(offer.LaterDoses)
}

func (s *shard) offerLaterDose(id agents.ID, data uint32) {
	index, dose := int(data%mostCourses), int(data/mostCourses)
	offer := &s.vaccination.offers[index]
	if s.unfinished(id, offer) && s.accepts(id, dose, offer, offer.LaterDoses[dose-1].Coverage) {
		s.vaccinate(id, index, dose)
	}
}

// vaccinate gives a dose of an offer's course, counted from 0, and files the next.
func (s *shard) vaccinate(id agents.ID, index, dose int) {
	offer := &s.vaccination.offers[index]
	if offer.Vaccine.Therapeutic == nil {
		s.giveProphylactic(id, offer.Vaccine, offer.Item, index >= s.vaccination.past)
	} else {
		s.giveTherapeutic(id, offer.Vaccine, offer.Item)
	}
	if dose < len(offer.LaterDoses) {
		s.file(s.people.Age(id), events.Week(offer.LaterDoses[dose].DelayWeeks), events.NewEvent(id, laterDose, uint32((dose+1)*mostCourses+index)))
	}
}
