package main

// Studies whose programmes meet, or that say one thing and mean another. Each is run as written, and with its remedy.

import (
	"bytes"
	"encoding/json"
	"html"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hpvmicro/engine"
	"hpvmicro/internal/plan/prevention"
	"hpvmicro/internal/store/results"
)

// caseRun is a study of testdata/cases after its run.
type caseRun struct {
	*testing.T
	Warnings  []string
	Scenarios []struct {
		Name     string
		Outcomes printedOutcomes
		Coverage []prevention.Coverage
	}
	dir, table, report string
	years              map[string][]engine.Year // by scenario, of the first run
}

// runCase runs a case with further scenarios.
func runCase(t *testing.T, name string, scenarios []string, flags ...string) *caseRun {
	t.Helper()
	r, file := &caseRun{T: t, dir: filepath.Join(t.TempDir(), "out"), years: map[string][]engine.Year{}}, filepath.Join(t.TempDir(), "study.yaml")
	text := textOf(t, "testdata/cases/"+name+".yaml")
	for _, scenario := range scenarios {
		text += "  - " + scenario + "\n"
	}
	must(t, os.WriteFile(file, []byte(text), 0o666))
	r.table = string(succeed(t, append([]string{"run", file, "--out", r.dir, "--quiet", "--report"}, flags...)...))
	r.report = html.UnescapeString(textOf(t, filepath.Join(r.dir, "report.html")))
	must(t, json.Unmarshal(succeed(t, "summary", r.dir, "--json"), r))
	folder, err := results.Open(r.dir)
	must(t, err)
	must(t, folder.ReadYears(folder.Complete[0].Run, func(y *engine.Year) error {
		year, scenario := *y, r.Scenarios[y.Scenario].Name
		year.Scenario, year.Steps, year.Supplies = 0, nil, nil
		r.years[scenario] = append(r.years[scenario], year)
		return nil
	}))
	return r
}

// wantWarning checks the JSON and the report for a scenario's warning, or with no words that the scenario has none.
func (r *caseRun) wantWarning(scenario, words string) {
	r.Helper()
	found := slices.ContainsFunc(r.Warnings, func(w string) bool {
		return strings.HasPrefix(w, `scenario "`+scenario+`"`) && strings.Contains(w, words)
	})
	if found != (words != "") || !strings.Contains(r.report, words) {
		r.Errorf("%s: want the warning %q, got %q", scenario, words, r.Warnings)
	}
}

// wantCoverage checks the JSON, the table and the report.
func (r *caseRun) wantCoverage(scenario int, words string) {
	r.Helper()
	s := r.Scenarios[scenario]
	if len(s.Coverage) != 1 || s.Coverage[0].Describe() != words || !strings.Contains(r.table, s.Name+" "+words) || !strings.Contains(r.report, words[1:]) {
		r.Errorf("%s: want %q, got %+v\n%s", s.Name, words, s.Coverage, r.table)
	}
}

func (r *caseRun) wantSameValues(a, b string) {
	r.Helper()
	if len(r.years[a]) == 0 || !slices.Equal(r.years[a], r.years[b]) {
		r.Errorf("%s and %s differ", a, b)
	}
}

func (r *caseRun) screened(scenario string) (screens, treatments float64) {
	for i := range r.years[scenario] {
		for _, c := range r.years[scenario][i].Programme[engine.Female] {
			screens, treatments = screens+float64(c.Screens), treatments+float64(c.Treatments)
		}
	}
	return screens, treatments
}

func TestCoTestsErrIndependently(t *testing.T) {
	r := runCase(t, "co-testing", nil)
	screens, treatments := r.screened("a-and-b")
	if share := treatments / (screens / 2); screens < 16_000 || math.Abs(share-0.75) > 0.015 {
		t.Errorf("%.0f screens led to %.0f treatments, want them in 75%% of the women", screens, treatments)
	}

	// Edition 1 gives what release 1 gave, and every reader is told that it is wrong.
	old := runCase(t, "co-testing", nil, "--edition=1", "--agents=50000")
	old.wantWarning("a-and-b", `lacks the correction "screens that meet"`)
	if screens, treatments := old.screened("a-and-b"); math.Abs(treatments-2*4058) > 0.01*treatments || math.Abs(screens-2*8188) > 0.01*screens {
		t.Errorf("edition 1 has %.0f screens and %.0f treatments", screens, treatments)
	}
}

func TestVerifyNamesTheCorrectionThatAStoredStudyLacks(t *testing.T) {
	enterRelease1(t)
	for folder, want := range map[string]bool{"meeting": true, "finished": false} {
		var out bytes.Buffer
		if status := execute(t.Context(), []string{"verify", folder}, &out, &out); status != 0 || strings.Contains(out.String(), `"screens that meet"`) != want {
			t.Errorf("verify %s: exit %d\n%s", folder, status, &out)
		}
	}
}

func TestScreeningThatIsSplitBetweenTwoEntries(t *testing.T) {
	r := runCase(t, "split-screening", []string{
		"{name: unscreened, screening: [{test: hpv, ages: 35, coverage: 35%}, {test: self-sample, ages: 35, coverage: 35%, eligible: unscreened}]}",
	})
	r.wantWarning("split", "overlaps entry 1")
	r.wantCoverage(3, "screens 35% of women born 1989-2058, up to 2 times each")
	r.wantCoverage(4, "screens 58% of women born 1989-2058, up to 1.2 times each")
	r.wantWarning("unscreened", "")
	r.wantSameValues("unscreened", "one-70")
}

func TestAChangeOfProduct(t *testing.T) {
	r := runCase(t, "switch-product", []string{
		"{name: screen-by-year, screening: [{test: {2025: via, 2031: via2}, ages: 30-49, every: 5, coverage: 70%}]}",
		"{name: vacc-by-year, vaccination: [{vaccine: {2025: quadrivalent, 2030: twin}, ages: 9-14, coverage: 60%, doses: 1}]}",
	})
	r.wantWarning("screen-switch", "women are screened again sooner than either says")
	r.wantWarning("vacc-switch", "reach 84% of girls born 2015-2019, and not 60%")
	r.wantCoverage(3, "vaccinates 60% of girls born 2010-2014, 84% of those born 2015-2019 and 60% of those born 2020-2030")
	r.wantSameValues("screen-by-year", "screen")
	r.wantSameValues("vacc-by-year", "vacc")
	r.wantWarning("screen-by-year", "")
	r.wantWarning("vacc-by-year", "")
}

func TestASmallFirstYear(t *testing.T) {
	r := runCase(t, "small-first-year", []string{
		"{name: topped, vaccination: [{vaccine: nonavalent, ages: 9-14, coverage: {2025: 10%, 2026: 80%}, doses: 1, top_up: true}]}",
		"{name: cap-topped, dose_cap: {2025: 100000, 2026: 5000000}, vaccination: [{vaccine: nonavalent, ages: 9-14, coverage: 80%, doses: 1, top_up: true}]}",
		"{name: zero-topped, vaccination: [{vaccine: nonavalent, ages: 9-14, coverage: {2025: 0%, 2026: 80%}, doses: 1, top_up: true}]}",
	})
	r.wantWarning("ten-first", "reaches 10% of girls born 2011-2015, and not 80%")
	r.wantWarning("cap-100k", "reaches 2% of girls born 2010-2015, and not 80%")
	r.wantWarning("topped", "")
	r.wantCoverage(4, "vaccinates 10% of girls born 2010 and 80% of those born 2011-2074")
	if !strings.Contains(r.table, "not as stated") || !strings.Contains(r.report, "not as stated") || !strings.Contains(r.report, "Girls vaccinated") {
		t.Errorf("a coverage that falls short is not marked, or not drawn\n%s", r.table)
	}
	averted := func(scenario int) float64 { return *r.Scenarios[scenario].Outcomes["cases_averted"]["mean"] }
	for _, scenario := range []int{4, 5} {
		// zero-topped vaccinates all but a few of the same girls, whose worth is less than the chance in who infects whom.
		// zero-first vaccinates as many, but others, and so differs by more.
		if averted(scenario) < 0.99*averted(6) || averted(scenario) < 0.97*averted(1) {
			t.Errorf("%s averts %.0f cancers, against %.0f and %.0f without its first year", r.Scenarios[scenario].Name, averted(scenario), averted(6), averted(1))
		}
	}
}

func TestEveryOnAListOfAges(t *testing.T) {
	r := runCase(t, "every-on-a-list", nil)
	r.wantWarning("list", "write ages: 30-49")
	r.wantWarning("range", "")
	if !strings.Contains(r.report, "hpv test once at each of the ages 30 and 49") {
		t.Error("the report does not say what was simulated")
	}
}

func TestDosesBefore2020(t *testing.T) {
	// A fifth of the girls of 10-14, of whom the UN's estimates of 2024 have 2,647,481 in 2015.
	for edition, want := range map[string]float64{"2": 529_500, "1": 615_600} {
		r := runCase(t, "before-2020", nil, "--edition", edition, "--end", "2015")
		if doses := *r.Scenarios[1].Outcomes["doses"]["mean"]; math.Abs(doses/want-1) > 0.005 {
			t.Errorf("edition %s gives %.0f doses in 2015, want %.0f", edition, doses, want)
		}
		if warned := strings.Contains(strings.Join(r.Warnings, ""), "population data of Uganda begin in 2020"); warned != (edition == "1") {
			t.Errorf("edition %s warns %q", edition, r.Warnings)
		}
	}
}

// What a file gives to no effect is known only when it is read, and the folder must remember it.
func TestIdleKeysAreWarnedOfByEveryReader(t *testing.T) {
	dir := simulate(t, "{agents: 1000, burn_in: 2, end: 2026, sets: 1, tests: {hpv: {cost: 1}}, parameters: {screening_ever: 0, screening_loss: 0.5}}")
	summary := string(succeed(t, "summary", dir, "--json"))
	for _, want := range []string{`no scenario uses the test \"hpv\"`, "the parameter screening_loss changes nothing"} {
		if !strings.Contains(summary, want) {
			t.Errorf("the summary lacks the warning %s", want)
		}
	}
}
