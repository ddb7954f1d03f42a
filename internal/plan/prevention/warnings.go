package prevention

import (
	"fmt"
	"slices"

	"hpvmicro/engine"
)

// noticeable is the gap between a stated coverage and a cohort's real one that gets a warning.
const noticeable = 0.01 - negligible

// warnings collects sentences about one of a scenario's lists.
type warnings struct {
	Setting
	kind      string // its key
	sentences []string
}

func (w *warnings) add(format string, args ...any) {
	w.sentences = append(w.sentences, fmt.Sprintf(format, args...))
}

// about adds a sentence whose subject is an entry.
func (w *warnings) about(entry int, format string, args ...any) {
	w.add("%s entry %d %s", w.kind, entry+1, fmt.Sprintf(format, args...))
}

// Corrections names those of later editions that would change the scenario's values.
func (p Programmes) Corrections(s Setting) []string {
	if s.screensMayMeet() || p.Check(s.Catalogue) != nil || !slices.ContainsFunc(p.planScreening(s), func(plan *screeningPlan) bool { return plan.twiceInAWeek }) {
		return nil
	}
	return []string{`edition 1 lacks the correction "screens that meet": a woman's screens of one week share their random draws, and can treat her twice, ` +
		"so these values are wrong; run the study again with edition 2 or later"}
}

func (p Programmes) vaccinationWarnings(s Setting) []string { return p.warningsAs("vaccination", s) }

func (p Programmes) warningsAs(kind string, s Setting) []string {
	w := &warnings{Setting: s, kind: kind}
	for _, plan := range p.planVaccination(s) {
		w.ofVaccination(p, plan)
	}
	return w.sentences
}

func (w *warnings) ofVaccination(p Programmes, plan *vaccinationPlan) {
	capBinds := len(plan.laterDosesCut) > 0
	if capBinds {
		w.add("the dose cap cuts the coverage of later doses in %s", spansOf(plan.laterDosesCut).describe())
	}
	for i, v := range p.Vaccination {
		effect := plan.entries[i]
		if len(effect.cut) > 0 {
			capBinds = true
			w.add("the dose cap cuts the coverage of %s in %s", map[bool]string{true: continueKey, false: fmt.Sprint("vaccination entry ", i+1)}[v.Current], spansOf(effect.cut).describe())
		}
		if v.Current || !v.warnsIn(plan.group) || !w.schedule(i, v.Schedule, v.products(), effect) {
			continue
		}
		if v.Everyone && !effect.eligible && (v.HIV == "" || len(p.Vaccination) == 1) {
			w.about(i, "has eligible: everyone, which changes nothing, since no other entry has vaccinated its cohorts before")
		}
		if m := effect.meeting; m != nil {
			w.about(i, "overlaps entry %d from %d: at one age the same people accept both, so they reach the higher of their coverages and not the sum", m.other+1, m.year)
		}
		remedy := ""
		if !v.Everyone {
			remedy = topUpRemedy(v.Schedule)
		}
		w.shortfall(plan.ledger, i, remedy)
	}
	if len(p.DoseCap) > 0 && !capBinds {
		w.add("the dose cap is never reached, and changes nothing")
	}
	if plan.group != hivPositive {
		w.excess(plan.ledger)
	}
}

func (p Programmes) screeningWarnings(setting Setting) []string {
	w := &warnings{Setting: setting, kind: "screening"}
	for _, plan := range p.planScreening(setting) {
		w.ofScreening(p, plan)
	}
	return w.sentences
}

// yearlyAges finds three or more single ages in a row, which is what 30:49 in R and range(30, 50) in Python give.
func (s Screening) yearlyAges() (Span, bool) {
	var singles []int
	for _, r := range s.Ages {
		if r.First == r.Last && s.Every == 0 {
			singles = append(singles, r.First)
		}
	}
	for _, run := range spansOf(singles) {
		if run.Last-run.First >= 2 {
			return run, true
		}
	}
	return Span{}, false
}

func (w *warnings) ofScreening(p Programmes, plan *screeningPlan) {
	for i, s := range p.Screening {
		effect := plan.entries[i]
		// An entry for everyone has the warnings of the unvaccinated.
		ownPlan := s.warnsIn(plan.group) && plan.has(s) && (s.Vaccinated != nil || plan.vaccinated == nil || !*plan.vaccinated)
		if !ownPlan || !w.schedule(i, s.Schedule, s.products(), effect) {
			continue
		}
		if s.Vaccinated != nil && len(p.Vaccination)+len(w.Past) == 0 && !slices.ContainsFunc(p.Screening, func(other Screening) bool {
			return w.Catalogue.givesProphylaxis(other) && (other.Vaccinated == nil || !*other.Vaccinated)
		}) {
			w.about(i, "has vaccinated: %t, but the scenario vaccinates nobody", *s.Vaccinated)
		}
		if v := s.Vaccinate; v != nil && !slices.ContainsFunc(plan.offers, func(o engine.ScreeningOffer) bool {
			return o.Course != nil && v.Ages.index(o.Age) >= 0 && v.coverage(o.Year) > 0
		}) {
			w.about(i, "has vaccinate, which changes nothing, since no round falls in an age and a year in which it has any coverage")
		}
		if s.everyIsOnAList() {
			w.about(i, "has every: %d, but its ages are a list, so women are screened only %s; to screen all through those ages, write ages: %d-%d",
				s.Every, s.describeAges(), s.Ages[0].First, s.Ages[len(s.Ages)-1].Last)
		}
		if run, is := s.yearlyAges(); is {
			w.about(i, "lists every age from %d to %d, so women are screened each year; for one screen within those ages write ages: %[1]d-%[2]d, and if each year is meant add every: 1 to that", run.First, run.Last)
		}
		if s.Unscreened && !effect.eligible {
			w.about(i, "has eligible: unscreened, which changes nothing, since no entry above it has screened its cohorts before")
		}
		if s.Independent && !effect.attendance {
			w.about(i, "has attendance: independent, which changes no coverage, since no woman has a second offer")
		}
		switch m := effect.meeting; {
		case m == nil:
		case m.together && p.Screening[m.other].Algorithm != "":
			w.about(i, "overlaps entry %d from %d: the same women attend both, but for those whom that one has in follow-up, so the coverages do not add up; "+
				"write eligible: unscreened to reach other women, or put both tests in one algorithm", m.other+1, m.year)
		case m.together:
			w.about(i, "overlaps entry %d from %d: the same women attend both and have both tests, so the coverages do not add up; "+
				"unless co-testing is meant, write eligible: unscreened to reach other women", m.other+1, m.year)
		default:
			w.about(i, "overlaps entry %d from %d: each keeps its own rounds, so women are screened again sooner than either says; "+
				"to change the test or the coverage of one programme, give it by year in one entry, as in test: {2025: via, 2030: hpv}", m.other+1, m.year)
		}
		w.shortfall(plan.ledger, i, topUpRemedy(s.Schedule))
	}
}

// schedule warns of the keys that all kinds of entry have. It reports whether the entry does anything.
func (w *warnings) schedule(entry int, s Schedule, products Products, effect effect) bool {
	used, firstYear := make([]bool, len(products)), 0
	for year := w.End; year >= w.Start; year-- {
		if s.coverage(year) > 0 {
			used[products.index(year)], firstYear = true, year
		}
	}
	switch {
	case s.From > w.End:
		w.about(entry, "begins in %d, after the last year, %d, and changes nothing", s.From, w.End)
		return false
	case firstYear == 0:
		w.about(entry, "has no coverage in any recorded year, and changes nothing")
		return false
	case s.HIV == hivPositive && len(s.Ages) > 0 && s.Ages[len(s.Ages)-1].Last < youngestOnART:
		w.about(entry, "reaches nobody, since the model has no infection with HIV before 15, and so nobody under %d on ART", youngestOnART)
		return false
	case !effect.reaches && len(effect.cut) == 0:
		w.about(entry, "reaches nobody whom the entries before it do not, and changes nothing")
		return false
	}
	if named := s.Coverage[0].Year; firstYear < named && s.From == w.Start {
		w.about(entry, "begins in %d, at the coverage that it gives for %d; to begin then, write from: %[2]d", firstYear, named)
	}
	if firstYear < products[0].Year {
		w.about(entry, "begins in %d, with the product that it gives for %d", firstYear, products[0].Year)
	}
	for i, product := range products {
		if !used[i] {
			w.about(entry, "never uses %s, which it gives for %d, since it makes no offers then", product.Name, product.Year)
		}
	}
	if i := slices.IndexFunc(s.Pause, func(p Span) bool { return p.First > w.End }); i >= 0 {
		w.about(entry, "has a pause in %s, after the last year, which changes nothing", s.Pause[i:].describe())
	}
	if s.TopUp && !effect.topUp {
		w.about(entry, "has top_up, which changes nothing, since no cohort within its ages falls behind its coverage")
	}
	return true
}

func topUpRemedy(s Schedule) string {
	if s.TopUp || len(s.eachAge()) == 1 {
		return ""
	}
	return "; a cohort keeps the coverage of the year of its offer, unless the entry has top_up: true"
}

// gap gathers the cohorts whose coverage is not the stated one.
type gap struct {
	born            [engine.Sexes][]int
	reached, stated [2]float64 // lowest and highest
}

func (g *gap) include(c cohort, in *intake) {
	share := in.reached.share()
	if g.empty() {
		g.reached, g.stated = [2]float64{share, share}, [2]float64{in.stated, in.stated}
	}
	g.reached = [2]float64{min(g.reached[0], share), max(g.reached[1], share)}
	g.stated = [2]float64{min(g.stated[0], in.stated), max(g.stated[1], in.stated)}
	g.born[c.sex] = append(g.born[c.sex], c.birthYear())
}

func (g *gap) empty() bool { return len(g.born[engine.Female])+len(g.born[engine.Male]) == 0 }

func (g *gap) describe(kind string) string {
	var groups []string
	for sex, years := range g.born {
		if len(years) > 0 {
			groups = append(groups, people(kind, sex == engine.Male)+" born "+spansOf(years).describe())
		}
	}
	return fmt.Sprintf("%s of %s, and not %s", describeShares(g.reached[0], g.reached[1]), list(groups), describeShares(g.stated[0], g.stated[1]))
}

// shortfall warns of cohorts that get less than an entry states.
func (w *warnings) shortfall(l ledger, entry int, remedy string) {
	var g gap
	for _, c := range l.inOrder() {
		if in := l.cohorts[c]; in.statedBy == entry && in.stated-in.reached.share() >= noticeable {
			g.include(c, in)
		}
	}
	switch {
	case g.empty():
	case g.stated[1] > 1+negligible:
		w.about(entry, "has too few unscreened women left: with the entries above it, it reaches %s", g.describe(w.kind))
	default:
		w.about(entry, "reaches %s%s", g.describe(w.kind), remedy)
	}
}

// excess warns of cohorts that several entries take above the coverage that any of them states.
func (w *warnings) excess(l ledger) {
	var g gap
	var entries []int
	for _, c := range l.inOrder() {
		if in := l.cohorts[c]; in.reached.share()-in.stated >= noticeable {
			g.include(c, in)
			for _, entry := range in.by {
				entries = append(entries, entry+1)
			}
		}
	}
	if slices.Sort(entries); !g.empty() {
		w.add("%s entries %s each give the same cohorts a chance, and so reach %s; unless that is meant, write top_up: true on the later entry, "+
			"or give one entry its vaccine by year, as in vaccine: {2025: bivalent, 2030: nonavalent}", w.kind, listNumbers(slices.Compact(entries)), g.describe(w.kind))
	}
}
