package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"

	"hpvmicro/study"
)

func reportCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("report DIR [flags]",
		"Write DIR/report.html for a run, a calibration or a validation, and print its path.\nThe page is one file that needs no network.")
	out := flags.StringP("out", "o", "", "write the page to `FILE`, which ends in .html, and leave DIR as it is")
	view := flags.view()
	if err := flags.parse(args, stdout, 1, 1); err != nil {
		return err
	}
	path := cmp.Or(*out, filepath.Join(flags.Arg(0), "report.html"))
	warnings, err := study.WriteReportAs(ctx, flags.Arg(0), path, *view)
	if err != nil {
		return err
	}
	printWarnings(stderr, warnings)
	fmt.Fprintln(stdout, path)
	return nil
}
