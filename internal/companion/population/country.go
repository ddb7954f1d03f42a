package population

import (
	"cmp"
	"fmt"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan"
)

// DefaultYear is the year whose population sets a country's size.
const DefaultYear = 2025

// FromCountry takes a country's life table, and its population in a year. As
// for France, ages 14-19 die at the rate of ages 15-19.
func FromCountry(c *configs.Country, year int) Demography {
	d := Demography{Name: fmt.Sprintf("%s, %d", c.Name, year), Source: "the country's mortality and population tables", Edition: c.Edition}
	for sex, engineSex := range [2]int{Women: engine.Female, Men: engine.Male} {
		copy(d.DeathRate[sex][:], c.Mortality[engineSex][1:]) // the engine's band 0 is 10-14
		for age := EntryAge; age < ExitAge; age++ {
			d.Total[sex] += c.People(year, engineSex, age)
		}
	}
	return d
}

// ReadDemography follows the options country, year and edition, any of which may be absent.
func ReadDemography(options yamlfile.Fields, usual configs.Edition) (Demography, error) {
	name, country, year := "france", options["country"], options["year"]
	edition, err := plan.ReadEdition(options["edition"], cmp.Or(usual, configs.NewestEdition()))
	if err != nil {
		return Demography{}, err
	}
	if country != nil {
		if name, err = country.Text(); err != nil {
			return Demography{}, err
		}
	}
	if strings.EqualFold(name, "france") {
		if year != nil {
			return Demography{}, year.Errorf("the built-in France is that of 2006 only; name a country too (for a folder called france, ./france)")
		}
		return France(), nil
	}
	c, err := plan.ReadCountry(edition, country)
	if err != nil {
		return Demography{}, err
	}
	when := DefaultYear
	if year != nil {
		if when, err = year.Int(c.Population[0].Year, c.Population[len(c.Population)-1].Year); err != nil {
			return Demography{}, err
		}
	}
	d := FromCountry(c, when)
	if min(d.Total[Women], d.Total[Men]) <= 0 {
		return Demography{}, country.Errorf("%s has no women or no men aged 14-84 in %d", c.Name, when)
	}
	return d, nil
}

// Caveats says what a result for another country than France does not describe.
func (d Demography) Caveats() []string {
	if d == France() {
		return nil
	}
	return []string{"only the demography comes from the country (" + d.Name + "); behaviour and natural history do not"}
}
