package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress is a bar on a terminal, and nothing elsewhere. Goroutines may share it.
type progress struct{ bar *progressbar.ProgressBar }

// newProgress starts a bar of total steps. Callers must call finish before they print.
func newProgress(stderr io.Writer, quiet bool, label string, total int64) progress {
	terminal, ok := stderr.(*os.File)
	if quiet || total <= 0 || !ok || !term.IsTerminal(int(terminal.Fd())) {
		return progress{}
	}
	return progress{progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(stderr),
		progressbar.OptionSetDescription(label),
		progressbar.OptionSetWidth(30),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)}
}

// step counts one step. A bar that cannot be drawn is no reason to stop the work.
func (p progress) step() {
	if p.bar != nil {
		_ = p.bar.Add(1)
	}
}

// finish wipes the bar.
func (p progress) finish() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}

func printWarnings(stderr io.Writer, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintf(stderr, "warning: %s\n", warning)
	}
}
