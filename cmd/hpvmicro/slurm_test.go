package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"hpvmicro/configs"
	"hpvmicro/internal/store/results"
)

// cluster runs commands in one folder, beside the private Slurm that `make test-slurm` starts.
type cluster struct {
	*testing.T
	dir string
}

func newCluster(t *testing.T, folder string) cluster {
	if os.Getenv("HPVMICRO_PRIVATE_SLURM") == "" {
		t.Skip("needs the private Slurm of `make test-slurm`")
	}
	c := cluster{t, filepath.Join(t.TempDir(), folder)}
	if err := os.Mkdir(c.dir, 0o755); err != nil {
		t.Fatal(err)
	}
	c.write("the study.yaml", `
country: uganda
end: 2040
burn_in: 20
agents: 3000
sets: 1
replicates: 4
scenarios:
  - name: none
  - name: girls
    vaccination: {vaccine: nonavalent, ages: 9-14, coverage: 80%}
`)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(c.logs(".log"), c.run("scontrol", "show", "jobs"))
		}
	})
	return c
}

func (c cluster) run(program string, args ...string) string {
	c.Helper()
	var stderr bytes.Buffer
	command := exec.Command(program, args...)
	command.Dir, command.Stderr = c.dir, &stderr
	stdout, err := command.Output()
	if err != nil {
		c.Fatalf("%s %q: %v\n%s", program, args, err, &stderr)
	}
	return string(stdout)
}

func (c cluster) write(name, text string) {
	c.Helper()
	if err := os.WriteFile(filepath.Join(c.dir, name), []byte(text), 0o755); err != nil {
		c.Fatal(err)
	}
}

func (c cluster) has(name string) bool {
	_, err := os.Stat(filepath.Join(c.dir, name))
	return err == nil
}

// logs joins the files whose names end in suffix.
func (c cluster) logs(suffix string) (text string) {
	entries, _ := os.ReadDir(c.dir)
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), suffix) {
			content, _ := os.ReadFile(filepath.Join(c.dir, entry.Name()))
			text += fmt.Sprintf("== %s\n%s", entry.Name(), content)
		}
	}
	return text
}

func (c cluster) await(what string, done func() bool) {
	c.Helper()
	for deadline := time.Now().Add(4 * time.Minute); !done(); time.Sleep(300 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (c cluster) drain() {
	c.Helper()
	c.await("an empty queue", func() bool { return c.run("squeue", "--noheader") == "" })
}

// checkAgainstLocal compares the manifests, which hold every run's digest.
func (c cluster) checkAgainstLocal(out string) {
	c.Helper()
	c.run("hpvmicro", "run", "the study.yaml", "--out", "local")
	c.run("cmp", "local/manifest.json", out+"/manifest.json")
	if m, err := results.ReadManifest(filepath.Join(c.dir, out, "manifest.json")); err != nil || !m.Complete || len(m.Runs) != 4 {
		c.Errorf("the manifest does not hold 4 runs: %v", err)
	}
	if summary := c.logs("_finish.log"); !c.has(out+"/report.html") || !strings.Contains(summary, "girls") {
		c.Errorf("the last job left no report, or no summary in its log:\n%s", summary)
	}
}

func TestSlurmMatchesALocalRun(t *testing.T) {
	for name, c := range map[string]struct{ folder, submit string }{
		"sbatch":                {`it's "100%j" #1 $HOME`, "sbatch"},
		"from the login node":   {"plain", "sh"},
		"a path with line ends": {"back\\slash %a\r\n#PBS -q none\n", "sbatch"},
	} {
		t.Run(name, func(t *testing.T) {
			cluster, out := newCluster(t, c.folder), "out "+c.folder
			cluster.write("my job.sh", cluster.run("hpvmicro", "slurm", "the study.yaml", "--out", out, "--tasks", "3",
				"--time", "10", "--mem", "500M", "--partition", "main", `--sbatch=--comment=a "b" #c`))
			cluster.run(c.submit, "my job.sh")
			cluster.drain()
			cluster.checkAgainstLocal(out)
			if n := strings.Count(cluster.logs("_finish.log"), "== hpvmicro-"); n != 1 {
				t.Errorf("%d jobs finished the study, want 1", n)
			}
		})
	}
}

func TestSlurmAcceptsTheUsersOptionsInPlaceOfOurs(t *testing.T) {
	c := newCluster(t, "work")
	for _, option := range []string{"--mem-per-cpu=1G", "--mem-per-c=1G", "--mem=1G", "--no-requeue", "--job-name=mine"} {
		c.write("job.sh", c.run("hpvmicro", "slurm", "the study.yaml", "--out", "out", "--tasks", "2", "--agents", "5000000", "--sbatch="+option))
		c.run("sbatch", "--test-only", "job.sh")
	}
}

// troubledScript returns a script whose task 2 of 2, the first time, runs a shell command instead of its slice.
func (c cluster) troubledScript(trouble string) string {
	c.write("program", "#!/bin/sh\nif [ \"$SLURM_ARRAY_TASK_ID\" = 2 ] && mkdir troubled 2>/dev/null; then "+trouble+"; fi\nexec hpvmicro \"$@\"\n")
	return c.run("hpvmicro", "slurm", "the study.yaml", "--out", "out", "--tasks", "2", "--program", "./program")
}

func TestSlurmResubmissionDoesWhatIsMissing(t *testing.T) {
	c := newCluster(t, "work")
	// The task is killed between its two runs.
	c.write("job.sh", c.troubledScript(`hpvmicro run "the study.yaml" --out out --slice 3/4; kill -KILL $$`))
	c.run("sbatch", "job.sh")
	c.drain()
	folder, err := results.Open(filepath.Join(c.dir, "out"))
	if err != nil {
		t.Fatal(err)
	}
	if len(folder.Complete) != 3 || c.has("out/report.html") {
		t.Fatalf("after the failure %d runs are complete, want 3 and no report", len(folder.Complete))
	}
	before := map[string]os.FileInfo{}
	for _, record := range folder.Complete {
		path := folder.Path(results.Population, record.Run)
		if before[path], err = os.Stat(path); err != nil {
			t.Fatal(err)
		}
	}

	c.run("sbatch", "job.sh")
	c.drain()
	c.checkAgainstLocal("out")
	for path, old := range before {
		if now, err := os.Stat(path); err != nil || !now.ModTime().Equal(old.ModTime()) {
			t.Errorf("%s was written again (%v)", path, err)
		}
	}
}

func TestSlurmRequeuedTaskLosesNothing(t *testing.T) {
	c := newCluster(t, "work")
	c.write("job.sh", c.troubledScript("exec sleep 200"))
	array := strings.TrimSpace(c.run("sbatch", "--parsable", "job.sh"))
	c.await("task 2 to start", func() bool { return c.has("troubled") })
	c.run("scontrol", "requeue", array+"_2")
	c.drain()
	c.checkAgainstLocal("out")
}

func TestSlurmCalibrationMatchesALocalOne(t *testing.T) {
	c := newCluster(t, "work")
	// One wide target, one free parameter and genotypes that spread easily let small runs find their sets.
	country, err := configs.LoadCountry("uganda")
	if err != nil {
		t.Fatal(err)
	}
	country.Sets, country.Calibrated, country.Calibration = []map[string]float64{{}}, false, nil
	country.Targets = []configs.Target{{Measure: configs.EverHadSex, AgeMin: 20, AgeMax: configs.NoAge, Lower: 1, Central: 70, Upper: 99.9}}
	for i, prior := range country.Priors {
		fixed := math.Sqrt(prior.Low * prior.High)
		if strings.HasPrefix(prior.Name, "transmission_") {
			fixed = prior.High
		}
		if i > 0 {
			country.Priors[i].Low, country.Priors[i].High = fixed, fixed
		}
	}
	if err := country.Save(filepath.Join(c.dir, "easy land")); err != nil {
		t.Fatal(err)
	}
	settings := []string{"calibrate", "--country", "easy land", "--sets", "2", "--searches", "2", "--agents", "5000", "--budget", "200"}
	c.write("job.sh", c.run("hpvmicro", slices.Concat([]string{"slurm"}, settings, []string{"--out", "fit", "--tasks", "2"})...))
	c.run("sbatch", "job.sh")
	c.drain()
	if log := c.logs("_finish.log"); !strings.Contains(log, "Accepted 2 of 2 sets") {
		t.Fatalf("the last job says:\n%s", log)
	}
	c.run("hpvmicro", append(settings, "--out", "local")...)
	for _, file := range []string{"sets.csv", "calibration.json", "evaluations.arrow"} {
		c.run("cmp", "local/"+file, "fit/"+file)
	}
}
