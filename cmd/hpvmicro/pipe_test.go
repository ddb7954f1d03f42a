package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestAClosedPipeStopsNoWork(t *testing.T) {
	t.Chdir(t.TempDir())
	reader, closed, err := os.Pipe()
	must(t, err)
	must(t, reader.Close())
	defer closed.Close() //nolint:errcheck // nothing was written
	for _, c := range []struct {
		command, makes string
		status         int
	}{
		{strings.Join(smallRun("out", "--report"), " "), "out/report.html", 0},
		{"export out --out sheets", "sheets/programme.csv", 0},
		{"validate --country benin --out check --sets 1 --agents 1000 --years 1 --replicates 1", "check/fit.csv", 0},
		{"country new mine --name Mine --like uganda", "mine/country.yaml", 0},
		{"calibrate --country mine --out fit --sets 1 --budget 1 --agents 2000", "fit/evaluations.arrow", exitFailure},
		{"summary out --json", ".", 0},
		{"summary absent", ".", exitBadInput},
	} {
		process := exec.Command("hpvmicro", strings.Fields(c.command)...)
		process.Stdout, process.Stderr = closed, closed
		_ = process.Run() // the status says more
		if _, err := os.Stat(c.makes); err != nil || process.ProcessState.ExitCode() != c.status {
			t.Errorf("%s: %v, want status %d; %v", c.command, process.ProcessState, c.status, err)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestASummaryLostToAFullDiskIsAFailureButKeepsTheReport(t *testing.T) {
	dir := t.TempDir()
	var stderr bytes.Buffer
	status := execute(t.Context(), smallRun(dir, "--report"), fullDisk{}, &stderr)
	if _, err := os.Stat(filepath.Join(dir, "report.html")); err != nil || status != exitFailure || !strings.Contains(stderr.String(), syscall.ENOSPC.Error()) {
		t.Errorf("status %d, %v\n%s", status, err, &stderr)
	}
}
