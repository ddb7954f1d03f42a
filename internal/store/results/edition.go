package results

import (
	"path/filepath"

	"hpvmicro/configs"
	"hpvmicro/internal/input/jsonfile"
	"hpvmicro/internal/input/textfile"
)

// EditionOf returns the edition with which an output folder was begun, so that the same command
// goes on with it after an upgrade. For any other folder it is the newest.
func EditionOf(out string) configs.Edition {
	for _, marker := range []string{ManifestFile, GroupFile, SearchFile, "search.json", "validation.json", "companion.json"} {
		var stored struct {
			Edition configs.Edition `json:"edition"`
		}
		// Whoever opens the folder next says what is wrong with it.
		text, err := textfile.Read(filepath.Join(out, marker), maxManifestBytes)
		if out != "" && err == nil && jsonfile.Unmarshal(text, &stored) == nil && stored.Edition.Check() == nil {
			return configs.Edition(stored.Edition.Number())
		}
	}
	return configs.NewestEdition()
}
