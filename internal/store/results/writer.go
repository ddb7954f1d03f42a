package results

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"hpvmicro/engine"
	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/arrowfile"
)

// batchYears is about how many scenario-years make one batch of a file.
const batchYears = 16

// Writer streams one run into its folder. Callers should defer [Writer.Discard].
type Writer struct {
	folder  *Folder
	run     plan.Run
	outputs []*output
	pending int // scenario-years not yet written
	batch   int
}

type output struct {
	table
	rows   arrowfile.Batch
	digest *arrowfile.Digest
	file   *atomicfile.File
	arrow  *arrowfile.Writer
}

// NewWriter starts a run's files. Goroutines may write different runs at once.
func (f *Folder) NewWriter(run plan.Run) (*Writer, error) {
	w := &Writer{folder: f, run: run, batch: batchYears}
	if scenarios := len(f.Study.Scenarios); scenarios <= 2*batchYears {
		// With whole years in a batch, most key columns repeat from one to the next and are compressed once.
		w.batch = scenarios * max(1, batchYears/scenarios)
	}
	metadata := map[string]string{"format_version": strconv.Itoa(f.manifest.FormatVersion), "study_digest": f.manifest.StudyDigest}
	for _, t := range f.manifest.tables() {
		o := &output{table: t, rows: arrowfile.NewBatch(t.columns()), digest: arrowfile.NewDigest(t.columns())}
		o.rows.Grow(w.batch * t.mostRows())
		var err error
		if o.file, err = f.create(f.Path(t.name(), run)); err == nil {
			w.outputs = append(w.outputs, o)
			o.arrow, err = arrowfile.NewWriter(o.file, t.columns(), metadata)
		}
		if err != nil {
			w.Discard()
			return nil, err
		}
	}
	return w, nil
}

// prepare makes the folder of a path within home, and returns the one for unfinished files.
func prepare(home, path string) (scratch string, err error) {
	scratch = filepath.Join(home, unfinishedFolder)
	return scratch, errors.Join(os.MkdirAll(scratch, 0o777), os.MkdirAll(filepath.Dir(path), 0o777))
}

func (f *Folder) create(path string) (*atomicfile.File, error) {
	scratch, err := prepare(f.home, path)
	if err != nil {
		return nil, err
	}
	return atomicfile.CreateIn(scratch, path)
}

// Add takes one scenario-year.
func (w *Writer) Add(y *engine.Year) error {
	for _, o := range w.outputs {
		o.appendYear(o.rows, w.folder.Study.Scenarios[y.Scenario].Name, w.run, y)
	}
	if w.pending++; w.pending < w.batch {
		return nil
	}
	return w.flush()
}

func (w *Writer) flush() error {
	w.pending = 0
	for _, o := range w.outputs {
		o.digest.Add(o.rows)
		if err := o.arrow.Write(o.rows); err != nil {
			return err
		}
		o.rows.Reset()
	}
	return nil
}

// Commit names the files, and then writes the record that makes the run complete.
func (w *Writer) Commit(outcome engine.Outcome) error {
	if err := w.flush(); err != nil {
		return err
	}
	record := newRecord(w.folder.manifest.StudyDigest, w.run, outcome)
	var digests []string
	for _, o := range w.outputs {
		if err := o.arrow.Close(); err != nil {
			return err
		}
		digests = append(digests, o.digest.Sum())
		record.Tables[o.name()] = TableRecord{Digest: o.digest.Sum(), Rows: o.arrow.Rows(), Bytes: o.arrow.Bytes()}
	}
	record.Digest = combine(digests)
	for _, o := range w.outputs {
		if err := o.file.Commit(); err != nil {
			return err
		}
	}
	if err := w.folder.writeRecord(record); err != nil {
		return err
	}
	w.sweep()
	return nil
}

func (f *Folder) writeRecord(record Record) error {
	file, err := f.create(f.recordPath(record.Run))
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := writeJSON(file, record); err != nil {
		return err
	}
	return file.Commit()
}

// sweep removes what killed attempts at this run left behind.
func (w *Writer) sweep() {
	scratch := filepath.Join(w.folder.home, unfinishedFolder)
	entries, _ := os.ReadDir(scratch) // leftovers do no harm, so failures here are ignored
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), "."+stem(w.run)+".") {
			_ = os.Remove(filepath.Join(scratch, entry.Name()))
		}
	}
}

// Discard removes the files that were not committed.
func (w *Writer) Discard() {
	for _, o := range w.outputs {
		o.file.Discard()
	}
}
