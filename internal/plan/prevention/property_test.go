package prevention

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/testkit/theorytest"
)

// The properties are tried on the real engine with the fewest agents. A cohort then has about ten
// girls, so its counts show what happened to single people.
const (
	propertyYears = 12
	twins         = "vaccines: {twin: {like: bivalent}}\ntests: {twin: {like: via}}\n"
)

// entry is a random one, in the terms of a study file.
type entry struct {
	screening  bool
	product    string
	ages       Spans
	from, to   int
	coverage   [3]int // percent, in the first year, the second and the eighth
	topUp      bool
	sex, doses string
	every      int
	eligible   string
	attendance string
}

func (e entry) String() string {
	var ages []string
	for _, r := range e.ages {
		ages = append(ages, fmt.Sprintf("%d-%d", r.First, r.Last))
	}
	text := fmt.Sprintf("ages: [%s], from: %d, to: %d, coverage: {%d: %d%%, %d: %d%%, %d: %d%%}, top_up: %t, eligible: %s",
		strings.Join(ages, ", "), e.from, e.to, start, e.coverage[0], start+1, e.coverage[1], start+7, e.coverage[2], e.topUp, e.eligible)
	if !e.screening {
		return fmt.Sprintf("{vaccine: %s, sex: %s, doses: %s, %s}", e.product, e.sex, e.doses, text)
	}
	if e.every > 0 {
		text += fmt.Sprint(", every: ", e.every)
	}
	return fmt.Sprintf("{test: %s, attendance: %s, %s}", e.product, e.attendance, text)
}

func textOf(entries []entry) string {
	text := "vaccination:"
	if entries[0].screening {
		text = "screening:"
	}
	for _, e := range entries {
		text += "\n  - " + e.String()
	}
	return text
}

func pick[T any](t *rapid.T, label string, choices ...T) T {
	return rapid.SampledFrom(choices).Draw(t, label)
}

func randomEntry(t *rapid.T, screening bool) entry {
	e := entry{screening: screening, from: start + pick(t, "from", 0, 0, 1, 4), to: start + pick(t, "to", 20, 20, 5, 8), topUp: rapid.Bool().Draw(t, "top_up")}
	for i := range e.coverage {
		e.coverage[i] = pick(t, "coverage", 35, 80, 0, 10, 60, 100)
	}
	if !screening {
		e.product, e.sex, e.doses = "bivalent", pick(t, "sex", "female", "both"), pick(t, "doses", "1", "2")
		e.ages = pick(t, "ages", Spans{{9, 14}}, Spans{{9, 9}}, Spans{{12, 12}}, Spans{{11, 18}}, Spans{{9, 10}, {14, 15}})
		if e.eligible = "unvaccinated"; !e.topUp {
			e.eligible = pick(t, "eligible", "unvaccinated", "everyone")
		}
		return e
	}
	e.product, e.eligible, e.attendance = "via", pick(t, "eligible", "everyone", "unscreened"), pick(t, "attendance", "same", "independent")
	e.ages = pick(t, "ages", Spans{{30, 39}}, Spans{{35, 35}}, Spans{{30, 30}, {35, 35}}, Spans{{30, 33}, {34, 39}})
	if len(e.ages) == 1 && e.ages[0].First < e.ages[0].Last {
		e.every = pick(t, "every", 0, 3, 5)
	}
	return e
}

func randomEntries(t *rapid.T) (entries []entry) {
	screening := rapid.Bool().Draw(t, "screening")
	for range rapid.IntRange(1, 3).Draw(t, "entries") {
		entries = append(entries, randomEntry(t, screening))
	}
	return entries
}

// simulatePair runs two scenarios without cancer, which would keep some women from their screens.
func simulatePair(t *rapid.T, test *testing.T, mortality [engine.Sexes][engine.Bands]float64, a, b []entry) []history {
	t.Logf("\n%s\n%s", textOf(a), textOf(b))
	return simulate(test, engine.Config{
		Mortality: mortality, Parameters: map[string]float64{"invasion": 0}, Agents: engine.MinAgents,
		Start: start, End: start + propertyYears - 1, BurnIn: 2, Seed: rapid.Int64Range(0, 99).Draw(t, "seed"),
	}, twins+textOf(a), twins+textOf(b))
}

func ugandasMortality(t *testing.T) [engine.Sexes][engine.Bands]float64 {
	uganda, err := configs.LoadCountry("uganda")
	if err != nil {
		t.Fatal(err)
	}
	return uganda.Mortality
}

// addCoverage appends an entry, or raises one's coverage. A year without coverage uses up no offer,
// so giving it some is an addition only with top_up, and only where it does not move later rounds.
func addCoverage(t *rapid.T, entries []entry) []entry {
	more := slices.Clone(entries)
	if rapid.Bool().Draw(t, "append") {
		return append(more, randomEntry(t, entries[0].screening))
	}
	e := &more[rapid.IntRange(0, len(more)-1).Draw(t, "raised")]
	for i, coverage := range e.coverage {
		if coverage > 0 || e.topUp && e.every == 0 && e.attendance != "independent" {
			e.coverage[i] = min(coverage+pick(t, "rise", 5, 0, 30), 100)
		}
	}
	return more
}

func TestAddingCoverageNeverGivesAnyoneLess(t *testing.T) {
	mortality, pairs, ofPeople := ugandasMortality(t), 0, 0
	theorytest.Check(t, 300, func(rt *rapid.T) {
		pairs++
		less := randomEntries(rt)
		more := addCoverage(rt, less)
		h := simulatePair(rt, t, mortality, less, more)

		reached := func(entries []entry, end int) map[cohort]*intake {
			c, p := mustParse(t, twins+textOf(entries))
			if entries[0].screening {
				return p.planScreening(setting(c, end))[0].cohorts
			}
			return p.planVaccination(setting(c, end))[0].cohorts
		}
		for _, end := range []int{start + 1, start + 5, start + propertyYears - 1} {
			after := reached(more, end)
			for c, in := range reached(less, end) {
				if was, is := in.reached.share(), after[c].reached.share(); is < was-negligible {
					rt.Fatalf("by %d, %.3f of the cohort %v were reached, and with more coverage %.3f", end, was, c, is)
				}
			}
		}

		// An entry that fills a gap left by others keeps its share when they change, but not its people.
		fillsGaps := func(e entry) bool { return e.eligible == "unscreened" || e.topUp && !e.screening && len(more) > 1 }
		if slices.ContainsFunc(less, fillsGaps) {
			return
		}
		ofPeople++
		lead := map[cohort]int64{}
		for i := range propertyYears {
			for sex := range engine.Sexes {
				for age := range engine.Ages {
					was, is, c := h[0][i].Programme[sex][age], h[1][i].Programme[sex][age], cohort{sex, start + i - age}
					if lead[c] += is.FirstDoses + is.Screens - was.FirstDoses - was.Screens; lead[c] < 0 {
						rt.Fatalf("by %d, the cohort %v has had %d first doses or screens fewer", start+i, c, -lead[c])
					}
				}
			}
		}
	})
	if 6*ofPeople < pairs {
		t.Errorf("only %d pairs were compared person by person", ofPeople)
	}
}

// split returns an entry in another form, by one of the ways that the package comment lists.
func split(t *rapid.T, e entry) []entry {
	year := e.from + rapid.IntRange(1, min(e.to-e.from, 6)).Draw(t, "year")
	changed, before, after := e, e, e
	changed.product = fmt.Sprintf("{%d: %s, %d: twin}", e.from, e.product, year)
	before.to, after.from = year-1, year
	ways := [][]entry{{changed}}

	younger, older, last := e, e, e.ages[len(e.ages)-1]
	younger.ages, older.ages = e.ages[:1], e.ages[1:]
	if len(e.ages) == 1 {
		younger.ages, older.ages = Spans{{last.First, last.First + 1}}, Spans{{last.First + 2, last.Last}}
	}
	singleAges, byDoses := last.First == last.Last, !e.screening && e.topUp
	if singleAges || byDoses {
		ways = append(ways, []entry{before, after})
	}
	// An unscreened entry leaves out the women of all entries above it, and so those of its own first part.
	if e.screening && len(e.ages) > 1 && e.eligible != "unscreened" || byDoses && !singleAges {
		ways = append(ways, []entry{younger, older})
	}
	if e.screening && len(e.ages) > 1 && e.eligible == "unscreened" {
		ways = ways[:1]
	}
	return pick(t, "way", ways...)
}

func TestSplittingAnEntryChangesNothing(t *testing.T) {
	mortality, pairs, served := ugandasMortality(t), 0, 0
	theorytest.Check(t, 300, func(rt *rapid.T) {
		pairs++
		whole := randomEntries(rt)
		i := rapid.IntRange(0, len(whole)-1).Draw(rt, "split")
		h := simulatePair(rt, t, mortality, whole, slices.Concat(whole[:i], split(rt, whole[i]), whole[i+1:]))
		if !same(h[0], h[1]) {
			rt.Fatalf("whole: %+v\nsplit: %+v", h[0].women(), h[1].women())
		}
		if given := h[0].women(); given.Doses+given.Screens > 0 {
			served++
		}
	})
	if 3*served < 2*pairs {
		t.Errorf("only %d of the pairs gave anyone anything", served)
	}
}
