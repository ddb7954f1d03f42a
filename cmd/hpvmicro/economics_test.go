package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"hpvmicro/internal/testkit/testenv"
)

// economicsJSON is the part of a summary that is about money.
type economicsJSON struct {
	Threshold float64
	Scenarios []struct {
		Name     string
		Outcomes map[string]struct{ Mean float64 }
		Budget   map[string][]float64
		Tornado  []struct {
			Input string
			Low   float64 `json:"icer_at_low"`
			High  float64 `json:"icer_at_high"`
		}
		BreakEven []struct {
			Vaccine     string
			Saving      float64 `json:"to_save_money"`
			AtThreshold float64 `json:"at_threshold"`
		} `json:"break_even"`
	}
}

func economicsOf(t *testing.T, dir, prices string, flags ...string) (s economicsJSON) {
	t.Helper()
	must(t, json.Unmarshal(succeed(t, append([]string{"summary", dir, "--json", "--economics", studyFileOf(t, prices)}, flags...)...), &s))
	return s
}

// wantSameSummary passes over what says how a summary came about.
func wantSameSummary(t *testing.T, fresh, again []byte) {
	t.Helper()
	var want, got map[string]any
	must(t, json.Unmarshal(fresh, &want))
	must(t, json.Unmarshal(again, &got))
	delete(want, "warnings")
	differences := jsonDifferences("", want, got)
	for _, difference := range differences[:min(len(differences), 10)] {
		t.Error(difference)
	}
}

const (
	noProgramme = "  - {name: none}\n"
	// Its cohorts get two vaccines of one price at one age, from entries with costs of their own.
	mixedVaccines = `  - name: vaccines
    vaccination:
      - {vaccine: bivalent, ages: 9-14, coverage: 40%%, doses: 1%s}
      - {vaccine: short, ages: 9-14, sex: both, coverage: 80%%, from: 2026%s}
`
	mixedTests = `  - name: tests
    screening: [{algorithm: who-6, ages: [35, 45], coverage: 70%%, vaccinate: {vaccine: virus-clearing%s}}, {test: via, ages: 30, coverage: 50%%}]
    cancer_treatment: {coverage: 90%%}
`
)

func TestAnalysingAgainGivesWhatANewRunDoes(t *testing.T) {
	const size = "countries: [kenya, india]\nagents: 3000\nsets: 2\nburn_in: 30\nend: 2064\n"
	const prices = `tests: {hpv: {cost: {2025: 10, 2035: 4-6}}, cytology: {cost: 3}}
therapeutic_vaccines: {virus-clearing: {price: 20, donor_share: 10%}}
costs: {delivery: 1-3, wastage: 5%, donor_share: {2025: 80%, 2035: 0}, visit: 2, ablation: 9, cancer_care_distant: 900, warts: 4, gdp_per_head: 1500}
disability: {terminal: {weight: 0.4-0.7}, warts: {weight: 0.01, years: 0.2}}
threshold: 40%
`
	old := filepath.Join(t.TempDir(), "old")
	succeed(t, "run", "--out", old, studyFileOf(t, size+"vaccines: {short: {like: nonavalent, duration: 20 years}}\nscenarios:\n"+
		noProgramme+fmt.Sprintf(mixedVaccines, ", delivery: 9", "")+fmt.Sprintf(mixedTests, "")))
	fresh := filepath.Join(t.TempDir(), "fresh")
	succeed(t, "run", "--out", fresh, studyFileOf(t, size+prices+`discount: 5%
discount_health: 1%
vaccines: {short: {like: nonavalent, duration: 20 years}, nonavalent: {price: {value: 7, low: 5, high: 12}, wastage: 10%}}
scenarios:
`+fmt.Sprintf(mixedTests, ", delivery: 0.5")+noProgramme+fmt.Sprintf(mixedVaccines, ", delivery: 9", ", delivery: 2, start_up: 1e6-2e6")))

	before := digestOfFolder(t, old)
	flags := []string{"--comparator=TESTS", "--discount=5%", "--discount-health=0.01", "--economics", studyFileOf(t, prices+`vaccines: {nonavalent: {price: {value: 7, low: 5, high: 12}, wastage: 10%}}
scenarios: [{name: vaccines, vaccination: [{}, {delivery: 2, start_up: 1e6-2e6}]}, {name: tests, screening: [{vaccinate: {delivery: 0.5}}, {}]}]`)}
	wantSameSummary(t, succeed(t, "summary", fresh, "--json"), succeed(t, append([]string{"summary", old, "--json"}, flags...)...))
	out := t.TempDir()
	succeed(t, "export", fresh, "--out", out+"/fresh", "--tables=summary,by_set")
	succeed(t, append([]string{"export", old, "--out", out + "/again", "--tables=summary,by_set"}, flags...)...)
	succeed(t, append([]string{"report", old, "--out", out + "/again.html"}, flags...)...)
	if digestOfFolder(t, out+"/fresh") != digestOfFolder(t, out+"/again") {
		t.Error("the exports differ")
	}
	if page := textOf(t, out+"/again.html"); !strings.Contains(page, "analysed here with the comparator tests") || !strings.Contains(page, "and DALYs at 1%") {
		t.Error("the report does not say what was changed")
	}
	if digestOfFolder(t, old) != before {
		t.Error("an analysis changed the folder")
	}
	for prices, message := range map[string]string{
		"vaccines: {nonavalent: {take: 50%}}":                  `"take" is not one of price, wastage, donor_share`,
		"vaccines: {nonavelent: {price: 1}}":                   `did you mean "nonavalent"`,
		"# nothing yet":                                        "is empty",
		"agents: 5000":                                         "agents cannot change without a new run",
		"costs: {delivery: 4-1}":                               "from 4 to 1 runs backwards",
		"scenarios: [{name: vaccines, vaccination: [{}]}]":     "there are 1 items, and the scenario has 2",
		"scenarios: [{name: tests, screening: [{}, {to: 1}]}]": `unknown key "to"`,
	} {
		wantMessage(t, 2, message, "summary", old, "--economics", studyFileOf(t, prices))
	}
	wantMessage(t, 2, `no scenario "test" .*did you mean "tests"`, "summary", old, "--comparator=test")
	wantMessage(t, 2, `--discount: .*write 0.03 or 3%`, "summary", old, "--discount=3")
	wantMessage(t, 0, `no scenario uses the vaccine "quadrivalent"`, "summary", old, "--economics", studyFileOf(t, "vaccines: {quadrivalent: {price: 1}}"))
}

func TestRelease1FoldersTakeOtherPrices(t *testing.T) {
	enterRelease1(t)
	// Its cohorts get three vaccines of one price, and several tests with today's smears.
	study := textOf(t, "inputs/study.yaml")
	for _, edit := range [][2]string{{"delivery: 1.44", "delivery: 3"}, {"value: 1.5,", "value: 6,"}, {"cost: 0,", "cost: 4,"}, {"cost: 2}", "cost: 9}"}, {"discount: 5%", "discount: 0"}, {"colposcopy: 15", "colposcopy: 1"}} {
		study = strings.Replace(study, edit[0], edit[1], 1)
	}
	succeed(t, "run", studyFileOf(t, study), "--edition=1", "--out=fresh")
	prices := studyFileOf(t, "vaccines: {local: {price: 6}}\ntests: {sixteen: {cost: 4}, own: {cost: 9}}\ncosts: {delivery: 3, colposcopy: 1}")
	wantSameSummary(t, succeed(t, "summary", "fresh", "--json"), succeed(t, "summary", "finished", "--json", "--economics", prices, "--discount=0"))

	// A format with the counts by product has the right answer for products of one old price.
	const switching = `{edition: 1, country: india, agents: 3000, sets: 1, burn_in: 5, end: 2036, %s scenarios: [{name: none},
{name: a, vaccination: [{vaccine: bivalent, ages: 9-14, to: 2029, coverage: 80%%}, {vaccine: nonavalent, ages: 9, from: 2030, coverage: 80%%}]},
{name: b, vaccination: [{vaccine: bivalent, ages: 9, coverage: 40%%}, {vaccine: quadrivalent, ages: 9, coverage: 80%%}]}]}`
	const dearer = "vaccines: {nonavalent: {price: {2030: 9, 2035: 7}, wastage: 10%}}"
	succeed(t, "run", studyFileOf(t, fmt.Sprintf(switching, "")), "--out=uncounted")
	succeed(t, "run", studyFileOf(t, fmt.Sprintf(switching, dearer+",")), "--out=counted")
	got, want := economicsOf(t, "uncounted", dearer), economicsOf(t, "counted", "{}")
	wantNear(t, "the cost", got.Scenarios[1].Outcomes["cost"].Mean, want.Scenarios[1].Outcomes["cost"].Mean, 1e-3)
	if len(got.Scenarios[1].BreakEven) != 2 || len(got.Scenarios[2].BreakEven) != 0 {
		t.Errorf("a break-even price needs the vaccine's own doses: %+v", got.Scenarios[2].BreakEven)
	}
	wantMessage(t, 2, `format version 1.*aged 9 in 2025 got bivalent .* or quadrivalent`, "summary", "uncounted", "--economics", studyFileOf(t, "vaccines: {bivalent: {price: 1}}"))
	wantMessage(t, 2, `visit: the folder has format version 1`, "summary", "finished", "--economics", studyFileOf(t, "costs: {visit: 1}"))
}

const budgetStudy = `{country: uganda, agents: 4000, sets: 6, burn_in: 40, end: 2094, scenarios: [{name: none},
{name: girls, vaccination: [{vaccine: nonavalent, ages: 9, coverage: 80%, doses: 1, from: 2026, start_up: 5e6}]},
{name: both, vaccination: [{vaccine: nonavalent, ages: 9, sex: both, coverage: 80%, doses: 1}]},
{name: screen, vaccination: [{vaccine: nonavalent, ages: 9, coverage: 80%, doses: 1}], screening: [{test: hpv, ages: 35, coverage: 70%}]},
{name: late, vaccination: [{vaccine: nonavalent, ages: 30, coverage: 80%}]}]}`

func TestTheEconomicsAgreeWithSumsOfTheirOwn(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	succeed(t, "run", studyFileOf(t, budgetStudy), "--out", dir)

	t.Run("budget", func(t *testing.T) {
		given := economicsOf(t, dir, "{}").Scenarios[1].Budget["doses_bought"][5]
		got := economicsOf(t, dir, "{vaccines: {nonavalent: {price: {2025: 6, 2035: 2}}}, costs: {delivery: 1, wastage: 20%, donor_share: {2025: 100%, 2045: 0}}}").Scenarios[1].Budget
		others := got["spending_screening"][5] + got["spending_care"][5]
		for name, want := range map[string]float64{"doses_bought": 1.25 * given, "spending_vaccine": 5 * given, "spending_delivery": given, "spending_donor": 3.75 * given, "spending_government": 2.25*given + others} {
			wantNear(t, name+" in 2030", got[name][5], want, 1e-3)
		}
		if once := got["spending_start_up"]; given < 1e5 || len(once) != 10 || once[0] != 0 || once[1] != 5e6 || once[2] != 0 {
			t.Errorf("%g doses, and starting up costs %v", given, once)
		}
	})
	t.Run("tornado and break-even", func(t *testing.T) {
		inputs := map[string]string{"vaccines.nonavalent.price": "vaccines: {nonavalent: {price: %v}}\n", "costs.cancer_care": "costs: {wastage: 10%%, cancer_care: %v}\n", "disability.terminal.weight": "disability: {terminal: {weight: %v}}\n"}
		ends := map[string][3]float64{"vaccines.nonavalent.price": {2, 5, 20}, "costs.cancer_care": {50, 100, 400}, "disability.terminal.weight": {0.1, 0.5, 0.9}}
		with := func(changed string, value any) (prices string) {
			for input, text := range inputs {
				own := any(ends[input][1])
				if changed == "all" {
					own = fmt.Sprintf("{low: %v, value: %v, high: %v}", ends[input][0], ends[input][1], ends[input][2])
				} else if input == changed {
					own = value
				}
				prices += fmt.Sprintf(text, own)
			}
			return prices
		}
		icer := func(prices string) float64 { return economicsOf(t, dir, prices).Scenarios[1].Outcomes["icer"].Mean }
		summary := economicsOf(t, dir, with("all", nil))
		girls := summary.Scenarios[1]
		if len(girls.Tornado) != 3 || girls.Tornado[0].Input != "vaccines.nonavalent.price" || len(girls.BreakEven) != 1 {
			t.Fatalf("%+v", girls)
		}
		for _, swing := range girls.Tornado {
			wantNear(t, swing.Input+" at its low", swing.Low, icer(with(swing.Input, ends[swing.Input][0])), 0.01)
			wantNear(t, swing.Input+" at its high", swing.High, icer(with(swing.Input, ends[swing.Input][2])), 0.01)
		}
		wantNear(t, "the cost per DALY at the break-even price", icer(with("vaccines.nonavalent.price", girls.BreakEven[0].AtThreshold)), summary.Threshold, 0.01)
	})
	t.Run("Python", func(t *testing.T) {
		python := testenv.Python(t)
		for name, prices := range map[string]string{"fixed": "threshold: 2000", "ranged": "{threshold: 2000, vaccines: {nonavalent: {price: 1-30}}, costs: {delivery: {value: 1, low: 0, high: 9}}}"} {
			out, flags := filepath.Join(t.TempDir(), name), []string{"--comparator=girls", "--economics", studyFileOf(t, prices)}
			succeed(t, append([]string{"export", dir, "--out", out, "--format=arrow", "--tables=series,by_set,by_age"}, flags...)...)
			must(t, os.WriteFile(out+"/summary.json", succeed(t, append([]string{"summary", dir, "--json"}, flags...)...), 0o666))
			if output, err := exec.Command(python, "testdata/acceptability.py", out, name).CombinedOutput(); err != nil {
				t.Errorf("%s: %v\n%s", name, err, output)
			}
		}
	})
}
