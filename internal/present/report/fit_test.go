package report

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hpvmicro/calibration"
	"hpvmicro/configs"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/testkit/browser"
)

// validated validates two unfitted sets, which are sure to miss some targets.
func validated(t *testing.T, name string) (string, *calibration.Assessment) {
	t.Helper()
	country, err := configs.LoadCountry(name)
	must(t, err)
	country.Name += " <i>north</i>"
	country.Priors = []configs.Prior{{Name: "invasion", Low: 0.001, High: 0.1, Log: true, Source: "a test"}, {Name: "natural_immunity", Low: 0, High: 1}}
	country.Sets = []map[string]float64{{"invasion": 0.001, "natural_immunity": 0.9}, {"invasion": 0.01, "natural_immunity": 1}}
	country.Calibrated, country.Calibration = false, nil
	dir := t.TempDir()
	a, err := calibration.Validate(t.Context(), country, calibration.Trial{Seed: 1, Agents: 3000, Years: 10, Replicates: 1}, dir, 0, nil)
	must(t, err)
	return dir, a
}

func TestValidationReportInChromium(t *testing.T) {
	dir, a := validated(t, "india")
	path := filepath.Join(dir, FileName)
	err := WriteFit(path, a)
	must(t, err)
	b := open(t, path)
	b.ExpectText("India <i>north</i> is not calibrated", "not met: values in range", "Incidence against cancer registries", "Men's first sex", "natural_immunity", "a test")
	if title := browser.Evaluate[string](b, `document.title`); title != "Validation of the model for India <i>north</i>" {
		t.Errorf("the title is %q", title)
	}
	rows := func(caption string) int {
		return browser.Evaluate[int](b, fmt.Sprintf(`[...document.querySelectorAll("caption")].find(c => c.textContent == %q).parentNode.tBodies[0].rows.length`, caption))
	}
	if n := rows("Every target"); n != len(a.Country.Targets) {
		t.Errorf("%d rows for %d targets", n, len(a.Country.Targets))
	}
	withData := slices.DeleteFunc(slices.Clone(a.Checks), func(c calibration.Check) bool { return len(c.Observations) == 0 })
	if n := rows("Every check that has data"); n != len(withData) {
		t.Errorf("%d rows for %d checks", n, len(withData))
	}
	expectLayout(b)
}

func TestCalibrationReportSaysWhatFellShort(t *testing.T) {
	_, a := validated(t, "vietnam")
	var err error
	a.Trial.Counted = false
	a.Country.Calibration, err = json.Marshal(calibration.Record{
		Command: "hpvmicro calibrate --sets 5", Settings: calibration.Settings{Sets: 5}, Accepted: 2,
		Evaluations: map[string]int{"explore": 1000, "accept": 34}, Obstacles: []calibration.Obstacle{{Target: "hr_prevalence 20-24", Above: 0.75}},
	})
	must(t, err)
	var text strings.Builder
	must(t, fitPage(a).Render(&text))
	for _, want := range []string{"Calibration of the model", "by construction", "2 of the 5 sets", "1,034 sets", "hpvmicro calibrate --sets 5", ">75%<"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("the page does not say %q", want)
		}
	}
}

// The observations drawn on a target's chart should be those from which its range was made.
func TestDerivedObservationsLieInTheirTargets(t *testing.T) {
	for _, name := range configs.Countries() {
		country, err := configs.LoadCountry(name)
		must(t, err)
		r := fitReport{Assessment: &calibration.Assessment{Country: country}}
		for _, target := range country.Targets {
			if target.Measure != configs.CancerIncidenceSegi && target.Measure != configs.MortalityToIncidence {
				continue
			}
			observations := r.observed(targetKind{measure: target.Measure})
			if len(observations) != target.Observations && country.Grade() != "D" {
				t.Errorf("%s: %d observations of %s, and the target has %d", name, len(observations), target.Measure, target.Observations)
			}
			for _, o := range observations {
				if *o.Value < target.Lower || *o.Value > target.Upper {
					t.Errorf("%s: %s of %s is %v, outside its range", name, target.Measure, o.Study, *o.Value)
				}
			}
		}
	}
}

func TestALogPriorHasLogBins(t *testing.T) {
	series := priorPlot(configs.Prior{Low: 1, High: 1e10, Log: true}, "", []float64{1, 2, 3, 3e4}).Series
	var got [][2]float64
	for _, s := range series[1:] {
		got = append(got, [2]float64{math.Floor(math.Log10(s.X[0])), s.Y[0]})
	}
	if want := [][2]float64{{0, 75}, {4, 25}}; !slices.Equal(got, want) || series[0].Style != chart.Grey || series[0].Y[0] != 10 {
		t.Errorf("decades and heights %v, prior %v", got, series[0])
	}
}
