package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"hpvmicro/internal/compute/slurm"
	"hpvmicro/study"
)

func slurmCommand(_ context.Context, args []string, stdout, stderr io.Writer) error {
	if len(args) > 0 && args[0] == "calibrate" {
		return slurmCalibrate(args[1:], stdout, stderr)
	}
	flags := newFlags("slurm [STUDY.yaml] --out DIR --tasks N [flags]",
		"Print a script for sbatch: a job array that runs the study in slices into DIR, which all nodes\n"+
			"must share, and then a job for the summary and the report. Nothing is submitted or written.\n"+
			"Submitting the script again does only the runs that are missing.\n"+
			"For a calibration, see hpvmicro slurm calibrate --help.")
	job, write := jobFlags(flags)
	overrides := studyFlags(flags)
	if err := flags.parse(args, stdout, 0, 1, "out", "tasks"); err != nil {
		return err
	}
	s, err := study.Load(flags.Arg(0), overrides())
	if err != nil {
		return err
	}
	outline, err := s.Check(job.Out)
	if err != nil {
		return err
	}
	job.Args, job.FinishArgs = []string{"run"}, []string{"--report"}
	if flags.NArg() > 0 {
		path, err := filepath.Abs(flags.Arg(0))
		if err != nil {
			return err
		}
		job.Args = append(job.Args, path)
	}
	job.Resources.Runs = outline.Parts
	return write(outline, "runs", stdout, stderr)
}

func slurmCalibrate(args []string, stdout, stderr io.Writer) error {
	flags := newFlags("slurm calibrate --country C --out DIR --tasks N [flags]",
		"Print a script for sbatch: a job array that shares a calibration's independent searches, and then\n"+
			"a job that merges them in DIR. Submitting the script again goes on where the searches stopped.")
	job, write := jobFlags(flags)
	c := calibrateFlags(flags)
	if err := flags.parse(args, stdout, 0, 0, "country", "out", "tasks"); err != nil {
		return err
	}
	outline, err := c.Check(job.Out)
	if err != nil {
		return err
	}
	job.Args = []string{"calibrate"}
	return write(outline, "searches (--searches)", stdout, stderr)
}

// jobFlags adds the flags of the job array. The function that it returns prints the script for work
// that comes in some parts. Any flag that is added later, and used, goes on to the tasks.
func jobFlags(flags *flagSet) (*slurm.Job, func(work study.Outline, noun string, stdout, stderr io.Writer) error) {
	job := &slurm.Job{}
	r := &job.Resources
	flags.StringVarP(&job.Out, "out", "o", "", "the shared folder `DIR` for the results")
	flags.IntVar(&job.Tasks, "tasks", 0, "split the work into `N` tasks")
	flags.IntVar(&r.CPUs, "cpus", 1, "ask for `N` CPUs for each task")
	flags.StringVar(&r.Memory, "mem", "", "ask for this `SIZE` of memory for each task, such as 4G (default: an estimate, if above 1G)")
	flags.StringVar(&r.Time, "time", "", "each task's `LIMIT`, such as 1:30:00 (default: the cluster's)")
	flags.StringVar(&r.Partition, "partition", "", "the partition's `NAME`")
	flags.StringVar(&r.Account, "account", "", "the `NAME` of the account to charge")
	flags.IntVar(&r.MaxRunning, "max-running", 0, "run at most `N` tasks at once")
	flags.IntVar(&r.MaxArraySize, "max-array-size", slurm.DefaultMaxArraySize, "the cluster's MaxArraySize `N`")
	flags.StringArrayVar(&r.Options, "sbatch", nil, "any other `OPTION` of sbatch, as in --sbatch=--qos=long; repeat for more")
	flags.StringVar(&job.Program, "program", "", "the `PATH` of hpvmicro on the nodes (default: this program's)")
	own := map[string]bool{}
	flags.VisitAll(func(flag *pflag.Flag) { own[flag.Name] = true })

	return job, func(work study.Outline, noun string, stdout, stderr io.Writer) (err error) {
		if job.WorkDir, err = os.Getwd(); err != nil {
			return err
		}
		if job.Out, err = filepath.Abs(job.Out); err != nil {
			return err
		}
		if job.Program == "" {
			if job.Program, err = os.Executable(); err != nil {
				return fmt.Errorf("finding this program: %w; give its path with --program", err)
			}
		}
		job.Args = append(job.Args, "--out="+job.Out)
		flags.Visit(func(flag *pflag.Flag) {
			if !own[flag.Name] {
				job.Args = append(job.Args, "--"+flag.Name+"="+flag.Value.String())
			}
		})
		asked, parts := job.Tasks, work.Parts
		job.Tasks, r.RunBytes = min(asked, parts), work.RunBytes
		warnings, err := job.WriteScript(stdout)
		if err != nil {
			return err
		}
		if asked > parts {
			warnings = append(warnings, fmt.Sprintf("the array has one task for each of the %s, which makes %d and not %d", noun, parts, asked))
		}
		printWarnings(stderr, append(warnings, work.Warnings...))
		return nil
	}
}
