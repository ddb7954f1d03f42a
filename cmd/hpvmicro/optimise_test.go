package main

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/internal/analysis/search"
	"hpvmicro/study"
)

var exampleSearches = map[string]int{"best-use-of-doses": 48, "rank-strategies": 150}

func TestExampleSearches(t *testing.T) {
	for name, plans := range exampleSearches {
		file := "../../examples/" + name + ".yaml"
		var r search.Result
		must(t, json.Unmarshal(succeed(t, "optimise", file, "--out", t.TempDir(), "--json", "--sets=1", "--agents=2000", "--burn-in=30", "--end=2074"), &r))
		if r.Plans != plans || 3*(r.Simulated+r.Confirmed) > max(plans, 48) || len(r.Steps) == 0 || r.Best.Averted <= 0 {
			t.Errorf("%s: %d of %d plans gave %d steps, and avert %g", file, r.Simulated, r.Plans, len(r.Steps), r.Best.Averted)
		}
	}
}

const sharedSupply = `agents: 4000
sets: 2
burn_in: 30
end: 2084
optimise:
  limit: {doses: 5e7}
  max_plans: 6
  options:
    - {name: "=girls: <b>", vaccination: [{vaccine: nonavalent, ages: 9, coverage: 80%, doses: 1}], vary: {coverage: [40%, 80%]}}
    - {name: catch-up, vaccination: [{vaccine: nonavalent, ages: 10-18, to: 2025, coverage: 80%, doses: 1}]}
    - {name: boys, needs: "=girls: <b>", vaccination: [{vaccine: nonavalent, sex: male, ages: 9, coverage: 80%, doses: 1, countries: [uganda, fiji]}]}
`

func TestCountriesShareOneSupply(t *testing.T) {
	t.Chdir(t.TempDir())
	own, err := configs.LoadCountry("vietnam")
	must(t, err)
	must(t, os.Mkdir("mine", 0o777))
	must(t, own.Save("mine"))
	file := studyFileOf(t, sharedSupply)
	job := study.Optimisation{Path: file, Overrides: study.Overrides{"countries": "uganda,./mine"}}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = job.Run(ctx, "stopped", study.Options{Workers: 1, Progress: func(p study.Progress) {
		if p.Done > p.Total/3 {
			cancel()
		}
	}})
	kept, _ := filepath.Glob("stopped/trials/*/runs/*.json")
	if !errors.Is(err, context.Canceled) || len(kept) == 0 {
		t.Fatalf("%v, with %d runs kept", err, len(kept))
	}
	before, err := os.Stat(kept[0])
	must(t, err)
	args := []string{"optimise", file, "--countries=uganda,./mine", "--json", "--out"}
	resumed, printed := succeed(t, append(args, "stopped")...), succeed(t, append(args, "whole")...)
	if after, _ := os.Stat(kept[0]); !slices.Equal(resumed, printed) || !os.SameFile(before, after) || textOf(t, "whole/result.json") != string(printed) {
		t.Error("a search that goes on differs, or does its runs again")
	}

	var r search.Result
	must(t, json.Unmarshal(printed, &r))
	if r.Plans != 20 || r.Simulated > 12 || len(r.Best.Plans) != 2 || r.Best.Plans["UGA"] == r.Best.Plans["VNM"] || r.Best.Fresh.Averted == r.Best.Averted || r.Rivals[0].Fresh == nil {
		t.Fatalf("%s", printed)
	}
	best, err := filepath.Abs("whole/best.yaml")
	must(t, err)
	if !strings.Contains(textOf(t, "whole/plans.csv"), ",'=girls") || strings.Contains(textOf(t, "whole/report.html"), "girls: <b>") {
		t.Error("a name is not kept as text")
	}
	must(t, os.WriteFile("stopped/best.yaml", []byte("mine"), 0o666))
	wantMessage(t, 0, "has been edited", append(args, "stopped")...)
	wantMessage(t, 2, "holds a different search", append(args, "whole", "--seed=2")...)
	wantMessage(t, 2, "holds a search", "summary", "whole")

	t.Chdir(t.TempDir())
	means := meansOfRun(t, best)["best"]
	wantNear(t, "cancers averted by best.yaml", means["cases_averted"], r.Best.Averted, 1e-3)
	if wantNear(t, "its doses", means["doses_bought"], r.Best.Load, 1e-3); r.Best.Load > 5e7 || r.Best.Load < 2.5e7 {
		t.Errorf("it takes %g doses", r.Best.Load)
	}
}

func TestASearchIsRefusedBeforehand(t *testing.T) {
	t.Chdir(t.TempDir())
	for edit, message := range map[[2]string]string{
		{"doses: 5e7", "doses: 1000"}:                       `no option meets the limit of 1,000 doses in all: the least is catch-up, which takes about 4,\d\d\d,\d\d\d doses`,
		{"doses: 5e7", "budget_per_year: 1e5, until: 2034"}: `limit of US\$ 100,000 a year: the least is =girls.* US\$ 2,\d\d\d,\d\d\d a year`,
		{"doses: 5e7", "doses: 1, budget: 1"}:               "give one of",
		{"doses: 5e7", "doses: 1, averaged_over: 5"}:        "it is for a yearly limit",
		{"needs: \"=girls: <b>\"", "needs: boys"}:           "stands above this one",
		{"name: catch-up,", "name: a, dose_cap: 5,"}:        "an option only adds entries",
		{"sets: 2", "precision: 2%"}:                        "no precision",
		{"sets: 2", "scenarios: [{name: a}, {name: b}]"}:    "takes one scenario",
		{"optimise:", "optimize:"}:                          `did you mean "optimise"`,
	} {
		wantMessage(t, 2, message, "optimise", studyFileOf(t, strings.Replace(sharedSupply, edit[0], edit[1], 1)), "--country=uganda", "--out=out")
	}
	many := "country: uganda\noptimise:\n  options:\n"
	for _, name := range "abcdefghijklm" {
		many += "    - {name: " + string(name) + ", cancer_treatment: {coverage: 1}}\n"
	}
	wantMessage(t, 2, "up to 8,192 plans, above the limit of 5,000", "optimise", studyFileOf(t, many), "--out=out")
	if _, err := os.Stat("out"); err == nil {
		t.Error("a refusal made the folder")
	}
}
