package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/internal/testkit/testenv"
)

const markupName = "<b>=1+1</b>"

// comparisonStudy has a scenario of each kind, and crosses the projection's last year.
const comparisonStudy = `country: uganda
start: 2060
end: 2105
agents: 10000
replicates: 2
parameters: {cancer_treated: 0.4}
vaccines: {nonavalent: {price: {2060: 5, 2080: 1.23456}, wastage: 7%}}
costs: {warts: 20, visit: 2, excision: 60, cancer_care_local: 500, cancer_treatment_distant: 100}
disability: {warts: {weight: 0.05, years: 0.5}}
scenarios:
  - name: status-quo
  - name: "` + markupName + `"
    vaccination:
      - {vaccine: nonavalent, sex: both, ages: 9-25, from: 2060, coverage: 0.8, doses: 2}
  - name: screening
    screening:
      - {algorithm: who-2, ages: [35, 45], from: 2060, coverage: 0.9, vaccinate: virus-clearing}
    cancer_treatment: {coverage: 0.9}
`

func succeed(t *testing.T, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := execute(t.Context(), args, &stdout, &stderr); status != 0 {
		t.Fatalf("hpvmicro %v: exit %d: %s", args, status, &stderr)
	}
	return stdout.Bytes()
}

// commonCancerCountry has parameter sets that give many cancers in a small run, whatever the shipped ones do.
func commonCancerCountry(t *testing.T) string {
	t.Helper()
	country, err := configs.LoadCountry("uganda")
	if err != nil {
		t.Fatal(err)
	}
	country.Sets, country.Calibration = []map[string]float64{{"invasion": 0.1, "to_cin1": 0.4}, {"invasion": 0.05, "to_cin1": 0.5}}, nil
	dir := t.TempDir()
	if err := country.Save(dir); err != nil {
		t.Fatal(err)
	}
	return dir
}

// simulate runs a study in that country, and returns its folder.
func simulate(t *testing.T, study string, flags ...string) string {
	t.Helper()
	file, dir := filepath.Join(t.TempDir(), "study.yaml"), filepath.Join(t.TempDir(), "out")
	if err := os.WriteFile(file, []byte(study), 0o666); err != nil {
		t.Fatal(err)
	}
	succeed(t, append([]string{"run", file, "--out", dir, "--quiet", "--country", commonCancerCountry(t)}, flags...)...)
	return dir
}

// printedOutcomes is by measure, and then by mean, low or high.
type printedOutcomes map[string]map[string]*float64

type printedScenario struct {
	Name                  string
	Outcomes, Uncertainty printedOutcomes
}

func summaryOf(t *testing.T, dir string) []printedScenario {
	t.Helper()
	var summary struct{ Scenarios []printedScenario }
	if err := json.Unmarshal(succeed(t, "summary", dir, "--json"), &summary); err != nil {
		t.Fatal(err)
	}
	return summary.Scenarios
}

func TestPythonRecomputesTheSummary(t *testing.T) {
	python := testenv.Python(t)
	dir := simulate(t, comparisonStudy)
	command := exec.CommandContext(t.Context(), python, "testdata/outcomes.py", dir)
	command.Stderr = t.Output()
	output, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	var recomputed map[string]printedOutcomes
	if err := json.Unmarshal(output, &recomputed); err != nil {
		t.Fatal(err)
	}
	scenarios := summaryOf(t, dir)
	for _, scenario := range scenarios {
		if n := len(recomputed[scenario.Name]); n != 13 {
			t.Errorf("%s: Python gave %d measures", scenario.Name, n)
		}
		for measure, parts := range recomputed[scenario.Name] {
			for part, want := range parts {
				got := scenario.Outcomes[measure][part]
				if (got == nil) != (want == nil) {
					t.Errorf("%s: the %s of %s is null on one side only", scenario.Name, part, measure)
				} else if got != nil && math.Abs(*got-*want) > 1e-9*math.Abs(*want)+1e-6 {
					t.Errorf("%s: the %s of %s is %v, and %v in Python", scenario.Name, part, measure, *got, *want)
				}
			}
		}
	}
	if vaccination := scenarios[1].Outcomes; vaccination["nnv"]["mean"] == nil || vaccination["icer"]["mean"] == nil {
		t.Error("the study averts nothing, so it tests no ratio")
	}
}

func TestRealCountsDoNotDependOnAgents(t *testing.T) {
	const study = `country: uganda
end: 2064
sets: 1
replicates: 6
scenarios:
  - name: both
    vaccination: [{vaccine: bivalent, sex: female, ages: 9-14, from: 2025, coverage: 0.8, doses: 2}]
    screening: [{test: via, ages: 35, from: 2025, coverage: 0.7}]
`
	// Smaller populations have less infection, which is no fault of the scaling.
	small := summaryOf(t, simulate(t, study, "--agents", "20000"))[0]
	large := summaryOf(t, simulate(t, study, "--agents", "60000"))[0]
	for _, measure := range []string{"cases", "deaths", "doses", "screens"} {
		a, b := *small.Outcomes[measure]["mean"], *large.Outcomes[measure]["mean"]
		noise := math.Hypot(*small.Uncertainty[measure]["monte_carlo_se"], *large.Uncertainty[measure]["monte_carlo_se"])
		t.Logf("%s: %.4g and %.4g, standard error %.2g", measure, a, b, noise)
		// The second condition keeps the test from passing on noise alone.
		if math.Abs(a-b) > 4*noise || noise > 0.2*b {
			t.Errorf("%s: %.4g with 20,000 agents and %.4g with 60,000, with a standard error of %.2g", measure, a, b, noise)
		}
	}
}
