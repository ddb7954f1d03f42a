// Package report writes report.html for a run, a calibration or a validation.
// It chooses what to show and how to say it; the figures come from other packages.
package report

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"hpvmicro/calibration"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/present/page"
	"hpvmicro/internal/store/results"
)

// FileName is the report's name in its folder.
const FileName = "report.html"

// Options are the reader's choices. They bear only on the report of a run.
type Options = analysis.Options

// Write writes the report of the folder dir, and returns its path and the warnings that it shows.
func Write(ctx context.Context, dir string, options Options) (path string, warnings []string, err error) {
	if calibration.IsFolder(dir) {
		if options != (Options{}) {
			return "", nil, usererr.New("--standard is for a run, and %s holds a calibration or a validation, whose targets fix their own standard", dir)
		}
		assessment, err := calibration.Open(dir)
		if err != nil {
			return "", nil, err
		}
		path, err = save(dir, fitPage(assessment))
		return path, assessment.Country.Warnings(), err
	}
	if info, err := os.Stat(dir); err == nil && info.IsDir() && !results.IsRun(dir) {
		return "", nil, usererr.New("%s holds no run, calibration or validation; give the --out folder of hpvmicro run, calibrate or validate", dir)
	}
	folder, err := results.Open(dir)
	if err != nil {
		return "", nil, err
	}
	summary, err := analysis.Summarise(ctx, folder, options)
	if err != nil {
		return "", nil, err
	}
	path, err = WriteRun(dir, summary)
	return path, summary.Warnings, err
}

// WriteRun writes the report of a run that has been summarised already.
func WriteRun(dir string, summary *analysis.Summary) (path string, err error) {
	return save(dir, runPage(summary))
}

func save(dir string, p *page.Page) (string, error) {
	path := filepath.Join(dir, FileName)
	return path, p.Save(path)
}

// sentence turns a message for the terminal into one for a page.
func sentence(message string) string { return capital(strings.TrimSuffix(message, ".")) + "." }

func capital(s string) string {
	runes := []rune(s)
	if len(runes) > 0 {
		runes[0] = unicode.ToUpper(runes[0])
	}
	return string(runes)
}
