package prevention

import (
	"strings"
	"testing"

	"hpvmicro/internal/input/yamlfile"
)

// wantSentences checks that there is one sentence for each of the wanted parts, in order.
func wantSentences(t *testing.T, text string, got, want []string) {
	t.Helper()
	matches := len(got) == len(want)
	for i := 0; matches && i < len(want); i++ {
		matches = strings.Contains(got[i], want[i])
	}
	if !matches {
		t.Errorf("%s\n got %q\nwant %q", text, got, want)
	}
}

func screenAll(entries ...string) string { return screen(strings.Join(entries, "}, {")) }

func TestWarnings(t *testing.T) {
	const girls, at35 = "ages: 9, coverage: 0.8", "test: via, ages: 35, coverage: 0.35"
	for text, want := range map[string][]string{
		// Studies that do what they say.
		vaccinate(girls, "ages: 10-14, to: 2025, coverage: 0.8"):                      nil,
		vaccinate("ages: 9, coverage: {2025: 0.2, 2035: 0.9}"):                        nil,
		vaccinate("ages: 9-14, coverage: {2025: 0.1, 2026: 0.8}, top_up: true"):       nil,
		vaccinate(girls, "ages: 14, coverage: 0.7, eligible: everyone"):               nil,
		vaccinate("ages: 9-14, coverage: 0.8, pause: 2028-2030"):                      nil,
		screen("test: {2025: via, 2030: hpv}, ages: 30-49, every: 5, coverage: 0.7"):  nil,
		screen("test: via, ages: [35, 45], coverage: {2025: 0.4, 2045: 0.9}"):         nil,
		screen("test: via, ages: [30-39, 45-54], every: 5, coverage: 0.7"):            nil,
		screenAll(at35, at35+", eligible: unscreened"):                                nil,
		screenAll(at35, "test: hpv, ages: 45, coverage: 0.7"):                         nil,
		screenAll(at35+", attendance: independent", at35+", attendance: independent"): nil,

		// Entries and keys without effect.
		vaccinate(girls + ", from: 2060"):                                           {"vaccination entry 1 begins in 2060, after the last year, 2050, and changes nothing"},
		screen("test: via, ages: 35, coverage: 0"):                                  {"screening entry 1 has no coverage in any recorded year"},
		vaccinate(girls, "ages: 9, coverage: 0.5"):                                  {"entry 2 reaches nobody whom the entries before it do not"},
		vaccinate(girls + ", pause: 2070"):                                          {"has a pause in 2070, after the last year"},
		vaccinate(girls + ", top_up: true"):                                         {"has top_up, which changes nothing"},
		vaccinate(girls + ", eligible: everyone"):                                   {"has eligible: everyone, which changes nothing"},
		"dose_cap: 1e6" + vaccinate(girls):                                          {"the dose cap is never reached"},
		"vaccination: {vaccine: {2025: bivalent, 2060: nonavalent}, " + girls + "}": {"never uses nonavalent, which it gives for 2060"},
		screen(at35 + ", eligible: unscreened"):                                     {"has eligible: unscreened, which changes nothing"},
		screen(at35 + ", attendance: independent"):                                  {"has attendance: independent, which changes no coverage"},
		screen("test: hpv, ages: [30, 49], every: 5, coverage: 1"):                  {"only once at each of the ages 30 and 49; to screen all through those ages, write ages: 30-49"},

		// A range that was written out as a list.
		screen("test: hpv, ages: [25, 30, 31, 32, 33], coverage: 0.7"): {"lists every age from 30 to 33, so women are screened each year; for one screen within those ages write ages: 30-33"},

		// Programmes that begin before the year that they name.
		vaccinate("ages: 9, coverage: {2030: 0.8}"):          {"begins in 2025, at the coverage that it gives for 2030; to begin then, write from: 2030"},
		screen("test: {2030: hpv}, ages: 35, coverage: 0.7"): {"begins in 2025, with the product that it gives for 2030"},

		// Entries that meet, and cohorts that get another coverage than is stated.
		screenAll(at35, at35):                      {"screening entry 2 overlaps entry 1 from 2025: the same women attend both"},
		vaccinate("ages: 9, coverage: 0.3", girls): {"entry 2 overlaps entry 1 from 2025: at one age the same people accept both"},
		screenAll("test: via, ages: 30-49, every: 5, to: 2030, coverage: 0.7", "test: hpv, ages: 30-49, every: 5, from: 2031, coverage: 0.7"): {
			"entry 2 overlaps entry 1 from 2031: each keeps its own rounds"},
		screenAll(at35, "test: hpv, ages: 35, coverage: 0.8, eligible: unscreened"): {"too few unscreened women left: with the entries above it, it reaches 100% of women born 1989-2014, and not 115%"},
		vaccinate("ages: 9-14, to: 2029, coverage: 0.6", "ages: 9-14, from: 2030, coverage: 0.6"): {
			"entries 1 and 2 each give the same cohorts a chance, and so reach 84% of girls born 2015-2019, and not 60%"},
		vaccinate("ages: 9-14, coverage: {2025: 0.1, 2026: 0.8}"): {"entry 1 reaches 10% of girls born 2011-2015, and not 80%; a cohort keeps"},
		"dose_cap: {2026: 500, 2027: 5000}" + vaccinate(girls+", doses: 1"): {
			"the dose cap cuts the coverage of vaccination entry 1 in 2025-2026", "entry 1 reaches 50% of girls born 2015-2016, and not 80%"},
	} {
		c, p := mustParse(t, text)
		wantSentences(t, text, p.Warnings(setting(c, 2050)), want)
	}
}

func TestEdition1NamesTheCorrectionThatItLacks(t *testing.T) {
	const at35, correction = "test: via, ages: 35, coverage: 0.35", `lacks the correction "screens that meet"`
	for text, want := range map[string][]string{
		screenAll(at35, "test: hpv, ages: 35, coverage: 1"):          {correction},
		screenAll("test: cytology, ages: 34, coverage: 1", at35):     {correction}, // the repeated smear
		screenAll(at35, "test: hpv, ages: 36, coverage: 1"):          nil,
		screenAll(at35, at35+", eligible: unscreened"):               nil,
		screen("test: via, ages: 30-49, every: 1, coverage: 1"):      nil,
		screen("test: cytology, ages: 30-49, every: 1, coverage: 1"): {correction},
	} {
		c, p := mustParse(t, text)
		s := setting(c, 2050)
		wantSentences(t, text, p.Corrections(s), nil)
		s.Edition = 1
		wantSentences(t, text, p.Corrections(s), want)
	}
}

func TestUnusedProductsAndCosts(t *testing.T) {
	girls, women := vaccinate("ages: 9, coverage: 0.8, doses: 1"), screen("test: via, ages: 35, coverage: 0.7")
	for text, want := range map[string][]string{
		"vaccines: {bivalent: {price: 1, one_dose: {take: 0.8}}}" + girls:                                            nil,
		"vaccines: {bivalent: {price: 1}, own: {like: bivalent}}\nvaccination: {vaccine: own, ages: 9, coverage: 1}": nil,
		"tests: {cytology: {cost: 3}}" + women:                                                                       nil, // today's screening has that cost
		"vaccines: {nonavalent: {price: 1}}" + girls:                                                                 {`no scenario uses the vaccine "nonavalent"`},
		"vaccines: {bivalent: {two_doses: {take: 0.9}}}" + girls:                                                     {`"bivalent" has two_doses, but nobody gets that many`},
		"tests: {hpv: {cost: 3}}" + women:                                                                            {`no scenario uses the test "hpv"`},
		"tests: {cytology: {management: treat}}" + women:                                                             {"only today's screening uses it"},
		"costs: {delivery: 3}" + women:                                                                               {"no scenario vaccinates"},
		"disability: {warts: {years: 1}}" + girls:                                                                    {"warts has years under disability, but a weight of 0"},
	} {
		c, p := mustParse(t, text)
		root, err := yamlfile.Parse("study.yaml", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		wantSentences(t, text, c.Unused(root, []Programmes{p}), want)
	}
}
