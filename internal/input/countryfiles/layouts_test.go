package countryfiles

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/input/table"
)

// example asks for Nigeria from one file of testdata. Its portals' and surveys' layouts hold made-up values.
func example(flag, name string) Request {
	request := Request{Name: "Nigeria"}
	*request.files(flag) = []string{filepath.Join("testdata", name)}
	return request
}

// observed lists a country's observations as ages=value, after any HPV types.
func observed(c *configs.Country) string {
	var list []string
	for _, o := range c.Observations {
		ages := table.Ages{Min: o.AgeMin, Max: o.AgeMax}.String()
		if o.AgeMin == configs.NoAge {
			ages = ""
		} else if o.Measure == configs.EverHadSex {
			ages = strings.TrimSuffix(ages, "+")
		}
		list = append(list, fmt.Sprintf("%s%s=%g", o.Group, ages, *o.Value))
	}
	return strings.Join(list, " ")
}

func TestLayoutsGiveTheirValues(t *testing.T) {
	for _, c := range []struct{ flag, file, measure, want, said string }{
		{"marriage", "marriage-by-status.csv", configs.InStablePartnership, "15-19=19.9 20-24=66.8", `columns left out: "Never married", "Married", "Living together"`},
		{"prevalence", "prevalence-with-women.csv", configs.HRPrevalence, "25-34=14.3 35-44=18.7", `age from "Age group"; values from "HR-HPV (%)"`},
		{"prevalence", "prevalence-with-total.csv", configs.HRPrevalence, "20-29=22.5 20-59=15.2", "the total for 20-59"},
		{"prevalence", "prevalence-quoted-percent.xlsx", configs.HRPrevalence, "20-34=0.8 35-54=0.5", "unit: percent"},
		{"prevalence", "prevalence-padded-percent.xlsx", configs.HRPrevalence, "20-34=12.5 35-54=9.5", "unit: percent"},
		{"prevalence", "prevalence-long-sheet-name.xlsx", configs.HRPrevalence, "15-19=5 20-24=10 25-29=15 30-34=20", "numbers positive and tested"},
		{"cancer", "cancer-two-sites.csv", configs.CancerIncidence, "25-54=25 55+=50", `left out: 2 rows whose Site is "Breast"`},
		{"cancer", "cancer-standardised.csv", configs.CancerIncidenceSegi, "=18.4", "on the Segi standard"},
		{"first-sex", "first-sex-across.csv", configs.EverHadSex, "15=19.2 18=57.3 20=73.9 22=85.5 25=91.6 25-49=98.9", `columns left out: "Number"`},
		{"first-sex", "first-sex-wide.csv", configs.EverHadSex, "15=19 18=57 25-49=98.9", `study from "Survey"`},
	} {
		got, facts := build(t, example(c.flag, c.file))
		if observed(got) != c.want || len(got.Observed(c.measure)) != len(got.Observations) || !strings.Contains(facts, c.said) {
			t.Errorf("%s: got %s, want %s of %s, and %q among\n%s", c.file, observed(got), c.want, c.measure, c.said, facts)
		}
	}
}

func TestLayoutsOfPeopleAndDeaths(t *testing.T) {
	c, _ := build(t, example("population", "population-marked-year.csv"))
	if first := c.Population[0]; first.Year != 2020 || first.People[engine.Female][4] != 1e6 || c.PeopleInBand(2040, engine.Male, 2) != 2e6 {
		t.Errorf("the column 2020* gives %v", first)
	}

	c, _ = build(t, example("population", "population-un-portal.csv"))
	women, oldest := c.Population[0].People[engine.Female], 0.0
	for _, n := range women[70/groupYears:] {
		oldest += n
	}
	const rounding = 4 // half a person in each of seven groups
	if c.Population[0].Year != 2023 || women[13] != 1e6 || oldest < 1e6-rounding || oldest > 1e6+rounding {
		t.Errorf("the UN's portal gives %v", c.Population[0])
	}

	c, _ = build(t, example("mortality", "mortality-who-portal.csv"))
	if rates := c.Mortality[engine.Female]; rates[0] != 0.006 || rates[4] != 0.014 || rates[engine.Bands-1] != 0.03 {
		t.Errorf("the WHO's portal gives %v", rates)
	}
}

func TestLayoutsThatAreRefused(t *testing.T) {
	for _, c := range []struct{ flag, file, want string }{
		{"cancer-types", "precancer-types.csv", `it lacks shares of cancers by HPV type: the column "name" has only "cin_genotype_dist"`},
		{"prevalence", "prevalence-date.xlsx", `(cell C5): "2024-10-14" looks like a number that a spreadsheet turned into a date`},
		{"prevalence", "prevalence-formulas.xlsx", "(cell A5): the workbook holds this formula without its result"},
		{"prevalence", "prevalence-cut.xlsx", "after row 4: its part xl/worksheets/sheet1.xml is cut short"},
	} {
		if message := refusal(t, example(c.flag, c.file)); !strings.Contains(message, c.want) {
			t.Errorf("%s: got %q, want %q", c.file, message, c.want)
		}
	}
}
