package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"hpvmicro/internal/testkit/testenv"
)

func TestOpenpyxlStreamsWholeSheets(t *testing.T) {
	python := testenv.Python(t)
	if exec.Command(python, "-c", "import openpyxl").Run() != nil {
		testenv.Missing(t, "Python with openpyxl")
	}
	t.Chdir(t.TempDir())
	vaccinated(t, "out", "80%")
	for _, format := range []string{"csv", "xlsx"} {
		wantStatus(t, 0, "export", "out", "--out=sheets", "--tables=summary,series,warnings,population,programme", "--format="+format)
	}
	const script = `
import csv, openpyxl
book = openpyxl.load_workbook("sheets/results.xlsx", read_only=True)
assert len(book.sheetnames) == 5
for sheet in book:
    rows, want = list(sheet.values), list(csv.reader(open(f"sheets/{sheet.title}.csv", encoding="utf-8")))
    assert len(rows) == len(want) > 1 and list(rows[0]) == want[0] and rows[-1][0] == want[-1][0], sheet.title
`
	if out, err := exec.Command(python, "-c", script).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestAKilledExportLeavesNothingOnceRepeated(t *testing.T) {
	t.Chdir(t.TempDir())
	wantStatus(t, 0, smallRun("out", "--end=2124")...) // enough rows for a sheet to pass through a temporary file
	for format, leftover := range map[string]string{"xlsx": ".*.partial/*", "csv": ".*.partial"} {
		temporary, args := t.TempDir(), []string{"export", "out", "--force", "--out=" + format, "--format=" + format}
		process := exec.Command("hpvmicro", args...)
		process.Env = append(os.Environ(), "TMPDIR="+temporary)
		must(t, process.Start())
		var left []string
		for deadline := time.Now().Add(time.Minute); len(left) == 0 && time.Now().Before(deadline); time.Sleep(time.Millisecond) {
			left, _ = filepath.Glob(filepath.Join(format, leftover))
		}
		_ = process.Process.Kill()
		if _ = process.Wait(); len(left) == 0 {
			t.Fatalf("%s: no unfinished file appeared", format)
		}
		wantStatus(t, 0, append(args, "--tables=summary")...)
		hidden, _ := filepath.Glob(filepath.Join(format, ".*"))
		if elsewhere, _ := os.ReadDir(temporary); len(hidden)+len(elsewhere) > 0 {
			t.Errorf("%s: %q and %v were left", format, hidden, elsewhere)
		}
	}
}
