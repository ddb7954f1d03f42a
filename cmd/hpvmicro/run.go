package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/study"
)

func runCommand(ctx context.Context, args []string, stdout, stderr io.Writer) (err error) {
	flags := newFlags("run [STUDY.yaml] --out DIR [flags]",
		"Simulate an ensemble into DIR, and print its summary. Flags override the study file.\n"+
			"With no file there is one scenario, named baseline. A manifest.json serves as a study too.\n"+
			"With - the study is read from standard input, as JSON.\n"+
			"The same command again does only the runs that are missing.")
	out := flags.StringP("out", "o", "", "write the results to the folder `DIR`")
	overrides := studyFlags(flags)
	withReport := flags.Bool("report", false, "also write DIR/report.html, once every run is done")
	extend := flags.Bool("extend", false, "add to the study in DIR the sets, replicates, scenarios or countries that this one has more, and simulate only those")
	slice := flags.slice("1/1", "do only the part `I/N` of the ensemble: the I-th of N, from 1")
	cache := flags.String("cache", "", "keep burnt-in states in the folder `DIR`, or with off keep none; it never changes a result\n(default $"+cacheVariable+", or hpvmicro in your cache folder)")
	workers, d, watch := flags.workers(), flags.display(stderr), flags.stopWithStdin()
	if err := flags.parse(args, stdout, 0, 1, "out"); err != nil {
		return err
	}
	var s *study.Study
	if flags.Arg(0) == "-" {
		var piped pipedStudy
		defer func() { err = piped.explain(err) }() // an older folder has the study read again, in its edition
		s, err = piped.load(os.Stdin, overrides())
	} else {
		s, err = study.Load(flags.Arg(0), overrides())
	}
	if err != nil {
		return err
	}
	ctx, cancel := watch(ctx, os.Stdin)
	defer cancel()
	options := d.options(*workers, *slice)
	options.Cache = cacheFolder(*cache, *slice == "1/1" && len(s.Countries()) == 1)
	run := s.Run
	if *extend {
		run = s.Extend
	}
	folder, err := run(ctx, *out, options)
	if d.finish(); err != nil {
		return err
	}
	if done, all, missing := folder.Runs(); done < all {
		fmt.Fprintf(stdout, "Slice %s is done. %s holds %d of %d runs; still to come: %s.\n", *slice, *out, done, all, missing)
		return nil
	}
	summary, err := folder.Summary(ctx, study.View{})
	if err != nil {
		return err
	}
	for _, warning := range summary.Warnings() {
		d.warn(warning)
	}
	if err := summary.WriteTable(stdout); err != nil || !*withReport {
		return err
	}
	path, err := summary.WriteReport()
	if err == nil {
		fmt.Fprintf(stdout, "\nReport: %s\n", path)
	}
	return err
}

const (
	cacheVariable = "HPVMICRO_CACHE"
	countryHelp   = "the country `C`: a name or ISO code from hpvmicro country list, or a folder"
)

// cacheFolder is empty for no cache. A slice has none by default, since a cluster's many tasks share one small home, and nor have several countries, which would overflow it.
func cacheFolder(flag string, byDefault bool) string {
	chosen := cmp.Or(flag, os.Getenv(cacheVariable))
	if home, err := os.UserCacheDir(); err == nil && chosen == "" && byDefault {
		if dir := filepath.Join(home, "hpvmicro"); os.MkdirAll(dir, 0o700) == nil {
			return dir
		}
	}
	if strings.EqualFold(chosen, "off") {
		return ""
	}
	return chosen
}

// studyFlags adds the flags that override a study file. The function that it returns gives those that were used.
func studyFlags(flags *flagSet) func() study.Overrides {
	usages := [][2]string{
		{"country", countryHelp},
		{"countries", "a `LIST` of them, or of groups: " + strings.Join(configs.Groups(), ", ")},
		{"history", "`reported` or none: whether the country's vaccination before the start is simulated (default none)"},
		{"keep", "`tables`, or outcomes for only the counts that those rest on, in a third of the space (default tables)"},
		{"agents", "the expected number `N` alive, both sexes (default 100000)"},
		{"sets", "use the first `N` parameter sets (default all)"},
		{"replicates", "do `N` runs of each set (default 1)"},
		{"seed", "the seed `N` of every random draw (default 1)"},
		{"start", "the first recorded `YEAR` (default 2025)"},
		{"end", "the last recorded `YEAR` (default 100 years after the start)"},
		{"burn-in", "simulate `N` years before the start (default 75, and 100 in edition 1)"},
		{"estimator", "`true` or false: whether outcomes rest on expected cancers, which have less noise (default true, and false in edition 1)"},
		{"precision", "add replicates until the Monte Carlo error of cancers averted is this `SHARE` of them, such as 2%"},
		{"max-replicates", "stop adding them at `N` of each set (default 200 runs in all)"},
		{"edition", editionHelp()},
	}
	for _, usage := range usages {
		flags.String(usage[0], "", usage[1]) // text, so that a flag is read and checked just as the file's key is
	}
	return func() study.Overrides {
		overrides := study.Overrides{}
		for _, usage := range usages {
			if flag := flags.Lookup(usage[0]); flag.Changed {
				overrides[strings.ReplaceAll(flag.Name, "-", "_")] = flag.Value.String()
			}
		}
		return overrides
	}
}
