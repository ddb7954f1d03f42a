package analysis

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
)

func causes(d Doubts) (list string) {
	for _, doubt := range d {
		list += " " + string(doubt.Cause)
	}
	return strings.TrimSpace(list)
}

func expectCauses(t *testing.T, what string, d Doubts, want string) {
	t.Helper()
	if causes(d) != want {
		t.Errorf("%s: in doubt by %q, want %q: %s", what, causes(d), want, d.Reason())
	}
}

// spendAndDie fills in a year's cost, as that of many cheap tests, and its deaths.
func spendAndDie(y *engine.Year, cost float64, deaths int64) {
	if cost > 0 {
		y.Programme[female][35] = engine.ProgrammeCounts{Screens: 10_000, TestCost: cost}
	}
	y.Population[female][age50][0].CancerDeaths = deaths
}

func TestOnlyAPlaceWithinNoiseIsUnsettled(t *testing.T) {
	// s1 is a clear gain, s2 saves one life more than s1, s3 is clearly worse, s4 is s1 again, and s5 is s1 at a higher price.
	summarise := func() *Summary {
		return summariseMadeUp(t, madeUp(6, 20, 1, 1), configs.Segi(), func(_ plan.Run, y *engine.Year) {
			deaths := []int64{100, 50, 50, 80, 50, 50}[y.Scenario]
			if y.Scenario == 2 && y.Year == start {
				deaths--
			}
			spendAndDie(y, []float64{0, 100, 200, 300, 100, 150}[y.Scenario], deaths)
		})
	}
	s := summarise()
	for i, want := range []string{"", "", "noise", "", "", ""} {
		expectCauses(t, s.Scenarios[i].DescribePlace(), s.Scenarios[i].Verdicts.Frontier, want)
		expectCauses(t, "the ICER of "+s.Scenarios[i].Name, s.Scenarios[i].Verdicts.ICER, "")
	}
	if table := tableOf(t, s); !strings.Contains(table, "against s1, but that is not settled:\n    - chance could take it off the frontier\n  s3 is dominated by s2\n") {
		t.Error(table)
	}
	if tableOf(t, s) != tableOf(t, summarise()) {
		t.Error("a second summary differs")
	}
}

func TestASureStatusNamesAnUnsureRivalAsProbable(t *testing.T) {
	s := summariseMadeUp(t, madeUp(3, 20, 1, 1), configs.Segi(), func(_ plan.Run, y *engine.Year) {
		spendAndDie(y, []float64{100, 200, 200.001}[y.Scenario], []int64{50, 20, 90}[y.Scenario])
	})
	if got := s.Scenarios[2].DescribePlace(); got != "dominated, probably by s1" {
		t.Errorf("s2 is %s", got)
	}
}

func TestReplicatesThatDisagreeUnsettleWhatCountsWouldSettle(t *testing.T) {
	for spread, want := range map[int64]string{0: "", 60: "noise"} {
		s := summariseMadeUp(t, madeUp(2, 20, 2, 2), configs.Segi(), func(run plan.Run, y *engine.Year) {
			spendAndDie(y, float64(100*y.Scenario), 100-int64(y.Scenario)*(20+spread*int64(2*run.Replicate-3)))
		})
		expectCauses(t, "the place", s.Scenarios[1].Verdicts.Frontier, want)
		expectCauses(t, "the ICER", s.Scenarios[1].Verdicts.ICER, want)
	}
}

func TestNoDeathThatDiffersIsNoProofOfNoEffect(t *testing.T) {
	for fewer, want := range map[int64]string{0: "", 1: "noise"} {
		s := summariseMadeUp(t, madeUp(2, 20, 1, 1), configs.Segi(), func(_ plan.Run, y *engine.Year) {
			spendAndDie(y, float64(100*y.Scenario), 1)
			y.Genotypes[engine.Male][2][0].Infections = 10 - fewer*int64(y.Scenario)
		})
		expectCauses(t, s.Scenarios[1].DescribePlace(), s.Scenarios[1].Verdicts.Frontier, want)
	}
}

// Two programmes are equally good, so whichever looks better does so by chance.
func TestChanceIsSeldomSettled(t *testing.T) {
	const seeds = 100
	settled := 0
	for seed := range uint64(seeds) {
		deaths := distuv.Poisson{Lambda: 0.2, Src: rand.NewPCG(seed, 0)}
		s := summariseMadeUp(t, madeUp(2, 60, 1, 1), configs.Segi(), func(_ plan.Run, y *engine.Year) {
			spendAndDie(y, float64(100*y.Scenario), int64(deaths.Rand()))
		})
		if !strings.Contains(causes(s.Scenarios[1].Verdicts.Frontier), "noise") {
			settled++
		}
	}
	if settled > 2 {
		t.Errorf("%d of %d are settled", settled, seeds)
	}
}

func TestASavingThatIsStillToComeUnsettlesTheCheapest(t *testing.T) {
	for later, want := range map[float64]string{100: "", 50: "horizon"} {
		s := summariseMadeUp(t, madeUp(2, 40, 1, 1), configs.Segi(), func(_ plan.Run, y *engine.Year) {
			cost := 100.0
			if y.Scenario == 1 && y.Year < start+20 {
				cost = 200
			} else if y.Scenario == 1 {
				cost = later
			}
			spendAndDie(y, cost, int64(100-50*y.Scenario))
		})
		expectCauses(t, "the comparator's place", s.Scenarios[0].Verdicts.Frontier, want)
		expectCauses(t, "the ICER", s.Scenarios[1].Verdicts.ICER, want)
	}
}

func TestTheHorizonIsJudgedByWhenDosesAndTestsDoGood(t *testing.T) {
	// Undiscounted, a dose at 9 does good evenly in the 26th to the 60th year after it, and a test in the 5th to the 24th.
	for name, c := range map[string]struct {
		years             int
		test, alike, stop bool
		seen              float64
	}{
		"a dose, and 10 years":    {years: 10, seen: 0},
		"a dose, and 40 years":    {years: 40, seen: 14.0 / 35},
		"a dose, and 50 years":    {years: 50, seen: 24.0 / 35},
		"a test, and 10 years":    {years: 10, test: true, seen: 0.25},
		"a test, and 40 years":    {years: 40, test: true, seen: 1},
		"a dose that is withheld": {years: 40, stop: true, seen: 14.0 / 35},
		"the comparator's dose":   {years: 10, alike: true, seen: math.NaN()},
	} {
		s := vaccinating(madeUp(2, c.years, 1, 1), 1)
		s.Scenarios[1].Programmes.Screening = []prevention.Screening{{}}
		if c.alike {
			s.Scenarios[0].Programmes = s.Scenarios[1].Programmes
		}
		summary := summariseMadeUp(t, s, configs.Segi(), func(_ plan.Run, y *engine.Year) {
			y.Population[female][age50][0].CancerDeaths = int64(100 - 50*y.Scenario)
			if y.Year > start || (y.Scenario == 0) != c.stop && !c.alike {
				return
			}
			if c.test {
				y.Programme[female][35].Screens = 100
			} else {
				y.Programme[female][9].FirstDoses = 100
			}
		})
		near(t, name, summary.Scenarios[1].Verdicts.BenefitSeen, c.seen)
		want := map[bool]string{true: "horizon"}[c.seen < 0.5]
		for _, r := range summary.Scenarios {
			expectCauses(t, name+", "+r.Name, r.Verdicts.Frontier, want)
		}
		if cautioned := strings.Contains(strings.Join(summary.Cautions, " "), "most of the benefit comes later for s1"); cautioned != (want != "") {
			t.Errorf("%s: the cautions are %q", name, summary.Cautions)
		}
	}
}

func TestALateProgrammeLeavesTheOthersSettled(t *testing.T) {
	s := summariseMadeUp(t, vaccinating(madeUp(3, 100, 1, 1), 1, 2), configs.Segi(), func(_ plan.Run, y *engine.Year) {
		spendAndDie(y, []float64{0, 100, 200}[y.Scenario], []int64{100, 50, 90}[y.Scenario])
		if y.Scenario == 1 || y.Scenario == 2 && y.Year >= start+90 {
			y.Programme[female][9].FirstDoses = 100
		}
	})
	for i, want := range []string{"", "", "horizon"} {
		expectCauses(t, s.Scenarios[i].Name, s.Scenarios[i].Verdicts.Frontier, want)
	}
}

// withIncidence summarises a curve of rates. With a size of 1 a year has 100 cancers at the threshold.
func withIncidence(t *testing.T, years, sets int, size float64, rate func(year float64) float64) *Summary {
	t.Helper()
	perRate := 25 * size
	personYears := perRate * configs.Segi().Weights[age50+childBands] * 100_000
	return summariseMadeUp(t, madeUp(1, years, sets, 1), configs.Segi(), func(_ plan.Run, y *engine.Year) {
		y.Population[female][age50][0] = engine.PopulationCounts{PersonYears: personYears, CancerCases: int64(math.Round(perRate * rate(float64(y.Year-start))))}
	})
}

func TestOnlyEliminationNearTheThresholdOrTheEndIsUnsettled(t *testing.T) {
	fall := func(year float64) float64 { return 4 * math.Exp((50-year)/15) } // 4 in year 50
	level := func(rate float64) func(float64) float64 { return func(float64) float64 { return rate } }
	for name, c := range map[string]struct {
		years      int
		size       float64
		rate       func(float64) float64
		want, cell string
	}{
		"far from the end":          {100, 1, fall, "", "2076"},
		"just before the end":       {59, 1, fall, "horizon", "2076"},
		"under 4 at the very end":   {54, 1, fall, "noise horizon", "borderline"},
		"hidden by the last window": {51, 1, fall, "horizon", "not by 2075"},
		"long after the end":        {30, 1, fall, "", "not by 2054"},
		"far above, and level":      {100, 0.04, level(20), "", "not by 2124"},
		"just above, in a big run":  {100, 1, level(5), "", "not by 2124"},
		"just above, in a small":    {100, 0.04, level(5), "noise", "not by 2124"},
		"just under, in a big run":  {100, 1, level(3), "", "2025"},
		"just under, in a small":    {100, 0.04, level(3), "noise", "2025"},
		"no cancer at all":          {100, 0.001, level(5), "noise", "2025"},
		"a slow fall":               {100, 1, func(y float64) float64 { return 5 - y/50 }, "noise", "2076"},
		"a rebound":                 {60, 1, func(y float64) float64 { return max(1, (y-30)/9) }, "horizon", "2025"},
	} {
		s := withIncidence(t, c.years, 1, c.size, c.rate)
		expectCauses(t, name, s.Scenarios[0].Verdicts.Elimination, c.want)
		if cell, _ := s.Describe(&s.Scenarios[0], eliminationName); cell != c.cell {
			t.Errorf("%s: the year is %s, want %s", name, cell, c.cell)
		}
		row := s.Rows()[slices.IndexFunc(s.Rows(), func(r OutcomeRow) bool { return r.Measure == eliminationName })]
		if marked := strings.Contains(tableOf(t, s), c.cell+Mark); marked != (c.want != "") || !reflect.DeepEqual(row.Doubts, s.Scenarios[0].Verdicts.Elimination) {
			t.Errorf("%s: the table's mark is %v, and the row's doubts are %v", name, marked, row.Doubts)
		}
	}
}

func TestManySetsSettleWhatEachLeavesOpen(t *testing.T) {
	v := withIncidence(t, 40, 20, 0.04, func(float64) float64 { return 5 }).Scenarios[0].Verdicts
	if !v.Elimination.Settled() || v.SetsTooClose != 20 {
		t.Errorf("%d sets are too close, and the doubts are %v", v.SetsTooClose, v.Elimination)
	}
}
