package configs

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
)

func mustLoad(t *testing.T, name string) *Country {
	t.Helper()
	c, err := LoadCountry(name)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func saved(t *testing.T, c *Country) string {
	t.Helper()
	dir := t.TempDir()
	if err := c.Save(dir); err != nil {
		t.Fatal(err)
	}
	return dir
}

// fitted returns a country that has every optional file, and does not depend on the shipped fits.
func fitted(t *testing.T) *Country {
	c := mustLoad(t, "benin")
	c.Name, c.Like, c.Borrowed = `=Côte "d'Ivoire", #1`, "Benin", []string{"costs"}
	c.Observations[0].Source = "-a formula?"
	c.AgeMixing = &engine.AgeMixing{}
	for band := range engine.Bands {
		c.AgeMixing.Stable[band][band], c.AgeMixing.Casual[band][0] = 1.0/3, 2
	}
	c.Priors = append(c.Priors, Prior{Name: "spousal_gap_sd", Low: 2, High: 6, Log: true, Source: "a, b"})
	c.Sets = []map[string]float64{{"never_sex_share": 0.1 / 3}, {"never_sex_share": 1e-12}}
	c.Calibrated, c.Calibration = true, json.RawMessage(`{"input_digest":"`+c.InputDigest()+`"}`)
	return c
}

func edit(t *testing.T, dir, name, pattern, with string) {
	t.Helper()
	path := filepath.Join(dir, name)
	old, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	text := regexp.MustCompile("(?m)"+pattern).ReplaceAll(old, []byte(with))
	if slices.Equal(old, text) {
		t.Fatalf("%s has no %q", name, pattern)
	}
	if err := os.WriteFile(path, text, 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestACountrySurvivesItsFolderAndJSON(t *testing.T) {
	countries := []*Country{fitted(t)}
	for _, name := range Countries() {
		countries = append(countries, mustLoad(t, name))
	}
	for _, c := range countries {
		if again := mustLoad(t, saved(t, c)); !reflect.DeepEqual(c, again) {
			t.Errorf("%s changed in its folder", c.Name)
		}
		var again Country
		data, err := json.Marshal(c)
		if err != nil || json.Unmarshal(data, &again) != nil {
			t.Fatal(err)
		}
		again.Edition = c.Edition
		again.Calibration = c.Calibration // JSON keeps its content, but not its spacing
		if !reflect.DeepEqual(c, &again) {
			t.Errorf("%s changed in JSON", c.Name)
		}
	}
}

func TestBuiltInCountriesRaiseNoDoubts(t *testing.T) {
	for _, name := range Countries() {
		c := mustLoad(t, name)
		if doubts := c.Doubts(); len(doubts) > 0 || c.Calibrated && len(c.Warnings()) > len(c.Missed()) {
			t.Errorf("%s: %q %q", name, doubts, c.Warnings())
		}
	}
}

func TestAPopulationInThousandsIsDoubted(t *testing.T) {
	for name, code := range map[string]string{"china": "CHN", "tuvalu": "TUV", "kenya": ""} {
		c := mustLoad(t, name)
		c.ISO = code
		for i := range c.Population {
			for group := range c.Population[i].People[engine.Female] {
				c.Population[i].People[engine.Female][group] /= 1000
			}
		}
		if doubts := c.Doubts(); len(doubts) != 1 || !strings.Contains(doubts[0], "not thousands") {
			t.Errorf("%s: %q", name, doubts)
		}
	}
}

func TestSlipsOfUnitRaiseDoubts(t *testing.T) {
	c := fitted(t)
	for band := range engine.Bands {
		c.Mortality[engine.Male][band] /= 100
	}
	for i := range c.Targets {
		c.Targets[i].Central /= 100
	}
	c.Checks[0].Sex = "femal"
	doubts := strings.Join(c.Doubts(), "\n")
	if !strings.Contains(doubts, `the sex "femal"`) {
		t.Errorf("an unknown sex is not doubted in %q", doubts)
	}
	for _, want := range []string{"male life expectancy", "percent, not shares", "standardised incidence of 0.2093", "never_sex_share in country.yaml has no effect"} {
		if !strings.Contains(doubts, want) {
			t.Errorf("no %q in:\n%s", want, doubts)
		}
	}
}

func TestTargetsAreThePublishedRanges(t *testing.T) {
	data, err := os.ReadFile("../../shared/data/targets.csv")
	if err != nil {
		t.Skip("the original table of targets is absent")
	}
	want, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	got := [][]string{TargetColumns()}
	for _, name := range Edition(1).Countries() {
		got = append(got, mustLoad(t, name).targetRecords()[1:]...)
	}
	for _, record := range want {
		for i, cell := range record {
			if v, err := strconv.ParseFloat(cell, 64); err == nil {
				record[i] = formatNumber(v)
			}
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Error("the built-in targets differ from the original table")
	}
}

func TestEditsAfterAFitAreNoticed(t *testing.T) {
	c := fitted(t)
	for _, change := range [][3]string{
		{"mortality.csv", `^40,[^,]*`, "40,0.01"},
		{"targets.csv", `,3\.03,`, ",3,"},
		{"country.yaml", `spousal_gap_mean: 8`, "spousal_gap_mean: 7"},
		{"age_mixing.csv", `^10,10,0\.3`, "10,10,0.4"},
	} {
		dir := saved(t, c)
		if warnings := mustLoad(t, dir).Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "borrowed from Benin: costs") {
			t.Fatalf("before the edit: %q", warnings)
		}
		edit(t, dir, change[0], change[1], change[2])
		if warnings := mustLoad(t, dir).Warnings(); !strings.Contains(warnings[0], "not calibrated to its present inputs") {
			t.Errorf("%s: %q", change[0], warnings)
		}
	}
	dir := saved(t, c)
	c.Sets = nil
	if err := c.Save(dir); err != nil {
		t.Fatal(err)
	}
	if again := mustLoad(t, dir); again.Calibrated || len(again.Sets) != 1 || len(again.Sets[0]) != 0 {
		t.Errorf("a fit without sets gives calibrated %v and sets %v", again.Calibrated, again.Sets)
	}
}

func TestBadFoldersAreRefusedByName(t *testing.T) {
	c := fitted(t)
	dir := saved(t, c)
	for _, bad := range []struct{ file, pattern, with, want string }{
		{"country.yaml", `format_version: 2`, "format_version: 3\nnew_key: 1", "install a newer hpvmicro"},
		{"country.yaml", `^costs:`, "cost:", `did you mean "costs"`},
		{"country.yaml", `never_sex_share: 0`, "never_sex_shar: 0", `"never_sex_share"`},
		{"country.yaml", `never_sex_share: 0.004`, "never_sex_share: 4", "never_sex_share"},
		{"country.yaml", `cancer_episode: 585`, "cancer_episode: -1", "cancer_episode"},
		{"targets.csv", `,hr_prevalence,,20,`, ",hr_prevalance,,20,", `did you mean "hr_prevalence"`},
		{"targets.csv", `,hr_prevalence,,20,`, ",hr_prevalence,,21,", `unknown ages (age_min "21"`},
		{"targets.csv", `share,18,`, "share,45,", `unknown group "45"`},
		{"targets.csv", `3.03,14.05,25.07`, "25.07,14.05,3.03", "ever_had_sex by 15: the range is reversed"},
		{"targets.csv", `ever_had_sex,,18,`, "ever_had_sex,,15,", "already on line"},
		{"mortality.csv", `^40,.*\n`, "", "age 40 is missing"},
		{"mortality.csv", `^40,[^,]*`, "40,8.2", "not a yearly death rate"},
		{"population.csv", `^2030,5,.*\n`, "", "age 5 is missing for 2030"},
		{"priors.csv", `^spousal_gap_sd,2,6`, "spousal_gap_sd,6,2", "spousal_gap_sd: the bounds are reversed"},
		{"priors.csv", `^spousal_gap_sd,2,6`, "spousal_gap_sd,2,6000", "spousal_gap_sd"},
		{"priors.csv", `^spousal_gap_sd`, "spousal_gapsd", "spousal_gapsd"},
		{"priors.csv", `^parameter,low,high,scale`, "parameter,low,high,distribution", `"distribution" gives scales`},
		{"sets.csv", `^2,`, "3,", "number the sets in order"},
		{"sets.csv", `never_sex_share`, "nonsense", "nonsense"},
		{"age_mixing.csv", `^20,20,.*\n`, "", "women of age 20"},
		{"calibration.json", `}`, "", "damaged"},
	} {
		path := filepath.Join(dir, bad.file)
		good, _ := os.ReadFile(path) // edit reports a failure
		edit(t, dir, bad.file, bad.pattern, bad.with)
		if _, err := LoadCountry(dir); !usererr.Is(err) || !strings.Contains(err.Error(), bad.want) || !strings.Contains(err.Error(), bad.file) {
			t.Errorf("%s: got %v, want %q", bad.file, err, bad.want)
		}
		if err := os.WriteFile(path, good, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, moved := range [][3]string{{"priors.csv", "Prior.xlsx", "name it priors.csv"}, {"targets.csv", "old", "the table targets.csv is missing"}} {
		if err := os.Rename(filepath.Join(dir, moved[0]), filepath.Join(dir, moved[1])); err != nil {
			t.Fatal(err)
		}
		if _, err := LoadCountry(dir); !usererr.Is(err) || !strings.Contains(err.Error(), moved[2]) {
			t.Errorf("got %v, want %q", err, moved[2])
		}
	}
}

func TestPopulationBetweenAndBeyondItsYears(t *testing.T) {
	c := Country{Population: []PopulationYear{{Year: 2020}, {Year: 2030}}}
	c.Population[0].People[engine.Male][2], c.Population[1].People[engine.Male][2] = 100, 200
	for year, want := range map[int]float64{1990: 100, 2020: 100, 2023: 130, 2030: 200, 2200: 200} {
		if band, age := c.PeopleInBand(year, engine.Male, 0), c.People(year, engine.Male, 14); band != want || age != want/5 {
			t.Errorf("%d: %v in the band and %v at 14, want %v", year, band, age, want)
		}
	}
}

func TestLifeExpectancyAgainstAClosedForm(t *testing.T) {
	var c Country
	for band := range engine.Bands {
		c.Mortality[engine.Female][band] = 0.1
	}
	c.Mortality[engine.Female][0] = 0.02
	for age, want := range map[float64]float64{12: (1-math.Exp(-0.06))/0.02 + math.Exp(-0.06)*10, 37.5: 10, 104: 10} {
		if got := c.LifeExpectancy(engine.Female, age); math.Abs(got-want) > 1e-9 {
			t.Errorf("at %v: %v, want %v", age, got, want)
		}
	}
}

func TestStandardisedIncidenceMatchesIARC(t *testing.T) {
	for name, want := range map[string]float64{"india": 17.7, "vietnam": 7.1, "uganda": 53.8, "nigeria": 26.2, "benin": 18.1} {
		c := mustLoad(t, name)
		editions := c.Standardised(CancerIncidence, Segi())
		if got := editions[len(editions)-1]; got.Study != "2022" || math.Abs(*got.Value-want) > 0.15 { // IARC rounds to 0.1, and has its own populations
			t.Errorf("%s %s: %v, want %v", name, got.Study, *got.Value, want)
		}
	}
	// Segi's last group is 85+, so these two bands pool to 20 per 100,000, at a weight of 0.005.
	var cases, years [engine.Bands]float64
	cases[15], years[15], cases[17], years[17] = 10, 90_000, 10, 10_000
	if got := Segi().Rate(cases, years); math.Abs(got-0.1) > 1e-12 {
		t.Errorf("got %v, want 0.1", got)
	}
}

func TestEverySourceIsCredited(t *testing.T) {
	list, err := os.ReadFile("../docs/data/sources.csv")
	if err != nil {
		t.Fatal(err)
	}
	var credited []string
	for line := range strings.Lines(string(list)) {
		if keys, _, _ := strings.Cut(line, ","); !strings.HasPrefix(line, "#") {
			credited = append(credited, strings.Fields(keys)...)
		}
	}
	for _, name := range Countries() {
		c := mustLoad(t, name)
		for _, o := range slices.Concat(c.Observations, c.Checks) {
			if !slices.Contains(credited, o.Source) {
				t.Fatalf("%s: the source %q is not in docs/data/sources.csv", name, o.Source)
			}
		}
	}
}

func TestSetsMayHaveRemarksAndHeadingsInWords(t *testing.T) {
	dir := saved(t, mustLoad(t, "benin"))
	if err := os.WriteFile(filepath.Join(dir, "sets.csv"), []byte("Param set,Never sex share,Remarks\n1,0.02,checked\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if sets := mustLoad(t, dir).Sets; len(sets) != 1 || len(sets[0]) != 1 || sets[0]["never_sex_share"] != 0.02 {
		t.Errorf("got %v", sets)
	}
}
