package prevention

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"hpvmicro/engine"
)

// offersByYear writes offers as "2025: 9 10; 2026: 9", with "@coverage" where it is not 0.8.
func offersByYear(s engine.Scenario) string {
	var text strings.Builder
	last := 0
	add := func(year, age int, coverage float64) {
		if year != last {
			fmt.Fprintf(&text, "; %d:", year)
		}
		last = year
		fmt.Fprintf(&text, " %d", age)
		if coverage != 0.8 {
			fmt.Fprintf(&text, "@%.2f", coverage)
		}
	}
	for _, o := range s.Vaccination {
		add(o.Year, o.Age, o.Coverage)
	}
	for _, o := range s.Screening {
		add(o.Year, o.Age, o.Coverage)
	}
	return strings.TrimPrefix(text.String(), "; ")
}

// vaccinate writes a scenario's list of bivalent vaccination, one entry for each set of keys.
func vaccinate(entries ...string) string {
	return "\nvaccination: [{vaccine: bivalent, " + strings.Join(entries, "}, {vaccine: bivalent, ") + "}]\n"
}

func screen(keys string) string { return "\nscreening: [{" + keys + "}]\n" }

func TestOffers(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"one offer each", vaccinate("ages: 9-11, coverage: 0.8"),
			"2025: 9 10 11; 2026: 9; 2027: 9; 2028: 9; 2029: 9"},
		{"to is inclusive", vaccinate("ages: 9, from: 2026, to: 2028, coverage: 0.8"),
			"2026: 9; 2027: 9; 2028: 9"},
		{"a list of ages is still one offer", vaccinate("ages: [9, 11], coverage: 0.8"),
			"2025: 9 11; 2026: 9 11; 2027: 9; 2028: 9; 2029: 9"},
		{"a pause is made up within the ages", vaccinate("ages: 9-10, pause: 2026-2027, coverage: 0.8"),
			"2025: 9 10; 2028: 9 10; 2029: 9"},
		{"no coverage is a pause", vaccinate("ages: 9-10, coverage: {2025: 0.8, 2026: 0, 2027: 0, 2028: 0.8}"),
			"2025: 9 10; 2028: 9 10; 2029: 9"},
		{"coverage is linear between years and level outside", vaccinate("ages: 9, coverage: {2026: 0.2, 2028: 60%}"),
			"2025: 9@0.20; 2026: 9@0.20; 2027: 9@0.40; 2028: 9@0.60; 2029: 9@0.60"},
		{"no space after a colon", vaccinate("ages: 9, to: 2025, coverage: {2030:0.4}"), "2025: 9@0.40"},
		{"a top-up goes to cohorts that are behind", vaccinate("ages: 9-11, top_up: true, to: 2027, coverage: {2025: 0.1, 2026: 0.8}"),
			"2025: 9@0.10 10@0.10 11@0.10; 2026: 9 10 11; 2027: 9"},
		{"and not where coverage falls", vaccinate("ages: 9-11, top_up: true, to: 2026, coverage: {2025: 0.8, 2026: 0.5}"),
			"2025: 9 10 11; 2026: 9@0.50"},
		{"both sexes", vaccinate("ages: 9, sex: both, to: 2025, coverage: 0.8"), "2025: 9 9"},

		{"a round at each age", screen("test: via, ages: [35, 37], from: 2027, coverage: 0.8"),
			"2027: 35 37; 2028: 35 37; 2029: 35 37"},
		{"a round in each range", screen("test: via, ages: [30-31, 32-33], from: 2027, coverage: 0.8"),
			"2027: 30 31 32 33; 2028: 30 32; 2029: 30 32"},
		{"rounds at an interval", screen("test: via, ages: 30-33, every: 3, coverage: 0.8"),
			"2025: 30 31 32 33; 2026: 30; 2027: 30; 2028: 30 33; 2029: 30 33"},

		// Each cohort has 1,000 girls.
		{"a cap is filled in order", "dose_cap: 1000" + vaccinate("ages: 9, coverage: 0.8, doses: 1, to: 2026", "ages: 10-11, to: 2025, coverage: 0.8, doses: 1"),
			"2025: 9 10@0.10 11@0.10; 2026: 9"},
		{"the other order", "dose_cap: 1000" + vaccinate("ages: 10-11, to: 2025, coverage: 0.8, doses: 1", "ages: 9, coverage: 0.8, doses: 1, to: 2026"),
			"2025: 10@0.50 11@0.50; 2026: 9"},
		{"second doses come first", "dose_cap: 1000" + vaccinate("ages: 9, coverage: 0.8, second_dose: {after: 2 years}"),
			"2025: 9; 2026: 9; 2027: 9@0.20; 2028: 9@0.20; 2029: 9"},
		{"half of the entrants' second doses fall in the next year", "dose_cap: 900" + vaccinate("ages: 9, coverage: 0.8, to: 2026"),
			"2025: 9@0.60; 2026: 9@0.40"},
		{"the vaccinated need no doses in a campaign", "dose_cap: 900" + vaccinate("ages: 9, to: 2025, coverage: 0.8, doses: 1", "ages: 10-11, from: 2026, to: 2026, coverage: 1, doses: 1"),
			"2025: 9; 2026: 10@0.75 11@0.75"},
		{"unless it is for everyone", "dose_cap: 900" + vaccinate("ages: 9, to: 2025, coverage: 0.8, doses: 1", "ages: 10-11, from: 2026, to: 2026, coverage: 1, doses: 1, eligible: everyone"),
			"2025: 9; 2026: 10@0.45 11@0.45"},
		{"top-ups use what the cap leaves", "dose_cap: 1200" + vaccinate("ages: 9-10, top_up: true, to: 2026, coverage: 0.8, doses: 1"),
			"2025: 9@0.60 10@0.60; 2026: 9 10"},
		{"a year without doses uses up no offer", "dose_cap: {2025: 0, 2026: 9000}" + vaccinate("ages: 9-10, to: 2026, coverage: 0.8"),
			"2026: 9 10"},
	} {
		if got := offersByYear(plan(t, c.text, 2029)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestLaterDoseCoverageIsByTheYearWhenItIsDue(t *testing.T) {
	s := plan(t, vaccinate("ages: 9, coverage: 0.8, second_dose: {after: 5 years, coverage: {2030: 0.3, 2031: 0.7}}"), 2026)
	for i, want := range []engine.LaterDose{{DelayWeeks: 260, Coverage: 0.3}, {DelayWeeks: 260, Coverage: 0.7}} {
		if got := s.Vaccination[i].LaterDoses[0]; got != want {
			t.Errorf("offer %d: got %+v, want %+v", i, got, want)
		}
	}
}

func TestCapCutsLaterDosesThatExceedIt(t *testing.T) {
	s := plan(t, "dose_cap: {2025: 5000, 2026: 400}"+vaccinate("ages: 10-11, coverage: 0.8, second_dose: {after: 1 year}"), 2026)
	if got, want := offersByYear(s), "2025: 10 11"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for _, offer := range s.Vaccination {
		if got := offer.LaterDoses[0].Coverage; math.Abs(got-0.25) > 1e-4 {
			t.Errorf("second doses reach %g, want 400 of 1,600", got)
		}
	}
}

func TestCapThatIsNeverReachedChangesNoOffer(t *testing.T) {
	entries := vaccinate("ages: 9-14, sex: both, coverage: 0.8, doses: 3", "ages: 12-25, from: 2030, coverage: 0.5, eligible: everyone")
	if free, capped := offersByYear(plan(t, entries, 2124)), offersByYear(plan(t, "dose_cap: 1e6"+entries, 2124)); free != capped {
		t.Errorf("without the cap: %s\nwith it: %s", free, capped)
	}
}

// BenchmarkPlanUnderACap plans a century of overlapping campaigns, at the limits on entries.
func BenchmarkPlanUnderACap(b *testing.B) {
	for name, entries := range map[string]struct {
		count    int
		eligible string
	}{"everyone": {maxOpenEntries, "everyone"}, "unvaccinated": {maxCappedEntries, "unvaccinated"}} {
		var keys []string
		for i := range entries.count {
			keys = append(keys, fmt.Sprintf("ages: %d-99, sex: both, coverage: 0.1, doses: 3, third_dose: {after: %d years}, eligible: %s", 9+i%40, 1+i%7, entries.eligible))
		}
		c, p, err := parse("dose_cap: 20000" + vaccinate(keys...))
		if err != nil {
			b.Fatal(err)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				p.planVaccination(setting(c, start+99))
			}
		})
	}
}
