package main

import (
	"context"
	"io"
	"strings"

	"hpvmicro/internal/analysis"
)

func summaryCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("summary DIR [flags]",
		"Print the outcomes of each scenario in a run's folder against the first, for the country's real population.")
	asJSON := flags.Bool("json", false, "print every measure as JSON")
	standard := flags.standard()
	if err := flags.parse(args, stdout, 1, 1); err != nil {
		return err
	}
	summary, err := analysis.Summarise(ctx, flags.Arg(0), analysis.Options{Standard: *standard})
	if err != nil {
		return err
	}
	printWarnings(stderr, summary.Warnings)
	if *asJSON {
		return summary.WriteJSON(stdout)
	}
	return summary.WriteTable(stdout)
}

// standard adds --standard.
func (f *flagSet) standard() *string {
	names := analysis.StandardNames()
	return f.String("standard", "", "the standard population for rates, by `NAME`: "+names[0]+" (the default), "+strings.Join(names[1:], " or "))
}
