package prevention

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"hpvmicro/engine"
)

// vaccinationPlan is a scenario's offers of vaccine, and what they come to.
type vaccinationPlan struct {
	ledger
	offers []engine.VaccineOffer
	// laterDosesCut lists the years in which a dose cap cuts the coverage of later doses.
	laterDosesCut []int
}

// proposal is an offer that a dose cap may still cut. Its coverage can fall to floor, which earlier offers have reached.
type proposal struct {
	*engine.VaccineOffer
	floor float64
}

func cohortOf(offer *engine.VaccineOffer) cohort { return cohort{offer.Sex, offer.Year - offer.Age} }

// keyOf returns the key of the draw by which people accept an offer.
func keyOf(offer *engine.VaccineOffer) int { return cmp.Or(offer.DrawAge, offer.Age) }

func (p Programmes) checkVaccination(c Catalogue) error {
	if len(p.DoseCap) > 0 && len(groupsOf(p.Vaccination)) > 1 {
		return errors.New("a dose cap cannot be planned for entries with hiv")
	}
	return checkEntries(p.Vaccination, names(c.Vaccines))
}

func checkEntries(entries []Vaccination, vaccines []string) error {
	for _, v := range entries {
		unknown := slices.ContainsFunc(v.products(), func(p Product) bool { return !slices.Contains(vaccines, p.Name) })
		if unknown || !v.Schedule.whole() || !v.Course.whole() {
			return fmt.Errorf("the vaccination with %q lacks its vaccine, its ages or its coverage", v.Vaccine)
		}
	}
	return nil
}

func (p Programmes) offerVaccination(s Setting, into *engine.Scenario) ([]Coverage, error) {
	return p.offerAs("vaccination", s, into), nil
}

func (p Programmes) offerAs(programme string, s Setting, into *engine.Scenario) (coverage []Coverage) {
	for _, plan := range p.planVaccination(s) {
		into.Vaccination, coverage = append(into.Vaccination, plan.offers...), append(coverage, plan.coverage(programme)...)
	}
	return coverage
}

// planVaccination returns a plan for each HIV group.
func (p Programmes) planVaccination(s Setting) (plans []*vaccinationPlan) {
	s = s.withSupplies()
	for _, group := range groupsOf(p.Vaccination) {
		plans = append(plans, p.planVaccinationOf(group, s))
	}
	return plans
}

func (p Programmes) planVaccinationOf(group string, s Setting) *vaccinationPlan {
	plan := &vaccinationPlan{ledger: newLedger(group, len(p.Vaccination))}
	capped := len(p.DoseCap) > 0
	if len(p.Vaccination) > 0 && !s.Catalogue.isTherapeutic(p.Vaccination[0].Vaccine) {
		plan.past = s.pastOf(group)
	}
	stock := supply{limit: p.DoseCap, people: s.Country.People, past: plan.past, byCohort: map[cohort]*cohortOffers{}}

	var made []*engine.VaccineOffer
	for year := s.Start; year <= s.End; year++ {
		if capped && !stock.laterDosesFit(year) {
			plan.laterDosesCut = append(plan.laterDosesCut, year)
		}
		for i, v := range p.Vaccination {
			name := v.products()[v.products().index(year)].Name
			proposals := plan.propose(i, v, year, s.vaccine(name))
			if capped && len(proposals) > 0 {
				share := stock.admit(year, proposals)
				if share < 1 {
					plan.entries[i].cut = append(plan.entries[i].cut, year)
				}
				if share == 0 {
					continue
				}
			}
			for j, offer := range proposals {
				if offer.Item = proposals[0].Item; j == 0 {
					offer.Item = s.doseItem(name, entryName(map[bool]string{false: "vaccination", true: therapeuticKey}[s.Catalogue.isTherapeutic(name)], i))
				}
				plan.record(p.Vaccination, i, offer.VaccineOffer)
				made = append(made, offer.VaccineOffer)
			}
		}
	}
	// A later year's cap can still cut an offer's second dose, so offers are copied only now.
	for _, offer := range made {
		plan.offers = append(plan.offers, *offer)
	}
	return plan
}

// propose returns an entry's offers of one year: to each cohort within its ages that has not yet
// had one or, with top_up, that is still short of its coverage. An entry for people with HIV goes on offering to those who are new to ART.
func (plan *vaccinationPlan) propose(entry int, v Vaccination, year int, vaccine *engine.Vaccine) (proposals []proposal) {
	if !v.lasts(year) || !v.isFor(plan.group) {
		return nil
	}
	coverage := v.coverage(year)
	sexes := map[string][]int{"female": {engine.Female}, "male": {engine.Male}, "both": {engine.Female, engine.Male}}[v.Sex]
	for _, age := range v.eachAge() {
		for _, sex := range sexes {
			in := plan.within(cohort{sex, year - age}, age)
			if v.TopUp {
				in.state(entry, max(coverage, in.inherited))
			} else { // it is of those whom the history left unvaccinated
				in.state(entry, coverage+float64(in.inherited*(1-coverage)))
			}
			offered := in.rounds[entry].age > 0
			if coverage == 0 || offered && !v.TopUp && v.HIV != hivPositive {
				continue
			}
			next := proposal{VaccineOffer: v.offer(vaccine, year)}
			next.Age, next.Sex, next.Coverage, next.HIV = age, sex, coverage, engineGroup(plan.group)
			if last := in.rounds[entry]; offered && !v.TopUp { // those who have since started ART get their one offer
				next.DrawAge, next.NewSince = last.key, age-last.lastAge
			}
			if v.TopUp {
				// All of a cohort's top-ups use one draw, so more coverage in any year only ever adds people.
				if in.firstAge != age {
					next.DrawAge = in.firstAge
				}
				next.floor, next.Coverage = in.reached.below(in.firstAge), in.reached.needed(in.firstAge, coverage)
				short := next.Coverage > next.floor+negligible
				if offered && short || !offered && len(in.reached) > 0 {
					plan.entries[entry].topUp = true
				}
				if !short && (!offered || v.HIV != hivPositive) { // those new to ART are short in any case
					continue
				}
			}
			proposals = append(proposals, next)
		}
	}
	return proposals
}

// offer returns a course that begins in a year, for nobody yet.
func (c Course) offer(vaccine *engine.Vaccine, year int) *engine.VaccineOffer {
	offer, weeks := &engine.VaccineOffer{Year: year, Vaccine: vaccine, Everyone: c.Everyone}, 0
	for _, dose := range c.LaterDoses {
		weeks += dose.Weeks
		offer.LaterDoses = append(offer.LaterDoses, engine.LaterDose{DelayWeeks: dose.Weeks, Coverage: dose.Coverage.at(year + weeks/weeksPerYear)})
	}
	return offer
}

// record enters an offer in the ledger.
func (plan *vaccinationPlan) record(entries []Vaccination, entry int, offer *engine.VaccineOffer) {
	in, effect, v := plan.cohorts[cohortOf(offer)], &plan.entries[entry], entries[entry]
	took := takers{keyOf(offer), offer.Coverage}
	if other := slices.IndexFunc(in.rounds, func(r round) bool { return r.lastAge == offer.Age && r.key == took.key }); other >= 0 && !v.TopUp && offer.NewSince == 0 && effect.meeting == nil {
		effect.meeting = &meeting{other, offer.Year, true}
	}
	effect.eligible = effect.eligible || v.Everyone && len(in.reached) > 0
	// A visit for everyone, at an age of its own, says plainly that it is a second chance.
	secondChance := v.Everyone && !slices.ContainsFunc(in.by, func(other int) bool { return entries[other].Ages.index(offer.Age) >= 0 })
	before := in.reached.share()
	if in.add(entry, took) || v.Everyone {
		effect.reaches = true
	}
	if secondChance && before > 0 {
		in.stated = max(in.stated, in.reached.share()+min(in.stated-before, 0))
	}
	in.rounds[entry] = round{age: offer.Age, lastAge: offer.Age, takers: took}
}
