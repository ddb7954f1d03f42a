package main

import (
	"fmt"

	"hpvmicro/configs"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan"
)

func editionHelp() string {
	return fmt.Sprintf("use the built-in data of edition `N`; 1 gives the values of release 1 (default the newest, %d)", configs.NewestEdition())
}

// edition adds --edition. After parsing, it has set edition if it was given.
func (f *flagSet) edition(edition *int) {
	text := f.String("edition", "", editionHelp())
	f.after("edition", func() error {
		e, err := plan.ReadEdition(yamlfile.FromText("--edition", *text), 0)
		*edition = int(e)
		return err
	})
}

// countryLoader adds --edition. The function that it returns loads a country after parsing.
func (f *flagSet) countryLoader() func(name string) (*configs.Country, error) {
	edition := int(configs.NewestEdition())
	f.edition(&edition)
	return func(name string) (*configs.Country, error) { return configs.Edition(edition).LoadCountry(name) }
}
