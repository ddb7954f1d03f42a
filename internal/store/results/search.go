package results

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/jsonfile"
	"hpvmicro/internal/input/textfile"
	"hpvmicro/internal/plan"
)

const (
	// SearchFile marks the folder of a search, whose runs are ordinary folders within it.
	SearchFile          = "optimisation.json"
	searchFormatVersion = 1
)

type searchMarker struct {
	FormatVersion int    `json:"format_version"`
	Edition       int    `json:"edition"`
	Digest        string `json:"search_digest"`
	All           bool   `json:"all"`
}

// IsSearch reports whether dir holds a search.
func IsSearch(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, SearchFile))
	return err == nil
}

// ClaimSearch starts the folder of a search if it is new or empty, and refuses one that holds anything else.
func ClaimSearch(dir string, s *plan.Search, all bool) error {
	digest, err := s.Digest()
	if err != nil {
		return err
	}
	here, path := searchMarker{searchFormatVersion, s.Studies[0].Edition.Number(), digest, all}, filepath.Join(dir, SearchFile)
	free, err := atomicfile.Unclaimed(dir, SearchFile)
	if free {
		err = atomicfile.Claim(dir, SearchFile, func(w io.Writer) error { return writeJSON(w, here) })
	}
	if err != nil {
		return err
	}
	text, err := textfile.Read(path, maxManifestBytes)
	if err != nil {
		return err
	}
	var there searchMarker
	switch err := jsonfile.Unmarshal(text, &there); {
	case there.FormatVersion > searchFormatVersion:
		return usererr.New("%s has format version %d, and this program reads up to %d; install a newer hpvmicro", path, there.FormatVersion, searchFormatVersion)
	case err != nil:
		return usererr.New("%s is damaged: %w", path, err)
	case there.Digest != here.Digest:
		return usererr.New("%s holds a different search; choose another folder", dir)
	case there != here:
		return usererr.New("%s holds this search %s --all; choose another folder", dir, map[bool]string{true: "with", false: "without"}[there.All])
	}
	return nil
}

// TrialDir returns the folder of one of a search's studies. Its name depends on the study alone.
func TrialDir(dir string, trial *plan.Study) (string, error) {
	digest, err := trial.Digest()
	return filepath.Join(dir, "trials", fmt.Sprintf("%s-%.12s", plan.Code(trial.Country), digest)), err
}
