package output

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/store/arrowfile"
	"hpvmicro/internal/version"
)

const (
	recordName = "companion.json"
	resultName = "result.json"
	pageName   = "report.html"
)

// record says what a folder holds, and so which of its files are ours to replace.
type record struct {
	FormatVersion int           `json:"format_version"`
	Program       version.Build `json:"program"`
	Job
	Files []string `json:"files"`
}

// Folder is a place that has been found safe to write to.
type Folder struct {
	dir           string
	ours, foreign []string // the files already there
}

// Claim checks, without writing, that dir is absent, is empty, or holds the
// result of the same job. With replace it may hold any companion result.
func Claim(dir string, job Job, replace bool) (*Folder, error) {
	f := &Folder{dir: dir}
	entries, err := atomicfile.Contents(dir)
	if err != nil {
		return nil, err
	}
	var old record
	data, err := os.ReadFile(filepath.Join(dir, recordName))
	if err == nil {
		err = json.Unmarshal(data, &old)
	}
	if old.FormatVersion > FormatVersion {
		return nil, usererr.New("--out %s: the result there has format version %d, and this program knows only %d; update hpvmicro, or choose another folder", dir, old.FormatVersion, FormatVersion)
	}
	isResult := err == nil && old.FormatVersion > 0 && old.Model != ""
	for _, entry := range entries {
		if name := entry.Name(); isResult && entry.Type().IsRegular() && (name == recordName || slices.Contains(old.Files, name)) {
			f.ours = append(f.ours, name)
		} else {
			f.foreign = append(f.foreign, name)
		}
	}
	switch {
	case !isResult && len(f.foreign) > 0:
		return nil, usererr.New("--out %s: the folder holds other files, such as %q, and was left untouched; choose a new or empty folder", dir, f.foreign[0])
	case isResult && !replace && !job.equals(old.Job):
		return nil, usererr.New("--out %s: the folder holds a result of companion %s for other inputs, and was left untouched; choose another folder, or add --replace", dir, old.Model)
	}
	return f, nil
}

// equals compares a job with one that was read back from JSON.
func (j Job) equals(stored Job) bool {
	var same Job
	j.Edition = stored.Edition
	data, err := json.Marshal(j)
	return err == nil && json.Unmarshal(data, &same) == nil && reflect.DeepEqual(same, stored)
}

// Save stores the document, and returns the path of its page. Files that a user
// has added to an earlier result stay.
func (f *Folder) Save(d *Document) (string, error) {
	r := record{FormatVersion: FormatVersion, Program: version.Current(), Job: d.Job, Files: []string{resultName, pageName}}
	for _, table := range d.Data {
		r.Files = append(r.Files, table.Name+".arrow")
	}
	for _, name := range f.foreign {
		// Windows and macOS ignore case.
		if slices.ContainsFunc(append(r.Files, recordName), func(ours string) bool { return strings.EqualFold(ours, name) }) {
			return "", usererr.New("--out %s: %q is not part of the earlier result and would be overwritten; move it, or choose another folder", f.dir, name)
		}
	}
	result, err := d.JSON()
	if err != nil {
		return "", err
	}
	recorded, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return "", err
	}
	// The old tables go before the record changes and the new ones come after,
	// so that an interrupted save never shows a table under another job's record.
	for _, name := range f.ours {
		if name == recordName {
			continue
		}
		if err := os.Remove(f.path(name)); err != nil {
			return "", err
		}
	}
	if err := atomicfile.WriteFile(f.path(recordName), append(recorded, '\n')); err != nil {
		return "", err
	}
	for _, table := range d.Data {
		if err := table.save(f.path(table.Name+".arrow"), d.Model); err != nil {
			return "", err
		}
	}
	if err := atomicfile.WriteFile(f.path(resultName), result); err != nil {
		return "", err
	}
	return f.path(pageName), atomicfile.Write(f.path(pageName), d.page().Render)
}

func (f *Folder) path(name string) string { return filepath.Join(f.dir, name) }

func (d Data) save(path, model string) error {
	metadata := map[string]string{"format_version": strconv.Itoa(FormatVersion), "model": model, "table": d.Name}
	return arrowfile.WriteFile(path, d.Columns, metadata, func(w *arrowfile.Writer) error {
		for _, row := range d.Rows {
			if err := w.Append(row...); err != nil {
				return err
			}
		}
		return nil
	})
}
