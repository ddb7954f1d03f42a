package slurm

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"hpvmicro/internal/base/usererr"
)

const awkward = "it's a \"dir\" 100%j $HOME `id` \\ *\r\n#PBS -q x\n"

func plainJob() Job {
	return Job{
		Program: "hpvmicro", WorkDir: "/", Args: []string{"run"}, FinishArgs: []string{"--report"}, Tasks: 4,
		Resources: Resources{CPUs: 1, MaxArraySize: DefaultMaxArraySize},
	}
}

// TestScript runs the script in a shell, with stand-ins for sbatch and the program that record their calls.
func TestScript(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a POSIX shell")
	}
	bin, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(bin, awkward)
	job := plainJob()
	job.Program, job.WorkDir, job.Args = filepath.Join(dir, "program"), dir, []string{"run", awkward, ""}
	var script strings.Builder
	if _, err := job.WriteScript(&script); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(script.String(), "\r") || strings.Contains(script.String(), "\n#PBS") {
		t.Errorf("sbatch would misread the script:\n%s", &script)
	}
	if err := os.Mkdir(dir, 0o755); err != nil {
		t.Fatal(err)
	}
	file, log := filepath.Join(bin, "my job.sh"), filepath.Join(bin, "calls")
	for path, text := range map[string]string{
		file:                         script.String(),
		job.Program:                  "#!/bin/sh\nprintf '%s|' \"$PWD\" \"$@\" >>\"$LOG\"; exit ${STATUS:-0}",
		filepath.Join(bin, "sbatch"): "#!/bin/sh\n[ -z \"$FORBIDDEN\" ] || exit 1; echo \"sbatch $*\" >>\"$LOG\"; echo '71;cluster'",
	} {
		if err := os.WriteFile(path, []byte(text), 0o755); err != nil {
			t.Fatal(err)
		}
	}

	program := dir + "|run|" + awkward + "||--workers|"
	finish := func(array, options string) string {
		return "sbatch --parsable --array=0 --job-name=hpvmicro-finish-e3b0c442 --output=/dev/null --dependency=afterok:" +
			array + ",singleton --kill-on-invalid-dep=yes " + options + " " + file + " finish\n"
	}
	const first = "SLURM_ARRAY_JOB_ID=9 SLURM_ARRAY_TASK_MIN=2 SLURM_ARRAY_TASK_ID=2 "
	for _, c := range []struct {
		name, env, args, want string
		status                int
	}{
		{"a task", "SLURM_ARRAY_JOB_ID=9 SLURM_ARRAY_TASK_ID=3 SLURM_CPUS_PER_TASK=8", "", program + "8|--slice|3/4|", 0},
		{"a task that fails", "SLURM_ARRAY_TASK_ID=3 STATUS=2", "", program + "1|--slice|3/4|", 2},
		{"the first task", first + "SLURM_JOB_PARTITION=short", "", finish("9", "--partition=short") + program + "1|--slice|2/4|", 0},
		{"a node that may not submit", first + "FORBIDDEN=1", "", program + "1|--slice|2/4|", 0},
		{"the login node", "", "--qos=long", "sbatch --parsable --qos=long " + file + " task\n" + finish("71", "--qos=long"), 0},
		{"a refusal on the login node", "FORBIDDEN=1", "", "", 1},
		{"a first task from the login node", first, "task", program + "1|--slice|2/4|", 0},
		{"the last job", first, "finish", program + "1|--report|", 0},
	} {
		if err := os.WriteFile(log, nil, 0o644); err != nil {
			t.Fatal(err)
		}
		shell := exec.Command("sh", append([]string{file}, strings.Fields(c.args)...)...)
		shell.Env = append(strings.Fields(c.env), "PATH="+bin+":/usr/bin:/bin", "LOG="+log)
		output, _ := shell.CombinedOutput()
		calls, err := os.ReadFile(log)
		if status := shell.ProcessState.ExitCode(); err != nil || string(calls) != c.want || status != c.status {
			t.Errorf("%s: status %d, %v, output %q\n got %q\nwant %q", c.name, status, err, output, calls, c.want)
		}
	}
}

func TestDirectives(t *testing.T) {
	r := Resources{
		CPUs: 4, MaxRunning: 20, MaxArraySize: DefaultMaxArraySize, Memory: "4G", Time: "1-12:30", Partition: "a,b",
		Options: []string{"--exclusive", `--comment=the "big" one #2`},
	}
	options, _, err := r.directives(1000, "log")
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"--array=1-1000%20", "--cpus-per-task=4", "--mem=4G", "--time=1-12:30", "--partition=a,b", "--exclusive", `--comment="the \"big\" one #2"`,
	} {
		if !slices.ContainsFunc(options, func(o option) bool { return o.String() == want }) {
			t.Errorf("%q lacks %s", options, want)
		}
	}
}

func TestTheUsersOptionsReplaceOurs(t *testing.T) {
	const ours = "--job-name=hpvmicro --array=1-2 --ntasks=1 --cpus-per-task=1 --output=log --open-mode=append --requeue --mem=1756M --time=10"
	for _, c := range []struct{ given, gone, warning string }{
		{"--mem-per-cpu=4G", "--mem=1756M", ""},
		{"--mem-per-c=4G", "--mem=1756M", ""},
		{"--mem-per-gpu=4G", "--mem=1756M", ""},
		{"--mem=0", "--mem=1756M", ""},
		{"--mem-bind=local", "", ""},
		{"--no-requeue", "--requeue", ""},
		{"--cpus-per-gpu=2", "--cpus-per-task=1", ""},
		{"--job-name=mine", "--job-name=hpvmicro", ""},
		{"--out=mine", "--output=log", ""},
		{"--open-mode=truncate", "--open-mode=append", ""},
		{"--ntasks=1", "--ntasks=1", ""},
		{"--time=10", "--time=10", ""},
		{"--time=20", "--time=10", "--time=20 takes the place of --time=10"},
		{"--time-min=5", "", ""},
		{"--wait", "", "submit the script with sh"},
	} {
		r := Resources{CPUs: 1, MaxArraySize: 3, Time: "10", RunBytes: 1000 << 20, Options: []string{c.given}}
		options, warnings, err := r.directives(2, "log")
		want := append(slices.DeleteFunc(strings.Fields(ours), func(o string) bool { return o == c.gone }), c.given)
		if err != nil || fmt.Sprint(options) != fmt.Sprint(want) || (len(warnings) > 0) != (c.warning != "") || !strings.Contains(fmt.Sprint(warnings), c.warning) {
			t.Errorf("%s: got %v, %q, %v", c.given, options, warnings, err)
		}
	}

	// The estimate of memory is for the CPUs that a task really gets, as far as it has runs for them.
	r := Resources{CPUs: 1, MaxArraySize: 3, RunBytes: 1000 << 20, Runs: 4, Options: []string{"--cpus-per-task=8"}}
	if options, _, err := r.directives(2, "log"); !strings.HasSuffix(fmt.Sprint(options), "--ntasks=1 --output=log --open-mode=append --requeue --mem=6256M --cpus-per-task=8]") {
		t.Errorf("got %v, %v", options, err)
	}
}

func TestPercentInTheFolderOfTheLogs(t *testing.T) {
	job := plainJob()
	job.WorkDir = "/at 90%j"
	var script strings.Builder
	if _, err := job.WriteScript(&script); err != nil || !strings.Contains(script.String(), `#SBATCH --output="/at 90%%j/hpvmicro-%A_%a.log"`) {
		t.Errorf("got %v\n%s", err, &script)
	}
}

func TestRefusals(t *testing.T) {
	for want, change := range map[string]func(*Job){
		"--tasks: 0":            func(j *Job) { j.Tasks = 0 },
		"highest index is 1000": func(j *Job) { j.Tasks = 1001 },
		"--cpus":                func(j *Job) { j.Resources.CPUs = 0 },
		"--time":                func(j *Job) { j.Resources.Time = "2h" },
		"--mem":                 func(j *Job) { j.Resources.Memory = "1.5G" },
		"--partition":           func(j *Job) { j.Resources.Partition = "short\n" },
		"on one line":           func(j *Job) { j.Resources.Options = []string{"--qos=a\necho"} },
		"which slices run":      func(j *Job) { j.Resources.Options = []string{"--array=0-3"} },
		"--array would":         func(j *Job) { j.Resources.Options = []string{"--arr=0-3"} },
		"a number of CPUs":      func(j *Job) { j.Resources.Options = []string{"--cpus-per-task=all"} },
		"only one of --mem=4G and --mem-per-cpu=1G": func(j *Job) { j.Resources.Memory, j.Resources.Options = "4G", []string{"--mem-per-cpu=1G"} },
	} {
		job := plainJob()
		change(&job)
		var script strings.Builder
		if _, err := job.WriteScript(&script); !usererr.Is(err) || !strings.Contains(err.Error(), want) || script.Len() > 0 {
			t.Errorf("got %v and %d bytes, want only bad input with %q", err, script.Len(), want)
		}
	}
}

func TestMemoryFor(t *testing.T) {
	if small, large := memoryFor(100<<20), memoryFor(2000<<20); small != "" || large != "3256M" {
		t.Errorf("got %q and %q", small, large)
	}
}
