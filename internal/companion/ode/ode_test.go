package ode

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/companion/population"
	check "hpvmicro/internal/testkit/companiontest"
)

func projected(t *testing.T, scenarios string, settings ...string) Result {
	t.Helper()
	p, err := Load(parameter.Sources{Settings: settings, Flags: map[string]string{"scenarios": scenarios}})
	check.OK(t, err)
	r, err := Project(t.Context(), *p)
	check.OK(t, err)
	return r
}

// The values are from an independent implementation, not from the paper.
func TestReferenceValues(t *testing.T) {
	r := projected(t, "1,2,3,4,5")
	check.Rounds(t, "baseline", r.BaselineIncidence, 9.596, 3)
	check.Rounds(t, "infectious women", r.Baseline.PrevalenceWomen, 0.03238, 5)
	check.Rounds(t, "infectious men", r.Baseline.PrevalenceMen, 0.02879, 5)
	peak := slices.MaxFunc(r.BaselineByAge, func(a, b AgeGroup) int { return int(1e6 * (a.Incidence - b.Incidence)) })
	check.Near(t, "age of the peak", float64(peak.From), 30, 0)
	check.Rounds(t, "peak", peak.Incidence, 15.5, 1)
	for i, want := range [][4]float64{{10.4, 34.2, 80.8, 92.8}, {14.7, 46.0, 93.4, 100}, {20.1, 51.0, 94.1, 100}, {24.7, 57.7, 95.9, 100}, {11.8, 38.3, 87.7, 99.0}} {
		s := r.Scenarios[i]
		for k, year := range horizons {
			key := strconv.Itoa(year)
			check.Rounds(t, s.Name+" at "+key, 100**s.Reduction[key], want[k], 1)
			check.Near(t, s.Name+" against the published value", *s.Reduction[key], s.Published[key], 0.09)
		}
	}
	if len(r.Warnings) > 0 {
		t.Error(r.Warnings)
	}
}

func TestWithoutCancerDeathsThePopulationIsStationary(t *testing.T) {
	p := Defaults()
	p.CancerDeath = 0
	m := newModel(&p)
	x := m.seeded(0.01)
	if len(x) != 784 {
		t.Fatalf("%d equations", len(x))
	}
	check.OK(t, m.advance(t.Context(), x, &p.Scenarios[4], 60, func(int) {
		if least := floats.Min(x); least < 0 {
			t.Errorf("a compartment holds %g", least)
		}
	}))
	for sex, s := range m.stationary {
		for cell := range m.cells {
			all, _ := x.people(cell, sex)
			check.Near(t, "people", all, s.size[cell/4]*p.Behaviour.ClassShares[cell%4], 1e-6)
		}
	}
}

func TestGroupsHoldTheLifeTablesPersonYears(t *testing.T) {
	france := population.France()
	for sex, want := range [2][4]float64{{25_649_772, 2_323_599, 1_309_590, 387_490}, {23_988_560, 2_331_397, 881_224, 389_109}} {
		s, alive := newStationary(france.Total[sex], france.DeathRate[sex]), 1.0
		for group, mu := range france.DeathRate[sex] {
			width := float64(population.GroupWidth(group))
			check.Near(t, "person-years", s.size[group]/(s.entrants*alive*-math.Expm1(-mu*width)/mu), 1, 1e-13)
			alive *= math.Exp(-mu * width)
		}
		for i, got := range []float64{floats.Sum(s.size[:]), s.size[0], s.size[13], s.entrants} {
			check.Rounds(t, "P, N_1, N_14, B", got, want[i], 0)
		}
	}
	check.Near(t, "entrants without deaths", newStationary(71, [population.Groups]float64{}).entrants, 1, 1e-14)
}

func TestUptakeIsARate(t *testing.T) {
	p := Defaults()
	m := newModel(&p)
	x := m.seeded(0)
	check.OK(t, m.advance(t.Context(), x, &p.Scenarios[0], 6, func(int) {}))
	s, coverage := 0.3+m.exit(population.Women, 0), m.measure(x, 0, 1).CoverageWomen
	check.Near(t, "coverage at 14-19", coverage, 0.3/s*(1-math.Exp(-6*s)), 1e-6)
	check.Rounds(t, "coverage at 14-19", coverage, 0.604, 3)
}

func TestAUselessVaccineChangesNothing(t *testing.T) {
	s := projected(t, "4", "efficacy=0", "years=30").Scenarios[0]
	for _, y := range s.Years {
		check.Near(t, "reduction", *y.Reduction, 0, 1e-7)
	}
	if len(s.Published) > 0 || len(s.Reduction) != 3 || s.Reduction["30"] == nil {
		t.Errorf("published %v, reductions %v", s.Published, s.Reduction)
	}
}

func TestWithoutTransmissionInfectionDiesOut(t *testing.T) {
	p := Defaults()
	p.Transmission = [2]float64{}
	m := newModel(&p)
	x := m.seeded(0.01)
	check.OK(t, m.advance(t.Context(), x, &Scenario{}, 200, func(int) {}))
	check.Near(t, "infectious women", m.measure(x, 0, population.Groups).PrevalenceWomen, 0, 1e-12)
	r := projected(t, "1", "transmission=0", "years=10")
	if r.Endemic || r.BaselineIncidence != 0 || r.Scenarios[0].Reduction["10"] != nil || !strings.HasPrefix(r.Warnings[0], "no endemic state") {
		t.Errorf("%+v", r.Warnings)
	}
}

func TestR0IsTheThreshold(t *testing.T) {
	p := Defaults()
	r0, err := newModel(&p).r0()
	check.OK(t, err)
	for _, target := range []float64{0.99, 1.01} {
		p.Transmission = [2]float64{0.75 * target / r0, 0.75 * target / r0}
		m := newModel(&p)
		x := m.seeded(1e-9)
		var men []float64
		check.OK(t, m.advance(t.Context(), x, &Scenario{}, 120, func(int) { men = append(men, m.measure(x, 0, population.Groups).PrevalenceMen) }))
		if grows := men[119] > men[118]; grows != (target > 1) {
			t.Errorf("at R0 %g a rare infection grows: %v", target, grows)
		}
	}
}

func TestFastRatesShortenTheStep(t *testing.T) {
	r := projected(t, "4", "activity_scale=8", "clearance=12", "burn_in=5", "years=2")
	if y := r.Scenarios[0].Years[2]; !(y.PrevalenceMen > 0 && y.PrevalenceMen < 1) || !strings.Contains(r.Warnings[0], "has not converged") {
		t.Errorf("%+v %v", y.Measures, r.Warnings)
	}
}

func TestOwnScenarios(t *testing.T) {
	load := func(text string) (*Parameters, error) {
		return Load(parameter.Sources{File: check.File(t, "p.yaml", "scenarios:\n"+text)})
	}
	p, err := load("- 4\n- 5-women-and-girls\n- {name: a, vaccination: [{sex: both, ages: 14-24, rate: 0.8}]}\n" +
		"- {name: b, before_14: {female: 30%}, vaccination: [{sex: female, ages: 14-19, rate: 0.3}, {sex: female, ages: 20-24, rate: 0.1}]}\n")
	check.OK(t, err)
	for i, own := range p.Scenarios[2:] {
		if published := p.Scenarios[i]; own.Uptake != published.Uptake || own.EntryCoverage != published.EntryCoverage {
			t.Errorf("%+v is not %+v", own, published)
		}
	}
	for text, want := range map[string]string{
		"- 6":      "is not one of 1, 2, 3, 4, 5",
		"- 1\n- 1": "two scenarios are named",
		"- {name: a, vaccination: {sex: male, ages: 15-19, rate: 1}}":                                      "not made of the model's age groups",
		"- {name: a, vaccination: {sex: male, ages: 9-19, rate: 1}}":                                       "before_14",
		"- {name: a, vaccination: {sex: male, ages: 14-19, coverage: 1}}":                                  "yearly rate",
		"- {name: a, vaccination: [{sex: both, ages: 14-24, rate: 1}, {sex: male, ages: 20-29, rate: 1}]}": "p.yaml:2: ages: overlapping age groups: male, 20-24",
	} {
		_, err := load(text)
		check.Refused(t, err, want)
	}
}
