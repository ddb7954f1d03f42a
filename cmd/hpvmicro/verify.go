package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"hpvmicro/study"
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
	d := &display{stderr: stderr, quiet: *quiet}
	v, err := study.Verify(ctx, flags.Arg(0), *list, d.options(*workers, ""))
	if d.finish(); err != nil {
		return err
	}
	if len(v.Differences) > 0 {
		fmt.Fprintln(stdout, strings.Join(v.Differences, "\n"))
		return fmt.Errorf("%d of %d repeated runs differ from %s", len(v.Differences), v.Repeated, flags.Arg(0))
	}
	fmt.Fprintf(stdout, "Identical: %d of %d runs were repeated, and every value matches.\n", v.Repeated, v.All)
	return nil
}
