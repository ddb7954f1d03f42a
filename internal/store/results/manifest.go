package results

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/jsonfile"
	"hpvmicro/internal/input/textfile"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/version"
)

// formatOf returns the oldest version that can hold a study.
func formatOf(s *plan.Study) int {
	if s.FitsRelease1() {
		return 1
	}
	return FormatVersion
}

// ManifestFile is the manifest's name within a folder.
const ManifestFile = "manifest.json"

const maxManifestBytes = 1 << 30

// Manifest describes a folder. It has no dates or paths, so that the same study gives the same bytes.
type Manifest struct {
	FormatVersion int           `json:"format_version"`
	ModelVersion  int           `json:"model_version"`
	Edition       int           `json:"edition"` // the study's
	Program       version.Build `json:"program"` // that started the folder
	Complete      bool          `json:"complete"`
	// Replicates is how many a study's precision has asked for so far, and Settled that it asks for no more.
	Replicates  int         `json:"replicates,omitempty"`
	Settled     bool        `json:"replicates_settled,omitempty"`
	Warnings    []string    `json:"warnings"`
	UnusedKeys  []string    `json:"unused_keys,omitempty"` // those of the warnings that only the study's file could give
	StudyDigest string      `json:"study_digest"`
	Runs        []Record    `json:"runs"`
	Study       *plan.Study `json:"study"`
}

// planned returns the study with the replicates that it has come to.
func (m *Manifest) planned() *plan.Study { return m.Study.WithReplicates(m.Replicates) }

// Record describes a complete run.
type Record struct {
	plan.Run
	// Digest covers every value of the run's tables, and nothing of how they are stored.
	Digest string                 `json:"digest"`
	Tables map[string]TableRecord `json:"tables"`

	LostGenotypes []int   `json:"lost_genotypes"`
	Demand        int64   `json:"partners_sought"`
	UnmetDemand   int64   `json:"partners_not_found"`
	PersonYears   float64 `json:"person_years"` // with the burn-in, counted once for all scenarios

	StudyDigest  string        `json:"study_digest"`
	ModelVersion int           `json:"model_version"`
	Program      version.Build `json:"program"`
}

// TableRecord describes one file of a run.
type TableRecord struct {
	Digest string `json:"digest"`
	Rows   int64  `json:"rows"`
	Bytes  int64  `json:"bytes"`
}

func newRecord(studyDigest string, run plan.Run, outcome engine.Outcome) Record {
	return Record{
		Run: run, Tables: map[string]TableRecord{},
		LostGenotypes: append([]int{}, outcome.LostGenotypes...),
		Demand:        outcome.Demand, UnmetDemand: outcome.UnmetDemand, PersonYears: outcome.PersonYears,
		StudyDigest: studyDigest, ModelVersion: engine.ModelVersion, Program: version.Current(),
	}
}

// combine makes a run's digest from its tables'.
func combine(digests []string) string {
	sum := sha256.Sum256([]byte(strings.Join(digests, "")))
	return fmt.Sprintf("%x", sum[:16])
}

// IsManifest tells a manifest from a study file, which may be written as JSON too, by a key that only a manifest has.
func IsManifest(path string) bool {
	if !strings.EqualFold(filepath.Ext(path), ".json") {
		return false
	}
	text, _ := textfile.Read(path, maxManifestBytes) // whoever reads the file next reports the error
	return strings.Contains(text, `"format_version"`)
}

// ReadManifest reads the manifest of a run, and refuses one whose study was edited. All its errors are bad input.
func ReadManifest(path string) (*Manifest, error) {
	m, err := readManifest(path)
	if err == nil && !m.matchDigest() {
		return nil, usererr.New("the study in %s no longer matches its digest, so it is not the study that the runs were made with; undo the edit, or simulate the edited study with hpvmicro run %[1]s --out NEW", path)
	}
	return m, err
}

func readManifest(path string) (*Manifest, error) {
	text, err := textfile.Read(path, maxManifestBytes)
	if err != nil {
		return nil, err
	}
	var m Manifest
	err = jsonfile.Unmarshal(text, &m) // a value of the wrong type does not stop it from reading the version
	if m.FormatVersion > FormatVersion {
		return nil, usererr.New("%s has format version %d, and this program reads up to %d; install a newer hpvmicro", path, m.FormatVersion, FormatVersion)
	}
	if err == nil {
		err = m.Study.Check()
	}
	if err != nil {
		return nil, usererr.New("%s is damaged, or is not the manifest of a run: %w", path, err)
	}
	m.Study.Unused = m.UnusedKeys
	return &m, nil
}

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(value)
}
