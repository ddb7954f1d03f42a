package slurm

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"hpvmicro/internal/usererr"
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
	if err := job.WriteScript(&script); err != nil {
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
	lines, err := r.directives(1000, "log")
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"--array=1-1000%20", "--cpus-per-task=4", "--mem=4G", "--time=1-12:30", "--partition=a,b", "--exclusive", `--comment="the \"big\" one #2"`,
	} {
		if !slices.Contains(lines, want) {
			t.Errorf("%q lacks %s", lines, want)
		}
	}
}

func TestPercentInTheFolderOfTheLogs(t *testing.T) {
	job := plainJob()
	job.WorkDir = "/at 90%j"
	var script strings.Builder
	if err := job.WriteScript(&script); err != nil || !strings.Contains(script.String(), `#SBATCH --output="/at 90%%j/hpvmicro-%A_%a.log"`) {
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
	} {
		job := plainJob()
		change(&job)
		var script strings.Builder
		if err := job.WriteScript(&script); !usererr.Is(err) || !strings.Contains(err.Error(), want) || script.Len() > 0 {
			t.Errorf("got %v and %d bytes, want only bad input with %q", err, script.Len(), want)
		}
	}
}

func TestMemoryFor(t *testing.T) {
	if small, large := MemoryFor(100<<20), MemoryFor(2000<<20); small != "" || large != "3256M" {
		t.Errorf("got %q and %q", small, large)
	}
}
