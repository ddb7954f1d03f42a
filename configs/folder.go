package configs

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/table"
	"hpvmicro/internal/input/textfile"
)

const (
	settingsFile    = "country.yaml"
	priorsFile      = "priors.csv"
	calibrationFile = "calibration.json"

	maxFileBytes = 32 << 20
)

// countryTable is one of the tables of a country's folder.
type countryTable struct {
	name     string
	comment  string
	required bool
	read     func(*table.File) error
	records  func() [][]string // nil where the country has no such table
}

func (c *Country) tables() []countryTable {
	observations := func(name, comment string, list *[]Observation) countryTable {
		read := func(file *table.File) (err error) {
			*list, err = readObservations(file)
			return err
		}
		return countryTable{name, comment, false, read, func() [][]string { return observationRecords(*list) }}
	}
	return []countryTable{
		{"mortality.csv", mortalityComment, true, c.readMortality, c.mortalityRecords},
		{"population.csv", populationComment, true, c.readPopulation, c.populationRecords},
		{"targets.csv", targetsComment, true, c.readTargets, c.targetRecords},
		observations("observations.csv", observationsComment, &c.Observations),
		observations("checks.csv", checksComment, &c.Checks),
		{"age_mixing.csv", mixingComment, false, c.readMixing, c.mixingRecords},
		{priorsFile, priorsComment, false, c.readPriors, c.priorRecords},
		{"sets.csv", setsComment, false, c.readSets, c.setRecords},
	}
}

// Countries returns the names of the built-in countries.
func Countries() []string { return []string{"india", "vietnam", "uganda", "nigeria", "benin"} }

// Countries returns those of the built-in countries that the edition has.
func (e Edition) Countries() []string {
	return slices.DeleteFunc(Countries(), func(name string) bool { _, err := e.read("countries/" + name + "/" + settingsFile); return err != nil })
}

// CountryFiles returns the names that the files of a country's folder can have.
func CountryFiles() []string {
	names := []string{settingsFile, calibrationFile}
	for _, t := range new(Country).tables() {
		names = append(names, t.name)
	}
	return names
}

// LoadCountry is [Edition.LoadCountry] of the newest edition.
func LoadCountry(nameOrDir string) (*Country, error) { return NewestEdition().LoadCountry(nameOrDir) }

// LoadCountry returns a built-in country by its name in any letter case, or reads and checks a folder.
// A folder that has the name of a built-in country is written as a path: ./uganda.
// The edition gives a folder only the priors that it lacks.
func (e Edition) LoadCountry(nameOrDir string) (*Country, error) {
	if err := e.Check(); err != nil {
		return nil, err
	}
	if name := strings.ToLower(strings.ReplaceAll(nameOrDir, " ", "")); slices.Contains(e.Countries(), name) {
		c, err := e.builtIn(name).load(e)
		if _, statErr := os.Stat(filepath.Join(nameOrDir, settingsFile)); err == nil && statErr == nil {
			c.shadowed = nameOrDir
		}
		return c, err
	}
	info, err := os.Stat(nameOrDir)
	switch {
	case err != nil:
		return nil, usererr.New("unknown country %q: it is not a folder, nor one of %s%s", nameOrDir, strings.Join(e.Countries(), ", "), usererr.Suggest(nameOrDir, e.Countries()))
	case !info.IsDir():
		return nil, usererr.New("the country %q is a file; give the folder that holds %s", nameOrDir, settingsFile)
	}
	return folder{nameOrDir, os.DirFS(nameOrDir), func(name string) ([]byte, error) {
		return textfile.ReadBytes(filepath.Join(nameOrDir, name), maxFileBytes)
	}}.load(e)
}

// folder is a country's folder, on disk or embedded.
type folder struct {
	dir   string // for messages
	files fs.FS
	read  func(name string) ([]byte, error)
}

func (e Edition) builtIn(name string) folder {
	files, _ := fs.Sub(embedded, e.path("countries/"+name)) // fails only for a malformed path
	return folder{"built-in " + name, files, func(name string) ([]byte, error) { return fs.ReadFile(files, name) }}
}

func (f folder) load(edition Edition) (*Country, error) {
	entries, err := fs.ReadDir(f.files, ".")
	if err != nil {
		return nil, usererr.New("%s: cannot read the folder: %w", f.dir, err)
	}
	c := &Country{Edition: edition}
	if c.Priors, err = edition.DefaultPriors(); err != nil {
		return nil, err
	}
	use := func(name string, required bool, parse func(path string, data []byte) error) error {
		if !slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == name }) {
			return f.absent(entries, name, required)
		}
		data, err := f.read(name)
		if err != nil {
			return err
		}
		return parse(filepath.Join(f.dir, name), data)
	}
	if err := use(settingsFile, true, c.readSettings); err != nil {
		return nil, err
	}
	for _, t := range c.tables() {
		err := use(t.name, t.required, func(path string, data []byte) error {
			file, err := table.Parse(path, data)
			if err != nil {
				return err
			}
			return t.read(file)
		})
		if err != nil {
			return nil, err
		}
	}
	if err := use(calibrationFile, false, c.readCalibration); err != nil {
		return nil, err
	}
	c.Calibrated = c.Calibration != nil && c.hasSets()
	if len(c.Sets) == 0 {
		c.Sets = []map[string]float64{{}}
	}
	return c, nil
}

// absent refuses a missing file if it is required, or if it seems to be there under a
// slightly wrong name, where it would have no effect.
func (f folder) absent(entries []fs.DirEntry, name string, required bool) error {
	stem := func(name string) string {
		before, _, _ := strings.Cut(name, ".")
		return strings.TrimSuffix(table.Key(before), "s")
	}
	lookalikes := []string{path.Ext(name), ".yml"}
	if path.Ext(name) == ".csv" {
		lookalikes = []string{".csv", ".tsv", ".txt", ".xlsx"}
	}
	for _, e := range entries {
		if stem(e.Name()) == stem(name) && slices.Contains(lookalikes, strings.ToLower(path.Ext(e.Name()))) {
			return usererr.New("%s: %s would not be read; name it %s, or move it out of the folder", f.dir, e.Name(), name)
		}
	}
	switch {
	case name == settingsFile:
		return usererr.New("%s is not a country's folder: it has no %s; hpvmicro country new makes one", f.dir, name)
	case required:
		return usererr.New("%s: the table %s is missing", f.dir, name)
	}
	return nil
}

func (c *Country) readCalibration(path string, data []byte) error {
	text, err := textfile.Decode(path, data)
	if err != nil {
		return err
	}
	if err := json.Unmarshal([]byte(text), new(map[string]json.RawMessage)); err != nil {
		return usererr.New("%s is damaged (%v); restore it, or remove it and calibrate again", path, err)
	}
	c.Calibration = json.RawMessage(text)
	return nil
}

// Save writes the country into dir, which it makes if need be. It replaces or removes those
// of [CountryFiles] that are there, and leaves other files alone.
func (c *Country) Save(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	put := func(name string, data []byte) error {
		if len(data) > 0 {
			return atomicfile.WriteFile(filepath.Join(dir, name), data)
		}
		if err := os.Remove(filepath.Join(dir, name)); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	// The record of the calibration goes first and comes back last, so that
	// a save that is cut short never leaves other sets under it.
	if err := put(calibrationFile, nil); err != nil {
		return err
	}
	for _, t := range c.tables() {
		if err := put(t.name, t.encode()); err != nil {
			return err
		}
	}
	if err := put(settingsFile, c.settingsText()); err != nil {
		return err
	}
	return put(calibrationFile, c.Calibration)
}

func (t countryTable) encode() []byte {
	records := t.records()
	if records == nil {
		return nil
	}
	var text bytes.Buffer
	for line := range strings.SplitSeq(t.comment, "\n") {
		fmt.Fprintln(&text, "#", line)
	}
	for _, record := range records {
		for i, cell := range record {
			record[i] = table.Guard(strings.Join(strings.Fields(cell), " "))
		}
	}
	_ = csv.NewWriter(&text).WriteAll(records) // writing to memory cannot fail
	return text.Bytes()
}
