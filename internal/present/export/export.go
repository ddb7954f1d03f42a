// Package export writes an ensemble's tables, outcomes and yearly series as CSV files, Arrow files or a workbook.
package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/store/results"
)

// Options say what to export, and where.
type Options struct {
	Dir       string
	Format    string   // csv, xlsx or arrow
	Tables    []string // some of [Tables]; nil for all that the folder has
	Overwrite bool
	View      analysis.Options
}

// Export is an export that has been checked and not yet written.
type Export struct {
	Warnings []string

	folders []*results.Folder // one for each country
	several bool
	options Options
}

// whyNo says why no country has a table, and is otherwise empty.
func (e *Export) whyNo(table string) (reason string) {
	for _, folder := range e.folders {
		if reason = results.WhyNo(table, folder.Study); reason == "" {
			break
		}
	}
	return reason
}

// New checks the options against the results in dir, and writes nothing.
func New(dir string, o Options) (*Export, error) {
	folders, err := results.OpenEach(dir)
	if err != nil {
		return nil, err
	}
	e := &Export{folders: folders, several: results.IsGroup(dir)}
	return e.choose(dir, o)
}

func (e *Export) choose(dir string, o Options) (*Export, error) {
	formats := []string{"csv", "xlsx", "arrow"}
	if o.Format = strings.ToLower(o.Format); !slices.Contains(formats, o.Format) {
		return nil, usererr.New("--format: %q is not one of csv, xlsx, arrow%s", o.Format, usererr.Suggest(o.Format, formats))
	}
	for _, name := range o.Tables {
		if !slices.Contains(Tables(), name) {
			return nil, usererr.New("--tables: %q is not one of %s%s", name, strings.Join(Tables(), ", "), usererr.Suggest(name, Tables()))
		}
	}
	chosen := o.Tables
	for _, name := range chosen {
		if reason := e.whyNo(name); reason != "" {
			return nil, usererr.New("--tables: %s has no table %s, since %s", dir, name, reason)
		}
	}
	if o.Tables = slices.DeleteFunc(Tables(), func(name string) bool {
		return chosen != nil && !slices.Contains(chosen, name) || e.whyNo(name) != ""
	}); len(o.Tables) == 0 {
		return nil, usererr.New("--tables: name one or more of %s", strings.Join(Tables(), ", "))
	}
	e.options = o
	if o.Format == "xlsx" && chosen == nil && e.Rows() > MaxWorkbookRows {
		e.options.Tables = slices.DeleteFunc(o.Tables, isBySet)
		e.Warnings = append(e.Warnings, "by_set and by_age are left out, since the workbook would be too large with them; ask for them with --tables, or use --format csv")
	}
	if o.View.Economics != nil && slices.Contains(e.options.Tables, results.Programme) {
		e.Warnings = append(e.Warnings, "the programme table is as it was stored, so its costs are at the study's own prices")
	}
	if rows := e.Rows(); o.Format == "xlsx" && rows > MaxWorkbookRows {
		return nil, usererr.New("the tables have %d rows, above the limit of %d for a workbook; use --format csv, or --tables %s,%s",
			rows, MaxWorkbookRows, summaryTable, seriesTable)
	}
	return e, e.checkDestination()
}

func (e *Export) checkDestination() error {
	dir := filepath.Clean(e.options.Dir)
	if _, err := atomicfile.Contents(dir); err != nil {
		return err
	}
	absolute, _ := filepath.Abs(dir)
	for _, folder := range e.folders {
		for _, name := range results.Tables() {
			inside, _ := filepath.Abs(filepath.Join(folder.Dir, name))
			if relative, err := filepath.Rel(inside, absolute); err == nil && filepath.IsLocal(relative) {
				return usererr.New("%s is within the %s table, whose readers would trip over the export; choose another folder", dir, name)
			}
		}
	}
	for _, path := range e.Paths() {
		if _, err := os.Lstat(path); err == nil && !e.options.Overwrite {
			return usererr.New("%s already exists; choose another folder, or add --force to replace it", path)
		}
	}
	return nil
}

// Rows returns the number of rows in the chosen tables, but for the few of the summary.
func (e *Export) Rows() (rows int64) {
	for _, name := range e.options.Tables {
		rows += e.rowsOf(name)
	}
	return rows
}

// Steps returns how often [Export.Write] calls step.
func (e *Export) Steps() (steps int64) {
	for _, folder := range e.folders {
		stored := slices.DeleteFunc(folder.Tables(), func(name string) bool { return !slices.Contains(e.options.Tables, name) })
		steps += int64(len(stored) * len(folder.Complete))
		for _, name := range e.options.Tables {
			if isBySet(name) {
				steps++
			}
		}
	}
	return steps
}

// Paths returns the files that the export makes.
func (e *Export) Paths() []string {
	if e.options.Format == "xlsx" {
		return []string{filepath.Join(e.options.Dir, "results.xlsx")}
	}
	var paths []string
	for _, name := range e.options.Tables {
		paths = append(paths, filepath.Join(e.options.Dir, name+"."+e.options.Format))
	}
	return paths
}

// Write makes the files. None gets its name until all are whole.
func (e *Export) Write(ctx context.Context, summary *analysis.Summary, step func()) error {
	if err := os.MkdirAll(e.options.Dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w", e.options.Dir, errors.Unwrap(err))
	}
	var sheets []sheet
	for _, name := range e.options.Tables {
		sheets = append(sheets, e.sheet(ctx, name, summary, step))
	}
	if e.options.Format == "xlsx" {
		return writeWorkbook(e.Paths()[0], sheets, sheetRows)
	}
	write := map[string]func(io.Writer, sheet) error{"csv": writeCSV, "arrow": writeArrow}[e.options.Format]
	files := make([]*atomicfile.File, len(sheets))
	for i, path := range e.Paths() {
		var err error
		if files[i], err = atomicfile.Create(path); err != nil {
			return err
		}
		defer files[i].Discard()
		if err := write(files[i], sheets[i]); err != nil {
			return err
		}
	}
	for _, file := range files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return nil
}
