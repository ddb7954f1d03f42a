package engine

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/testkit/manual"
)

func TestEachParameterHasItsOwnFieldAndASource(t *testing.T) {
	names, fields := map[string]bool{}, map[*float64]bool{}
	for _, d := range new(model).declare() {
		if names[d.Name] || fields[d.field] || d.Source == "" || d.Meaning == "" || d.Default < d.Min || d.Default > d.Max {
			t.Errorf("%+v is repeated, unexplained or out of its bounds", d.Parameter)
		}
		names[d.Name], fields[d.field] = true, true
	}
}

func TestBadConfigsAreRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*Config){
		`did you mean "client_rate"`: func(c *Config) { c.Parameters["client_rte"] = 1 },
		"to_cin1: -1 is outside":     func(c *Config) { c.Parameters["to_cin1"] = -1 },
		"to_cin2: NaN":               func(c *Config) { c.Parameters["to_cin2"] = math.NaN() },
		"agents: 10 ":                func(c *Config) { c.Agents = 10 },
		"before the start":           func(c *Config) { c.End = 2000 },
		"limit of 500":               func(c *Config) { c.End = 3000 },
		"mortality":                  func(c *Config) { c.Mortality[Male][3] = -1 },
		"no vaccine":                 func(c *Config) { c.Scenarios = []Scenario{{Vaccination: []VaccineOffer{{Year: 2030, Age: 9}}}} },
		"no test":                    func(c *Config) { c.Scenarios = []Scenario{{Screening: []ScreeningOffer{{Year: 2030, Age: 35}}}} },
		"men_share_l0 to": func(c *Config) {
			for level := range Levels {
				c.Parameters[fmt.Sprint("men_share_l", level)] = 0
			}
		},
	} {
		c := frozenConfig(MinAgents)
		spoil(&c)
		if err := c.Validate(); !usererr.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

const parametersPage = manual.Written + `# Parameters

[The model](../model.md) says how these are used, and a study can [override any](../study-file.md#changing-the-models-parameters).
A range is the prior of a parameter that is fitted in each country, or once for all where it says *shared*. A single number is fixed. A country may replace either.
[parameters.csv](parameters.csv) has every default, bound and prior with its source. Most on behaviour are assumptions, and most published ones were read at second hand. None is an HPV-ADVISE prior or posterior.

In a name, STAGE is local, regional or distant, and N is a genotype.
GROUP is 18, hrc (31, 33, 45, 52 and 58), hrnc (the nine other high-risk types) or, where there is a fourth value, low_risk. The values follow in that order.
`

// readPriors adds the rows of a file to priors, by name, each with where it is fitted.
func readPriors(t *testing.T, priors map[string][]string, path, fitted string) {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	reader := csv.NewReader(file)
	reader.Comment = '#'
	rows, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		priors[row[0]] = append([]string{fitted}, row[1:5]...)
	}
}

// family gives the name and the meaning that a parameter shares with those that differ from it only in a level, age, group, stage or genotype.
func family(p Parameter) (name, meaning string) {
	for _, f := range [][4]string{
		{`^((?:wo)?men_share_l)\d$`, "${1}0` to `${1}3", `level \d`, "levels 0 to 3"},
		{`^(men_partner_rate_l)\d$`, "${1}0` to `${1}3", `^L\d men's rate of new partners`, "men's rate of new partners at levels 0 to 3"},
		{`^(hiv_risk_\w+_l)\d$`, "${1}1` to `${1}3", `^L\d (.*),`, "$1 at levels 1 to 3,"},
		{`^debut_rate_.*`, "debut_rate_AGES", `aged .*`, "at the AGES 10_14, 15_17, 18_19, 20_21, 22_24 and 25_39"},
		{`_ratio_(18|hrc|hrnc|low_risk)$`, "_ratio_GROUP", ` of .*,`, " of GROUP,"},
		{`_(local|regional|distant)$`, "_STAGE", `local|regional|distant`, "STAGE"},
		{`_factor_\d+$`, "_factor_N", `HPV\d+`, "genotype N"},
	} {
		if pattern := regexp.MustCompile(f[0]); pattern.MatchString(p.Name) {
			return pattern.ReplaceAllString(p.Name, f[1]), regexp.MustCompile(f[2]).ReplaceAllString(p.Meaning, f[3])
		}
	}
	return p.Name, p.Meaning
}

func TestParametersReference(t *testing.T) {
	priors := map[string][]string{}
	readPriors(t, priors, "../configs/priors.csv", "in each country")
	readPriors(t, priors, "../configs/biology/priors.csv", "shared")
	type row struct {
		part, name, meaning, unit, shared string
		values                            []string
	}
	var rows []*row
	whole := [][]string{{"parameter", "meaning", "unit", "min", "max", "default", "default_source", "fitted", "prior_low", "prior_high", "prior_scale", "prior_source"}}
	for _, p := range Parameters() {
		value, prior := fmt.Sprintf("%.3g", p.Default), priors[p.Name]
		if prior == nil {
			prior = make([]string, 5)
		}
		whole = append(whole, append([]string{p.Name, p.Meaning, p.Unit, fmt.Sprint(p.Min), fmt.Sprint(p.Max), value, p.Source}, prior...))
		name, meaning := family(p)
		i := slices.IndexFunc(rows, func(r *row) bool { return r.name == name })
		if i < 0 {
			i, rows = len(rows), append(rows, &row{part: p.Part, name: name, meaning: meaning, unit: p.Unit})
		}
		if low, high := prior[1], prior[2]; low != high {
			value = low + "–" + high
			if prior[0] == "shared" {
				rows[i].shared = ", *shared*"
			}
		} else if low != "" {
			value = low
		} else if strings.HasSuffix(name, "_factor_N") {
			value = "fitted with the biology"
		}
		rows[i].values = append(rows[i].values, value)
	}

	page, part := parametersPage, ""
	for _, r := range rows {
		if r.part != part {
			part = r.part
			title := map[string]string{"debut": "Women's levels and first sex", "partnerships": "Partnerships", "infection": "Sex work, infection, precancer, today's screening and HIV", "cancer": "Cancer"}[part]
			page += manual.Heading(title, "Name", "Meaning", "Unit", "Value")
		}
		if len(slices.Compact(slices.Clone(r.values))) == 1 {
			r.values = r.values[:1]
		}
		page += manual.Row("`"+r.name+"`", r.meaning, r.unit, strings.Join(r.values, "; ")+r.shared)
	}
	var table strings.Builder
	if err := csv.NewWriter(&table).WriteAll(whole); err != nil {
		t.Fatal(err)
	}
	manual.Match(t, "../docs/reference/parameters.md", page, *renew)
	manual.Match(t, "../docs/reference/parameters.csv", table.String(), *renew)
}
