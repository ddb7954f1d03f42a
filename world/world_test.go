package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"hpvmicro/calibration"
	"hpvmicro/configs"
	"hpvmicro/internal/testkit/manual"
)

func TestAPredictedRangeHoldsMostSurveysThatItDidNotSee(t *testing.T) {
	trials := readWorld().leaveEachOut()
	held := filter(trials, leftOut.held)
	if len(trials) != 19 || len(held) < 14 {
		t.Errorf("%d of %d are held", len(held), len(trials))
	}
	for _, l := range trials {
		if l.high > 10*l.low {
			t.Errorf("the range of %s is too wide to say anything", l.name())
		}
	}
}

func TestTheFoldersAreWhatTheTablesGive(t *testing.T) {
	w, list := readWorld(), configs.NewestEdition().List()
	if len(w) != 131 || len(list) != 131 {
		t.Fatalf("%d places and %d built-in countries", len(w), len(list))
	}
	for i, p := range w.inOrder() {
		dir := filepath.Join("..", "configs", "countries", p.id())
		want, shipped := must(w.rebuilt(p, dir)), must(configs.LoadCountry(dir))
		made := t.TempDir()
		if err := want.Save(made); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(must(configs.LoadCountry(made)), shipped) {
			t.Errorf("%s is not what the tables give; run make countries", p.id())
		}
		if l := list[i]; l.ID != p.id() || l.Grade != shipped.Grade() || l.Sets != len(shipped.Sets) || !l.Calibrated || l.Targets != len(shipped.Targets) {
			t.Errorf("the list has %+v; run make countries", l)
		}
	}
}

func (w world) find(code string) *place {
	return w[slices.IndexFunc(w, func(p *place) bool { return p.record["iso3"] == code })]
}

func target(c *configs.Country, measure string, age int) configs.Target {
	return c.Targets[slices.IndexFunc(c.Targets, func(t configs.Target) bool { return t.Measure == measure && t.AgeMin == age })]
}

func TestCancerIsCentredOnTheNewestEdition(t *testing.T) {
	w := readWorld()
	// As GLOBOCAN 2022 publishes them. Angola's is not there by age.
	for code, published := range map[string]float64{"CHN": 13.8, "MWI": 70.9, "EGY": 2.8, "AGO": 30.4} {
		if got := target(w.country(w.find(code)), configs.CancerIncidenceSegi, configs.NoAge).Central; math.Abs(got/published-1) > 0.025 {
			t.Errorf("%s: %v, want %v", code, got, published)
		}
	}
}

// Each country here has its own data, and is built again as if it had none.
func TestABorrowedInputLowersTheGradeAndWidensTheRange(t *testing.T) {
	for _, c := range []struct {
		code, dropped, measure, grade string
		age                           int
	}{
		{"NPL", configs.HRPrevalence, configs.HRPrevalence, "B", 25},
		{"NPL", configs.EverHadSex, configs.EverHadSex, "C", 20},
		{"NPL", "cancer_", configs.CancerIncidenceSegi, "D", configs.NoAge},
	} {
		w := readWorld()
		p := w.find(c.code)
		own := w.country(p)
		p.data = filter(p.data, func(o configs.Observation) bool { return !strings.HasPrefix(o.Measure, c.dropped) })
		without := w.country(p)
		a, b := target(own, c.measure, c.age), target(without, c.measure, c.age)
		if own.Grade() != "A" || without.Grade() != c.grade || b.Upper-b.Lower < 1.4*(a.Upper-a.Lower) || len(without.StandIns) <= len(own.StandIns) {
			t.Errorf("without %s, the grade goes from %s to %s, and the range from %+v to %+v", c.dropped, own.Grade(), without.Grade(), a, b)
		}
	}
}

func TestDosesBecomeCoverageByCohort(t *testing.T) {
	w := readWorld()
	for _, c := range []struct {
		code, why string
		year      int
		low, high float64
	}{
		{"NGA", "27% of six cohorts is not 170% of one", 2024, 20, 35},
		{"NGA", "12.9 million doses in two campaigns went to six cohorts of 3 million", 2028, 68, 76},
		{"ETH", "girls were vaccinated at 14 until the campaign of 2024", 2024, 55, 65},
		{"ETH", "that campaign reached the nine-year-olds", 2030, 50, 65},
		{"UGA", "doses above the target are capped", 2024, 95, 95},
		{"IND", "it has no programme", 2024, 0, 0},
	} {
		if got := w.country(w.find(c.code)).VaccinatedBy15(c.year); got < c.low || got > c.high {
			t.Errorf("%s in %d has %v%%, but %s", c.code, c.year, got, c.why)
		}
	}
	if p := w.country(w.find("ETH")).Programme; p.Age != 9 || p.Coverage[0] != 58 || p.SecondDose != 0 {
		t.Errorf("Ethiopia goes on with %+v", p)
	}
	if c := w.country(w.find("CHN")); c.Doses != nil || *c.Programme != (configs.Programme{Since: 2025}) {
		t.Errorf("China has %+v", c.Programme)
	}
}

func TestNoCohortFallsBetweenACampaignAndTheRoutine(t *testing.T) {
	for _, p := range readWorld() {
		c := &configs.Country{Name: p.name(), Sources: map[string]string{}}
		p.addVaccination(c)
		if own := c.Programme; own != nil && own.Coverage[0] > 0 && c.VaccinatedBy15(lastReported+15-own.Age) == 0 {
			t.Errorf("%s goes on at %d, and its girls of that age in %d have no dose", c.Name, own.Age, lastReported)
		}
		if p.programme["doses"] == "1" && c.Programme != nil && c.Programme.SecondDose > 0 {
			t.Errorf("%s has a schedule of one dose, and goes on giving two", c.Name)
		}
	}
}

func TestTheCheckOnCoverageTakesNoPartInIt(t *testing.T) {
	for _, p := range readWorld() {
		before, after := &configs.Country{Sources: map[string]string{}}, &configs.Country{Sources: map[string]string{}}
		p.addVaccination(before)
		for _, r := range p.reports {
			if r.number("year") == lastReported {
				r["by_15"] = "1"
			}
		}
		if p.addVaccination(after); !slices.Equal(before.Doses, after.Doses) {
			t.Errorf("the doses of %s follow the figure by 15 of the last year", p.name())
		}
	}
}

func TestThePageIsOfTheShippedFits(t *testing.T) {
	w := readWorld()
	all, err := w.verdicts(readChecks("checks.csv"))
	if err != nil {
		t.Fatal(err)
	}
	for path, text := range w.reference(all) {
		manual.Match(t, "../"+path, text, false)
	}
}

func TestAStrainedFitIsMadeAgainOnLargerRuns(t *testing.T) {
	if strained(nil) || strained([]configs.Miss{{Sets: 5}, {Sets: 4}}) || !strained([]configs.Miss{{Sets: 5}, {Sets: 5}}) || !strained([]configs.Miss{{Target: "a mean"}}) {
		t.Error("a fit is strained from ten missed values, or a missed mean")
	}
	for _, name := range configs.Countries() {
		c := must(configs.NewestEdition().BuiltIn(name))
		var r calibration.Record
		if err := json.Unmarshal(c.Calibration, &r); err != nil || strained(r.Missed) && r.Settings.Agents != calibration.StandardAgents {
			t.Errorf("%s misses %v on runs of %d agents: %v", name, r.Missed, r.Settings.Agents, err)
		}
	}
}
