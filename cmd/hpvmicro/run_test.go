package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"hpvmicro/internal/store/arrowfile"
	"hpvmicro/internal/store/results"
	"hpvmicro/internal/testkit/testenv"
)

func smallRun(dir string, flags ...string) []string {
	return append([]string{"run", "--country=uganda", "--agents=2000", "--sets=1", "--burn-in=5", "--end=2027", "--out=" + dir}, flags...)
}

func wantStatus(t *testing.T, want int, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := execute(t.Context(), args, &stdout, &stderr); status != want {
		t.Fatalf("%v: status %d, want %d\n%s%s", args, status, want, &stdout, &stderr)
	}
	return stdout.String()
}

// runDigests runs the small study with further flags, and returns its runs' digests.
func runDigests(t *testing.T, dir string, flags ...string) []string {
	t.Helper()
	wantStatus(t, 0, smallRun(dir, flags...)...)
	m, err := results.ReadManifest(filepath.Join(dir, results.ManifestFile))
	if err != nil || !m.Complete {
		t.Fatalf("the manifest is incomplete: %v", err)
	}
	var digests []string
	for _, record := range m.Runs {
		digests = append(digests, record.Digest)
	}
	return digests
}

func TestValuesFollowTheSeedAlone(t *testing.T) {
	alone := runDigests(t, t.TempDir())
	if within := runDigests(t, t.TempDir(), "--replicates=3"); within[0] != alone[0] {
		t.Error("a run differs alone and within an ensemble")
	}
	if other := runDigests(t, t.TempDir(), "--seed=2"); other[0] == alone[0] {
		t.Error("another seed gives the same values")
	}
	sharded := []string{"--agents=200000", "--burn-in=1", "--end=2025"}
	one := runDigests(t, t.TempDir(), append(sharded, "--workers=1")...)
	for _, workers := range []string{"--workers=2", "--workers=8"} {
		if !slices.Equal(runDigests(t, t.TempDir(), append(sharded, workers)...), one) {
			t.Errorf("%s changes a run of several shards", workers)
		}
	}
}

// wantWholeTables reads every file that a reader of the tables would find.
func wantWholeTables(t *testing.T, dir string) {
	t.Helper()
	for _, table := range results.Tables() {
		paths, _ := filepath.Glob(filepath.Join(dir, table, "*"))
		for _, path := range paths {
			if _, err := arrowfile.Read(path, func(arrowfile.Batch) error { return nil }); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestStoppedRunsResume(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs signals and ulimit")
	}
	flags := []string{"--replicates=6", "--end=2100", "--workers=1"}
	want := runDigests(t, t.TempDir(), flags...)
	for name, c := range map[string]struct {
		setup   string
		signal  os.Signal
		status  int
		message string
	}{
		"kill":                {":", os.Kill, -1, ""},
		"interrupt":           {":", os.Interrupt, 1, "interrupted; [1-5] of 6 runs are kept"},
		"hang-up under nohup": {"trap '' HUP", syscall.SIGHUP, 0, ""},
		// Limits on a file's size make writes fail as a full disk does.
		"no room for the manifest": {"ulimit -f 1", nil, 1, "cannot write .*manifest.json: file too large"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			var stderr bytes.Buffer
			process := exec.Command("sh", append([]string{"-c", c.setup + `; exec hpvmicro "$@"`, "sh"}, smallRun(dir, flags...)...)...)
			process.Stderr = &stderr
			if err := process.Start(); err != nil {
				t.Fatal(err)
			}
			for deadline := time.Now().Add(time.Minute); c.signal != nil; time.Sleep(time.Millisecond) {
				if records, _ := os.ReadDir(filepath.Join(dir, "runs")); len(records) > 0 || time.Now().After(deadline) {
					_ = process.Process.Signal(c.signal) // a miss shows in the status
					break
				}
			}
			_ = process.Wait()
			if status := process.ProcessState.ExitCode(); status != c.status || !regexp.MustCompile(c.message).Match(stderr.Bytes()) {
				t.Errorf("status %d, want %d\n%s", status, c.status, &stderr)
			}
			wantWholeTables(t, dir)
			if !slices.Equal(runDigests(t, dir, flags...), want) {
				t.Error("the resumed ensemble differs")
			}
			if _, err := os.Stat(filepath.Join(dir, ".unfinished")); err == nil {
				t.Error("unfinished files were left behind")
			}
		})
	}
}

func TestAFullDiskLeavesWholeFiles(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs ulimit")
	}
	dir, flags := t.TempDir(), []string{"--replicates=2", "--end=2100"}
	wantStatus(t, 0, smallRun(dir, append(flags, "--slice=1/2")...)...)
	out, err := exec.Command("sh", append([]string{"-c", `ulimit -f 100; exec hpvmicro "$@"`, "sh"}, smallRun(dir, flags...)...)...).CombinedOutput()
	if err == nil || !regexp.MustCompile(`cannot write .*rep-0002.arrow: file too large; 1 of 2 runs are kept`).Match(out) {
		t.Errorf("%v\n%s", err, out)
	}
	wantWholeTables(t, dir)
	runDigests(t, dir, flags...)
	wantStatus(t, 0, "verify", dir)
}

func TestPyArrowReadsTheTables(t *testing.T) {
	python := testenv.Python(t)
	var examples []string
	for _, block := range readPage(t, "docs/output.md").blocks {
		if block.language == "python" {
			examples = append(examples, block.text)
		}
	}
	t.Chdir(t.TempDir())
	runDigests(t, "results", "--replicates=2", "--agents=5000")
	const checks = `
import json, pyarrow as pa, pyarrow.feather as feather
for name in ("population", "genotypes", "programme"):
    table = ds.dataset("results/" + name, format="arrow").to_table()
    table.validate(full=True)
    assert table.column_names[:6] == ["scenario", "param_set", "replicate", "year", "sex", "age"]
    assert all(f.metadata[b"meaning"] and f.metadata[b"unit"] and not pa.types.is_unsigned_integer(f.type) for f in table.schema)
    assert len(table) == sum(r["tables"][name]["rows"] for r in json.load(open("results/manifest.json"))["runs"])
alive = population.groupby(["replicate", "year"]).alive.sum()
assert len(alive) == 6 and alive.between(4500, 5500).all(), alive
assert sorted(set(population.age)) == list(range(10, 101, 5))

path = "results/population/set-0001-rep-0002.arrow"
edited = feather.read_feather(path)
edited.loc[(edited.year == 2026) & (edited.age == 30), "cin2"] += 1
feather.write_feather(edited, path)
`
	if out, err := exec.Command(python, "-c", strings.Join(examples, "\n")+checks).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	if out := wantStatus(t, 1, "verify", "results"); !strings.HasPrefix(out, "set 1, replicate 2: table population, year 2026, column cin2 ") {
		t.Errorf("verify says %s", out)
	}
}
