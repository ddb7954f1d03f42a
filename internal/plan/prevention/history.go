package prevention

import (
	"fmt"
	"math"
	"slices"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
)

const (
	continueKey = "continue_current"
	// secondDoseWeeks is the wait in a country's own programme.
	secondDoseWeeks = 26
)

// History is the vaccination before a study's start, which all its scenarios share.
type History struct {
	Reported bool          `json:"reported,omitempty"` // the country's own doses
	Entries  []Vaccination `json:"entries,omitempty"`
}

// ParseHistory reads the key history. It is nil for none.
func ParseHistory(node *yamlfile.Node, c Catalogue, start int) (*History, error) {
	var r reader
	h := &History{}
	for _, item := range r.entries(node) {
		if item.Kind == yamlfile.Scalar {
			h.Reported = r.oneOf(item, "", "reported", "none") == "reported" || h.Reported
			continue
		}
		r.require(item, "from")
		v, f := r.vaccination(item, c, firstYear, false), r.anyFields(item)
		for _, key := range []string{"delivery", "start_up"} {
			if f[key] != nil {
				r.fail(f[key], "past doses are in no cost; leave the key out")
			}
		}
		for key, year := range []int{v.From, v.To} {
			if year >= start {
				r.fail(f[[...]string{"from", "to"}[key]], "%d is not before the study's start, %d; put the years from then in each scenario's vaccination", year, start)
			}
		}
		h.Entries = append(h.Entries, v)
	}
	if r.err != nil || !h.Reported && len(h.Entries) == 0 {
		return nil, r.err
	}
	return h, nil
}

// Check refuses a history that [ParseHistory] cannot have given, or whose country names a vaccine that the study lacks.
func (h *History) Check(c Catalogue, country *configs.Country) error {
	if h == nil {
		return nil
	}
	for _, v := range h.Courses(country) {
		if _, known := c.Vaccines[v.Vaccine]; !known {
			return fmt.Errorf("the past vaccination of %s uses %q, which is not one of %s; define it under vaccines", country.Name, v.Vaccine, list(names(c.Vaccines)))
		}
	}
	return checkEntries(h.Entries, names(c.Vaccines))
}

// Courses lists the vaccines and numbers of doses that the history gives, as entries.
func (h *History) Courses(country *configs.Country) (courses []Vaccination) {
	if h == nil {
		return nil
	}
	for i := 0; h.Reported && i < len(country.Doses); i++ {
		courses = append(courses, Vaccination{Vaccine: country.Doses[i].Vaccine, Course: courseWith(country.Doses[i].SecondDose)})
	}
	if h.Reported {
		courses = append(courses, current(country, 0)...)
	}
	return append(courses, h.Entries...)
}

func courseWith(secondDosePercent float64) (c Course) {
	if secondDosePercent > 0 {
		c.LaterDoses = []LaterDose{{Weeks: secondDoseWeeks, Coverage: Series{{Value: secondDosePercent / 100}}}}
	}
	return c
}

// current returns the entries by which a country's programme goes on from a year. They count those who are already vaccinated.
func current(country *configs.Country, from int) (entries []Vaccination) {
	p := country.Programme
	for sex, name := range [...]string{engine.Female: "female", engine.Male: "male"} {
		if p != nil && p.Coverage[sex] > 0 {
			entries = append(entries, Vaccination{Vaccine: p.Vaccine, Sex: name, Course: courseWith(p.SecondDose), Current: true,
				Schedule: Schedule{Ages: Spans{{p.Age, p.Age}}, From: max(from, p.Since), Coverage: Series{{Value: p.Coverage[sex] / 100}}, TopUp: true}})
		}
	}
	return entries
}

// Continue adds the country's own programme after the scenario's entries, if the scenario asks for it.
func (p *Programmes) Continue(country *configs.Country, start int) {
	if p.Continues {
		p.Vaccination = append(p.Vaccination, current(country, start)...)
	}
}

// After returns the setting with a history's offers behind it. h may be nil.
func (s Setting) After(h *History) Setting {
	if h == nil || h.Check(s.Catalogue, s.Country) != nil {
		return s
	}
	before := s.withSupplies()
	before.End, before.Start = s.Start-1, firstYear
	plan := func(entries []Vaccination) {
		for _, plan := range (Programmes{Vaccination: entries}).planVaccination(before) {
			before.Past = append(before.Past, plan.offers...)
		}
	}
	if h.Reported {
		before.Past = reportedOffers(before)
		if p := s.Country.Programme; p != nil {
			plan(current(s.Country, p.Reported+1))
		}
	}
	plan(h.Entries)
	s.Past, s.pastVaccines = before.Past, before.supplies.vaccines
	return s
}

// reportedOffers gives all of a cohort's offers one draw, so that each year's coverage includes the earlier ones'.
func reportedOffers(s Setting) (offers []engine.VaccineOffer) {
	firstAge := map[cohort]int{}
	for _, d := range s.Country.Doses {
		if d.Year > s.End {
			continue
		}
		offer := courseWith(d.SecondDose).offer(s.vaccine(d.Vaccine), d.Year)
		offer.Age, offer.Sex, offer.Coverage = d.Age, d.Sex, d.Coverage/100
		if offer.DrawAge = firstAge[cohortOf(offer)]; offer.DrawAge == 0 {
			firstAge[cohortOf(offer)] = d.Age
		}
		offers = append(offers, *offer)
	}
	return offers
}

// pastOf returns the past offers to an HIV group, by cohort. People who were never known to have HIV stand for everyone.
func (s Setting) pastOf(group string) map[cohort][]engine.VaccineOffer {
	byCohort, other := map[cohort][]engine.VaccineOffer{}, engine.KnownHIV
	if group == hivPositive {
		other = engine.NoKnownHIV
	}
	for _, offer := range s.Past {
		if offer.HIV != other {
			byCohort[cohortOf(&offer)] = append(byCohort[cohortOf(&offer)], offer)
		}
	}
	return byCohort
}

// PastCoverage returns what the history gives each cohort.
func (s Setting) PastCoverage() (all []Coverage) {
	groups := []string{""}
	if slices.ContainsFunc(s.Past, func(o engine.VaccineOffer) bool { return o.HIV != engineGroup("") }) {
		groups = []string{hivNegative, hivPositive}
	}
	for _, group := range groups {
		l := newLedger(group, 0)
		l.past = s.pastOf(group)
		for c := range l.past {
			in := l.within(c, 0)
			in.stated = in.inherited
		}
		all = append(all, l.coverage("vaccination")...)
	}
	return all
}

// Warnings says where the reported doses are not what they seem.
func (h *History) Warnings(s Setting) (warnings []string) {
	if h == nil || !h.Reported {
		return nil
	}
	const tolerated = 10 // points
	p := s.Country.Programme
	if p != nil && p.Reported == 0 {
		return []string{unreported(s.Country)}
	}
	if p == nil || p.By15 == nil || s.Start < p.Reported {
		return nil
	}
	if ours := s.Country.VaccinatedBy15(p.Reported); math.Abs(ours-*p.By15) > tolerated {
		warnings = append(warnings, fmt.Sprintf("the reported doses of %s give %.0f%% of the girls of 15 in %d a dose, and the WHO gives %.0f%%, so its coverage by cohort is unsure",
			s.Country.Name, ours, p.Reported, *p.By15))
	}
	return warnings
}

func unreported(c *configs.Country) string {
	return fmt.Sprintf("vaccination began in %d, but no coverage is reported, so none is assumed", c.Programme.Since)
}

// ContinueWarnings says what continue_current comes to, where that is not what it says.
func (p Programmes) ContinueWarnings(s Setting) []string {
	switch own := s.Country.Programme; {
	case !p.Continues:
	case own == nil:
		return []string{"continue_current adds nothing, since no programme of vaccination is on record"}
	case own.Reported == 0:
		return []string{unreported(s.Country)}
	case s.Start <= own.Reported:
		return []string{fmt.Sprintf("continue_current gives every year the routine coverage of %d, and so leaves out what was really given from %d to then", own.Reported, s.Start)}
	}
	return nil
}
