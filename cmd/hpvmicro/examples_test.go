package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hpvmicro/configs"
)

// scenarioMeans holds a summary's means, by scenario and measure. Those that are null read as 0.
type scenarioMeans map[string]map[string]float64

func meansOfRun(t *testing.T, args ...string) scenarioMeans {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	var stdout, stderr strings.Builder
	for _, command := range [][]string{append([]string{"run", "--out", dir}, args...), {"summary", dir, "--json"}} {
		stdout.Reset()
		if status := execute(t.Context(), command, &stdout, &stderr); status != 0 {
			t.Fatalf("%q: exit status %d\n%s", command, status, &stderr)
		}
	}
	var summary struct {
		Scenarios []struct {
			Name     string
			Outcomes map[string]struct{ Mean float64 }
		}
	}
	if err := json.Unmarshal([]byte(stdout.String()), &summary); err != nil {
		t.Fatal(err)
	}
	means := scenarioMeans{}
	for _, s := range summary.Scenarios {
		means[s.Name] = map[string]float64{}
		for measure, outcome := range s.Outcomes {
			means[s.Name][measure] = outcome.Mean
		}
	}
	return means
}

func studyFileOf(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "study.yaml")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestExampleStudies(t *testing.T) {
	// ratio bounds one scenario's measure as a multiple of another's.
	type ratio struct {
		measure, of, to string
		low, high       float64
	}
	want := map[string][]ratio{
		"quick": {
			{"hr_prevalence_end", "girls", "status-quo", 0, 0.95},
			{"doses", "girls-and-screening", "girls", 0.999, 1.001},
			{"screens", "girls-and-screening", "girls", 4, 100},
		},
		"who-elimination": {
			{"hr_prevalence_end", "vaccination", "status-quo", 0, 0.95},
			{"screens", "and-two-screens", "and-one-screen", 1.5, 2},
		},
		"global-elimination": {
			{"doses", "vaccination", "as-now", 1.3, 3},
			{"screens", "and-two-screens", "and-one-screen", 1.3, 2},
		},
		"who-algorithms": {
			{"treatments", "7-hpv-cytology", "2-hpv", 0.01, 0.5},
			{"colposcopies", "6-hpv-colposcopy", "7-hpv-cytology", 2, 100},
			{"screens", "1-via", "2-hpv", 1.1, 1.6},
		},
		"women-with-hiv": {
			{"screens", "three-yearly-with-hiv", "twice-for-all", 1.02, 2},
			{"ablations", "without-triage", "three-yearly-with-hiv", 1.02, 3},
		},
		"who-90-70-90": {
			{"cases", "90-70-90", "and-screen", 1, 1},
			{"deaths", "only-treat-cancer", "status-quo", 0.3, 0.999},
		},
		"adult-women": {
			{"hr_prevalence_end", "hpv-faster", "screen", 0, 0.999},
			{"therapeutic_doses", "vaccine-if-positive", "virus-clearing-for-all", 0.005, 0.3},
			{"ablations", "vaccine-if-positive", "screen", 0.1, 0.95},
		},
		"budget": {
			{"doses_bought", "one-dose (coverage 90%, sex both)", "one-dose (coverage 90%, sex female)", 1.7, 2.1},
			{"donor_cost", "one-dose (coverage 90%, sex female)", "as-now", 1.2, 4},
		},
		"one-dose": {
			{"doses", "one-dose", "two-doses", 0.5, 0.52},
			{"cases", "one-dose", "two-doses", 1, 1},
			{"infections_averted_men", "one-dose-20-years", "one-dose", 0, 0.999},
		},
		"both-sexes": {
			{"doses", "both-sexes-40", "girls-80", 0.9, 1.1},
			{"infections_averted_men", "both-sexes-40", "girls-40", 1.05, 10},
		},
		"extended-schedules": {
			{"doses", "extended", "two-doses-at-9", 0.9, 0.99},
			{"doses", "extended-weaker", "extended", 0.6, 0.72},
			{"doses", "extended-catch-up", "two-doses-at-9", 0.95, 1.02},
			{"first_doses", "extended-open-at-14", "extended", 1.1, 1.22},
		},
	}
	files, err := filepath.Glob("../../examples/*.yaml")
	if err != nil || len(files) != len(want)+len(exampleSearches) {
		t.Fatalf("found %q (%v), and have checks for %d", files, err, len(want))
	}
	for name, ratios := range want {
		t.Run(name, func(t *testing.T) {
			args := []string{"../../examples/" + name + ".yaml", "--sets=1", "--agents=10000", "--burn-in=30", "--end=2074"}
			if name == "global-elimination" {
				args = append(args, "--countries=benin,uganda")
			}
			means := meansOfRun(t, args...)
			for _, r := range ratios {
				if got := means[r.of][r.measure] / means[r.to][r.measure]; !(got >= r.low && got <= r.high) {
					t.Errorf("%s of %s is %.3f times that of %s, want %g to %g", r.measure, r.of, got, r.to, r.low, r.high)
				}
			}
		})
	}
}

// The planner and the summary each scale to the real population, and must agree.
func TestSummaryCountsTheDosesOfTheCap(t *testing.T) {
	means := meansOfRun(t, studyFileOf(t, `
country: nigeria
end: 2064
burn_in: 5
agents: 40000
sets: 1
scenarios:
  - name: capped
    dose_cap: 4000000
    vaccination:
      - {vaccine: nonavalent, ages: 9, coverage: 0.4, second_dose: {after: 1 year}}
      - {vaccine: nonavalent, ages: 14, sex: both, coverage: 1, doses: 1}`))
	if perYear := means["capped"]["doses"] / 40; math.Abs(perYear/4e6-1) > 0.04 {
		t.Errorf("%.0f doses a year, with a cap of 4,000,000 that is always reached", perYear)
	}
}

func TestCasesAreCloseToGLOBOCAN(t *testing.T) {
	// Cases in 2022, summed over GLOBOCAN's age groups. The fit is to four editions, which for Benin
	// and Nigeria differ widely, and Vietnam has too few cancers for a small run.
	const tolerance = 0.25
	for name, published := range map[string]float64{"uganda": 6_911, "india": 127_507} {
		t.Run(name, func(t *testing.T) {
			country, err := configs.LoadCountry(name)
			if err != nil {
				t.Fatal(err)
			}
			if !country.Calibrated || testing.Short() {
				t.Skip("needs calibrated sets, and a few seconds")
			}
			// One year of a small run has too few cancers. Rates are steady without a programme,
			// so the mean of the first years, which centre on 2022, stands for it.
			const years = 9
			means := meansOfRun(t, "--country="+name, "--start=2018", "--end=2026", "--sets=5", "--agents=60000")
			got := means["baseline"]["cases"] / years
			t.Logf("%.0f cases a year, and %.0f in GLOBOCAN 2022", got, published)
			if math.Abs(got/published-1) > tolerance {
				t.Errorf("they differ by more than %g%%", 100*tolerance)
			}
		})
	}
}
