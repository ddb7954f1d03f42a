// Package report writes report.html for a run, a calibration or a validation.
// It chooses what to show and how to say it; the figures come from other packages.
package report

import (
	"path/filepath"
	"strings"
	"unicode"

	"hpvmicro/calibration"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/present/page"
)

// WriteFit writes the report of a calibration or a validation.
func WriteFit(dir string, a *calibration.Assessment) (path string, err error) {
	return save(dir, fitPage(a))
}

// WriteRun writes the report of a run.
func WriteRun(dir string, summary *analysis.Summary) (path string, err error) {
	return save(dir, runPage(summary))
}

func save(dir string, p *page.Page) (string, error) {
	path := filepath.Join(dir, "report.html")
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
