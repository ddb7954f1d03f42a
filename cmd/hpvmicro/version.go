package main

import (
	"context"
	"fmt"
	"io"

	"hpvmicro/internal/version"
)

func versionCommand(_ context.Context, args []string, stdout, _ io.Writer) error {
	flags := newFlags("version", "Print the program's version and commit.")
	if err := flags.parse(args, stdout, 0, 0); err != nil {
		return err
	}
	b := version.Current()
	fmt.Fprintf(stdout, "hpvmicro %s (commit %s, %s, %s)\n", b.Version, b.Commit, b.Go, b.Platform)
	return nil
}
