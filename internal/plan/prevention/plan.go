package prevention

import (
	"fmt"
	"slices"

	"hpvmicro/configs"
	"hpvmicro/engine"
)

// Setting is what a study gives all its scenarios.
type Setting struct {
	Catalogue  Catalogue
	Country    *configs.Country
	Edition    configs.Edition
	Start, End int
}

// screensMayMeet says whether the edition has the correction named "screens that meet".
func (s Setting) screensMayMeet() bool { return s.Edition.Number() > 1 }

// Plan returns the offers of the recorded years. They are the same for every parameter set.
func (p Programmes) Plan(s Setting) (engine.Scenario, error) {
	if err := p.Check(s.Catalogue); err != nil {
		return engine.Scenario{}, err
	}
	screening := p.planScreening(s)
	if slices.ContainsFunc(screening.offers, func(o engine.ScreeningOffer) bool { return o.Draw >= mostIndependent*engine.Ages }) {
		return engine.Scenario{}, fmt.Errorf("more than %d screening entries with attendance: independent share an age and a year", mostIndependent)
	}
	return engine.Scenario{
		Vaccination: p.planVaccination(s).offers,
		Screening:   screening.offers,
		SmearCost:   s.Catalogue.Tests["cytology"].Cost,
		OneVisit:    s.screensMayMeet(),
	}, nil
}

// Check guards against a stored study that was edited: the parser lets no such fault through.
func (p Programmes) Check(c Catalogue) error {
	for _, v := range p.Vaccination {
		unknown := slices.ContainsFunc(v.products(), func(p Product) bool { _, known := c.Vaccines[p.Name]; return !known })
		if unknown || !v.whole() || len(v.LaterDoses) >= maxDoses || slices.ContainsFunc(v.LaterDoses, func(d LaterDose) bool { return len(d.Coverage) == 0 }) {
			return fmt.Errorf("the vaccination with %q lacks its vaccine, its ages or its coverage", v.Vaccine)
		}
	}
	for _, s := range p.Screening {
		unknown := slices.ContainsFunc(s.products(), func(p Product) bool { _, known := c.Tests[p.Name]; return !known })
		if _, known := c.Tests[s.Triage]; unknown || (s.Triage != "" && !known) || !s.whole() {
			return fmt.Errorf("the screening with %q lacks its tests, its ages or its coverage", s.Test)
		}
	}
	return nil
}

// cohort is the people of one sex who are of age year − born when each year's offers are made.
type cohort struct{ sex, born int }

// ledger records what one of a scenario's two lists comes to, for each cohort and each entry.
type ledger struct {
	cohorts map[cohort]*intake
	entries []effect
}

// intake is what a cohort has been offered so far.
type intake struct {
	// firstAge is its age when it first came within an entry's ages and years, whatever the coverage then.
	firstAge int
	reached  reach
	by       []int   // the entries that added to reached
	screens  float64 // per woman
	// stated is the highest coverage that an entry, statedBy, had while the cohort was within its ages.
	stated   float64
	statedBy int
	// rounds holds each entry's latest. One whose age is 0 has made no offer.
	rounds []round
}

// round is an entry's offer to a cohort, with any later ones that top it up.
type round struct {
	age, lastAge int
	takers
	floor float64 // people whose draw is below this were left out
	// regulars is the highest bound that the entry has had, in any round, on the draw that holds for life.
	regulars float64
}

// effect says what an entry and its keys did.
type effect struct {
	reaches                     bool  // anyone
	topUp, eligible, attendance bool  // whether that key changed an offer
	cut                         []int // years in which a dose cap cut its coverage
	meeting                     *meeting
}

// meeting is the first time that an entry's offer goes to people who have just had another's.
type meeting struct {
	other, year int
	together    bool // in the same week
}

func newLedger(entries int) ledger {
	return ledger{map[cohort]*intake{}, make([]effect, entries)}
}

// within notes that a cohort of some age is within an entry's ages and years.
func (l ledger) within(c cohort, age int) *intake {
	if l.cohorts[c] == nil {
		l.cohorts[c] = &intake{firstAge: age, rounds: make([]round, len(l.entries))}
	}
	return l.cohorts[c]
}

func (in *intake) state(entry int, coverage float64) {
	if coverage > in.stated {
		in.stated, in.statedBy = coverage, entry
	}
}

// add notes an entry's offer, and reports whether it reaches anyone new.
func (in *intake) add(entry int, t takers) bool {
	before := in.reached.share()
	in.reached = in.reached.with(t)
	more := in.reached.share() > before+negligible
	if more && !slices.Contains(in.by, entry) {
		in.by = append(in.by, entry)
	}
	return more
}
