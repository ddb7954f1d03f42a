package engine

import (
	"math"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/engine/internal/batch"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// after returns the protection that a number of doses gives.
func (v *Vaccine) after(doses uint16) *Protection {
	return &v.Protection[min(int(doses), len(v.Protection))-1]
}

// dosesAgainst counts the doses that go towards a vaccine's protection against a genotype: its own, and
// those of any other whose full course does as much against it. So a bivalent dose is a
// first dose for HPV16 in a nonavalent course, but not for HPV52.
func (v *vaccination) dosesAgainst(g int, vaccine *Vaccine, records []record) (doses uint16) {
	full := func(v *Vaccine) float64 { p := v.after(math.MaxUint16); return p.Take[g] * p.Degree[g] }
	for i, other := range v.vaccines {
		if full(other) >= full(vaccine) {
			doses += records[i].doses
		}
	}
	return doses
}

// giveProphylactic gives a dose, whose protection starts at once.
func (s *shard) giveProphylactic(id agents.ID, vaccine *Vaccine, item int, counted bool) {
	age, counts := s.people.Age(id), &services{}
	if counted {
		counts = s.services(id)
		counts.vaccineCost += s.supply(id, item, vaccine.DoseCost)
	}
	records, doses := s.vaccination.recordsOf(id), s.doses(id)+1
	if doses == 1 {
		clear(records)
		s.health[id].State |= agents.Vaccinated
		counts.firstDoses++
	}
	counts.doses++

	lasts := vaccine.after(doses).duration(s.people.LifeDraw(events.VaccineDuration, id, 0))
	if s.health[id].State.HIV() != agents.HIVNegative {
		lasts = min(lasts, vaccine.after(doses).durationWithHIV())
	}
	own := &records[slices.Index(s.vaccination.vaccines, vaccine)]
	*own = record{own.doses + 1, uint16(min(s.people.Now()+lasts, math.MaxUint16))}
	s.file(age, lasts, events.NewEvent(id, protectionEnds, 0))
	s.updateProtection(id)
}

// duration draws how long protection lasts: for life, for a fixed time, or for an exponential or normal one.
func (p *Protection) duration(d events.Draw) events.Week {
	years := p.Years
	switch {
	case years == 0:
		return events.Never
	case p.Exponential:
		years = float64(years * d.Exponential())
	case p.YearsSD > 0:
		years += float64(p.YearsSD * d.Normal())
	}
	return max(events.After(max(years, 0))-1, 1)
}

func (p *Protection) durationWithHIV() events.Week {
	return (&Protection{Years: p.YearsWithHIV}).duration(0)
}

// weakenVaccines follows a vaccinated person's infection with HIV.
func (s *shard) weakenVaccines(id agents.ID) {
	records := s.vaccination.recordsOf(id)
	for i, r := range records {
		if r.doses == 0 {
			continue
		}
		if lasts := s.vaccination.vaccines[i].after(s.doses(id)).durationWithHIV(); s.people.Now()+lasts < events.Week(r.until) {
			records[i].until = uint16(s.people.Now() + lasts)
			s.file(s.people.Age(id), lasts, events.NewEvent(id, protectionEnds, 0))
		}
	}
	s.updateProtection(id)
}

// degrees returns the cut in a person's risk per act, by genotype: the best that any of their vaccines still gives.
// A vaccine gives Degree to the share Take who respond, and nothing to the rest, until its duration ends.
// With HIV, that share is Take × (1 − LostWithHIV).
func (s *shard) degrees(id agents.ID) (degrees [Genotypes]float64) {
	if !s.health[id].State.Has(agents.Vaccinated) {
		return degrees
	}
	response := s.people.LifeDraw(events.VaccineTake, id, 0).Uniform()
	records, withHIV := s.vaccination.recordsOf(id), float64(min(s.health[id].State.HIV(), 1))
	for i, r := range records {
		if events.Week(r.until) <= s.people.Now() {
			continue
		}
		vaccine := s.vaccination.vaccines[i]
		p := vaccine.after(r.doses)
		for g := range degrees {
			if len(records) > 1 {
				p = vaccine.after(s.vaccination.dosesAgainst(g, vaccine, records))
			}
			if response < p.Take[g]*(1-float64(withHIV*p.LostWithHIV)) && p.Degree[g] > degrees[g] {
				degrees[g] = p.Degree[g]
			}
		}
	}
	return degrees
}

// updateProtection sets the protected mask after a dose, its waning, HIV, or a diagnosis.
// An infection that is already there runs its course.
func (s *shard) updateProtection(id agents.ID) {
	h := &s.health[id]
	var full agents.Mask
	if h.State.Has(agents.Diagnosed) {
		full = agents.HighRisk
	}
	before := h.State.Susceptible()
	h.State &^= agents.PartlyProtected
	for g, degree := range s.degrees(id) {
		if degree == 1 {
			full |= agents.Genotype(g).Mask()
		} else if degree > 0 {
			h.State |= agents.PartlyProtected
		}
	}
	h.State.Protect(full)
	s.batch.Expose(h.Partner, id, h.State.Susceptible()&^before)
}

// vaccineStops thins transmissions to the partly protected. One that passed with the risk of
// the unvaccinated stands with the probability risk(degree) / risk(0).
func (s *shard) vaccineStops(in batch.Infection) bool {
	id, g, t := in.Person(), in.Genotype(), &s.sim.model.transmission
	degree := s.degrees(id)[g]
	if degree == 0 {
		return false
	}
	luck := in.Luck()
	if in.Kind() == partnerships.Stable {
		luck = s.people.Stream(events.Breakthrough).Draw(id, uint32(g))
	}
	sex, status := agents.SexOf(id), s.health[id].State.HIV()
	return luck.Uniform()*t.risk(in.Kind(), sex, status, g, 0) >= t.risk(in.Kind(), sex, status, g, degree)
}
