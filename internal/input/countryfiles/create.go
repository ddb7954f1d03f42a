package countryfiles

import (
	"fmt"
	"os"
	"path/filepath"

	"hpvmicro/configs"
	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/base/usererr"
)

// CheckFree refuses a place for a new country unless it is absent or an empty folder.
func CheckFree(dir string) error {
	entries, err := atomicfile.Contents(dir)
	switch {
	case dir == "":
		return usererr.New("the name of the new folder is empty")
	case len(entries) > 0:
		return usererr.New("%s is not empty (it holds %s); name a new folder", dir, entries[0].Name())
	}
	return err
}

// Create writes a country into a free place. A folder that it makes appears whole or not at all.
func Create(dir string, country *configs.Country) error {
	if _, err := os.Lstat(dir); err == nil {
		return country.Save(dir) // it may be the working folder or a link, which cannot be replaced
	}
	dir = filepath.Clean(dir)
	partial := atomicfile.Scratch(filepath.Join(filepath.Dir(dir), "country"))
	defer os.RemoveAll(partial) //nolint:errcheck // gone already, unless something failed
	err := country.Save(partial)
	if err == nil {
		err = os.Rename(partial, dir)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", dir, err)
	}
	return nil
}
