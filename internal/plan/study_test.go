package plan

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
)

const fullStudy = `version: 1
country: uganda
start: 2025
end: 2060
burn_in: 50
agents: 20000
sets: 1
replicates: 2
seed: 7
parameters: {screening_ever: 0}
scenarios:
  - name: status-quo
  - name: <b>=1+1</b>
    vaccination: &girls
      - {vaccine: nonavalent, sex: female, ages: 9, from: 2025, coverage: 0.8, doses: 2}
      - {vaccine: nonavalent, sex: female, ages: 10-14, from: 2025, to: 2025, coverage: 80%, doses: 2}
  - name: with screening
    vaccination: *girls
    screening:
      - {test: hpv, ages: [35, 45], from: 2030, coverage: {2030: 0.45, 2045: 0.9}}
`

func parse(text string, overrides Overrides) (*Study, error) {
	root, err := yamlfile.Parse("study.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	studies, err := Resolve(configs.NewestEdition(), root, overrides)
	if err != nil {
		return nil, err
	}
	return studies[0], nil
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestDefaultsAndOverrides(t *testing.T) {
	size := func(s *Study) string {
		return fmt.Sprintln(s.Country.Name, s.Start, s.End, s.BurnIn, s.Agents, s.Sets, s.Replicates, s.Seed, s.Scenarios[0].Name)
	}
	sets := len(must(configs.LoadCountry("benin")).Sets)
	if got, want := size(must(parse("country: Benin", nil))), fmt.Sprintf("Benin 2025 2125 75 100000 %d 1 1 baseline\n", sets); got != want {
		t.Errorf("the defaults are %q, want %q", got, want)
	}
	got := size(must(parse(fullStudy, Overrides{"country": "india", "end": "2030", "seed": "0", "agents": "1e4"})))
	if want := "India 2025 2030 50 10000 1 2 0 status-quo\n"; got != want {
		t.Errorf("with flags the study is %q, want %q", got, want)
	}
}

func TestABuiltInCountryWarnsOnlyOfWhatLimitsIt(t *testing.T) {
	for keys, want := range map[string]string{"agents: 50000": "", "agents: 49999": "under 50,000 agents", "edition: 1": "HPV 6 and 11"} {
		warnings := must(parse("country: uganda\n"+keys, nil)).Warnings()
		if len(warnings) != min(len(want), 1) || want != "" && !strings.HasPrefix(warnings[0], want) {
			t.Errorf("%s: the warnings are %q, want %q", keys, warnings, want)
		}
	}
}

func TestParameterLayersAndAFolderBesideTheFile(t *testing.T) {
	dir := t.TempDir()
	country := must(configs.LoadCountry("uganda"))
	country.Parameters["screening_ever"], country.Parameters["screening_start_age"], country.Parameters["never_sex_share"] = 0.1, 31, 0.02
	country.Sets = []map[string]float64{{"screening_ever": 0.2, "screening_start_age": 32}}
	country.Calibrated, country.Calibration = false, nil
	if err := country.Save(filepath.Join(dir, "mine")); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "study.yaml")
	if err := os.WriteFile(path, []byte("country: mine\nparameters: {screening_ever: 0.3}"), 0o666); err != nil {
		t.Fatal(err)
	}
	s := must(Resolve(configs.NewestEdition(), must(yamlfile.Load(path)), nil))[0]
	set := s.ParameterSets[0]
	if len(set) != len(engine.Parameters()) || set["screening_ever"] != 0.3 || set["screening_start_age"] != 32 || set["never_sex_share"] != 0.02 {
		t.Errorf("the resolved parameters are %v", set)
	}
	if warnings := strings.Join(s.Warnings(), "\n"); !strings.Contains(warnings, "not calibrated") || !strings.Contains(warnings, "screening_ever = 0.3") {
		t.Errorf("the warnings are %s", warnings)
	}
}

// checkRoundTrip holds a study to the manifest's promise: its JSON is enough to repeat it.
func checkRoundTrip(t *testing.T, s *Study) {
	var read *Study
	if err := json.Unmarshal(must(json.Marshal(s)), &read); err != nil || read.Check() != nil {
		t.Fatal(err, read.Check())
	}
	run := Run{s.Sets, s.Replicates}
	if !reflect.DeepEqual(must(s.Configs())(run), must(read.Configs())(run)) || must(s.Digest()) != must(read.Digest()) || s.Differences(read) != nil {
		t.Errorf("the study changes on its way through JSON: %v", s.Differences(read))
	}
}

func TestCheckRefusesAStudyWithPartsMissing(t *testing.T) {
	for i, spoil := range []func(*Study){
		func(s *Study) { s.Country = nil }, func(s *Study) { s.Sets++ }, func(s *Study) { s.End = 0 },
		func(s *Study) { s.Scenarios[2].Programmes.Screening[0].Coverage = nil },
	} {
		s := must(parse(fullStudy, nil))
		if spoil(s); s.Check() == nil {
			t.Errorf("fault %d passes", i)
		}
	}
}

func badStudies() [][2]string {
	return [][2]string{
		{"", `study.yaml:1: the key "country" is missing`},
		{"country: uganda\ncosts: {delivery: 6-2}", "study.yaml:2: delivery: the range from 6 to 2 runs backwards"},
		{"country: uganda\ncosts: {delivery: [6, 2.5]}", "the range from 6 to 2.5 runs backwards"},
		{"country: uganda\ncosts: {delivery: {low: 6, high: 2}}", "low is 6 and high is 2, so the range runs backwards"},
		{"country: uganda\ncosts: {delivery: {low: {2025: 1, 2040: 3}, high: 2}}", "low is 3 and high is 2 in 2040"},
		{"country: uganda\ncosts: {delivery: {value: 9, low: 2, high: 6}}", "the value 9 is outside its range, 2 to 6"},
		{"country: uganda\ncosts: {delivery: {value: 3, low: 2}}", `the key "high" is missing`},
		{"country: uganda\ncosts: {delivery: [1, 2, 3]}", "a range has two ends"},
		{"country: uganda\ncosts: {wastage: 100%}", "under 100%"},
		{"country: uganda\ndisability: {terminal: {weight: 60-40%}}", "the range from 0.6 to 0.4 runs backwards"},
		{"country: uganda\ndisability: {terminal: {weight: {2025: 0.1, 2030: 0.2}}}", "the same in every year"},
		{"country: uganda\nthreshold: 0.5", "write 50%"},
		{"country: uganda\noptimise: {}", "give it to hpvmicro optimise"},
		{"country: uganda\nscenarios: [{name: a, cancer_treatment: {coverage: 1, countries: ugnada}}]", `"ugnada", which is no country`},
		{varying + "{ages: [9, 10, 11, 12, 13, 14], from: [2025, 2026, 2027, 2028, 2029, 2030], to: [2031, 2032, 2033, 2034, 2035, 2036]}", "with vary there are 216, above the limit of 200"},
		{varying + "{coverage: [50%, 60%]}", "write vaccination.coverage or screening.coverage"},
		{varying + "{doses: [1, 2]}", "no entry has doses"},
		{varying + "{vaccination.2.doses: [1, 2]}", "vaccination has 1"},
		{varying + "{vaccination.doses: [1, 1]}", "1 is listed twice"},
		{varying + "{vaccination.doses: 2}", "expected a list"},
		{varying + "{vaccination.dose: [1]}", `did you mean "doses"`},
		{varying + "{vaccination.coverage: [50%, 80]}", "study.yaml:6: coverage: 80 is above 1"},
		{varying + "{vaccine: [bivalent], vaccination.1.vaccine: [nonavalent]}", "varied by an earlier key too"},
		{"- a", "expected keys and values"},
		{"country:uganda", "put a space after each colon"},
		{"country: ugnada", `study.yaml:1: country: unknown country "ugnada"`},
		{"country: uganda\nagent: 5", `did you mean "agents"?`},
		{"country: uganda\nversion: 2\nnew_key: 1", "install a newer hpvmicro"},
		{"country: uganda\nstart: 2030\nend: 2029", "study.yaml:3: end: 2029 is before the start, 2030"},
		{"country: uganda\nend: 2900", "above the limit of 500"},
		{"country: uganda\nagents: 1e12", "study.yaml:2: agents: 1e12 is outside the range 1000 to 50000000"},
		{"country: uganda\nsets: 9999", "for more runs use replicates"},
		{"country: uganda\nreplicates: 100001", "outside the range 1 to 100000"},
		{"country: uganda\nseed:", "study.yaml:2: seed: expected a whole number, found nothing"},
		{"country: uganda\nparameters:\n  screening_evr: 0", `study.yaml:3: unknown parameter "screening_evr"`},
		{"country: uganda\nparameters:\n  screening_ever: -1", "study.yaml:3: screening_ever: -1 is outside"},
		{"country: uganda\nscenarios:\n- name: \u00e9\n- name: e\u0301", "is used twice"},
		{"country: uganda\nscenarios: []", "list from 1 to 200"},
		{"country: uganda\nscenarios: [a, b]", `"- name: ..."`},
		{"country: uganda\nscenarios:\n- vaccination: []", `study.yaml:3: scenarios: the key "name" is missing`},
		{"country: uganda\nscenarios:\n- name: a\n- name: ' a'", `study.yaml:4: name: the scenario name "a" is used twice; it is on line 3 too`},
		{"country: uganda\nscenarios:\n- name: \"a\\e[2J\"", "control character"},
		{"country: uganda\nscenarios:\n- name: a\n  vacination: []", `did you mean "vaccination"?`},
		{strings.Replace(fullStudy, "start: 2025", "start: 2026", 1), "study.yaml:15: from"},
	}
}

func TestBadStudies(t *testing.T) {
	for _, c := range badStudies() {
		if _, err := parse(c[0], nil); !usererr.Is(err) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%q gives %v, want %s", c[0], err, c[1])
		}
	}
}

func FuzzStudy(f *testing.F) {
	f.Add(fullStudy)
	for _, c := range badStudies() {
		f.Add(c[0])
	}
	examples, _ := filepath.Glob("../../examples/*.yaml")
	for _, path := range examples {
		f.Add(string(must(os.ReadFile(path))))
	}
	f.Fuzz(func(t *testing.T, text string) {
		// A fixed country keeps the fuzzer from naming folders.
		s, err := parse(text, Overrides{"country": "benin", "sets": "1"})
		if err == nil {
			checkRoundTrip(t, s)
		} else if !usererr.Is(err) {
			t.Errorf("%v is not marked as bad input", err)
		}
	})
}

func TestSlicesDivideTheRuns(t *testing.T) {
	s := &Study{Sets: 5, Replicates: 2}
	for parts := 1; parts <= 12; parts++ {
		var all []Run
		for i := 1; i <= parts; i++ {
			slice := Slices([]*Study{s}, i, parts)[0]
			if extra := len(slice) - 10/parts; extra < 0 || extra > 1 {
				t.Errorf("slice %d/%d has %d runs", i, parts, len(slice))
			}
			all = append(all, slice...)
		}
		if !slices.Equal(all, s.Runs()) {
			t.Errorf("%d slices give %v", parts, all)
		}
	}
	for _, part := range []string{"0/2", "3/2", "1", "1/0", "a/b", "1/2/3", ""} {
		if _, _, err := ParseSlice(part); !usererr.Is(err) {
			t.Errorf("the slice %q gives %v", part, err)
		}
	}
	if got, want := s.Describe(must(s.Choose("9-10, 1-5,2"))), "sets 1-2, 5; set 3 (replicate 1)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheManualMatches(t *testing.T) {
	page := string(must(os.ReadFile("../../docs/study-file.md")))
	for _, key := range Keys() {
		if !strings.Contains(page, "`"+key+"`") {
			t.Errorf("the manual lacks the key %s", key)
		}
	}
}

const varying = `country: uganda
scenarios:
  - name: a
    vaccination: [{vaccine: bivalent, ages: 9, coverage: 80%}]
    screening: {test: hpv, ages: 35, coverage: 70%}
    vary: `

func TestVaryGivesTheScenariosThatOneWouldWriteOut(t *testing.T) {
	s := must(parse(varying+"{screening.ages: [35, [35, 45]], vaccination.second_dose.after: [1 year, 2 years], dose_cap: [1e6]}", nil))
	written := must(parse(`{country: uganda, scenarios: [{name: a, dose_cap: 1e6, vaccination: [{vaccine: bivalent, ages: 9, coverage: 80%, second_dose: {after: 1 year}}],
screening: [{test: hpv, ages: [35, 45], coverage: 70%}]}]}`, nil))
	if len(s.Scenarios) != 4 || s.Scenarios[2].Name != "a (ages [35, 45], second_dose.after 1 year, dose_cap 1e6)" || !sameJSON(s.Scenarios[2].Programmes, written.Scenarios[0].Programmes) {
		t.Errorf("%q: %+v", s.Names(), s.Scenarios[2])
	}
	checkRoundTrip(t, s)
}

func TestAmountsGoByYearAndHaveRanges(t *testing.T) {
	for text, want := range map[string][3]float64{ // in 2030
		"3": {3, 3, 3}, "2-6": {2, 4, 6}, "2 to 6": {2, 4, 6}, "[2, 6]": {2, 4, 6}, "1e-1": {0.1, 0.1, 0.1}, "1e1–3e1": {10, 20, 30},
		"{value: 3, low: 2, high: 6, source: A tender}": {2, 3, 6}, "{low: 2, high: 6}": {2, 4, 6},
		"{2025: 4, 2035: 2}": {3, 3, 3}, "{2035: 2}": {2, 2, 2}, "{2025: 4, 2035: 0-4}": {2, 3, 4},
		"{value: {2025: 4, 2035: 2}, low: 1, high: {2025: 8, 2035: 4}}": {1, 3, 6},
	} {
		s := must(parse("country: uganda\nsets: 1\ncosts: {delivery: "+text+"}", nil))
		a := s.Catalogue.Costs.Delivery
		if low, high := a.Ends(2030); [3]float64{low, a.At(2030), high} != want {
			t.Errorf("%s gives %v, %v and %v", text, low, a.At(2030), high)
		}
		checkRoundTrip(t, s)
	}
}
