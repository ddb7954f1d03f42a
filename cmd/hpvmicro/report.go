package main

import (
	"context"
	"fmt"
	"io"

	"hpvmicro/study"
)

func reportCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("report DIR [flags]",
		"Write DIR/report.html for a run, a calibration or a validation, and print its path.\nThe page is one file that needs no network.")
	view := flags.view()
	if err := flags.parse(args, stdout, 1, 1); err != nil {
		return err
	}
	path, warnings, err := study.WriteReport(ctx, flags.Arg(0), *view)
	if err != nil {
		return err
	}
	printWarnings(stderr, warnings)
	fmt.Fprintln(stdout, path)
	return nil
}
