package serve

import (
	"maps"
	"slices"
	"strconv"

	"hpvmicro/configs"
	"hpvmicro/internal/plan/prevention"
)

// form is what the page sends. Its values are text as it was typed, for the study's own reader to judge.
type form struct {
	Country   string     `json:"country"`
	Study     values     `json:"study"`
	Scenarios []scenario `json:"scenarios"`
	Prices    values     `json:"prices"`
}

// values go by their fields' keys. An empty one is left to its default.
type values map[string]string

type scenario struct {
	Name    string  `json:"name"`
	Current bool    `json:"current"`
	Entries []entry `json:"entries"`
}

type entry struct {
	Kind   string `json:"kind"`
	Values values `json:"values"`
}

// The page's limits, which keep a study to a few minutes. The command line has wider ones.
const (
	mostScenarios = 8
	mostEntries   = 6   // of a scenario
	mostLetters   = 100 // of a value
)

// field is one input. Its key is that of the study file, with dots between keys within keys.
type field struct {
	Key, Label string
	Value      string // that it starts with
	Hint       string // what an empty one means
	Choices    []choice
	// percent is set where a plain number is a percentage, and least and most where it must be a whole one between them.
	percent     bool
	least, most int
}

type choice struct{ Value, Label string }

// kind is a list of entries in a scenario.
type kind struct {
	Key, Label string
	Fields     []field
}

// studyFields start in a given year.
func studyFields(year int) []field {
	return []field{
		{Key: "start", Label: "First year", Value: strconv.Itoa(year), least: 2000, most: 2100},
		{Key: "end", Label: "Last year", Value: strconv.Itoa(year + 99), least: 2000, most: 2200},
		{Key: "sets", Label: "Parameter sets", Value: "10", least: 1, most: 20},
		{Key: "agents", Label: "People simulated", Value: "50000", least: 1000, most: 200_000},
		{Key: "seed", Label: "Random seed", Value: "1", most: 1_000_000_000},
	}
}

// rampKey is the one field that is no key of a study file: the year by which the coverage has risen from nothing.
const rampKey = "by"

func kinds() []kind {
	coverage := func(value string) field {
		return field{Key: "coverage", Label: "Coverage, %", Value: value, percent: true}
	}
	year := func(key, label, hint string) field {
		return field{Key: key, Label: label, Hint: hint, least: 2000, most: 2200}
	}
	from, to, by := year("from", "From year", "the first"), year("to", "To year", "no end"), year(rampKey, "Reached by year", "at once")
	return []kind{
		{"vaccination", "Vaccination", []field{
			{Key: "vaccine", Label: "Vaccine", Value: "nonavalent", Choices: []choice{{"bivalent", "Bivalent"}, {"quadrivalent", "Quadrivalent"}, {"nonavalent", "Nonavalent"}}},
			{Key: "sex", Label: "For", Value: "female", Choices: []choice{{"female", "Girls"}, {"male", "Boys"}, {"both", "Both sexes"}}},
			{Key: "ages", Label: "Ages", Value: "9-14"},
			{Key: "doses", Label: "Doses", Value: "1", Choices: []choice{{"1", "One"}, {"2", "Two"}, {"3", "Three"}}},
			coverage("90"), by, from, to,
		}},
		{"screening", "Screening", []field{
			{Key: "algorithm", Label: "The WHO's algorithm", Value: "who-2", Choices: []choice{
				{"who-1", "1: VIA, and treat"}, {"who-2", "2: HPV test, and treat"}, {"who-3", "3: cytology, then colposcopy"}, {"who-4", "4: HPV test, then types 16 and 18 or VIA"},
				{"who-5", "5: HPV test, then VIA"}, {"who-6", "6: HPV test, then colposcopy"}, {"who-7", "7: HPV test, then cytology"},
			}},
			{Key: "hiv", Label: "For", Choices: []choice{{"", "All women"}, {"positive", "Women with HIV on ART"}, {"negative", "All other women"}}},
			{Key: "ages", Label: "Ages", Value: "35, 45"},
			{Key: "every", Label: "Years apart", Hint: "once"},
			coverage("70"), by, from, to,
		}},
		{"cancer_treatment", "Cancer treatment", []field{coverage("90"), by, from, to}},
	}
}

// preset is a scenario to start from. An entry's other fields have the values that they start with.
type preset struct {
	scenario
	// RampYears, unless 0, is how long after the first year each entry reaches its coverage.
	RampYears int `json:"rampYears"`
}

func presets() []preset {
	vaccinate := func(v values) entry { return entry{"vaccination", v} }
	one := func(name string, entries ...entry) preset { return preset{scenario: scenario{name, true, entries}} }
	return []preset{
		one("Girls, one dose", vaccinate(nil)),
		one("Girls, two doses", vaccinate(values{"doses": "2"})),
		one("Girls and boys", vaccinate(values{"sex": "both"})),
		one("Girls, with a catch-up to 20", vaccinate(values{"ages": "9-20"})),
		one("Screening twice in life", entry{Kind: "screening"}),
		{scenario{"The WHO's 90-70-90", true, []entry{vaccinate(nil), {"screening", values{"algorithm": "who-4"}}, {Kind: "cancer_treatment"}}}, 3},
		one("My own"),
	}
}

// priceFields has a country's defaults for hints.
func priceFields(country *configs.Country) ([]field, error) {
	c, err := prevention.ParseCatalogue(nil, country)
	if err != nil {
		return nil, err
	}
	var fields []field
	dollars := func(key, label string, usual float64) {
		fields = append(fields, field{Key: key, Label: label + ", US$", Hint: strconv.FormatFloat(usual, 'f', -1, 64)})
	}
	for _, name := range slices.Sorted(maps.Keys(c.Vaccines)) {
		dollars("vaccines."+name+".price", "A "+name+" dose", c.Vaccines[name].Price.Value)
	}
	dollars("costs.delivery", "Delivering a dose", c.Costs.Delivery.Value)
	fields = append(fields, field{Key: "costs.wastage", Label: "Wastage, %", Hint: "0", percent: true}, field{Key: "costs.donor_share", Label: "A donor's share, %", Hint: "0", percent: true})
	for _, test := range []choice{{"hpv", "An HPV test"}, {"via", "VIA"}, {"via-triage", "VIA as triage"}, {"cytology", "Cytology"}} {
		dollars("tests."+test.Value+".cost", test.Label, c.Tests[test.Value].Cost.Value)
	}
	dollars("costs.colposcopy", "Colposcopy", c.Costs.Colposcopy.Value)
	dollars("costs.treatment", "Treating precancer", c.Costs.Treatment.Value)
	dollars("costs.cancer_care", "Care of a cancer", c.Costs.CancerCare.Value)
	dollars("threshold", "Most paid for a DALY", country.Costs.GDPPerHead)
	return append(fields, field{Key: "discount", Label: "Discount rate, %", Hint: strconv.FormatFloat(100*c.Discount, 'g', 4, 64), percent: true}), nil
}
