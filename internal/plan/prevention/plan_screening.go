package prevention

import (
	"errors"
	"fmt"
	"slices"

	"hpvmicro/engine"
)

// mostIndependent bounds the entries that draw attendance afresh at one age in one year: the engine has 8,192 keys.
const mostIndependent = 70

// screeningPlan is a scenario's offers of screening, and what they come to.
type screeningPlan struct {
	ledger
	// vaccinated is the group that it is for, where an entry names one.
	vaccinated *bool
	list       []Screening
	offers     []engine.ScreeningOffer
	// twiceInAWeek says that the offers can screen a woman twice in one week.
	twiceInAWeek bool
}

func (p Programmes) checkScreening(c Catalogue) error {
	for _, s := range p.Screening {
		if s.Vaccinate != nil {
			if err := checkEntries([]Vaccination{*s.Vaccinate}, c.productsOf(vaccineStep)); err != nil {
				return err
			}
		}
		unknown := false
		for _, product := range s.products() {
			if s.Algorithm == "" {
				unknown = unknown || !slices.Contains(names(c.Tests), product.Name)
			} else if err := c.checkAlgorithm(product.Name); err != nil {
				return err
			}
		}
		if p.DoseCap != nil && c.givesProphylaxis(s) {
			return errors.New("a dose cap cannot be planned for doses that screening gives")
		}
		if _, known := c.Treatments[s.Treatment]; s.Treatment != "" && !known {
			return fmt.Errorf("the screening with %q lacks its treatment", s.Test)
		}
		if _, known := c.Tests[s.Triage]; unknown || (s.Triage != "" && !known) || !s.whole() {
			return fmt.Errorf("the screening with %q lacks its tests, its ages or its coverage", s.Test)
		}
	}
	return nil
}

func (p Programmes) offerScreening(s Setting, into *engine.Scenario) (coverage []Coverage, _ error) {
	for _, plan := range p.planScreening(s) {
		into.Screening = append(into.Screening, plan.offers...)
		for _, c := range plan.coverage("screening") {
			c.Vaccinated = plan.vaccinated
			coverage = append(coverage, c)
		}
	}
	if slices.ContainsFunc(into.Screening, func(o engine.ScreeningOffer) bool { return o.Draw >= mostIndependent*engine.Ages }) {
		return nil, fmt.Errorf("more than %d screening entries with attendance: independent share an age and a year", mostIndependent)
	}
	return coverage, nil
}

// planScreening returns a plan for each group by HIV and by vaccination.
func (p Programmes) planScreening(s Setting) (plans []*screeningPlan) {
	s, statuses := s.withSupplies(), []*bool{nil}
	if slices.ContainsFunc(p.Screening, func(s Screening) bool { return s.Vaccinated != nil }) {
		statuses = []*bool{new(false), new(true)}
	}
	for _, group := range groupsOf(p.Screening) {
		for _, vaccinated := range statuses {
			plans = append(plans, p.planScreeningOf(group, vaccinated, s))
		}
	}
	return plans
}

// has reports whether an entry makes offers to the plan's group.
func (plan *screeningPlan) has(s Screening) bool {
	return s.isFor(plan.group) && (s.Vaccinated == nil || *s.Vaccinated == *plan.vaccinated)
}

// attendance is what a woman gets by coming to one of an entry's rounds.
type attendance struct {
	Pathway
	course *engine.VaccineOffer // nil for none
}

func (p Programmes) planScreeningOf(group string, vaccinated *bool, setting Setting) *screeningPlan {
	plan := &screeningPlan{ledger: newLedger(group, len(p.Screening)), vaccinated: vaccinated, list: p.Screening}
	for year := setting.Start; year <= setting.End; year++ {
		var independent [engine.Ages]int // entries so far, by age
		for i, s := range p.Screening {
			if !s.lasts(year) || !plan.has(s) {
				continue
			}
			pathway, course := setting.pathway(s, s.products()[s.products().index(year)]), s.courseIn(i, year, setting)
			for _, age := range s.eachAge() {
				// The key of attendance is 0 for life, or else the age. Further entries at that age get keys of their own.
				key := 0
				if s.Independent {
					key = age + engine.Ages*independent[age]
					if setting.screensMayMeet() {
						independent[age]++
					}
				}
				gets := attendance{Pathway: pathway}
				if course != nil && s.Vaccinate.Ages.index(age) >= 0 {
					gets.course = course
				}
				plan.consider(i, year, age, key, gets)
			}
		}
	}
	return plan
}

// consider makes an entry's offer to a cohort, if a round is due or can be topped up.
func (plan *screeningPlan) consider(entry, year, age, key int, gets attendance) {
	s, effect := plan.list[entry], &plan.entries[entry]
	in, coverage := plan.within(cohort{engine.Female, year - age}, age), s.coverage(year)
	if coverage == 0 {
		return
	}
	var except reach
	if s.Unscreened {
		except = plan.screenedBy(in.rounds[:entry], age)
		effect.eligible = effect.eligible || len(except) > 0
	}
	target := except.share() + coverage
	in.state(entry, target)

	now := in.rounds[entry]
	due := now.age == 0 || s.dueAgain(now.age, age)
	if !due && s.Every == 0 && s.HIV == hivPositive && now.below > 0 { // those who have since started ART get their one offer
		plan.offer(s, year, age, now.takers, except, gets).NewSince = age - max(now.lastAge, now.renewed)
		now.renewed, in.rounds[entry].renewed = age, age
	}
	switch {
	case due:
		now = round{age: age, takers: takers{key: key}, floor: except.below(key), regulars: now.regulars}
	case s.TopUp:
		except = except.with(now.takers)
	default:
		return
	}
	floor, below := except.below(now.key), except.needed(now.key, target)
	if below <= floor+negligible {
		in.rounds[entry] = now
		return
	}
	now.below, now.lastAge = below, age
	if !s.Independent {
		now.regulars = max(now.regulars, below)
	}
	effect.reaches, effect.topUp = true, effect.topUp || !due
	plan.noteMeetings(entry, year, in, now)
	in.rounds[entry] = now
	in.screens += (below - floor) * except.missedByOthers(now.key)
	in.add(entry, now.takers)
	plan.offer(s, year, age, now.takers, except, gets)
}

func (plan *screeningPlan) offer(s Screening, year, age int, to takers, except reach, gets attendance) *engine.ScreeningOffer {
	offer := engine.ScreeningOffer{Year: year, Age: age, Coverage: to.below, Independent: s.Independent, HIV: engineGroup(plan.group)}
	offer.Pathway, offer.Algorithm, offer.Course = gets.short, gets.Algorithm, gets.course
	if plan.vaccinated != nil {
		offer.Vaccinated = map[bool]engine.VaccineGroup{true: engine.OnlyVaccinated, false: engine.OnlyUnvaccinated}[*plan.vaccinated]
	}
	if to.key != age {
		offer.Draw = to.key
	}
	for _, t := range except {
		offer.Except = &engine.Attenders{Draw: t.key, Coverage: t.below, Next: offer.Except}
	}
	plan.offers = append(plan.offers, offer)
	return &plan.offers[len(plan.offers)-1]
}

// screenedBy returns the women of a cohort whom the first entries reach, from those entries' latest rounds: all who have
// attended for life and, where attendance is drawn afresh, those of the last such round and of any that is still current.
func (plan *screeningPlan) screenedBy(rounds []round, age int) (women reach) {
	last := 0
	for _, r := range rounds {
		if r.key != 0 && r.below > 0 {
			last = max(last, r.age)
		}
	}
	for i, r := range rounds {
		if r.regulars > 0 {
			women = women.with(takers{0, r.regulars})
		} else if r.below > 0 && (r.age == last || !plan.list[i].dueAgain(r.age, age)) {
			women = women.with(r.takers)
		}
	}
	return women
}

// noteMeetings compares an entry's new offer with the cohort's earlier ones.
func (plan *screeningPlan) noteMeetings(entry, year int, in *intake, now round) {
	s, age := plan.list[entry], now.lastAge
	for i, r := range in.rounds {
		if r.lastAge == 0 {
			continue
		}
		other := plan.list[i]
		if s.Independent || other.Independent {
			plan.entries[entry].attendance, plan.entries[i].attendance = true, true
		}
		if plan.list[max(i, entry)].Unscreened && i != entry || r.key == now.key && (r.below <= now.floor || now.below <= r.floor) {
			continue // they are for different women
		}
		// A low-grade smear is repeated in the week of the next year's offers.
		products := other.products()
		together := r.lastAge == age
		if together || r.lastAge == age-1 && products[products.index(year-1)].Management == guideline {
			plan.twiceInAWeek = true
		}
		early := !together && !s.dueAgain(r.age, age) && !other.dueAgain(r.age, age)
		if i != entry && plan.entries[entry].meeting == nil && (early || together && r.key == now.key) {
			plan.entries[entry].meeting = &meeting{i, year, together}
		}
	}
}

// dueAgain says whether a woman whose last offer came at one age gets another at a later one.
func (s Screening) dueAgain(last, age int) bool {
	if s.Every > 0 {
		return age-last >= s.Every
	}
	return s.Ages.index(age) != s.Ages.index(last)
}

// courseIn returns the vaccination at an entry's visits of one year, or nil. A woman's draw of acceptance holds for life.
func (s Screening) courseIn(entry, year int, setting Setting) *engine.VaccineOffer {
	v := s.Vaccinate
	if v == nil || v.coverage(year) == 0 {
		return nil
	}
	name := v.products()[v.products().index(year)].Name
	course := v.offer(setting.vaccine(name), year)
	course.Item = setting.doseItem(name, entryName("screening", entry))
	course.Coverage = v.coverage(year)
	return course
}
