package prevention

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
)

// mustParseNewest has the built-in algorithms, treatments and therapeutic vaccines.
func mustParseNewest(t *testing.T, text string) (Catalogue, Programmes) {
	t.Helper()
	c, p, err := parseIn(configs.NewestEdition(), text)
	if err != nil {
		t.Fatal(err)
	}
	return c, p
}

// runNewest simulates scenarios of the newest edition, with much disease and some of today's screening.
func runNewest(t *testing.T, years int, scenarios ...string) []history {
	t.Helper()
	cfg := engine.Config{
		Mortality: ugandasMortality(t), Agents: 20_000, Start: start, End: start + years - 1, BurnIn: 10, Seed: 1,
		Parameters: map[string]float64{"screening_ever": 0.2, "to_cin1": 0.5, "to_cin2": 0.5, "to_cin3": 0.5, "invasion": 0.1, "cancer_treated": 0.5},
	}
	for _, text := range scenarios {
		c, p := mustParseNewest(t, text)
		scenario, _, err := p.Plan(setting(c, cfg.End))
		if err != nil {
			t.Fatal(err)
		}
		cfg.Scenarios = append(cfg.Scenarios, scenario)
	}
	return histories(t, cfg)
}

// route follows results from a pathway's first step, and says what is done on the way.
func route(p Pathway, results ...engine.Result) string {
	at, done := 0, []string{p.Labels[0]}
	for _, result := range results {
		next, goesOn := p.Steps[at].Next[result]
		if !goesOn {
			return strings.Join(append(done, "end"), ", ")
		}
		at, done = next, append(done, p.Labels[next])
	}
	return strings.Join(done, ", ")
}

func TestTheWHOsAlgorithms(t *testing.T) {
	const pos, neg, done, unfit, types1618 = engine.Positive, engine.Negative, engine.Done, engine.Ineligible, engine.Positive1618
	type results = []engine.Result
	for _, c := range []struct {
		number  int
		withHIV bool
		results results
		want    string
	}{
		{1, false, results{pos, unfit, done, done, neg}, "via test, ablation, excision, wait 1 year, via test, end"},
		{2, false, results{pos, done, done, pos}, "hpv test, ablation, wait 1 year, hpv test, ablation"},
		{2, true, results{pos, done, done, neg, done, neg}, "hpv test, ablation, wait 1 year, hpv test, wait 1 year, hpv test, end"},
		{3, false, results{engine.ASCUS, neg}, "cytology test, hpv test, end"},
		{3, false, results{engine.ASCUS, pos, pos}, "cytology test, hpv test, colposcopy, ablation"},
		{3, false, results{engine.LSIL, neg, done}, "cytology test, colposcopy, wait 1 year, hpv test"},
		{4, false, results{types1618, done}, "hpv test, ablation, wait 1 year"},
		{4, false, results{pos, neg, done, types1618}, "hpv test, via-triage test, wait 2 years, hpv test, ablation"},
		{4, true, results{pos, neg, done, neg}, "hpv test, via-triage test, wait 1 year, hpv test, end"},
		{5, false, results{pos, pos, unfit}, "hpv test, via-triage test, ablation, excision"},
		{5, true, results{pos, neg, done, pos}, "hpv test, via-triage test, wait 1 year, hpv test, via-triage test"},
		{6, false, results{pos, neg, done, pos, pos}, "hpv test, colposcopy, wait 2 years, hpv test, colposcopy, ablation"},
		{6, true, results{pos, neg}, "hpv test, colposcopy, wait 1 year"},
		{7, false, results{pos, engine.ASCUS, neg}, "hpv test, cytology test, colposcopy, wait 1 year"},
		{7, false, results{pos, neg}, "hpv test, cytology test, wait 2 years"},
		{7, true, results{pos, neg}, "hpv test, cytology test, wait 1 year"},
	} {
		catalogue, p := mustParseNewest(t, screen(fmt.Sprintf("algorithm: WHO-%d, ages: 35, coverage: 1", c.number)))
		pathways := p.Pathways(setting(catalogue, start))
		own := pathways[map[bool]int{true: 1}[c.withHIV]]
		if got := route(own, c.results...); got != c.want || own.Steps[slices.Index(own.Labels, ablation)].Treatment.Immunity != 1 || pathways[0].WithHIV != pathways[1].Algorithm || pathways[0].Steps[0].Genotyping != (c.number == 4) {
			t.Errorf("%s: got %q, want %q", own.Name, got, c.want)
		}
	}
}

// A study's own steps are held to more than inherited ones: each must be reached, and each key of use.
func TestTheBuiltInAlgorithmsPassAsAStudysOwn(t *testing.T) {
	_, text, _ := strings.Cut(string(configs.Prevention()), "\nalgorithms:")
	c, _ := mustParseNewest(t, "algorithms:"+strings.ReplaceAll(text, "  who-", "  own-"))
	for number := 1; number <= 7; number++ {
		if own := c.Algorithms[fmt.Sprint("own-", number)]; own.Steps == nil || !reflect.DeepEqual(own, c.Algorithms[fmt.Sprint("who-", number)]) {
			t.Errorf("algorithm %d is %+v", number, own)
		}
	}
}

func TestAnAlgorithmChangesTheStepsThatItNames(t *testing.T) {
	const pos, neg, done = engine.Positive, engine.Negative, engine.Done
	for text, want := range map[string][2]string{
		"algorithms: {mine: {like: who-5, steps: {screen: {test: hpv-self}, recall: {wait: 3 years}}}}":                         {"hpv-self test, via-triage test, wait 3 years, hpv test", "hpv-self test, via-triage test, wait 1 year, hpv test"},
		"algorithms: {mine: {like: who-5, steps: {triage: {negative: end}}}}":                                                   {"hpv test, via-triage test, end", "hpv test, via-triage test, end"},
		"algorithms: {mine: {like: who-5, with_hiv: {triage: {test: colposcopy}}}}":                                             {"hpv test, via-triage test, wait 2 years, hpv test", "hpv test, colposcopy, wait 1 year, hpv test"},
		"algorithms: {mine: {like: who-4, steps: {screen: {test: via}}, with_hiv: none}}":                                       {"via test, via-triage test, wait 2 years, hpv test"},
		"algorithms: {mine: {like: who-2, start: first, steps: {first: {test: via, positive: screen}}, with_hiv: none}}":        {"via test, hpv test, end"},
		"algorithms: {mine: {like: who-3, with_hiv: none}}\ntests: {cytology: {positive: {cin2: 0.5}, management: colposcopy}}": {"cytology test, colposcopy, wait 1 year, hpv test"},
	} {
		c, p := mustParseNewest(t, text+screen("algorithm: mine, ages: 35, coverage: 1"))
		var got [2]string
		for i, pathway := range p.Pathways(setting(c, start)) {
			got[i] = route(pathway, pos, neg, done)
		}
		if got != want {
			t.Errorf("%s:\ngot  %q\nwant %q", text, got, want)
		}
	}
}

func TestBadAlgorithmsAndProgrammesAreRefusedWithTheirLine(t *testing.T) {
	steps := func(lines ...string) string {
		return "algorithms:\n  mine:\n    steps:\n      " + strings.Join(lines, "\n      ") + "\n"
	}
	chain := func(n int) (lines []string) {
		for i := range n {
			lines = append(lines, fmt.Sprintf("s%d: {test: via, positive: s%d}", i, i+1))
		}
		return append(lines, fmt.Sprintf("s%d: {test: via}", n))
	}
	mustParseNewest(t, steps(chain(49)...))
	const at35 = "ages: 35, coverage: 1"
	for text, want := range map[string]string{
		steps("a: {test: hpv, positive: treat}", "treatt: {treatment: excision}"):                                   `:4: positive: there is no step "treat"`,
		steps("a: {test: hpv}", "b: {treatment: excision}"):                                                         `:5: no woman reaches the step "b"`,
		steps("a: {test: hpv, positive: b}", "b: {treatment: excision, next: c}", "c: {test: via, positive: b}"):    ":6: b > c > b is a loop without a wait",
		steps("a: {test: hpv, negative: a}"):                                                                        ":4: a > a is a loop",
		steps(chain(50)...):                                                                                         ":54: there are 51 steps, above the limit of 50",
		"algorithms:\n  mine:\n    like: who-2\n    steps:\n      after-treatment: {test: via, positive: ablation}": ":5: ablation > after-treatment > ablation is a loop",
		"algorithms:\n  mine:\n    like: who-2\n    with_hiv:\n      spare: {test: via}":                            `:5: no woman reaches the step "spare"`,
		"algorithms:\n  mine:\n    like: who-2\n    start: s0\n    steps:\n      " + strings.Replace(strings.Join(chain(46), "\n      "), "s46: {test: via}", "s46: {test: via, positive: screen}", 1): "there are 52, above the limit of 50",
		steps("a: {biopsy: yes}"):                                                         `:4: unknown key "biopsy"`,
		steps("a: {positive: a}"):                                                         `:4: the step "a" does nothing`,
		steps("a: {test: hpv, treatment: ablation}"):                                      ":4: the step \"a\" has test and treatment",
		steps("a: {test: pcr}"):                                                           `:4: test: "pcr" is not one of`,
		steps("a: {test: via, hpv_16_18: end}"):                                           ":4: hpv_16_18: via does not look for HPV 16 or 18",
		steps("a: {test: hpv, ascus: end}"):                                               ":4: ascus: only cytology",
		steps("a: {test: hpv, next: end}"):                                                ":4: next: this step is a test",
		steps("a: {treatment: excision, unfit: end}"):                                     ":4: unfit: every woman is fit for excision",
		steps("a: {test: hpv, loss: 10%}"):                                                ":4: the first step",
		steps("end: {test: hpv}"):                                                         ":4: a step's name",
		steps("- {test: hpv}"):                                                            "steps: write each step under its name",
		steps("a: {test: hpv, positive: b}", "b: {wait: 1 year}"):                         `:5: the wait "b" leads nowhere`,
		steps("a: {test: hpv, positive: b}", "b: {wait: 12, next: a}"):                    `:5: wait: "12" is not a period`,
		steps("a: {vaccine: bivalent, next: b}", "b: {vaccine: bivalent}"):                ":5: every woman who reaches",
		"algorithms: {mine: {source: nobody}}":                                            ":1: mine: a new algorithm needs steps",
		screen("algorithm: who-8, " + at35):                                               `:2: algorithm: "who-8" is not one of`,
		screen("test: who-4, " + at35):                                                    "write algorithm: who-4",
		screen("algorithm: who-4, triage: via, " + at35):                                  ":2: triage: an algorithm's steps say that",
		screen("test: hpv, vaccinate: {vaccine: bivalent, ages: 20-30}, " + at35):         "nobody is screened at 20-30",
		screen("test: hpv, vaccinate: bivalent, "+at35) + "dose_cap: 5" + vaccinate(at35): "a cap cannot be planned for doses that screening gives",
		"vaccination: [{vaccine: virus-clearing, " + at35 + "}]":                          "put this entry under therapeutic_vaccination",
		"therapeutic_vaccination: [{vaccine: bivalent, " + at35 + "}]":                    "put this entry under vaccination",
		"therapeutic_vaccination: [{vaccine: virus-clearing, sex: both, " + at35 + "}]":   "only women",
		"therapeutic_vaccination: [{vaccine: virus-clearing, doses: 3, " + at35 + "}]":    "outside the range 1 to 2",
		"therapeutic_vaccines: {virus-clearing: {one_dose: {clears: 10%}}}":               "the share of clears that one dose gives",
		"treatments: {leep: {cure: 0.9, clearance: 0.8}}":                                 "kind: ablation or excision",
		"treatments: {heat: {like: excision, unfit: {cin3: 0.2}}}":                        "is missing",
		steps("a: {test: hpv}") + screen("algorithm: mine, loss: 0.5, "+at35):             ":6: loss: it replaces the losses",
		"algorithms:\n  mine:\n    like: who-2\n    start: ablation":                      ":4: start: the first step",
		"therapeutic_vaccines: {virus-clearing: {clears: {cin2: {31: 50%}}}}":             "does not cover genotype 31",
		"therapeutic_vaccines: {bivalent: {like: virus-clearing}}":                        "name of a prophylactic vaccine",
		"cancer_treatment: 90%":                                                           "write it as {coverage: 90%}",
		"cancer_treatment: {coverage: 90}":                                                "write 0.9 or 90%",
	} {
		if _, _, err := parseIn(configs.NewestEdition(), text); err == nil || !usererr.Is(err) || !strings.HasPrefix(err.Error(), "study.yaml:") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
	if _, _, err := parse(screen("algorithm: who-4, " + at35)); err == nil || !strings.Contains(err.Error(), "edition 1 has no algorithms") {
		t.Errorf("edition 1: %v", err)
	}
}

func TestTheWholeStrategySurvivesItsManifest(t *testing.T) {
	c, p := mustParseNewest(t, `
costs: {excision: 60}
algorithms: {mine: {steps: {a: {test: hpv, positive: b}, b: {vaccine: lesion-clearing, doses: 2, loss: 0}}}}
screening: [{algorithm: {2025: who-3, 2027: mine}, ages: 35, coverage: 1, loss: 0, vaccinated: false, vaccinate: bivalent}]
therapeutic_vaccination: [{vaccine: virus-clearing, ages: 30, coverage: 1}]
cancer_treatment: {coverage: 1}`)
	type stored struct {
		Catalogue
		Programmes Programmes
	}
	var read stored
	text, err := json.Marshal(stored{c, p})
	if err == nil {
		err = json.Unmarshal(text, &read)
	}
	before, _, _ := p.Plan(setting(c, start+5))
	after, _, planning := read.Programmes.Plan(setting(read.Catalogue, start+5))
	if err != nil || planning != nil || len(before.Screening) != 6 || !reflect.DeepEqual(before, after) || read.Costs.Excision().Value != 60 || read.Costs.Ablation().Value != 25 {
		t.Errorf("%v, %v: the offers differ", err, planning)
	}
	if read.Algorithms["mine"].Steps[0].Next["positive"] = "gone"; read.Programmes.Check(read.Catalogue) == nil {
		t.Error("an edited step passes")
	}
}

func TestAManagementWrittenAsStepsKeepsItsBits(t *testing.T) {
	const keys = ", ages: 25-49, every: 3, coverage: 0.8"
	const alike = "treatments: {ablation: {immunity: 0}, excision: {immunity: 0}}\n"
	h := runNewest(t, 5,
		screen("test: hpv"+keys),
		alike+"algorithms: {own: {steps: {a: {test: hpv, positive: b}, b: {treatment: ablation, loss: 10%}}}}"+screen("algorithm: own"+keys),
		screen("test: hpv, triage: via, management: colposcopy"+keys),
		alike+"algorithms: {own: {steps: {a: {test: hpv, positive: b}, b: {test: via, loss: 15%, positive: c}, c: {test: colposcopy, visit: new, positive: d}, d: {treatment: excision}}}}"+screen("algorithm: own"+keys))
	if !same(h[0], h[1]) || !same(h[2], h[3]) || same(h[0], h[2]) {
		t.Errorf("%+v", []engine.ProgrammeCounts{h[0].women(), h[1].women(), h[2].women(), h[3].women()})
	}
}

func TestZeroCoverageOrEfficacyChangesNoCountButItsOwn(t *testing.T) {
	const everyone = "ages: 20-49, coverage: 0.9"
	const useless = `
treatments: {ablation: {cure: 0, unfit: {cancer: 0}}, excision: {cure: 0}}
therapeutic_vaccines: {virus-clearing: {clears: 0}}
tests: {hpv: {positive: {cancer: 0}}}
`
	h := runNewest(t, 8, "",
		screen("algorithm: who-4, ages: 20-49, coverage: 0, vaccinate: bivalent")+"cancer_treatment: {coverage: 0}\ntherapeutic_vaccination: [{vaccine: virus-clearing, ages: 30, coverage: 0}]",
		"cancer_treatment: {coverage: 50%}",
		useless+"therapeutic_vaccination: [{vaccine: virus-clearing, "+everyone+"}]",
		useless+screen("algorithm: who-2, vaccinate: virus-clearing, "+everyone),
		"therapeutic_vaccination: [{vaccine: virus-clearing, "+everyone+"}]")
	if !same(h[0], h[1]) || !same(h[0], h[2]) {
		t.Error("a coverage of zero, or today's, changed a value")
	}
	for i, want := range map[int]bool{3: true, 4: true, 5: false} {
		unchanged := slices.EqualFunc(h[0], h[i], func(a, b engine.Year) bool { a.Programme = b.Programme; return a == b })
		if given := h[i].women(); unchanged != want || given.TherapeuticDoses < 1000 || given.Doses > 0 {
			t.Errorf("scenario %d: unchanged is %v, with %+v", i, unchanged, given)
		}
	}
}

func TestScreeningByVaccinationAndVaccinationAtItsVisit(t *testing.T) {
	// The test is never positive, so each attendance is one screen and one visit. At 12 nobody has a cancer, or one of today's smears.
	const blind = "tests: {via: {positive: {no_infection: 0, infection: 0, cin1: 0, cin2: 0, cin3: 0, cancer: 0}}}"
	const at12 = "test: via, ages: 12, "
	h := runNewest(t, 10, blind+screen(at12+"coverage: 1"),
		blind+vaccinate("ages: 12, coverage: 0.3")+screenAll(at12+"coverage: 1, vaccinated: true"),
		blind+vaccinate("ages: 12, coverage: 0.3")+screenAll(at12+"coverage: 1, vaccinated: false"),
		blind+screen(at12+"coverage: 0.6, vaccinate: {vaccine: bivalent, doses: 1}"),
		blind+screen(at12+"coverage: 0.6, vaccinate: {vaccine: bivalent, coverage: 50%}"),
		blind+screenAll(at12+"coverage: 0.6, vaccinated: false, vaccinate: bivalent", at12+"coverage: 1, vaccinated: true"))
	var at [6]engine.ProgrammeCounts
	for i := range at {
		at[i] = h[i].services(engine.Female, 12, 12)
	}
	if at[1].Screens != at[1].FirstDoses || at[1].Screens+at[2].Screens != at[0].Screens {
		t.Errorf("of %d women, %d are vaccinated; %d are screened as that, and %d as unvaccinated", at[0].Screens, at[1].FirstDoses, at[1].Screens, at[2].Screens)
	}
	checkShare(t, "attending", at[3].Screens, at[0].Screens, 0.6)
	if at[3].Doses != at[3].Screens || at[3].Visits != at[3].Screens {
		t.Errorf("the same women are not screened and vaccinated at one visit: %+v", at[3])
	}
	checkShare(t, "accepting", at[4].FirstDoses, at[4].Screens, 0.5)
	if at[4].Doses < at[4].FirstDoses*19/10 || at[5].Screens != at[3].Screens {
		t.Errorf("second doses are missing in %+v, or a dose brought a second screen in %+v", at[4], at[5])
	}
}

func TestAWomanInFollowUpSkipsTheRounds(t *testing.T) {
	own := func(loss string) string {
		return "algorithms: {own: {steps: {a: {test: via, positive: w, negative: w}, w: {wait: 2 years, loss: " + loss + ", next: b}, b: {test: via}}}}" +
			screen("algorithm: own, ages: 15-19, every: 1, coverage: 1")
	}
	h := runNewest(t, 9, own("0"), own("100%"))
	var got [2][]bool
	for i := range got {
		for age := 15; age <= 20; age++ {
			got[i] = append(got[i], h[i][age-13].Programme[engine.Female][age].Screens > 0)
		}
	}
	// Screened at 15 and 18, and recalled two years later. Those who are lost come to every round.
	if want := [2][]bool{{true, false, true, true, false, true}, {true, true, true, true, true, false}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if recalled, before := h[0][4].Programme[engine.Female][17].Screens, h[0][2].Programme[engine.Female][15].Screens; recalled > before {
		t.Errorf("%d women have %d tests in the week of their recall", before, recalled)
	}
}

func TestWarningsOfTheWholeStrategy(t *testing.T) {
	const at35 = "ages: 35, coverage: 0.7"
	for text, want := range map[string]string{
		screen("algorithm: who-4, "+at35) + "cancer_treatment: {coverage: 0.9}":                                                      "",
		vaccinate("ages: 9, coverage: 0.8") + screenAll("test: hpv, vaccinated: true, "+at35, "test: hpv, vaccinated: false, "+at35): "",
		"cancer_treatment: {coverage: 0.3}":                                                                                                    "never passes the share of cancers that are treated today, which is 40% to 60%",
		"cancer_treatment: {coverage: 0.45}":                                                                                                   "changes nothing in 2 of the 3 parameter sets",
		"cancer_treatment: {coverage: {2030: 0.9}}":                                                                                            "begins in 2025, at the coverage that it gives for 2030",
		screen("test: hpv, vaccinated: true, " + at35):                                                                                         "the scenario vaccinates nobody",
		screen("test: hpv, vaccinate: {vaccine: bivalent, from: 2090}, " + at35):                                                               "has vaccinate, which changes nothing",
		screenAll("algorithm: who-2, "+at35, "test: via, ages: 45, coverage: 1"):                                                               "which favours the algorithms",
		"treatments: {ablation: {immunity: 0.5}}" + screen("test: via, "+at35):                                                                 "which only an algorithm uses",
		"treatments: {ablation: {immunity: 0}}" + screenAll("algorithm: who-2, "+at35, "test: via, "+at35):                                     "put both tests in one algorithm",
		"therapeutic_vaccination: [{vaccine: lesion-clearing, " + at35 + "}]":                                                                  `"lesion-clearing" is hypothetical`,
		"algorithms: {own: {steps: {a: {treatment: ablation}}}}" + screen("algorithm: own, "+at35):                                             "to women who are unfit for it too",
		"algorithms: {who-4: {steps: {recall: {wait: 1 year}}}}":                                                                               `no scenario uses the algorithm "who-4"`,
		"tests: {via-triage: {cost: 1}}" + screen("algorithm: who-5, "+at35):                                                                   "",
		"algorithms: {who-4: {steps: {recall: {wait: 6 months}}}}" + screen("algorithm: who-4, "+at35):                                         `keeps wait: 12 months at the step "recall" for women with HIV`,
		"algorithms: {who-4: {steps: {recall: {test: via, positive: ablation}}}}" + screen("algorithm: who-4, "+at35):                          "",
		"tests: {cytology: {management: colposcopy}}" + screen("algorithm: who-3, "+at35):                                                      "has lost the branch ascus",
		"tests: {via: {cost: 9}}" + screen("algorithm: {2025: who-1, 2030: who-5}, "+at35):                                                     `but not "via-triage"`,
		"algorithms: {own: {steps: {a: {test: hpv}}}}" + screen("algorithm: own, "+at35):                                                       "no step that treats",
		"algorithms: {own: {like: who-2, steps: {screen: {negative: w}, w: {wait: 5 years, next: screen}}}}" + screen("algorithm: own, "+at35): "with negative results for life",
		screen("test: hpv, vaccinated: true, vaccinate: bivalent, " + at35):                                                                    "the scenario vaccinates nobody",
		"costs: {cancer_treatment_local: 5}":                                                                                                   "no scenario has cancer_treatment",
	} {
		c, p := mustParseNewest(t, text)
		root, _ := yamlfile.Parse("study.yaml", []byte(text))
		s := setting(c, start+10)
		s.TreatedToday = []float64{0.4, 0.5, 0.6}
		got := slices.Concat(p.Warnings(s), c.Warnings([]Programmes{p}), c.Unused(root, []Programmes{p}))
		if len(got) != min(len(want), 1) || !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("%s\ngot %q, want %q", text, got, want)
		}
	}
}

func TestOneTherapeuticDoseKeepsItsShareOfTwo(t *testing.T) {
	c, _ := mustParseNewest(t, "therapeutic_vaccines: {virus-clearing: {clears: {infection: 70%, cin3: {18: 20%}}}}")
	got := c.Therapeutic["virus-clearing"].forEngine()
	if clears := got.Therapeutic.Clears; clears[0][0] != [4]float64{0.35, 0.45} || clears[1][1] != [4]float64{0.7, 0.9, 0, 0.2} || clears[1][2] != [4]float64{} || doseCost(c, "virus-clearing") != 6.5 {
		t.Errorf("%+v", got.Therapeutic)
	}
}
