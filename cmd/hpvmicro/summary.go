package main

import (
	"context"
	"io"

	"hpvmicro/study"
)

func summaryCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("summary DIR [flags]",
		"Print the outcomes of each scenario in a run's folder against the first, for the country's real population.")
	asJSON := flags.Bool("json", false, "print every measure as JSON")
	view := flags.view()
	if err := flags.parse(args, stdout, 1, 1); err != nil {
		return err
	}
	folder, err := study.Open(flags.Arg(0))
	if err != nil {
		return err
	}
	summary, err := folder.Summary(ctx, *view)
	if err != nil {
		return err
	}
	printWarnings(stderr, summary.Warnings())
	if *asJSON {
		return summary.WriteJSON(stdout)
	}
	return summary.WriteTable(stdout)
}
