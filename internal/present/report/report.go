// Package report writes report.html for a run, a calibration or a validation.
// It chooses what to show and how to say it; the figures come from other packages.
package report

import (
	"strings"
	"unicode"

	"hpvmicro/calibration"
	"hpvmicro/internal/analysis"
)

// FileName is a report's usual name, within the folder that it is about.
const FileName = "report.html"

// WriteFit writes the report of a calibration or a validation.
func WriteFit(path string, a *calibration.Assessment) error { return fitPage(a).Save(path) }

// WriteRun writes the report of a run.
func WriteRun(path string, summary *analysis.Summary) error { return runPage(summary).Save(path) }

// sentence turns a message for the terminal into one for a page.
func sentence(message string) string { return capital(strings.TrimSuffix(message, ".")) + "." }

func capital(s string) string {
	runes := []rune(s)
	if len(runes) > 0 {
		runes[0] = unicode.ToUpper(runes[0])
	}
	return string(runes)
}
