package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"hpvmicro/study"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// display shows a job's warnings, and its progress: in a bar on a terminal, and elsewhere as a line now and then.
// Callers must call finish before they print.
type display struct {
	stderr io.Writer
	quiet  bool
	asJSON bool // for another program, in place of both
	warned []string
	bar    *progressbar.ProgressBar
	logged time.Time
	done   int64
}

func (d *display) options(workers int, slice string) study.Options {
	return study.Options{Workers: workers, Slice: slice, Progress: d.show, Warn: d.warn}
}

// warn prints a warning, unless it has before.
func (d *display) warn(warning string) {
	if slices.Contains(d.warned, warning) {
		return
	}
	if d.warned = append(d.warned, warning); d.asJSON {
		d.writeJSON(map[string]any{"warning": warning})
	} else {
		printWarnings(d.stderr, []string{warning})
	}
}

func (d *display) writeJSON(line map[string]any) {
	_ = json.NewEncoder(d.stderr).Encode(line) // a reader that has gone is no reason to stop the work
}

// redraw is the least time between two steps that are shown.
const redraw = 100 * time.Millisecond

// show ignores the bar's errors: one that cannot be drawn is no reason to stop the work.
func (d *display) show(p study.Progress) {
	if p.Done == 0 && d.done > 0 { // a further round
		d.finish()
		d.bar, d.logged = nil, time.Time{}
	}
	d.done = p.Done
	first := d.logged.IsZero()
	switch {
	case d.quiet:
		return
	case d.asJSON:
		if first || p.Note != "" || p.Done == p.Total || time.Since(d.logged) > redraw {
			d.logged = time.Now()
			d.writeJSON(map[string]any{"task": p.Task, "done": p.Done, "total": p.Total, "note": p.Note})
		}
		return
	case d.bar != nil:
		if p.Note != "" {
			d.bar.Describe(p.Note)
		}
		_ = d.bar.Set64(p.Done)
	case first || p.Note != "" && time.Since(d.logged) > 20*time.Second:
		if d.logged = time.Now(); p.Note != "" {
			fmt.Fprintln(d.stderr, p.Note)
		}
	}
	if terminal, ok := d.stderr.(*os.File); first && p.Total > 0 && ok && term.IsTerminal(int(terminal.Fd())) {
		d.bar = progressbar.NewOptions64(p.Total, progressbar.OptionSetWriter(terminal), progressbar.OptionSetDescription(p.Task), progressbar.OptionSetWidth(30),
			progressbar.OptionThrottle(redraw), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	}
}

// finish wipes the bar.
func (d *display) finish() {
	if d.bar != nil {
		_ = d.bar.Finish()
	}
}

func printWarnings(stderr io.Writer, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintf(stderr, "warning: %s\n", warning)
	}
}
