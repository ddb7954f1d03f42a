package prevention

import (
	"slices"
	"testing"

	"hpvmicro/engine"
)

func TestCoverageInWords(t *testing.T) {
	const at35 = "test: via, ages: 35, coverage: 0.35"
	for _, c := range []struct {
		text, want string
		asStated   bool
	}{
		{vaccinate("ages: 9-14, sex: male, coverage: 0.8"), "vaccinates 80% of boys born 2010-2030", true},
		{vaccinate("ages: 9-14, coverage: {2025: 0.1, 2026: 0.8}"), "vaccinates 10% of girls born 2010-2015 and 80% of those born 2016-2030", false},
		{vaccinate("ages: 9-14, coverage: {2025: 0.1, 2026: 0.8}, top_up: true"), "vaccinates 10% of girls born 2010 and 80% of those born 2011-2030", true},
		{vaccinate("ages: 9, coverage: {2025: 0.2, 2035: 0.9}"), "vaccinates 20% to 83% of girls born 2015-2024 and 90% of those born 2025-2030", true},
		{vaccinate("ages: 9, coverage: 0.8", "ages: 14, from: 2030, coverage: 0.5"), "vaccinates 90% of girls born 2015-2025 and 80% of those born 2026-2030", false},
		{screenAll(at35, at35), "screens 35% of women born 1989-2004, up to 2 times each", true},
		{screenAll(at35, at35+", eligible: unscreened"), "screens 70% of women born 1989-2004", true},
		{screenAll(at35+", attendance: independent", at35+", attendance: independent"), "screens 58% of women born 1989-2004, up to 1.2 times each", true},
	} {
		catalogue, p := mustParse(t, c.text)
		if got := coverageOf(t, p, setting(catalogue, 2040)); len(got) != 1 || got[0].Describe() != c.want || got[0].AsStated() != c.asStated {
			t.Errorf("%s: got %+v\nwant %q, as stated: %t", c.text, got, c.want, c.asStated)
		}
	}
}

// The coverage is worked out from the offers. Here it is counted, against a scenario that reaches everyone once.
func TestSimulatedCohortsGetThePlannedCoverage(t *testing.T) {
	const rising, years = "coverage: {2025: 0.1, 2028: 0.7}", 14
	for everyone, texts := range map[string][]string{
		vaccinate("ages: 9-14, coverage: 1"): {
			vaccinate("ages: 9-14, " + rising),
			vaccinate("ages: 9-14, top_up: true, " + rising),
			vaccinate("ages: 9-14, to: 2026, coverage: 0.4", "ages: 9-14, from: 2027, coverage: 0.4"),
			vaccinate("ages: 11, coverage: 0.3", "ages: 9-14, from: 2027, coverage: 0.6, top_up: true"),
			"dose_cap: {2025: 300, 2028: 1500}" + vaccinate("ages: 9-14, coverage: 0.8, doses: 1, top_up: true"),
		},
		screen("test: via, ages: 25-30, coverage: 1"): {
			screen("test: via, ages: 25-30, top_up: true, " + rising),
			screen("test: via, ages: 25-30, every: 3, attendance: independent, top_up: true, " + rising),
			screenAll("test: via, ages: 26, coverage: 0.3, attendance: independent", "test: hpv, ages: 25-30, eligible: unscreened, "+rising),
			screenAll("test: via, ages: 26, coverage: 0.3", "test: hpv, ages: 26, coverage: 0.4, eligible: unscreened, attendance: independent"),
		},
	} {
		h := trial{agents: 40_000, years: years}.run(t, slices.Concat([]string{everyone}, texts)...)
		given := func(h history, born Span) (n int64) {
			for i := range h {
				for age, c := range h[i].Programme[engine.Female] {
					if year := start + i - age - 1; year >= born.First && year <= born.Last {
						n += c.FirstDoses + c.Screens
					}
				}
			}
			return n
		}
		for i, text := range texts {
			c, p := mustParse(t, text)
			coverage := coverageOf(t, p, setting(c, start+years-1))[0]
			for _, cohorts := range coverage.Cohorts {
				got, of := given(h[i+1], cohorts.Born), given(h[0], cohorts.Born)
				if cohorts.Screens > cohorts.Reached {
					// A woman has up to four screens, whose number varies less than a Poisson count.
					if want := cohorts.Screens * float64(of); (float64(got)-want)*(float64(got)-want) > 16*want {
						t.Errorf("%s: those born %v had %d screens, want %.0f", text, cohorts.Born, got, want)
					}
					continue
				}
				checkShare(t, text+Spans{cohorts.Born}.describe(), got, of, cohorts.Reached)
			}
		}
	}
}

func TestKeysThatRestateAProgrammeKeepItsBits(t *testing.T) {
	const at35, fiveYearly = "test: via, ages: 35, coverage: ", "ages: 30-49, every: 5, coverage: 0.7"
	pairs := []string{
		vaccinate("ages: 9-14, coverage: 0.8"), vaccinate("ages: 9-14, coverage: 0.8, top_up: true"),
		screen("test: via, " + fiveYearly), screen("test: via, top_up: true, " + fiveYearly),
		screen(at35 + "0.7"), screenAll(at35+"0.35", at35+"0.35, eligible: unscreened"),
	}
	h := trial{agents: 10_000, years: 12, parameters: map[string]float64{"screening_ever": 0.3}}.run(t, pairs...)
	for i := 0; i < len(h); i += 2 {
		if !same(h[i], h[i+1]) {
			t.Errorf("%s differs from %s", pairs[i+1], pairs[i])
		}
	}
}

func TestScreensThatMeetErrIndependentlyAndTreatOnce(t *testing.T) {
	once := func(tests ...string) string {
		for i := range tests {
			tests[i] = "ages: 20-59, to: 2025, coverage: 1, " + tests[i]
		}
		return screenAll(tests...)
	}
	const certain = "\n  certain: {cost: 1, positive: {no_infection: 1, infection: 1, cin1: 1, cin2: 1, cin3: 1, cancer: 1}}"
	h := trial{agents: 20_000, years: 1, catalogue: knownTests + certain}.run(t,
		once("test: coin, loss: 0", "test: other-coin, loss: 0"),
		once("test: certain, loss: 0.5", "test: certain, loss: 0.5"),
		once("test: certain, loss: 0, triage: coin", "test: certain, loss: 0, triage: coin"),
		once("test: coin, loss: 0, management: colposcopy", "test: coin, loss: 0, management: colposcopy"))
	for i, what := range []string{"either test", "either follow-up", "either triage"} {
		checkShare(t, "treated after "+what, h[i].women().Treatments, h[i].women().Screens/2, 0.75)
	}
	checkShare(t, "sent to colposcopy", h[3].women().Colposcopies, h[3].women().Screens/2, 0.75)
}

func coverageOf(t *testing.T, p Programmes, s Setting) []Coverage {
	t.Helper()
	_, coverage, err := p.Plan(s)
	if err != nil {
		t.Fatal(err)
	}
	return coverage
}
