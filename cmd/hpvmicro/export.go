package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"hpvmicro/study"
)

func exportCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("export DIR --out DIR2 [flags]",
		"Write the summary, the yearly series, each parameter set's series, the warnings and the tables\n"+
			"of the run in DIR, as one CSV or Arrow file each, or as the workbook results.xlsx.")
	var to study.Export
	flags.StringVarP(&to.Dir, "out", "o", "", "write to the folder `DIR2`")
	flags.StringVar(&to.Format, "format", "csv", "the `FORMAT`: csv, xlsx or arrow")
	flags.StringSliceVar(&to.Tables, "tables", nil, "export only the tables in `LIST`, of "+strings.Join(study.ExportTables(), ", "))
	flags.BoolVar(&to.Overwrite, "force", false, "replace files of the same names")
	view, quiet := flags.view(), flags.quiet()
	if err := flags.parse(args, stdout, 1, 1, "out"); err != nil {
		return err
	}
	folder, err := study.Open(flags.Arg(0))
	if err != nil {
		return err
	}
	d := &display{stderr: stderr, quiet: *quiet}
	paths, err := folder.Export(ctx, to, *view, d.options(0, ""))
	if d.finish(); err != nil {
		return err
	}
	for _, path := range paths {
		fmt.Fprintln(stdout, path)
	}
	return nil
}
