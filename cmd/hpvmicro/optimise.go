package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"hpvmicro/study"
)

func optimiseCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("optimise STUDY.yaml --out DIR [flags]",
		"Find the best plan within a limit among the options under the study's key optimise, and the order in\n"+
			"which to add them. DIR gets that plan as best.yaml, and a report. The same command again goes on where it stopped.")
	out := flags.StringP("out", "o", "", "write the results to the folder `DIR`")
	all := flags.Bool("all", false, "simulate every plan, and not only those that the search picks")
	asJSON := flags.Bool("json", false, "print the result as JSON")
	overrides := studyFlags(flags)
	for _, name := range []string{"precision", "max-replicates"} {
		_ = flags.MarkHidden(name) // which a search refuses with its reason
	}
	workers, quiet := flags.workers(), flags.quiet()
	if err := flags.parse(args, stdout, 1, 1, "out"); err != nil {
		return err
	}
	d := &display{stderr: stderr, quiet: *quiet}
	found, err := study.Optimisation{Path: flags.Arg(0), Overrides: overrides(), All: *all}.Run(ctx, *out, d.options(*workers, ""))
	if d.finish(); errors.Is(err, context.Canceled) {
		return fmt.Errorf("%w; the finished runs are kept in %s, and the same command will do the rest", context.Canceled, *out)
	} else if err != nil {
		return err
	}
	if *asJSON {
		return found.WriteJSON(stdout)
	}
	err = found.WriteTable(stdout)
	fmt.Fprintf(stdout, "\nBest plan: %s\nReport: %s\n", found.StudyFile, found.Report)
	return err
}
