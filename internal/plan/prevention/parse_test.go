package prevention

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
)

const start = 2025

// flatCountry has 1,000 people of each sex and single age.
func flatCountry() *configs.Country {
	year := configs.PopulationYear{Year: start}
	for sex := range year.People {
		for group := range year.People[sex] {
			year.People[sex][group] = 5000
		}
	}
	return &configs.Country{
		Name: "Flatland", Population: []configs.PopulationYear{year},
		Costs: configs.Costs{DeliveryPerDose: 2, CancerEpisode: 800},
	}
}

// parse reads text that holds both a study's catalogue keys and one scenario's keys.
func parse(text string) (Catalogue, Programmes, error) { return parseIn(1, text) }

func parseIn(edition configs.Edition, text string) (Catalogue, Programmes, error) {
	root, err := yamlfile.Parse("study.yaml", []byte(text))
	if err != nil {
		return Catalogue{}, Programmes{}, err
	}
	country := flatCountry()
	country.Edition = edition
	c, err := ParseCatalogue(root, country)
	if err != nil {
		return Catalogue{}, Programmes{}, err
	}
	p, err := ParseProgrammes(root, c, start)
	return c, p, err
}

func mustParse(t *testing.T, text string) (Catalogue, Programmes) {
	t.Helper()
	c, p, err := parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return c, p
}

func setting(c Catalogue, end int) Setting {
	return Setting{Catalogue: c, Country: flatCountry(), Edition: configs.NewestEdition(), Start: start, End: end}
}

func plan(t *testing.T, text string, end int) engine.Scenario {
	t.Helper()
	c, p := mustParse(t, text)
	scenario, _, err := p.Plan(setting(c, end))
	if err != nil {
		t.Fatal(err)
	}
	return scenario
}

func genotypeIndex(number int) int {
	numbers := engine.GenotypeNumbers()
	return slices.Index(numbers[:], number)
}

func TestRefusals(t *testing.T) {
	vaccination := func(keys string) string { return "vaccination: [{vaccine: bivalent, " + keys + "}]" }
	girls := func(keys string) string { return vaccination("ages: 9, coverage: 0.8, " + keys) }
	screening := func(keys string) string { return "screening: [{coverage: 0.7, " + keys + "}]" }
	for _, c := range []struct{ text, want string }{
		{vaccination("ages: 9, coverage: 80"), "study.yaml:1: coverage: 80 is above 1; write 0.8 or 80%"},
		{vaccination("ages: 9, coverage: {2030: 45}"), "coverage: 2030: 45 is above 1"},
		{vaccination("ages: 9, coverage: {30: 0.4}"), "coverage: 30 is outside"},
		{vaccination("ages: 9, coverage: {}"), "at least one year"},
		{vaccination("ages: 9, coverage: [0.4, 0.8]"), "values by year"},
		{vaccination("ages: 9, coverage: -0.1"), "outside the range 0 to 1"},
		{vaccination("ages: 9"), `"coverage" is missing`},
		{vaccination("coverage: 1"), `"ages" is missing`},
		{vaccination("coverage: 1, ages: []"), "at least one age"},
		{vaccination("coverage: 1, ages: 8"), "8 is outside the range 9 to 99"},
		{vaccination("coverage: 1, ages: 14-9"), "runs backwards"},
		{vaccination("coverage: 1, ages: 9.5"), "not a whole number or a range"},
		{vaccination("coverage: 1, ages: [9-12, 12-14]"), "12-14 overlaps"},
		{girls("from: 2015"), "start the study earlier (start: 2015)"},
		{girls("from: 2030, to: 2029"), "to: 2029 is before the programme's first year, 2030"},
		{girls("to: 2020"), "to: 2020 is before"},
		{girls("to: 2030, pause: 2040"), "not within the programme"},
		{girls("dose: 2"), `did you mean "doses"?`},
		{girls("top_up: maybe"), "top_up: "},
		{girls("top_up: true, eligible: everyone"), "leave one of the two out"},
		{girls("eligible: unscreened"), "unvaccinated, everyone"},
		{"vaccination: {vaccine: {2025: bivalent, 2030: nonavalant}, ages: 9, coverage: 1}", `did you mean "nonavalent"?`},
		{"vaccination: {vaccine: {}, ages: 9, coverage: 1}", "at least one year"},
		{screening("test: {2025: via, 2030: hpv}, ages: 35, triage: hpv"), "cannot triage its own"},
		{screening("test: {2025: cytology, 2030: hpv}, ages: 35, management: guideline"), "is for cytology"},
		{girls("doses: 4"), "doses: 4 is outside"},
		{girls("doses: 0"), "doses: 0 is outside"},
		{girls("sex: girls"), "female, male, both"},
		{girls("doses: 1, second_dose: {after: 1 year}"), "give doses: 2"},
		{girls("third_dose: {after: 1 year}"), "give doses: 3"},
		{girls("second_dose: {after: 6}"), "a number and its unit"},
		{girls("second_dose: {after: 0 months}"), "1 week to 50 years"},
		{"vaccination: [{vaccine: nonavalant, ages: 9, coverage: 1}]", `did you mean "nonavalent"?`},
		{"vaccination: [nonavalent]", "expected keys and values"},
		{"vaccination: [" + strings.Repeat("{vaccine: bivalent},", maxEntries+1) + "]", "limit of 200"},
		{"dose_cap: 1" + vaccinate(slices.Repeat([]string{"ages: 9, coverage: 1, eligible: everyone"}, 11)...), "under a cap the limits are 30 and 10"},
		{"dose_cap: 1000", "no vaccination to cap"},
		{girls("") + "\ndose_cap: 0.5", "study.yaml:2: dose_cap: 0.5 is not a whole number"},
		{screening("test: pap, ages: 35"), "cytology, hpv, via"},
		{screening("test: hpv, ages: 9"), "outside the range 10 to 99"},
		{screening("test: hpv, ages: 35, sex: both"), "only women"},
		{screening("test: hpv, ages: 35, every: 5"), "give the ages as a range"},
		{screening("test: hpv, ages: 30-49, every: 18 months"), "whole years"},
		{screening("test: hpv, ages: 35, triage: hpv"), "cannot triage its own"},
		{screening("test: via, ages: 35, management: guideline"), "is for cytology"},
		{screening("test: cytology, ages: 35, triage: hpv, management: guideline"), "without triage"},
		{"vaccines: {new: {genotypes: [16]}}", "needs genotypes and price"},
		{"vaccines: {new: {like: nonavelent}}", `did you mean "nonavalent"?`},
		{"vaccines: {Bivalent: {price: 1}}", "letter case"},
		{"vaccines: {bivalent: {genotypes: [16, 17]}}", `"17" is not a genotype`},
		{"vaccines: {bivalent: {genotypes: [16, 16]}}", "repeated"},
		{"vaccines: {bivalent: {cross_protection: {16: 0.5}}}", "own genotypes"},
		{"vaccines: {bivalent: {cross_protection: true}}", "expected none, or shares"},
		{"vaccines: {bivalent: {take: {58: 0.5}}}", "does not cover genotype 58"},
		{"vaccines: {bivalent: {duration: 20}}", "a number and its unit"},
		{"vaccines: {bivalent: {duration: {mean: 20 years}}}", "give either sd"},
		{"vaccines: {bivalent: {price: -1}}", "price: -1 is outside"},
		{"tests: {new: {cost: 1, positive: {cin1: 0.5}}}", `"no_infection" is missing`},
		{"tests: {cytology: {positive: {cin3: 0.5}}}", "give management: colposcopy or treat"},
		{"tests: {via: {management: guideline}}", "published table"},
		{"tests: {hpv: {genotypes: [6, 16]}}", "high-risk genotypes only"},
		{"costs: {nonavalent: 20}", "vaccines: {nonavalent: {price"},
		{"costs: {hpv: 20}", "tests: {hpv: {cost"},
		{"costs: {cancer: 20}", `did you mean "cancer_care"?`},
		{"disability: {warts: {weight: 0.02}}", "give years too"},
		{"discount: 3", "write 0.03 or 3%"},
		{"discount: 1", "write 0.01 or 1%"},
	} {
		_, _, err := parse(c.text)
		if !usererr.Is(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.100s\n got %v\nwant bad input with %q", c.text, err, c.want)
		}
	}
}

func TestBuiltInVaccines(t *testing.T) {
	c, _ := mustParse(t, "")
	for name, take := range map[string]map[int]float64{
		"bivalent":     {16: 1, 18: 1, 31: 0.771, 33: 0.431, 45: 0.79, 52: 0.189},
		"quadrivalent": {16: 1, 18: 1, 6: 1, 11: 1, 31: 0.462},
		"nonavalent":   {16: 1, 18: 1, 6: 1, 11: 1, 31: 1, 33: 1, 45: 1, 52: 1, 58: 1},
	} {
		product := c.Vaccines[name].forEngine()
		if cost := doseCost(c, name); cost != 6.5 {
			t.Errorf("%s: a dose with delivery costs %g, want 6.5", name, cost)
		}
		for doses, p := range product.Protection {
			for g, number := range engine.GenotypeNumbers() {
				if p.Take[g]*p.Degree[g] != take[number] || p.Years != 0 {
					t.Errorf("%s, %d doses, genotype %d: take %g, degree %g, %g years", name, doses+1, number, p.Take[g], p.Degree[g], p.Years)
				}
			}
		}
	}
}

const ownProducts = `
vaccines:
  local:
    like: bivalent
    degree: 95%
    one_dose: {take: 0.8, duration: {mean: 20 years, sd: 5 years}}
    two_doses: {take: {18: 0.5}}
  bivalent: {price: 3}
  sixteen: {genotypes: 16, price: {value: 1, source: A tender}, duration: {mean: 30 years, distribution: exponential}}
tests:
  self-sample: {like: hpv, positive: {cin2: 0.76}, cost: 6}
costs: {delivery: 0.5}
disability: {terminal: {weight: 0.569}}
discount: 0%
vaccination:
  - {vaccine: local, sex: both, ages: [9, 11–12], to: 2040, pause: 2030-2031, coverage: {2030: 90%, 2025: 0.5}, doses: 3, third_dose: {after: 5 years, coverage: 0.4}}
  - {vaccine: sixteen, ages: 20-25, from: 2026, to: 2026, coverage: 0.3, doses: 1, eligible: everyone}
dose_cap: 1_500_000
screening:
  - {test: self-sample, ages: 30-49, every: 5 years, coverage: 0.7, triage: via, attendance: independent}
  - {test: cytology, ages: [35, 45], coverage: 0.2}
`

func doseCost(c Catalogue, vaccine string) float64 {
	tariff := c.Tariff(Programmes{}, engine.ItemName{Kind: DoseItem, Product: vaccine})
	return tariff.Cost(2025)
}

func TestOwnProducts(t *testing.T) {
	c, p := mustParse(t, ownProducts)
	local := c.Vaccines["local"].forEngine()
	one, two := local.Protection[0], local.Protection[1]
	for name, pair := range map[string][2]float64{
		"price, changed further down the file": {doseCost(c, "local"), 3.5},
		"one-dose take":                        {one.Take[genotypeIndex(16)], 0.8},
		"one-dose cross-protection":            {one.Take[genotypeIndex(45)], 0.8 * 0.79},
		"degree":                               {one.Degree[genotypeIndex(45)], 0.95},
		"duration":                             {one.Years + one.YearsSD, 25},
		"two-dose duration":                    {two.Years, 0},
		"two-dose take of 16":                  {two.Take[genotypeIndex(16)], 1},
		"two-dose take of 18":                  {two.Take[genotypeIndex(18)], 0.5},
		"the original's take":                  {c.Vaccines["bivalent"].Protection[0].Take.Share, 1},
		"changed sensitivity":                  {c.Tests["self-sample"].Positive[3], 0.76},
		"inherited sensitivity":                {c.Tests["self-sample"].Positive[4], 0.9},
		"the country's cost of care":           {c.Costs.CancerCare.Value, 800},
		"disability per case":                  {YearsWithDisability(c.Disability.OfCase()...), 0.288*0.4 + 0.049*4},
		"disability per death":                 {YearsWithDisability(c.Disability.OfDeath()...), 0.451*0.77 + 0.569*0.083},
		"discount":                             {c.Discount, 0},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-12 {
			t.Errorf("%s: got %g, want %g", name, pair[0], pair[1])
		}
	}

	sources := map[string]string{}
	for _, a := range c.Assumptions(p) {
		if sources[a.Name] = a.Source; a.Source == "" || a.Value == "" {
			t.Errorf("%+v lacks its value or source", a)
		}
	}
	for name, want := range map[string]string{
		"Protection by the local vaccine": "The study file, changing bivalent",
		"One dose of the sixteen vaccine": "A tender",
		"Delivery of one dose":            "The study file",
		"One via test":                    "Assumption",
	} {
		if sources[name] != want {
			t.Errorf("the source of %q is %q, want %q", name, sources[name], want)
		}
	}
}

func TestResolvedFormSurvivesJSON(t *testing.T) {
	var stored, loaded struct {
		Catalogue
		Programmes
	}
	stored.Catalogue, stored.Programmes = mustParse(t, ownProducts)
	data, err := json.Marshal(stored)
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &loaded); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(stored, loaded) {
		t.Errorf("stored %+v\nloaded %+v", stored, loaded)
	}
}

func TestDescribe(t *testing.T) {
	_, p := mustParse(t, ownProducts)
	want := []string{
		"Three doses of the local vaccine for girls and boys aged 9 and 11-12, from 2025 to 2040 but not in 2030-2031, with a coverage of 50% in 2025 and 90% in 2030." +
			" The second dose comes 2 months later. The third dose comes 5 years later, with a coverage of 40% among those who had the dose before.",
		"One dose of the sixteen vaccine for girls and women aged 20-25, whether vaccinated before or not, in 2026, with a coverage of 30%.",
		"Doses a year are capped at 1,500,000. Later doses that are due come first, and then the programmes in this order.",
		"Screening with the self-sample test every 5 years at ages 30-49, from 2025, with a coverage of 70%. Attendance is drawn afresh at each round." +
			" Of women who test positive, 10% are lost and the rest get the via test and, if that is positive too, are treated.",
		"Screening with the cytology test once at each of the ages 35 and 45, from 2025, with a coverage of 20%. The same women attend each round." +
			" Of women who test positive, 15% are lost and the rest repeat the smear after a year if it is low-grade, and otherwise go to colposcopy.",
	}
	if got := p.Describe(); !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestDescribeChangesOfProductAndTopUps(t *testing.T) {
	_, p := mustParse(t, `
vaccination: {vaccine: {2025: bivalent, 2030: nonavalent}, ages: 9-14, coverage: 0.8, doses: 1, top_up: true}
screening: {test: {2025: cytology, 2035: hpv}, ages: 35, coverage: 0.3, eligible: unscreened}`)
	want := []string{
		"One dose of the bivalent vaccine (nonavalent from 2030) for girls aged 9-14, from 2025, with a coverage of 80%." +
			" Cohorts that fall behind that coverage are brought up to it while within those ages.",
		"Screening with the cytology test (hpv from 2035) once at age 35, from 2025, with a coverage of 30%." +
			" That is a share of all women, taken from those whom the screening listed before it does not reach." +
			" Of women who test positive, 15% are lost and the rest repeat the smear after a year if it is low-grade, and otherwise go to colposcopy." +
			" From 2035, of women who test positive, 10% are lost and the rest are treated.",
	}
	if got := p.Describe(); !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func FuzzParse(f *testing.F) {
	f.Add(ownProducts)
	f.Add("vaccination: [{vaccine: , ages: , coverage: , second_dose: }, ]\nscreening: [{test: via, ages: [[1]]}]\ndose_cap:")
	f.Fuzz(func(t *testing.T, text string) {
		c, p, err := parse(text)
		if err != nil {
			if !usererr.Is(err) {
				t.Fatalf("not marked as bad input: %v", err)
			}
			return
		}
		p.Describe()
		c.Assumptions(p)
		if _, _, err := p.Plan(setting(c, start+5)); err != nil {
			t.Fatal(err)
		}
		p.Warnings(setting(c, start+5))
	})
}
