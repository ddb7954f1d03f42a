package main

import (
	"context"
	"fmt"
	"io"

	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/store/results"
)

func verifyCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("verify DIR [flags]",
		"Run the study in DIR again, and compare every value with the stored tables. Nothing is written.\n"+
			"Exit 1 where they differ, with the first table, year and column of each run that does.\n"+
			"Given a manifest.json in place of DIR, compare with its digests alone.")
	list := flags.String("runs", "", "repeat only the runs in `LIST`, such as 1,4-6, numbered by set and then replicate (default all)")
	workers, quiet := flags.workers(), flags.quiet()
	if err := flags.parse(args, stdout, 1, 1); err != nil {
		return err
	}
	baseline, err := results.OpenBaseline(flags.Arg(0))
	if err != nil {
		return err
	}
	runs, err := baseline.Choose(*list)
	if err != nil {
		return err
	}
	e, err := ensemble.New(baseline.Study, *workers)
	if err != nil {
		return err
	}
	printWarnings(stderr, baseline.Warnings())
	d := &display{stderr: stderr, quiet: *quiet}
	differences, err := baseline.Verify(ctx, e, runs, d.steps("verifying", e.Steps(len(runs))))
	if d.finish(); err != nil {
		return err
	}
	differing := 0
	for i, difference := range differences {
		if difference != nil {
			differing++
			fmt.Fprintf(stdout, "%s: %v\n", runs[i], difference)
		}
	}
	if differing > 0 {
		return fmt.Errorf("%d of %d repeated runs differ from %s", differing, len(runs), flags.Arg(0))
	}
	fmt.Fprintf(stdout, "Identical: %d of %d runs were repeated, and every value matches.\n", len(runs), len(baseline.Study.Runs()))
	return nil
}
