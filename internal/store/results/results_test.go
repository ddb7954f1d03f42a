package results

import (
	"flag"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
	"hpvmicro/internal/store/arrowfile"
	"hpvmicro/internal/testkit/manual"
)

var renew = flag.Bool("renew", false, "rewrite docs/reference/columns.md")

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func testStudy(t *testing.T, seed string) *plan.Study {
	studies, err := plan.Resolve(configs.NewestEdition(), &yamlfile.Node{}, plan.Overrides{"country": "benin", "sets": "1", "replicates": "6", "end": "2035", "seed": seed})
	must(t, err)
	s := studies[0]
	s.Scenarios = append(s.Scenarios, plan.Scenario{Name: "../=1+1"})
	always := prevention.Schedule{Ages: prevention.Spans{{First: 35, Last: 35}}, From: s.Start, Coverage: prevention.Series{{Value: 1}}}
	s.Scenarios[1].Programmes.Screening = []prevention.Screening{{Algorithm: "who-2", Schedule: always}}
	return s
}

// filler gives every count within v a value of its own.
func filler(v reflect.Value, next *int64) {
	switch v.Kind() {
	case reflect.Array:
		for i := range v.Len() {
			filler(v.Index(i), next)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			filler(v.Field(i), next)
		}
	case reflect.Float64:
		*next++
		v.SetFloat(float64(*next) / 3)
	default:
		*next++
		v.SetInt(*next)
	}
}

// testYears fills every field by reflection, so a count that has no column fails the round trip.
func testYears(s *plan.Study) []engine.Year {
	var years []engine.Year
	next := int64(1) << 32
	for year := s.Start; year <= s.End; year++ {
		for scenario := range s.Scenarios {
			y := engine.Year{Scenario: scenario, Year: year}
			filler(reflect.ValueOf(&y.Population).Elem(), &next)
			filler(reflect.ValueOf(&y.Genotypes).Elem(), &next)
			filler(reflect.ValueOf(&y.HIV).Elem(), &next)
			if (year+scenario)%3 == 0 { // other years have no programme rows
				filler(reflect.ValueOf(&y.Programme[year%2][9]).Elem(), &next)
				filler(reflect.ValueOf(&y.Programme[engine.Female][engine.Ages-1]).Elem(), &next)
				y.Steps = &[]engine.StepCounts{{Pathway: "a", Step: "b", Band: 5, Entered: next}, {Pathway: "c", Step: "d", Band: engine.Bands - 1}}
				filler(reflect.ValueOf(&(*y.Steps)[0].Left).Elem(), &next)
			}
			years = append(years, y)
		}
	}
	return years
}

func writeRun(t testing.TB, f *Folder, run plan.Run, years []engine.Year) {
	w, err := f.NewWriter(run)
	must(t, err)
	defer w.Discard()
	for i := range years {
		must(t, w.Add(&years[i]))
	}
	must(t, w.Commit(engine.Outcome{}))
}

// oneRun returns a folder whose first run is complete.
func oneRun(t *testing.T) (*Folder, plan.Run, []engine.Year) {
	s := testStudy(t, "1")
	f, err := Prepare(t.TempDir(), s)
	must(t, err)
	run, years := s.Runs()[0], testYears(s)
	writeRun(t, f, run, years)
	must(t, f.Gather())
	return f, run, years
}

func TestYearsSurviveTheFiles(t *testing.T) {
	written, run, years := oneRun(t)
	f, err := Open(written.Dir)
	must(t, err)
	var read []engine.Year
	must(t, f.ReadYears(run, func(y *engine.Year) error {
		read = append(read, *y)
		return nil
	}))
	if !reflect.DeepEqual(read, years) {
		t.Error("the years read back are not those written")
	}
	if last := f.Warnings[len(f.Warnings)-1]; !strings.Contains(last, "5 of 6 runs are missing (set 1 (replicates 2-6))") {
		t.Errorf("the last warning is %q", last)
	}
}

// A column tied to the wrong field would survive a round trip.
func TestColumnsHoldTheFieldsTheyName(t *testing.T) {
	y := testYears(testStudy(t, "1"))[0]
	y.Programme[engine.Male][35] = y.Programme[engine.Female][engine.Ages-1]
	cells := []any{y.Population[engine.Male][5][2], y.Genotypes[engine.Male][5][1], y.Programme[engine.Male][35], y.HIV[engine.Male][5][engine.HIVNegative]}
	steps := arrowfile.NewBatch(pathwayTable{}.columns())
	pathwayTable{}.appendYear(steps, "a", plan.Run{}, &y)
	for name, result := range map[string]engine.Result{"done": engine.Done, "lsil": engine.LSIL, "hpv_16_18": engine.Positive1618, "cancer_found": engine.CancerFound, "withdrawn": engine.Withdrawn} {
		if column := steps[slices.IndexFunc(steps, func(v arrowfile.Vector) bool { return v.Name == name })]; column.Int64s[0] != (*y.Steps)[0].Left[result] {
			t.Errorf("pathways.%s holds another result", name)
		}
	}
	for i, table := range newTables(FormatVersion)[:len(cells)] {
		rows := arrowfile.NewBatch(table.columns())
		table.appendYear(rows, "a", plan.Run{Set: 1, Replicate: 1}, &y)
		row := 0
		for rows[sexColumn].Strings[row] != "male" || rows[ageColumn].Int32s[row] != 35 || i < 2 && rows[furtherKeyColumn].Int32s[row] != []int32{2, 18}[i] {
			row++
		}
		for _, column := range rows[ageColumn:] {
			name := strings.NewReplacer("_hr", "highrisk", "_", "").Replace(column.Name)
			field := reflect.ValueOf(cells[i]).FieldByNameFunc(func(field string) bool { return strings.EqualFold(field, name) })
			if column.Type != arrowfile.Int32 && column.Type != arrowfile.String && (!field.IsValid() || field.Interface() != column.Value(row)) {
				t.Errorf("%s.%s holds %v, and its field %v", table.name(), column.Name, column.Value(row), field)
			}
		}
	}
}

func compare(t *testing.T, path string, run plan.Run, years []engine.Year) error {
	baseline, err := OpenBaseline(path)
	must(t, err)
	c, err := baseline.Compare(run)
	if err != nil {
		return err
	}
	defer c.Close()
	for i := range years {
		if err := c.Add(&years[i]); err != nil {
			return err
		}
	}
	return c.Finish()
}

func TestComparisonNamesTheFirstDifference(t *testing.T) {
	f, run, years := oneRun(t)
	manifest := filepath.Join(f.Dir, ManifestFile)
	must(t, compare(t, f.Dir, run, years))
	must(t, compare(t, manifest, run, years))
	wantError(t, compare(t, f.Dir, run, years[:20]), "table population, year 2035: the stored table has extra rows")

	years[15].Population[0][0][0].Alive++
	years[13].Genotypes[engine.Male][3][1].Immune = 7
	wantError(t, compare(t, f.Dir, run, years), `table genotypes, year 2031, column immune (scenario "../=1+1", male, age 25, genotype 18): stored`)
	wantError(t, compare(t, manifest, run, years), "table population: stored digest")
	must(t, os.Remove(f.Path(Programme, run)))
	wantError(t, compare(t, f.Dir, run, years), "is missing")
}

func TestChangedFilesAreNeverRead(t *testing.T) {
	f, run, years := oneRun(t)
	record, err := os.ReadFile(f.recordPath(run))
	must(t, err)
	years[3].Population[0][0][0].Alive++
	writeRun(t, f, run, years)
	must(t, os.WriteFile(f.recordPath(run), record, 0o666))
	wantError(t, f.ReadYears(run, func(*engine.Year) error { return nil }), "has changed since it was written")
	wantError(t, f.ReadTable(Population, run, func(arrowfile.Batch) error { return nil }), "has changed since it was written")

	must(t, os.Truncate(f.Path(Genotypes, run), 100))
	f, err = Open(f.Dir)
	must(t, err)
	if len(f.Complete) != 0 || !strings.Contains(strings.Join(f.Warnings, "\n"), "deleted or changed") {
		t.Errorf("a run with a short file counts as complete: %v", f.Warnings)
	}
}

func contents(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, err error) error {
		text, _ := os.ReadFile(filepath.Join(dir, path)) // a folder has none
		files[path] = string(text)
		return err
	}))
	return files
}

func TestForeignFoldersAreRefusedUntouched(t *testing.T) {
	edit := func(path, old, replacement string) {
		text, err := os.ReadFile(path)
		must(t, err)
		must(t, os.WriteFile(path, []byte(strings.Replace(string(text), old, replacement, 1)), 0o666))
	}
	original, run, _ := oneRun(t)
	for want, spoil := range map[string]func(f *Folder, manifest string){
		"seed is 1 there and 2 here": func(f *Folder, _ string) { f.Study = testStudy(t, "2") },
		"holds unrelated files":      func(_ *Folder, manifest string) { must(t, os.Remove(manifest)) },
		"is damaged":                 func(_ *Folder, manifest string) { must(t, os.Truncate(manifest, 500)) },
		"install a newer hpvmicro":   func(_ *Folder, manifest string) { edit(manifest, `"format_version": `, `"format_version": 9`) },
		"holds runs of model version": func(f *Folder, manifest string) {
			edit(manifest, `"model_version": `, `"model_version": 9`)
			edit(f.recordPath(run), `"model_version": `, `"model_version": 9`)
		},
		"is a run of a different study": func(f *Folder, _ string) { edit(f.recordPath(run), `"study_digest": "`, `"study_digest": "0`) },
		"would be read as part of its table": func(f *Folder, _ string) {
			must(t, os.WriteFile(filepath.Join(f.Dir, Population, "copy.arrow"), nil, 0o666))
		},
	} {
		f := &Folder{Dir: t.TempDir(), Study: original.Study}
		f.home = f.Dir
		must(t, os.CopyFS(f.Dir, os.DirFS(original.Dir)))
		spoil(f, filepath.Join(f.Dir, ManifestFile))
		before := contents(t, f.Dir)
		_, err := Prepare(f.Dir, f.Study)
		if wantError(t, err, want); !usererr.Is(err) || !maps.Equal(before, contents(t, f.Dir)) {
			t.Errorf("%s: the folder was changed, or the error is not bad input", want)
		}
	}
}

func TestOneStudyWinsANewFolder(t *testing.T) {
	dir, studies := t.TempDir(), []*plan.Study{testStudy(t, "1"), testStudy(t, "2")}
	errs := make([]error, 8)
	var group sync.WaitGroup
	for i := range errs {
		group.Go(func() { _, errs[i] = Prepare(dir, studies[i%2]) })
	}
	group.Wait()
	f, err := Open(dir)
	must(t, err)
	for i, err := range errs {
		if won := studies[i%2].Seed == f.Study.Seed; won != (err == nil) {
			t.Errorf("the folder has seed %d, and preparing seed %d gave %v", f.Study.Seed, studies[i%2].Seed, err)
		}
	}
}

func TestRunWarnings(t *testing.T) {
	if got := runWarnings([]Record{{Demand: 100, UnmetDemand: 5}, {}}); len(got) > 0 {
		t.Errorf("sound runs give %q", got)
	}
	got := runWarnings([]Record{{LostGenotypes: []int{82, 73}}, {LostGenotypes: []int{73}}, {Demand: 100, UnmetDemand: 6}})
	if len(got) != 2 || !strings.Contains(got[0], "2 of 3 runs (HPV 73 in 2, 82 in 1)") || !strings.Contains(got[1], "at worst 6%") {
		t.Errorf("got %q", got)
	}
}

const columnsPage = manual.Written + `# Columns of the Arrow tables

These count simulated people; [the guide](../output.md) says how to get real ones. A *stock* is people at mid-year, and a *flow* is events in the year, at the age when they happened.
Counts are int64, other whole numbers int32, and estimates, dollars and person-years float64. Each field's metadata has its meaning and unit too.
In a name, STAGE is local, regional or distant, and N is a genotype.
`

func TestColumnsReference(t *testing.T) {
	page := columnsPage
	units := strings.NewReplacer("people at mid-year", "stock", "expected events in the year", "flow", "events in the year", "flow")
	var ofPopulation []arrowfile.Column
	list := func(title string, columns []arrowfile.Column) {
		page += manual.Heading(title, "Column", "Unit", "Meaning")
		var repeated []string
		for _, c := range columns {
			name, meaning, first := manual.Fold(c.Name, c.Meaning)
			switch {
			case !first:
			case c.Meaning == "As in population" || slices.Contains(ofPopulation, c):
				repeated = append(repeated, "`"+name+"`")
			default:
				page += manual.Row("`"+name+"`", units.Replace(c.Unit), meaning)
			}
		}
		if repeated != nil {
			page += "\nAs in `population`: " + strings.Join(repeated, ", ") + ".\n"
		}
		if title == Population {
			ofPopulation = columns
		}
	}
	list("In every table", leadingColumns())
	for _, table := range newTables(FormatVersion) {
		list(table.name(), table.columns()[ageColumn:])
	}
	manual.Match(t, "../../../docs/reference/columns.md", page, *renew)
}

func TestAnOlderFormatLacksLaterColumns(t *testing.T) {
	for format, want := range map[int]string{2: "other_deaths", 3: "entries"} {
		l := populationTable()
		i := slices.IndexFunc(l.measures, func(m measure[engine.PopulationCounts]) bool { return m.Name == "entries" })
		l.measures[i].since = 3
		if got := l.of(format).columns()[ageColumn+len(l.keys)+i].Name; got != want {
			t.Errorf("format %d has %s in the place of %s", format, got, want)
		}
	}
}
