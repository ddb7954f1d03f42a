package results

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"hpvmicro/engine"
	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/jsonfile"
	"hpvmicro/internal/input/textfile"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/version"
)

const (
	recordFolder     = "runs"
	unfinishedFolder = ".unfinished"
)

// Folder is an ensemble's folder, as it was when last looked at.
type Folder struct {
	Dir   string
	Study *plan.Study // with any replicates that its precision has added
	// Complete and Missing divide the study's runs, in its order. A run whose
	// files were deleted or cut short after it was recorded is missing.
	Complete []Record
	Missing  []plan.Run
	// Warnings limit the results, and name any missing runs.
	Warnings []string

	home     string  // where its files are: see [homeOf]
	old      *Folder // that it extends, or nil
	manifest *Manifest
	records  map[plan.Run]Record
	harmed   []plan.Run // missing, though they were once complete
}

// IsRun reports whether dir has a manifest.
func IsRun(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, ManifestFile))
	return err == nil
}

// Open reads the folder dir, and changes nothing in it.
func Open(dir string) (*Folder, error) {
	if info, err := os.Stat(dir); err != nil {
		return nil, usererr.New("cannot read %s: %w", dir, errors.Unwrap(err))
	} else if !info.IsDir() {
		return nil, usererr.New("%s is a file; give the folder that hpvmicro run wrote", dir)
	} else if !IsRun(dir) {
		return nil, usererr.New("%s has no %s; give the folder that hpvmicro run wrote", dir, ManifestFile)
	}
	home := homeOf(dir)
	m, err := ReadManifest(filepath.Join(home, ManifestFile))
	if err != nil {
		return nil, err
	}
	f := &Folder{Dir: dir, home: home, Study: m.planned(), manifest: m}
	return f, f.scan()
}

// Check refuses a dir that s cannot be written to, and changes nothing. The folder is nil where dir is new or empty.
func Check(dir string, s *plan.Study) (*Folder, error) {
	if IsGroup(dir) {
		return nil, usererr.New("%s holds a different study (of several countries); choose another folder", dir)
	}
	if free, err := atomicfile.Unclaimed(dir, ManifestFile); free || err != nil {
		return nil, err
	}
	f, err := Open(dir)
	if err != nil {
		return nil, err
	}
	if differences := s.Differences(f.manifest.Study); len(differences) > 0 && f.manifest.ModelVersion == engine.ModelVersion {
		return nil, usererr.New("%s holds a different study (%s); choose another folder%s", dir, strings.Join(differences, "; "), orExtend(s, f))
	}
	if err := f.checkWritable(); err != nil {
		return nil, err
	}
	return f, nil
}

func orExtend(s *plan.Study, old *Folder) string {
	if len(s.Departures(old.Study)) > 0 {
		return ""
	}
	return ", or add to this one with run --extend"
}

// Prepare opens dir for the runs of s, and starts the folder if it is new or empty.
func Prepare(dir string, s *plan.Study) (*Folder, error) {
	if f, err := Check(dir, s); f != nil || err != nil {
		return f, err
	}
	digest, err := s.Digest()
	if err != nil {
		return nil, err
	}
	f := &Folder{Dir: dir, home: dir, Study: s, manifest: &Manifest{
		FormatVersion: formatOf(s), ModelVersion: engine.ModelVersion, Program: version.Current(), StudyDigest: digest, Study: s, UnusedKeys: s.Unused,
	}}
	f.Missing, f.Warnings = s.Runs(), s.Warnings()
	if err := atomicfile.Claim(dir, ManifestFile, f.writeManifest); err != nil {
		return nil, err
	}
	return Check(dir, s) // another process may have been first, with any study
}

// stray returns a file in a table's folder that is none of the study's, or "".
func (f *Folder) stray() string {
	known := map[string]bool{}
	for _, run := range f.Study.WithReplicates(plan.MaxRuns).Runs() {
		known[stem(run)+".arrow"] = true
	}
	for _, table := range Tables() {
		entries, _ := atomicfile.Contents(filepath.Join(f.home, table)) // absent until the first run
		for _, entry := range entries {
			if !known[entry.Name()] {
				return filepath.Join(f.home, table, entry.Name())
			}
		}
	}
	return ""
}

// Runs returns the complete ones.
func (f *Folder) Runs() (runs []plan.Run) {
	for _, record := range f.Complete {
		runs = append(runs, record.Run)
	}
	return runs
}

// HasRecords reports whether any run was finished, even if its files have since been harmed.
func (f *Folder) HasRecords() bool { return len(f.records)+len(f.manifest.Runs) > 0 }

func stem(run plan.Run) string { return fmt.Sprintf("set-%04d-rep-%04d", run.Set, run.Replicate) }

// Path returns the file that holds one run's rows of a table.
func (f *Folder) Path(table string, run plan.Run) string {
	return filepath.Join(f.home, table, stem(run)+".arrow")
}

func (f *Folder) recordPath(run plan.Run) string {
	return filepath.Join(f.home, recordFolder, stem(run)+".json")
}

// IsComplete looks afresh whether a run is complete, as another process may have made it.
func (f *Folder) IsComplete(run plan.Run) bool {
	record, err := f.readRecord(run)
	return err == nil && record != nil && f.hasFiles(record)
}

// readRecord returns nil for a run that has no record, or a damaged one.
func (f *Folder) readRecord(run plan.Run) (*Record, error) {
	path := f.recordPath(run)
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	text, _ := textfile.Decode(path, data) // what is not text is no record either
	var record Record
	switch {
	case err != nil || jsonfile.Unmarshal(text, &record) != nil:
		return nil, nil
	case record.ModelVersion != f.manifest.ModelVersion:
		return nil, usererr.New("%s is a run of model version %d, and the manifest has version %d", path, record.ModelVersion, f.manifest.ModelVersion)
	case record.StudyDigest != f.manifest.StudyDigest || record.Run != run:
		return nil, usererr.New("%s is a run of a different study; move it away", path)
	}
	return &record, nil
}

func (f *Folder) hasFiles(record *Record) bool {
	return !slices.ContainsFunc(f.Tables(), func(table string) bool {
		info, err := os.Stat(f.Path(table, record.Run))
		return err != nil || info.Size() != record.Tables[table].Bytes
	})
}

func (f *Folder) scan() error {
	f.Complete, f.Missing, f.harmed, f.records = nil, nil, nil, map[plan.Run]Record{}
	listed := map[plan.Run]bool{}
	for _, record := range f.manifest.Runs {
		listed[record.Run] = true
	}
	for _, run := range f.Study.Runs() {
		record, err := f.readRecord(run)
		switch {
		case err != nil:
			return err
		case record == nil:
			if f.Missing = append(f.Missing, run); listed[run] {
				f.harmed = append(f.harmed, run)
			}
			continue
		case f.hasFiles(record):
			f.Complete = append(f.Complete, *record)
		default:
			f.Missing, f.harmed = append(f.Missing, run), append(f.harmed, run)
		}
		f.records[run] = *record
	}
	f.Warnings = slices.Concat(f.Study.Warnings(), runWarnings(f.Complete), f.Gaps())
	return nil
}

// Gather looks at the folder afresh, and brings the manifest up to date with the runs' records.
func (f *Folder) Gather() error {
	// Another slice may write its manifest between this one's looking and writing. So each
	// looks again after it writes, and whichever writes last has then seen every record.
	for written := -1; ; written = len(f.Complete) {
		f.followPlan()
		if err := f.scan(); err != nil {
			return err
		}
		if len(f.Complete) == written {
			break
		}
		if err := f.updateManifest(); err != nil {
			return err
		}
	}
	if f.manifest.Complete {
		_ = os.RemoveAll(filepath.Join(f.home, unfinishedFolder)) // only leftovers can be there now
	}
	return nil
}

// followPlan takes up the replicates that another process has added since this one looked.
func (f *Folder) followPlan() {
	if f.Study.Precision == nil {
		return
	}
	present, err := readManifest(filepath.Join(f.home, ManifestFile))
	if m := f.manifest; err == nil && (present.Replicates > m.Replicates || present.Replicates == m.Replicates && present.Settled) {
		m.Replicates, m.Settled = present.Replicates, present.Settled
		f.Study = m.planned()
	}
}

// Plan records the replicates that a study's precision asks for. If those are no more than it has, the folder is complete.
func (f *Folder) Plan(replicates int) error {
	f.manifest.Replicates, f.manifest.Settled = replicates, replicates == f.Study.Replicates
	f.Study = f.manifest.planned()
	return f.Gather()
}

// updateManifest leaves alone a manifest that lists the right runs, whichever release wrote it,
// so that a finished folder may be read-only.
func (f *Folder) updateManifest() error {
	var text bytes.Buffer
	if err := f.writeManifest(&text); err != nil {
		return err
	}
	path := filepath.Join(f.home, ManifestFile)
	if present, err := readManifest(path); err == nil && present.Complete == f.manifest.Complete && present.Replicates == f.manifest.Replicates &&
		reflect.DeepEqual(present.Runs, f.manifest.Runs) {
		return nil
	}
	return atomicfile.WriteFile(path, text.Bytes())
}

func (f *Folder) writeManifest(w io.Writer) error {
	f.manifest.Edition, f.manifest.Runs = f.Study.Edition.Number(), append([]Record{}, f.Complete...)
	f.manifest.Complete, f.manifest.Warnings = len(f.Missing) == 0 && (f.Study.Precision == nil || f.manifest.Settled), f.Warnings
	return writeJSON(w, f.manifest)
}
