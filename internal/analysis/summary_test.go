package analysis

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
)

const (
	start       = 2025
	simulated   = 1_000   // person-years in each band of a made-up year
	realPerBand = 500_000 // so that a simulated person stands for 500
	female      = engine.Female
	age50       = 8
)

// madeUp is a study whose tables a test writes itself, so that the right answers are known.
func madeUp(scenarios, years, sets, replicates int) *plan.Study {
	c := &configs.Country{Name: "Test", Population: []configs.PopulationYear{{Year: start}}}
	for sex := range engine.Sexes {
		for band := range engine.Bands {
			c.Mortality[sex][band] = 0.05 // 20 years are left at every age
		}
		for group := range configs.AgeGroups {
			c.Population[0].People[sex][group] = realPerBand
		}
	}
	s := &plan.Study{Country: c, Start: start, End: start + years - 1, Sets: sets, Replicates: replicates}
	for i := range scenarios {
		s.Scenarios = append(s.Scenarios, plan.Scenario{Name: fmt.Sprint("s", i)})
	}
	return s
}

// vaccinating gives some scenarios a vaccination entry, each another. The test still writes their doses.
func vaccinating(s *plan.Study, scenarios ...int) *plan.Study {
	for _, i := range scenarios {
		s.Scenarios[i].Programmes.Vaccination = []prevention.Vaccination{{Vaccine: fmt.Sprint("v", i)}}
	}
	return s
}

func dollars(value float64) prevention.Amount { return prevention.Amount{Value: value} }

// atATenthOfACent gives a year the supplies that its costs stand for.
func atATenthOfACent(y *engine.Year) *[]engine.SupplyCounts {
	var cells []engine.SupplyCounts
	for age, p := range &y.Programme[female] {
		if p.VaccineCost+p.TestCost > 0 {
			cells = append(cells, engine.SupplyCounts{ItemName: engine.ItemName{Kind: prevention.DoseItem, Product: "v"}, Age: age, Sex: female, Count: int64(math.Round(1000 * p.VaccineCost))},
				engine.SupplyCounts{ItemName: engine.ItemName{Kind: prevention.TestItem, Product: "t"}, Age: age, Sex: female, Count: int64(math.Round(1000 * p.TestCost))})
		}
	}
	return &cells
}

func summariseMadeUp(t testing.TB, s *plan.Study, standard configs.Standard, fill func(plan.Run, *engine.Year)) *Summary {
	t.Helper()
	if s.Catalogue.Vaccines == nil {
		s.Catalogue.Vaccines, s.Catalogue.Tests = map[string]prevention.Vaccine{"v": {Price: dollars(0.001)}}, map[string]prevention.Test{"t": {Cost: dollars(0.001)}}
	}
	a := newAccounts(s, standard, false)
	sets, err := a.tallySets(t.Context(), s.Runs(), func(run plan.Run, visit func(*engine.Year) error) error {
		for i := range s.Years() * len(s.Scenarios) {
			y := &engine.Year{Scenario: i % len(s.Scenarios), Year: start + i/len(s.Scenarios)}
			for sex := range engine.Sexes {
				for band := range engine.Bands {
					y.Population[sex][band][0] = engine.PopulationCounts{Alive: simulated, PersonYears: simulated}
				}
				y.Population[sex][0][0].Entries = 250
			}
			fill(run, y)
			y.Supplies = atATenthOfACent(y)
			if err := visit(y); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return a.summarise(sets)
}

func outcomes(t *testing.T, s *plan.Study, fill func(plan.Run, *engine.Year)) map[string]Estimate {
	t.Helper()
	summary := summariseMadeUp(t, s, configs.WorldFemale2015(), fill)
	return summary.Scenarios[len(s.Scenarios)-1].Outcomes
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*math.Abs(want)) && (!math.IsNaN(got) || !math.IsNaN(want)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func cancers(y *engine.Year) *int64 { return &y.Population[female][age50][0].CancerCases }

func TestCountsFollowTheProjectionAndHoldItsLastYear(t *testing.T) {
	s := madeUp(1, 5, 1, 1)
	later := configs.PopulationYear{Year: start + 2}
	later.People[female][age50+2] = 3 * realPerBand
	s.Country.Population = append(s.Country.Population, later)
	got := outcomes(t, s, func(_ plan.Run, y *engine.Year) { *cancers(y) = 1 })
	near(t, "cases", got["cases"].Mean, 500*(1+2+3+3+3))
}

func TestEachStandardWeighsAgesAsItsOwnTableDoes(t *testing.T) {
	for _, standard := range configs.Standards() {
		var events, years [engine.Bands]float64
		for band := range events {
			events[band], years[band] = float64(min(band, bandOf(openAge))), simulated
		}
		summary := summariseMadeUp(t, madeUp(1, 1, 1, 1), standard, func(_ plan.Run, y *engine.Year) {
			for band, n := range events {
				y.Population[female][band][0].CancerCases = int64(n)
			}
		})
		near(t, standard.Name, summary.Scenarios[0].Outcomes["incidence_start"].Mean, standard.Rate(events, years))
	}
}

func TestThinOldAgesArePooled(t *testing.T) {
	got := outcomes(t, madeUp(1, 1, 1, 1), func(_ plan.Run, y *engine.Year) {
		for band := bandOf(90); band < engine.Bands; band++ {
			y.Population[female][band][0] = engine.PopulationCounts{}
		}
		y.Population[female][bandOf(95)][0] = engine.PopulationCounts{PersonYears: 0.01, CancerCases: 1}
	})
	// One case among all those of 85 or more, who are four bands of real women.
	near(t, "cases", got["cases"].Mean, 4*realPerBand/(simulated+0.01))
}

func TestNineYearOldsAreScaledByEntrants(t *testing.T) {
	s := madeUp(1, 1, 1, 1)
	s.Country.Population[0].People[female][1] = 1_000_000
	got := outcomes(t, s, func(_ plan.Run, y *engine.Year) {
		y.Programme[female][9].Doses = 200 // 80% of the entrants
		y.Programme[engine.Male][12].Doses = 100
	})
	near(t, "doses", got["doses"].Mean, 0.8*200_000+0.5*100_000)
}

func TestWindowsAreTheFirstAndLastTenYears(t *testing.T) {
	got := outcomes(t, madeUp(2, 30, 1, 1), func(_ plan.Run, y *engine.Year) { *cancers(y) = int64((y.Year - start) * (4 - 3*y.Scenario)) })
	perCase := configs.WorldFemale2015().Weights[age50+2] * 100_000 / simulated
	near(t, "incidence_start", got["incidence_start"].Mean, 4.5*perCase)
	near(t, "incidence_end", got["incidence_end"].Mean, 24.5*perCase)
	near(t, "incidence_reduction", got["incidence_reduction"].Mean, 0.75)
}

func TestNNVIsARatioOfSumsWithinPairedRuns(t *testing.T) {
	averted := map[int]int64{1: 0, 2: 1, 3: 9}
	got := outcomes(t, madeUp(2, 1, 3, 1), func(run plan.Run, y *engine.Year) {
		*cancers(y) = int64(1000/run.Set) - int64(y.Scenario)*averted[run.Set]
		y.Programme[female][12].Doses = int64(50 + 100*y.Scenario)
	})
	near(t, "cases_averted low", got["cases_averted"].Low, 500*0.2)
	near(t, "cases_averted high", got["cases_averted"].High, 500*7.4)
	near(t, "nnv", got["nnv"].Mean, 300.0/10)
	near(t, "nnv low", got["nnv"].Low, 0.8*100/9+0.2*100)
	near(t, "nnv high, next to the set that averts nothing", got["nnv"].High, math.NaN())
	near(t, "Monte Carlo error from counts", got["cases_averted"].MonteCarloSE, 500*math.Sqrt(10)/3)
}

func TestMonteCarloErrorIsApartFromTheSpreadOfSets(t *testing.T) {
	got := outcomes(t, madeUp(1, 1, 3, 2), func(run plan.Run, y *engine.Year) { *cancers(y) = int64(10*run.Set + 2*run.Replicate) })
	// Replicates have a variance of 2, so a set's mean has 1. The sets' means have 100.
	near(t, "mean", got["cases"].Mean, 500*23)
	near(t, "Monte Carlo error", got["cases"].MonteCarloSE, 500*math.Sqrt(1.0/3))
	near(t, "spread", got["cases"].BetweenSetsSD, 500*math.Sqrt(99))
}

func TestCostsAndDALYsAreDiscountedToTheStart(t *testing.T) {
	s := madeUp(2, 3, 1, 1)
	s.Catalogue = prevention.Catalogue{
		Discount: 0.1, Costs: prevention.Costs{Colposcopy: dollars(7), Treatment: dollars(11), CancerCare: dollars(100), Warts: dollars(5)},
		Disability: prevention.Disability{Diagnosis: prevention.Phase{Weight: dollars(0.5), Years: 1}, Terminal: prevention.Phase{Weight: dollars(0.25), Years: 1}},
	}
	got := outcomes(t, s, func(_ plan.Run, y *engine.Year) {
		switch {
		case y.Scenario == 0 && y.Year == start+2:
			*cancers(y), y.Population[female][age50][0].CancerDeaths, y.Population[engine.Male][3][0].WartCases = 1, 1, 1
		case y.Scenario == 1 && y.Year == start:
			y.Programme[female][35] = engine.ProgrammeCounts{VaccineCost: 200, TestCost: 30, Colposcopies: 2, Treatments: 1}
		}
	})
	dalys := 500 * (0.5 + 0.25 + (1-math.Pow(1.1, -20))/math.Log(1.1)) / 1.21
	near(t, "dalys_averted", got["dalys_averted"].Mean, dalys)
	near(t, "cost", got["cost"].Mean, 500*255)
	near(t, "icer", got["icer"].Mean, 500*(255-105/1.21)/dalys)
}

func TestFewerUnvaccinatedPeopleAreNoHerdEffect(t *testing.T) {
	for _, left := range []int64{20, 5} {
		got := outcomes(t, vaccinating(madeUp(2, 1, 1, 1), 1), func(_ plan.Run, y *engine.Year) {
			y.Genotypes[female][2][0].Infections = 100
			y.Genotypes[engine.Male][2][0].Infections, y.Genotypes[engine.Male][2][engine.Genotypes-1].Infections = 100, 50
			if y.Scenario == 1 {
				y.Population[female][2][0].Vaccinated = 0.8 * simulated
				y.Genotypes[female][2][0] = engine.GenotypeCounts{Infections: left + 3, VaccinatedInfections: 3}
				y.Genotypes[engine.Male][2] = [engine.Genotypes]engine.GenotypeCounts{{Infections: 60}}
			}
		})
		near(t, "women left infected", 20-got["infections_averted_unvaccinated_women"].Mean/500, float64(left))
		near(t, "women's relative rate", 1-got["herd_reduction_women"].Mean, float64(left)/20)
		near(t, "men, without the types of warts", got["infections_averted_men"].Mean, 500*40)
	}
}

func TestOnlyAScenariosOwnVaccinationHasAHerdEffect(t *testing.T) {
	for name, c := range map[string]struct {
		doses       [2]int64
		alike, want bool
	}{
		"screening alone":              {want: false},
		"vaccination":                  {doses: [2]int64{0, 9}, want: true},
		"more than the comparator":     {doses: [2]int64{5, 9}, want: true},
		"the comparator's vaccination": {doses: [2]int64{5, 5}, alike: true, want: false},
		"an end to vaccination":        {doses: [2]int64{5, 0}, want: false},
	} {
		s := vaccinating(madeUp(2, 1, 1, 1), 0, 1)
		if c.alike {
			s.Scenarios[1].Programmes = s.Scenarios[0].Programmes
		}
		summary := summariseMadeUp(t, s, configs.Segi(), func(_ plan.Run, y *engine.Year) {
			y.Programme[female][9].Doses = c.doses[y.Scenario]
			for sex := range engine.Sexes {
				y.Genotypes[sex][2][0].Infections = int64(100 - 10*y.Scenario)
			}
		})
		got := summary.Scenarios[1]
		for _, sex := range []string{"women", "men"} {
			for _, e := range []Estimate{got.Outcomes["herd_reduction_"+sex], got.Series["herd_reduction_"+sex][0]} {
				if e.Exists() != c.want {
					t.Errorf("%s: a herd measure of %s is %v", name, sex, e.Mean)
				}
			}
		}
		table := tableOf(t, summary)
		if strings.Contains(table, "Herd effect") != c.want || strings.Contains(table, "vaccinates too") != (c.want && c.doses[0] > 0) {
			t.Errorf("%s:\n%s", name, table)
		}
	}
}

func tableOf(t *testing.T, s *Summary) string {
	t.Helper()
	var text strings.Builder
	if err := s.WriteTable(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestEliminationIgnoresLuckAndNeedsToLast(t *testing.T) {
	// One case a year is 5.5 per 100,000, so the window of 11 years must hold 7 or fewer.
	for name, c := range map[string]struct {
		cases func(year int) bool
		want  float64
	}{
		"a fall in year 20":        {func(y int) bool { return y < 20 }, start + 18},
		"one lucky year before it": {func(y int) bool { return y < 20 && y != 5 }, start + 18},
		"one unlucky year after":   {func(y int) bool { return y < 20 || y == 35 }, start + 18},
		"a lucky last year":        {func(y int) bool { return y != 39 }, math.NaN()},
		"a rebound":                {func(y int) bool { return y < 10 || y > 25 }, math.NaN()},
	} {
		got := outcomes(t, madeUp(1, 40, 1, 1), func(_ plan.Run, y *engine.Year) {
			if c.cases(y.Year - start) {
				*cancers(y) = 1
			}
		})
		near(t, name, got["elimination_year"].Mean, c.want)
		near(t, name+", low", got["elimination_year"].Low, c.want)
		near(t, name+", high", got["elimination_year"].High, c.want)
	}
}

func TestTheEliminationYearLiesWithinItsInterval(t *testing.T) {
	got := outcomes(t, madeUp(1, 60, 2, 1), func(run plan.Run, y *engine.Year) {
		if y.Year-start < 20*run.Set {
			*cancers(y) = 100
		}
	})["elimination_year"]
	// The sets' own years are 25 and 45, and the mean curve's is 45 too.
	near(t, "low", got.Low, start+27)
	near(t, "high", got.High, start+43)
	near(t, "mean", got.Mean, start+43)
}

func TestAComparatorWithoutHPV16And18LeavesNoHerdEffect(t *testing.T) {
	for infections, want := range map[int64]bool{1: false, 20: true} {
		summary := summariseMadeUp(t, vaccinating(madeUp(2, 1, 1, 1), 0, 1), configs.Segi(), func(_ plan.Run, y *engine.Year) {
			y.Programme[female][9].Doses = 5
			y.Genotypes[engine.Male][2][0].Infections, y.Genotypes[engine.Male][2][2].Infections = infections+int64(y.Scenario), 100
		})
		table := tableOf(t, summary)
		if summary.Scenarios[1].Outcomes["herd_reduction_men"].Exists() != want || strings.Contains(table, "Herd effect") != want || strings.Contains(table, "told from chance") == want {
			t.Errorf("with %d infections:\n%s", infections, table)
		}
	}
}

func TestAHerdEffectFromLostGenotypesHasACaution(t *testing.T) {
	summary := summariseMadeUp(t, vaccinating(madeUp(4, 1, 2, 1), 1, 2), configs.Segi(), func(run plan.Run, y *engine.Year) {
		y.Genotypes[engine.Male][2][0].Infections = []int64{100, 1, int64(run.Set - 1), 0}[y.Scenario]
		y.Programme[female][9].Doses = []int64{0, 1, 1, 0}[y.Scenario]
	})
	if cautions := strings.Join(summary.Cautions, "\n"); !strings.Contains(cautions, "stop spreading in some or all runs of s2:") {
		t.Errorf("the cautions are %s", cautions)
	}
}

func TestJSONHasTheNamesThatScriptsUse(t *testing.T) {
	var text strings.Builder
	if err := summariseMadeUp(t, madeUp(2, 1, 1, 1), configs.Segi(), func(plan.Run, *engine.Year) {}).WriteJSON(&text); err != nil {
		t.Fatal(err)
	}
	var top map[string]any // unlike a struct's fields, a map's keys keep their case
	if err := json.Unmarshal([]byte(text.String()), &top); err != nil {
		t.Fatal(err)
	}
	scenario := top["scenarios"].([]any)[1].(map[string]any)
	if scenario["name"] != "s1" {
		t.Errorf("the name is %v", scenario["name"])
	}
	for name := range strings.FieldsSeq(`incidence_start incidence_end incidence_reduction elimination_year
		cases deaths cases_averted deaths_averted doses nnv dalys_averted cost icer`) {
		outcome, _ := scenario["outcomes"].(map[string]any)[name].(map[string]any)
		if keys := slices.Sorted(maps.Keys(outcome)); !slices.Equal(keys, []string{"high", "low", "mean"}) {
			t.Errorf("%s has %v", name, keys)
		}
	}
}

func TestOnlyARiseBeyondNoisePutsEliminationOff(t *testing.T) {
	for variance, want := range map[float64]float64{1: start + 2, 0.01: start + 5, 0: start + 5} {
		var curve []smoothedRate
		for _, rate := range []float64{9, 4.1, 3, 3, 4.5, 3, 3} {
			curve = append(curve, smoothedRate{rate, variance})
		}
		near(t, fmt.Sprint("the year with a variance of ", variance), eliminationYear(start, curve), want)
	}
}

// At the counts of 100,000 agents, a curve that crosses in year 51 and levels off at 3 often strays back over 4.
func TestNoiseDoesNotDelayTheSetsEliminationYears(t *testing.T) {
	const personYears = 2.5 * simulated
	weight := 0.0
	for _, w := range configs.WorldFemale2015().Weights[childBands+bandOf(30) : childBands+bandOf(80)] {
		weight += w
	}
	got := outcomes(t, madeUp(1, 100, 50, 1), func(run plan.Run, y *engine.Year) {
		rate := 3 + 30*math.Exp(-float64(y.Year-start)/15)
		draws := distuv.Poisson{Lambda: rate / 100_000 / weight * personYears, Src: rand.NewPCG(uint64(run.Set), uint64(y.Year))}
		for band := bandOf(30); band < bandOf(80); band++ {
			y.Population[female][band][0] = engine.PopulationCounts{PersonYears: personYears, CancerCases: int64(draws.Rand())}
		}
	})["elimination_year"]
	t.Log(got)
	if !(math.Abs(got.Mean-start-52) <= 3 && got.Low < got.Mean && got.High > got.Mean && got.High < start+80) {
		t.Errorf("the year is %v", got)
	}
}

func BenchmarkFiftySetsOfTwentyScenarios(b *testing.B) {
	for b.Loop() {
		summariseMadeUp(b, madeUp(20, 100, 50, 1), configs.Segi(), func(plan.Run, *engine.Year) {})
	}
}

func TestWhatDoesNotExistIsNull(t *testing.T) {
	summary := summariseMadeUp(t, madeUp(2, 2, 2, 1), configs.Segi(), func(_ plan.Run, y *engine.Year) {
		*cancers(y), y.Programme[female][9] = 5, engine.ProgrammeCounts{Doses: int64(y.Scenario), VaccineCost: float64(y.Scenario)}
	})
	var text strings.Builder
	if err := summary.WriteJSON(&text); err != nil {
		t.Fatal(err)
	}
	var got struct {
		Scenarios []struct {
			Outcomes map[string]map[string]*float64
		}
	}
	if err := json.Unmarshal([]byte(text.String()), &got); err != nil {
		t.Fatal(err)
	}
	for i, scenario := range got.Scenarios {
		for _, part := range []string{"mean", "low", "high"} {
			for _, measure := range []string{"nnv", "icer", "elimination_year"} {
				if value, present := scenario.Outcomes[measure][part]; !present || value != nil {
					t.Errorf("scenario %d: the %s of %s is not null", i, part, measure)
				}
			}
			if value := scenario.Outcomes["cases_averted"][part]; value == nil || *value != 0 {
				t.Errorf("scenario %d: the %s of cases_averted is not 0", i, part)
			}
		}
	}
}

func TestTableWrapsManyScenarios(t *testing.T) {
	summary := summariseMadeUp(t, madeUp(20, 12, 2, 1), configs.WHO(), func(run plan.Run, y *engine.Year) { *cancers(y) = int64(run.Set * (30 - y.Scenario)) })
	var text strings.Builder
	if err := summary.WriteTable(&text); err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(text.String()) {
		if len([]rune(line)) > tableWidth {
			t.Errorf("too wide: %s", line)
		}
	}
	for _, want := range []string{"s19", "171,000 (125,000 to 217,000)", "WHO 2000-2025", "not by 2036"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %q in\n%s", want, &text)
		}
	}
}

func TestUnknownStandardIsBadInput(t *testing.T) {
	_, err := Summarise(t.Context(), nil, Options{Standard: "segy"})
	if !usererr.Is(err) || !strings.Contains(err.Error(), `did you mean "segi"`) {
		t.Errorf("error %v", err)
	}
}

func TestLifetimeRiskAllowsForOtherDeaths(t *testing.T) {
	s := summariseMadeUp(t, madeUp(1, 85, 1, 1), configs.Segi(), func(_ plan.Run, y *engine.Year) { *cancers(y) = 10 })
	if born := Cohorts(s.Study); len(born) != 6 || born[0] != start-25 || born[5] != start {
		t.Fatalf("the cohorts are %v", born)
	}
	// The rate is 0.01 from 50 to 54, and that of other deaths 0.05 throughout.
	atFifty := 0.01 / 0.06 * -math.Expm1(-5*0.06)
	near(t, "born at the start", s.Scenarios[0].LifetimeRisk[5].Mean, math.Exp(-40*0.05)*atFifty)
	near(t, "25 at the start", s.Scenarios[0].LifetimeRisk[0].Mean, math.Exp(-25*0.05)*atFifty)
}

func TestDriversAreToldFromChance(t *testing.T) {
	s := madeUp(2, 1, 12, 1)
	for set := range s.Sets {
		s.ParameterSets = append(s.ParameterSets, map[string]float64{"cause": -float64(set * set), "bystander": float64(set * 5 % 12), "fixed": 1})
	}
	got := summariseMadeUp(t, s, configs.Segi(), func(run plan.Run, y *engine.Year) { *cancers(y) = int64(100 - y.Scenario*run.Set) }).Scenarios[1].Worth.Drivers
	if len(got) != 2 || got[0].Parameter != "cause" || !got[0].Clear || got[1].Parameter != "bystander" || got[1].Clear {
		t.Fatalf("%+v", got)
	}
	near(t, "the correlation", got[0].Correlation, -1)
}
