package main

import (
	"fmt"
	"path/filepath"

	"hpvmicro/configs"
	"hpvmicro/internal/input/jsonfile"
	"hpvmicro/internal/input/textfile"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

func editionHelp() string {
	return fmt.Sprintf("use the built-in data of edition `N`; 1 gives the values of release 1 (default the newest, %d)", configs.NewestEdition())
}

// edition adds --edition. The function that it returns gives, after parsing, the edition
// for a command that writes to the folder out, which may be "".
func (f *flagSet) edition() func(out string) (configs.Edition, error) {
	text := f.String("edition", "", editionHelp())
	return func(out string) (configs.Edition, error) {
		if !f.Changed("edition") {
			return editionOf(out), nil
		}
		return plan.ReadEdition(yamlfile.FromText("--edition", *text), 0)
	}
}

// countryLoader adds --edition. The function that it returns loads a country after parsing, for a command that writes to out.
func (f *flagSet) countryLoader() func(name, out string) (*configs.Country, error) {
	edition := f.edition()
	return func(name, out string) (*configs.Country, error) {
		e, err := edition(out)
		if err != nil {
			return nil, err
		}
		return e.LoadCountry(name)
	}
}

// editionOf returns the edition with which an output folder was begun, so that the same command
// goes on with it after an upgrade. For any other folder it is the newest.
func editionOf(out string) configs.Edition {
	const mostBytes = 1 << 30
	for _, marker := range []string{results.ManifestFile, "search.json", "validation.json", "companion.json"} {
		var stored struct {
			Edition configs.Edition `json:"edition"`
		}
		// Whoever opens the folder next says what is wrong with it.
		text, err := textfile.Read(filepath.Join(out, marker), mostBytes)
		if out != "" && err == nil && jsonfile.Unmarshal(text, &stored) == nil && stored.Edition.Check() == nil {
			return configs.Edition(stored.Edition.Number())
		}
	}
	return configs.NewestEdition()
}
