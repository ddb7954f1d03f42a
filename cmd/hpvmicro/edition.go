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

// editionOrNewest adds --edition to a command that has no output folder to take it from.
func (f *flagSet) editionOrNewest() *configs.Edition {
	edition := new(configs.NewestEdition())
	f.edition((*int)(edition))
	return edition
}
