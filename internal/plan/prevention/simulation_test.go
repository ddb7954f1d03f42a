package prevention

import (
	"context"
	"math"
	"slices"
	"testing"

	"hpvmicro/engine"
)

// history is one scenario's years, from start.
type history []engine.Year

// trial is a small run of the real engine, with its default parameters and without today's screening.
type trial struct {
	agents, years int
	catalogue     string // goes before each scenario's text
	parameters    map[string]float64
}

func (tr trial) run(t *testing.T, scenarios ...string) []history {
	t.Helper()
	cfg := engine.Config{
		Mortality: ugandasMortality(t), Parameters: tr.parameters, Agents: tr.agents,
		Start: start, End: start + tr.years - 1, BurnIn: 30, Seed: 1, Set: 1, Replicate: 1,
	}
	var texts []string
	for _, text := range scenarios {
		texts = append(texts, tr.catalogue+"\n"+text)
	}
	return simulate(t, cfg, texts...)
}

func simulate(t *testing.T, cfg engine.Config, scenarios ...string) []history {
	t.Helper()
	for _, text := range scenarios {
		cfg.Scenarios = append(cfg.Scenarios, plan(t, text, cfg.End))
	}
	return histories(t, cfg)
}

// histories leaves out the counts by step and by item, which have the names of pathways and entries.
func histories(t *testing.T, cfg engine.Config) []history {
	t.Helper()
	histories := make([]history, len(cfg.Scenarios))
	_, err := engine.Run(context.Background(), cfg, func(y *engine.Year) error {
		year := *y
		year.Scenario, year.Steps, year.Supplies = 0, nil, nil
		histories[y.Scenario] = append(histories[y.Scenario], year)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return histories
}

func (h history) in(first, last int) history { return h[first-start : last-start+1] }

// services adds up the programme table of one sex over a range of ages.
func (h history) services(sex, youngest, oldest int) (sum engine.ProgrammeCounts) {
	for i := range h {
		for _, c := range h[i].Programme[sex][youngest : oldest+1] {
			sum.FirstDoses += c.FirstDoses
			sum.Doses += c.Doses
			sum.TherapeuticDoses += c.TherapeuticDoses
			sum.Visits += c.Visits
			sum.Screens += c.Screens
			sum.TriageTests += c.TriageTests
			sum.Colposcopies += c.Colposcopies
			sum.Treatments += c.Treatments
			sum.VaccineCost += c.VaccineCost
			sum.TestCost += c.TestCost
		}
	}
	return sum
}

func (h history) women() engine.ProgrammeCounts { return h.services(engine.Female, 0, engine.Ages-1) }

func band(age int) int { return age/5 - 2 }

// count adds up a column of the population table for women, over the bands that hold a range of ages.
func (h history) count(youngest, oldest int, column func(engine.PopulationCounts) int64) (sum int64) {
	for i := range h {
		for _, levels := range h[i].Population[engine.Female][band(youngest) : band(oldest)+1] {
			for _, c := range levels {
				sum += column(c)
			}
		}
	}
	return sum
}

func alive(c engine.PopulationCounts) int64      { return c.Alive }
func vaccinated(c engine.PopulationCounts) int64 { return c.Vaccinated }
func entries(c engine.PopulationCounts) int64    { return c.Entries }
func highGrade(c engine.PopulationCounts) int64  { return c.CIN2 + c.CIN3 }

// infections counts women's new infections with some genotypes: all, and those of the vaccinated.
func (h history) infections(youngest, oldest int, genotypes ...int) (all, inVaccinated int64) {
	for i := range h {
		for _, counts := range h[i].Genotypes[engine.Female][band(youngest) : band(oldest)+1] {
			for _, number := range genotypes {
				all += counts[genotypeIndex(number)].Infections
				inVaccinated += counts[genotypeIndex(number)].VaccinatedInfections
			}
		}
	}
	return all, inVaccinated
}

func same(a, b history) bool { return slices.Equal(a, b) }

// checkShare allows four binomial standard errors.
func checkShare(t *testing.T, what string, count, of int64, want float64) {
	t.Helper()
	got := float64(count) / float64(of)
	if of < 200 || math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/float64(of)) {
		t.Errorf("%s: %d of %d is %.3f, want %.3f", what, count, of, got, want)
	}
}

func TestScenariosDifferOnlyByWhatTheyDo(t *testing.T) {
	both := func(keys string) string {
		return vaccinate("ages: 9-25, sex: both, "+keys) + screen("test: via, ages: 25-49, every: 3, "+keys)
	}
	later, girls := both("from: 2030, coverage: 0.8"), vaccinate("ages: 9-14, coverage: 0.5")
	tr := trial{agents: 5000, years: 12, parameters: map[string]float64{"screening_ever": 0.2}}
	h := tr.run(t, "", both("coverage: 0"), both("from: 2037, coverage: 1"), "dose_cap: 0"+girls, later, girls)
	for i, name := range []string{"zero coverage", "a start after the last year", "a cap of no doses"} {
		if !same(h[0], h[i+1]) {
			t.Errorf("%s changed a value", name)
		}
	}
	if !same(h[0].in(2025, 2029), h[4].in(2025, 2029)) {
		t.Error("a scenario differs from the comparator before its programmes start")
	}
	if same(h[0].in(2030, 2030), h[4].in(2030, 2030)) {
		t.Error("nothing happens in the year when the programmes start")
	}
	other := tr.run(t, girls, both("coverage: 1"), later, "")
	if !same(other[0], h[5]) || !same(other[2], h[4]) || !same(other[3], h[0]) {
		t.Error("adding and reordering scenarios changed one of them")
	}
}

func TestSeamBetweenRoutineAndCatchUp(t *testing.T) {
	// With eligible: everyone, a cohort that was offered twice would show as extra doses.
	const all = "coverage: 1, doses: 1, eligible: everyone, "
	h := trial{agents: 10_000, years: 12}.run(t,
		vaccinate(all+"ages: 9, from: 2026, to: 2030", all+"ages: 10-14, from: 2026, to: 2026"),
		vaccinate(all+"ages: 9-14, from: 2026, to: 2030"),
		vaccinate(all+"ages: 9-14, from: 2026"))
	if !same(h[0], h[1]) {
		t.Error("routine with a catch-up differs from one entry over both's ages")
	}
	if given := h[0].women(); given.Doses != given.FirstDoses {
		t.Errorf("%d doses went to %d girls", given.Doses, given.FirstDoses)
	}
	for year := 2025; year <= 2032; year++ {
		y, want := h[0].in(year, year), int64(0)
		if year >= 2026 && year <= 2030 {
			want = y.count(10, 14, entries)
		}
		if got := y.services(engine.Female, 9, 9).FirstDoses; got != want {
			t.Errorf("%d: %d doses at 9, want %d", year, got, want)
		}
	}
	// By mid-2031 the girls who were 14 in 2026 are 19 or 20, and the seam is at 14 or 15.
	if y := h[2].in(2031, 2031); y.count(10, 19, vaccinated) != y.count(10, 19, alive) {
		t.Errorf("%d of %d girls aged 10-19 are vaccinated", y.count(10, 19, vaccinated), y.count(10, 19, alive))
	}
	if n := h[0].services(engine.Male, 0, engine.Ages-1).Doses; n != 0 {
		t.Errorf("boys got %d doses", n)
	}
}

func TestCoverageAndDoses(t *testing.T) {
	h := trial{agents: 20_000, years: 22}.run(t,
		vaccinate("ages: 9-14, coverage: 0.8, to: 2044"),
		vaccinate("ages: 9, coverage: 0.8", "ages: 14, coverage: 0.5"),
		vaccinate("ages: 9, coverage: 0.8", "ages: 9, coverage: 0.5"),
		vaccinate("ages: 9, coverage: 0.8, to: 2039, second_dose: {after: 5 years, coverage: 0.4}"),
		vaccinate("ages: 9, coverage: 0.8, to: 2039, doses: 3, second_dose: {coverage: 0.5}, third_dose: {after: 2 years, coverage: 0.5}"),
		vaccinate("ages: 9, coverage: 0.8, doses: 1", "ages: 14, from: 2030, coverage: 0.7, doses: 1, eligible: everyone"),
		vaccinate("ages: 9-14, coverage: 0.8, pause: 2028-2030"),
		vaccinate("ages: 9, sex: male, coverage: 0.8"))
	for i, want := range map[int]float64{0: 0.8, 1: 0.9, 2: 0.8, 5: 0.94, 6: 0.8} {
		y := h[i].in(2044, 2044)
		checkShare(t, "vaccinated at 15-24", y.count(15, 24, vaccinated), y.count(15, 24, alive), want)
	}
	// A few girls die between their doses.
	if given := h[0].women(); given.Doses > 2*given.FirstDoses || float64(given.Doses) < 1.995*float64(given.FirstDoses) {
		t.Errorf("%d girls had %d doses of a two-dose course", given.FirstDoses, given.Doses)
	}
	if given := h[0].women(); math.Abs(given.VaccineCost-6.5*float64(given.Doses)) > 0.01 {
		t.Errorf("%d doses at 6.5 cost %g", given.Doses, given.VaccineCost)
	}

	first := h[3].women().FirstDoses
	checkShare(t, "second doses at 14", h[3].services(engine.Female, 14, 14).Doses, first, 0.4)
	if n := h[3].services(engine.Female, 9, 13).Doses; n != first {
		t.Errorf("%d doses before 14, want only the %d first ones", n, first)
	}
	checkShare(t, "second of three doses", h[4].services(engine.Female, 9, 10).Doses-first, first, 0.5)
	checkShare(t, "third doses", h[4].services(engine.Female, 11, 12).Doses, first, 0.25)
	at14 := h[5].services(engine.Female, 14, 14)
	checkShare(t, "first doses among those of a visit open to all", at14.FirstDoses, at14.Doses, 0.2)
	if n := h[6].in(2028, 2030).women().FirstDoses; n != 0 {
		t.Errorf("%d first doses during a pause", n)
	}
	if girls, boys := h[7].women().Doses, h[7].services(engine.Male, 9, 9).Doses; girls != 0 || boys == 0 {
		t.Errorf("a programme for boys gave %d doses to girls and %d to boys", girls, boys)
	}
}

func TestSimulatedDosesMeetTheCap(t *testing.T) {
	const limit = 1500 // for cohorts of 1,000; the entries ask for more in every year
	h := trial{agents: 20_000, years: 16}.run(t, "dose_cap: 1500"+vaccinate(
		"ages: 9, coverage: 0.5, second_dose: {after: 40 months, coverage: 0.8}",
		"ages: 11, coverage: 0.3, doses: 3, eligible: everyone",
		"ages: 13, coverage: 1, sex: both"))[0]
	cohort := float64(h.count(10, 14, entries)) / float64(len(h))
	var mean float64
	for i := range h {
		doses := h[i:i+1].women().Doses + h[i:i+1].services(engine.Male, 9, 20).Doses
		realDoses := float64(doses) * 1000 / cohort
		mean += realDoses / float64(len(h))
		// Doses come in courses, which about doubles the variance of a Poisson count.
		if se := limit * math.Sqrt(2/float64(doses)); math.Abs(realDoses-limit) > 4*se {
			t.Errorf("%d: %.0f real doses, with a cap of %d", h[i].Year, realDoses, limit)
		}
	}
	if math.Abs(mean/limit-1) > 0.05 {
		t.Errorf("%.0f real doses a year on average, with a cap of %d", mean, limit)
	}
}

func TestProtection(t *testing.T) {
	// Vaccinating a tenth of girls gives little herd effect, so their infections show the direct one.
	tr := trial{agents: 20_000, years: 30, catalogue: `
vaccines:
  bivalent: {cross_protection: {31: 0.5}}
  placebo: {like: bivalent, take: 0}
  half-take: {like: bivalent, take: 0.5}
  half-degree: {like: bivalent, degree: 0.5}
  ten-years: {like: bivalent, one_dose: {duration: 10 years}}
  drawn: {like: bivalent, duration: {mean: 10 years, distribution: exponential}}`}
	girls := func(vaccine, course string) string {
		return "vaccination: {ages: 9, coverage: 0.25, vaccine: " + vaccine + ", " + course + "}"
	}
	h := tr.run(t, "", girls("placebo", ""), girls("bivalent", ""), girls("half-take", ""), girls("half-degree", ""),
		girls("ten-years", "doses: 1"), girls("ten-years", "doses: 2"), girls("drawn", ""))
	none, placebo, full, halfTake, halfDegree, oneDose, twoDoses, drawn := h[0], h[1], h[2], h[3], h[4], h[5], h[6], h[7]
	breakthrough := func(h history, youngest, oldest int, genotypes ...int) float64 {
		_, n := h.infections(youngest, oldest, genotypes...)
		_, unprotected := placebo.infections(youngest, oldest, genotypes...)
		if unprotected < 100 {
			t.Fatalf("only %d infections with %v at %d-%d to compare with", unprotected, genotypes, youngest, oldest)
		}
		return float64(n) / float64(unprotected)
	}
	without, _ := none.infections(10, 99, 16, 18)
	if with, _ := placebo.infections(10, 99, 16, 18); with != without {
		t.Errorf("a vaccine to which nobody responds changed infections from %d to %d", without, with)
	}
	take := breakthrough(halfTake, 10, 39, 16, 18)
	for _, c := range []struct {
		name           string
		got, low, high float64
	}{
		{"full protection", breakthrough(full, 10, 39, 16, 18), 0, 0},
		{"cross-protection of half", breakthrough(full, 10, 39, 31), 0.25, 0.7},
		{"a take of half", take, 0.35, 0.62},
		{"a degree of half, which does less than that take", breakthrough(halfDegree, 10, 39, 16, 18), take, 0.95},
		{"ten years of protection, before 20", breakthrough(oneDose, 10, 19, 16, 18), 0, 0},
		{"ten years of protection, from 20", breakthrough(oneDose, 20, 39, 16, 18), 0.75, 1.6},
		{"lifelong protection by the second dose", breakthrough(twoDoses, 10, 39, 16, 18), 0, 0},
		// Half have lost it by 17.5: 1 − exp(−7/10).
		{"a drawn duration, before 20", breakthrough(drawn, 10, 19, 16, 18), 0.3, 0.7},
	} {
		if c.got < c.low || c.got > c.high {
			t.Errorf("%s: the vaccinated have %.2f times the infections, want %.2f to %.2f", c.name, c.got, c.low, c.high)
		}
	}
}

func TestOtherGenotypesAreLeftAlone(t *testing.T) {
	const catalogue = "vaccines: {bivalent: {cross_protection: none}}"
	everyone := vaccinate("ages: 9-40, sex: both, coverage: 0.9")
	// A cancer takes a woman out of transmission, so only a model without any gives exact equality.
	h := trial{agents: 10_000, years: 25, catalogue: catalogue, parameters: map[string]float64{"invasion": 0}}.run(t, "", everyone)
	for i := range h[0] {
		for g, number := range engine.GenotypeNumbers() {
			for sex := range engine.Sexes {
				for b := range engine.Bands {
					without, with := h[0][i].Genotypes[sex][b][g], h[1][i].Genotypes[sex][b][g]
					with.VaccinatedInfections = 0
					if number != 16 && number != 18 && with != without {
						t.Fatalf("%d, genotype %d, sex %d, band %d: %+v became %+v", h[0][i].Year, number, sex, b, without, with)
					}
				}
			}
		}
	}
	without, _ := h[0].infections(10, 99, 16, 18)
	with, _ := h[1].infections(10, 99, 16, 18)
	if others, _ := h[1].infections(10, 99, 31, 52, 35, 6); with*3 > without || others < 1000 {
		t.Errorf("16 and 18 went from %d to %d infections, and other genotypes caused %d", without, with, others)
	}
}

func TestYearsPast2100(t *testing.T) {
	h := trial{agents: 3000, years: 126}.run(t,
		"dose_cap: 500"+vaccinate("ages: 9, coverage: 1, doses: 1")+screen("test: via, ages: 35, from: 2110, coverage: 1"))[0]
	late := h.in(2110, 2150)
	checkShare(t, "entrants vaccinated under the cap", late.women().Doses, late.count(10, 14, entries), 0.5)
	if before, after := h.in(2025, 2109).women().Screens, late.women().Screens; before != 0 || after < 500 {
		t.Errorf("%d screens before 2110 and %d from then", before, after)
	}
}

func TestTwoProgrammesKeepTheirOwnCounts(t *testing.T) {
	const via, hpv = "{test: via, ages: 30, coverage: 0.7}", "{test: hpv, ages: 45, coverage: 0.4, management: colposcopy}"
	girls := vaccinate("ages: 9, coverage: 0.8")
	h := trial{agents: 20_000, years: 10}.run(t,
		girls, "screening: "+via, "screening: "+hpv, girls+"screening: ["+via+", "+hpv+"]", screen("test: via, ages: [30, 45], coverage: 1"))
	all := h[3]
	if alone := h[0].women(); alone.Doses != all.women().Doses || alone.Screens+alone.Treatments != 0 || h[1].women().Doses != 0 {
		t.Errorf("vaccination alone counts %+v, and with screening %+v", alone, all.women())
	}
	for i, c := range []struct {
		age            int
		coverage, cost float64
	}{{30, 0.7, 3}, {45, 0.4, 10}} {
		got, alone := all.services(engine.Female, c.age, c.age), h[i+1].women()
		// Within ten years neither programme reaches the other's women, but through a rare cancer.
		if math.Abs(float64(got.Screens-alone.Screens)) > 2 || got.TestCost != c.cost*float64(got.Screens) || got.Treatments == 0 {
			t.Errorf("at %d: %+v, and alone %+v", c.age, got, alone)
		}
		if (got.Colposcopies > 0) != (c.age == 45) {
			t.Errorf("%d colposcopies at %d", got.Colposcopies, c.age)
		}
		checkShare(t, "screened", got.Screens, h[4].services(engine.Female, c.age, c.age).Screens, c.coverage)
	}
}

const knownTests = `
tests:
  perfect: {cost: 1, positive: {no_infection: 0, infection: 0, cin1: 1, cin2: 1, cin3: 1, cancer: 1}}
  coin: {cost: 2, positive: {no_infection: 0.5, infection: 0.5, cin1: 0.5, cin2: 0.5, cin3: 0.5, cancer: 0.5}}
  other-coin: {like: coin, cost: 5}
  sixteen: {like: hpv, genotypes: 16}`

func TestTheSameWomenMissEveryRound(t *testing.T) {
	const yearly = "test: perfect, ages: 15-70, every: 1, coverage: 0.7, loss: 0"
	h := trial{agents: 20_000, years: 15, catalogue: knownTests}.run(t, "", screen(yearly), screen(yearly+", attendance: independent"))
	rises := func(h history) (n int) {
		for year := 1; year < len(h); year++ {
			for age := 16; age <= 70; age++ {
				if h[year].Programme[engine.Female][age].Screens > h[year-1].Programme[engine.Female][age-1].Screens {
					n++
				}
			}
		}
		return n
	}
	if rises(h[1]) != 0 || rises(h[2]) < 100 {
		t.Errorf("a cohort's attendance rose %d times with the same women, and %d times with independent rounds", rises(h[1]), rises(h[2]))
	}
	left := func(i int) float64 {
		return float64(h[i].in(2032, 2039).count(15, 69, highGrade)) / float64(h[0].in(2032, 2039).count(15, 69, highGrade))
	}
	if left(1) < 0.2 || left(1) > 0.55 || left(2) > 0.7*left(1) {
		t.Errorf("%.2f of high-grade lesions are left with the same women, and %.2f with independent rounds", left(1), left(2))
	}
}

func TestPathways(t *testing.T) {
	once := func(keys string) string { return screen("ages: 20-59, to: 2025, coverage: 1, " + keys) }
	h := trial{agents: 20_000, years: 2, catalogue: knownTests}.run(t,
		once("test: coin, loss: 0.2"), once("test: coin, loss: 0.2, triage: other-coin"), once("test: coin, loss: 0, management: colposcopy"),
		once("test: cytology"), once("test: hpv, loss: 0"), once("test: hpv, loss: 0, triage: sixteen"), once("test: coin, loss: 1"), "")
	treated, triaged, referred := h[0].women(), h[1].women(), h[2].women()
	checkShare(t, "treated at once", treated.Treatments, treated.Screens, 0.5*0.8)
	checkShare(t, "triaged", triaged.TriageTests, triaged.Screens, 0.5*0.8)
	checkShare(t, "treated after triage", triaged.Treatments, triaged.TriageTests, 0.5)
	checkShare(t, "referred", referred.Colposcopies, referred.Screens, 0.5)
	if want := float64(2*triaged.Screens + 5*triaged.TriageTests); triaged.TestCost != want {
		t.Errorf("screening with triage cost %g, want %g", triaged.TestCost, want)
	}
	if treated.Colposcopies != 0 || referred.Treatments == 0 || referred.Treatments*4 > referred.Colposcopies {
		t.Errorf("screen-and-treat: %+v; with colposcopy: %+v", treated, referred)
	}
	if repeats := h[3].in(2026, 2026).women(); repeats.Screens == 0 || repeats.Screens*10 > treated.Screens || repeats.Colposcopies == 0 {
		t.Errorf("the year after cytology has %+v", repeats)
	}
	if all, sixteen := h[4].women().Treatments, h[5].women().Treatments; sixteen == 0 || sixteen*2 > all {
		t.Errorf("%d are treated for any genotype, and %d for 16", all, sixteen)
	}
	if h[6][1].Population != h[7][1].Population {
		t.Error("screening after which every woman is lost changed the population")
	}
}
