package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/present/report"
	"hpvmicro/internal/store/results"
)

func runCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("run [STUDY.yaml] --out DIR [flags]",
		"Simulate an ensemble into DIR, and print its summary. Flags override the study file.\n"+
			"With no file there is one scenario, named baseline. A manifest.json serves as a study too.\n"+
			"The same command again does only the runs that are missing.")
	out := flags.StringP("out", "o", "", "write the results to the folder `DIR`")
	overrides := studyFlags(flags)
	withReport := flags.Bool("report", false, "also write DIR/report.html, once every run is done")
	slice := flags.String("slice", "1/1", "do only the part `I/N` of the ensemble: the I-th of N, from 1")
	workers, quiet := flags.workers(), flags.quiet()
	if err := flags.parse(args, stdout, 0, 1, "out"); err != nil {
		return err
	}
	s, err := loadStudy(flags.Arg(0), overrides(), *out, stderr)
	if err != nil {
		return err
	}
	runs, err := s.Slice(*slice)
	if err != nil {
		return err
	}
	pool, err := ensemble.NewPool(s, *workers)
	if err != nil {
		return err
	}
	folder, err := results.Prepare(*out, s)
	if err != nil {
		return err
	}

	early := s.Warnings() // worth knowing before a long wait
	printWarnings(stderr, early)
	pending, harmed, err := folder.Pending(ctx, runs)
	if err != nil {
		return err
	}
	if len(harmed) > 0 {
		printWarnings(stderr, []string{"files were deleted or changed after they were written, so these runs are done again: " + s.Describe(harmed)})
	}
	if done := len(runs) - len(pending); done > 0 && !*quiet {
		fmt.Fprintf(stderr, "%d of %d runs are already done\n", done, len(runs))
	}
	bar := newProgress(stderr, *quiet, "simulating "+s.Country.Name, pool.Steps(len(pending)))
	err = pool.Simulate(ctx, folder, pending, bar.step)
	bar.finish()
	if err != nil {
		return err
	}
	if len(folder.Missing) > 0 {
		fmt.Fprintf(stdout, "Slice %s is done. %s holds %d of %d runs; still to come: %s.\n",
			*slice, *out, len(folder.Complete), len(s.Runs()), s.Describe(folder.Missing))
		return nil
	}
	return concludeRun(ctx, *out, early, *withReport, stdout, stderr)
}

// concludeRun prints the summary of a whole ensemble, with the warnings that were not shown before.
func concludeRun(ctx context.Context, dir string, shown []string, withReport bool, stdout, stderr io.Writer) error {
	summary, err := analysis.Summarise(ctx, dir, analysis.Options{})
	if err != nil {
		return err
	}
	printWarnings(stderr, slices.DeleteFunc(slices.Clone(summary.Warnings), func(w string) bool { return slices.Contains(shown, w) }))
	if err := summary.WriteTable(stdout); err != nil || !withReport {
		return err
	}
	path, err := report.WriteRun(dir, summary)
	if err == nil {
		fmt.Fprintf(stdout, "\nReport: %s\n", path)
	}
	return err
}

// studyFlags adds the flags that override a study file. The function that it returns gives those that were used.
func studyFlags(flags *flagSet) func() plan.Overrides {
	usages := [][2]string{
		{"country", "the country `C`: " + strings.Join(configs.Countries(), ", ") + ", or a folder"},
		{"agents", "the expected number `N` alive, both sexes (default 100000)"},
		{"sets", "use the first `N` parameter sets (default all)"},
		{"replicates", "do `N` runs of each set (default 1)"},
		{"seed", "the seed `N` of every random draw (default 1)"},
		{"start", "the first recorded `YEAR` (default 2025)"},
		{"end", "the last recorded `YEAR` (default 100 years after the start)"},
		{"burn-in", "simulate `N` years before the start (default 100)"},
		{"edition", editionHelp()},
	}
	for _, usage := range usages {
		flags.String(usage[0], "", usage[1]) // text, so that a flag is read and checked just as the file's key is
	}
	return func() plan.Overrides {
		overrides := plan.Overrides{}
		for _, usage := range usages {
			if flag := flags.Lookup(usage[0]); flag.Changed {
				overrides[strings.ReplaceAll(flag.Name, "-", "_")] = flag.Value.String()
			}
		}
		return overrides
	}
}

// loadStudy reads a study file, or the study in a manifest, to run into the folder out. The path may be "".
func loadStudy(path string, overrides plan.Overrides, out string, stderr io.Writer) (*plan.Study, error) {
	if _, err := os.Stat(path); err != nil && slices.Contains(configs.Countries(), strings.ToLower(path)) {
		return nil, usererr.New("there is no study file %s; did you mean --country %[1]s?", path)
	}
	if !results.IsManifest(path) {
		return plan.LoadWith(editionOf(out), path, overrides)
	}
	m, warnings, err := results.ReadStudy(path)
	switch {
	case err != nil:
		return nil, err
	case len(overrides) > 0:
		return nil, usererr.New("the study in %s is already resolved, so flags cannot override it; use a study file", filepath.Base(path))
	case m.ModelVersion != engine.ModelVersion:
		return nil, usererr.New("%s is of model version %d, and this program has version %d and would give other values; use hpvmicro %s",
			path, m.ModelVersion, engine.ModelVersion, m.Program.Version)
	}
	printWarnings(stderr, warnings)
	return m.Study, nil
}
