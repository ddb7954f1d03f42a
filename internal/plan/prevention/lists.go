package prevention

import (
	"fmt"
	"reflect"
	"slices"
)

// ListKeys returns the keys of a scenario that hold entries.
func ListKeys() []string {
	return []string{"vaccination", "screening", therapeuticKey, cancerTreatmentKey}
}

// listed is a place in one of a scenario's lists.
type listed struct {
	list  string
	index int
	*Schedule
	atVisit *Schedule // of a screening entry's vaccination, or nil
	current bool      // it is the country's own programme, and no part of the study's file
}

func entryName(list string, index int) string { return fmt.Sprint(list, " ", index+1) }

func (e listed) name() string { return entryName(e.list, e.index) }

// doses returns the schedule that says how the entry's doses are delivered.
func (e listed) doses() *Schedule {
	if e.atVisit != nil {
		return e.atVisit
	}
	return e.Schedule
}

// entries points into the lists, which copies of the programmes share.
func (p Programmes) entries() (all []listed) {
	for i := range p.Vaccination {
		all = append(all, listed{"vaccination", i, &p.Vaccination[i].Schedule, nil, p.Vaccination[i].Current})
	}
	for i := range p.Screening {
		e := listed{list: "screening", index: i, Schedule: &p.Screening[i].Schedule}
		if v := p.Screening[i].Vaccinate; v != nil {
			e.atVisit = &v.Schedule
		}
		all = append(all, e)
	}
	for i := range p.Therapeutic {
		all = append(all, listed{list: therapeuticKey, index: i, Schedule: &p.Therapeutic[i].Schedule})
	}
	for i := range p.CancerTreatment {
		all = append(all, listed{list: cancerTreatmentKey, index: i, Schedule: &p.CancerTreatment[i]})
	}
	return all
}

// Filter returns a copy with the entries whose schedules keep accepts, and as it leaves them.
func (p Programmes) Filter(keep func(*Schedule) bool) Programmes {
	p.Vaccination = filter(p.Vaccination, func(v *Vaccination) bool { return keep(&v.Schedule) })
	p.Therapeutic = filter(p.Therapeutic, func(v *Vaccination) bool { return keep(&v.Schedule) })
	p.CancerTreatment = filter(p.CancerTreatment, keep)
	p.Screening = filter(p.Screening, func(s *Screening) bool {
		if s.Vaccinate != nil {
			s.Vaccinate = new(*s.Vaccinate)
			keep(&s.Vaccinate.Schedule)
		}
		return keep(&s.Schedule)
	})
	return p
}

func filter[E any](entries []E, keep func(*E) bool) (kept []E) {
	for _, entry := range entries {
		if keep(&entry) {
			kept = append(kept, entry)
		}
	}
	return kept
}

// Unpriced returns the programmes without their own costs, so that two which do the same are equal.
func (p Programmes) Unpriced() Programmes {
	return p.Filter(func(s *Schedule) bool { s.EntryCosts = EntryCosts{}; return true })
}

// Any reports whether some entry's schedule is so.
func (p Programmes) Any(is func(*Schedule) bool) bool {
	return slices.ContainsFunc(p.entries(), func(e listed) bool { return is(e.Schedule) || is(e.doses()) })
}

// Include adds those of another country's entries that the programmes lack, and shares no list with them.
func (p *Programmes) Include(other Programmes) {
	p.Vaccination, p.Therapeutic = union(p.Vaccination, other.Vaccination), union(p.Therapeutic, other.Therapeutic)
	p.Screening, p.CancerTreatment = union(p.Screening, other.Screening), union(p.CancerTreatment, other.CancerTreatment)
}

// union passes over the key hiv, which a country without HIV has lost.
func union[E any, P interface {
	*E
	schedule() *Schedule
}](entries, others []E) []E {
	all := slices.Clone(entries)
	for _, other := range others {
		if !slices.ContainsFunc(entries, func(entry E) bool {
			if P(&other).schedule().HIV == "" {
				P(&entry).schedule().HIV = ""
			}
			return reflect.DeepEqual(entry, other)
		}) {
			all = append(all, other)
		}
	}
	return all
}

func (s *Schedule) schedule() *Schedule { return s }
