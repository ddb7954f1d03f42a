package study

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"hpvmicro/calibration"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/present/report"
	"hpvmicro/internal/store/results"
)

// Folder is a study's results, as they were when it was run or opened.
type Folder struct {
	stored *results.Folder
	group  *results.Group // in its place, for a study of several countries
}

// Open reads the folder of a study, finished or not, from this or any earlier release. It changes nothing there.
func Open(dir string) (f *Folder, err error) {
	if results.IsSearch(dir) {
		return nil, usererr.New("%s holds a search, which wrote its own report.html and result.json; run its best.yaml, or give the folder %s", dir, filepath.Join(dir, "confirmation"))
	}
	if f = new(Folder); results.IsGroup(dir) {
		f.group, err = results.OpenGroup(dir)
	} else {
		f.stored, err = results.Open(dir)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Runs counts the finished runs and all the study's, and names the missing ones, as in "sets 2-4, 9", or the countries that lack any.
func (f *Folder) Runs() (done, all int, missing string) {
	if f.group != nil {
		return f.group.Runs()
	}
	done = len(f.stored.Complete)
	return done, done + len(f.stored.Missing), f.stored.Study.Describe(f.stored.Missing)
}

func (f *Folder) dir() string {
	if f.group != nil {
		return f.group.Dir
	}
	return f.stored.Dir
}

// Summary reads the finished runs, and compares each scenario with the first, or with the view's comparator. Of several countries it gives the totals.
func (f *Folder) Summary(ctx context.Context, view View) (*Summary, error) {
	options, err := view.options()
	if err != nil {
		return nil, err
	}
	return f.summarise(ctx, options)
}

func (f *Folder) summarise(ctx context.Context, options analysis.Options) (_ *Summary, err error) {
	s := &Summary{dir: f.dir()}
	if f.group != nil {
		s.outcomes, err = analysis.SummariseGroup(ctx, f.group, options)
	} else {
		s.outcomes, err = analysis.Summarise(ctx, f.stored, options)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// WriteReport writes report.html in the folder of a study, a calibration or a validation, and returns
// its path and the warnings that it shows. With a summary at hand, [Summary.WriteReport] is quicker.
func WriteReport(ctx context.Context, dir string, view View) (path string, warnings []string, err error) {
	path = filepath.Join(dir, report.FileName)
	warnings, err = WriteReportAs(ctx, dir, path, view)
	return path, warnings, err
}

// WriteReportAs is [WriteReport] to a file of any name that ends in .html, which it replaces.
func WriteReportAs(ctx context.Context, dir, path string, view View) (warnings []string, err error) {
	if !strings.EqualFold(filepath.Ext(path), ".html") {
		return nil, usererr.New("a report is a page, so its name ends in .html, and %s does not", path)
	}
	if calibration.IsBiologyFolder(dir) {
		return nil, usererr.New("%s holds the fit of a biology, which has no report of its own; see hpvmicro biology show, or the report of a country that is calibrated on it", dir)
	}
	if calibration.IsFolder(dir) {
		if view != (View{}) {
			return nil, usererr.New("--standard is for a run, as --counted, --comparator and the economics are, and %s holds a calibration or a validation, whose targets fix their own standard", dir)
		}
		assessment, err := calibration.Open(dir)
		if err != nil {
			return nil, err
		}
		return assessment.Country.Warnings(), report.WriteFit(path, assessment)
	}
	if info, err := os.Stat(dir); err == nil && info.IsDir() && !results.IsRun(dir) && !results.IsGroup(dir) && !results.IsSearch(dir) {
		return nil, usererr.New("%s holds no run, calibration or validation; give the --out folder of hpvmicro run, calibrate or validate", dir)
	}
	folder, err := Open(dir)
	if err != nil {
		return nil, err
	}
	summary, err := folder.Summary(ctx, view)
	if err != nil {
		return nil, err
	}
	return summary.Warnings(), report.WriteRun(path, summary.outcomes)
}
