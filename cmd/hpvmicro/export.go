package main

import (
	"context"
	"fmt"
	"io"
	"os"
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
	asJSON := flags.Bool("json", false, "print JSON: the files that were written, and for each table in DIR the files of its complete runs, by country")
	view, d, watch := flags.view(), flags.display(stderr), flags.stopWithStdin()
	if err := flags.parse(args, stdout, 1, 1, "out"); err != nil {
		return err
	}
	folder, err := study.Open(flags.Arg(0))
	if err != nil {
		return err
	}
	var stored *listing
	if *asJSON {
		if stored, err = listStored(flags.Arg(0)); err != nil {
			return err
		}
	}
	ctx, cancel := watch(ctx, os.Stdin)
	defer cancel()
	paths, err := folder.Export(ctx, to, *view, d.options(0, ""))
	if d.finish(); err != nil {
		return err
	}
	if *asJSON {
		return stored.write(stdout, paths)
	}
	for _, path := range paths {
		fmt.Fprintln(stdout, path)
	}
	return nil
}
