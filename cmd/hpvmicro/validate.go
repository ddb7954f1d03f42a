package main

import (
	"context"
	"fmt"
	"io"
	"text/tabwriter"

	"hpvmicro/calibration"
	"hpvmicro/internal/base/number"
	"hpvmicro/study"
)

func validateCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("validate --country C --out DIR [flags]",
		"Run a country's parameter sets on fresh seeds, and compare them with its targets (DIR/fit.csv)\n"+
			"and with data that took no part in the fit (DIR/out_of_sample.csv). A miss is a finding, not a failure.\n"+
			"The same command again goes on from the sets that are finished.")
	v := study.NewValidation("")
	flags.country(&v.Country)
	out := flags.StringP("out", "o", "", "write the validation to the folder `DIR`")
	flags.edition(&v.Edition)
	flags.IntVar(&v.Sets, "sets", 0, "use the first `N` parameter sets (default all)")
	flags.Int64Var(&v.Seed, "seed", v.Seed, "the seed `N` of every random draw")
	flags.IntVar(&v.Agents, "agents", v.Agents, "the expected number `N` alive, both sexes")
	flags.IntVar(&v.Years, "years", v.Years, "count over `N` years after the burn-in")
	flags.IntVar(&v.Replicates, "replicates", v.Replicates, "pool `N` runs of each set")
	workers, quiet := flags.workers(), flags.quiet()
	if err := flags.parse(args, stdout, 0, 0, "country", "out"); err != nil {
		return err
	}
	if flags.Changed("sets") && v.Sets == 0 {
		return flags.misuse("--sets: give 1 or more, or leave it out for all")
	}
	d := &display{stderr: stderr, quiet: *quiet}
	a, err := v.Run(ctx, *out, d.options(*workers, ""))
	if d.finish(); err != nil {
		return err
	}
	fmt.Fprintf(stdout, "%s: %d sets, %d runs each of %d agents, cancers counted over %d years. Edition %d.\n",
		a.Country.Name, len(a.Country.Sets), v.Replicates, v.Agents, v.Years, a.Country.Edition)
	printCriteria(stdout, a)
	printChecks(stdout, a)
	return nil
}

func printCriteria(stdout io.Writer, a *calibration.Assessment) {
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	fmt.Fprint(w, "\nCondition\tWanted\tFound\tVerdict\n")
	for _, c := range a.Criteria() {
		verdict := "met"
		if !c.Met {
			verdict = "NOT MET"
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\n", c.Name, c.Wanted, c.Found, verdict)
	}
	_ = w.Flush() // main reports a failure to write the output
}

func printChecks(stdout io.Writer, a *calibration.Assessment) {
	w := tabwriter.NewWriter(stdout, 0, 0, 2, ' ', 0)
	fmt.Fprint(w, "\nNever fitted\tModel (10th-90th)\tObserved\tVerdict\n")
	for _, c := range a.Checks {
		mean, p10, p90 := c.Values.Summary()
		observed := ""
		if low, high := c.Observed(); low < high {
			observed = number.Format(low) + "-" + number.Format(high)
		} else if low == high {
			observed = number.Format(low)
		}
		fmt.Fprintf(w, "%s (%s)\t%s (%s-%s)\t%s\t%s\n", c.Label, c.Unit, number.Format(mean), number.Format(p10), number.Format(p90), observed, c.Verdict())
	}
	_ = w.Flush() // main reports a failure to write the output
}
