package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"text/tabwriter"

	"hpvmicro/calibration"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/present/chart"
)

func validateCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("validate --country C --out DIR [flags]",
		"Run a country's parameter sets on fresh seeds, and compare them with its targets (DIR/fit.csv)\n"+
			"and with data that took no part in the fit (DIR/out_of_sample.csv). A miss is a finding, not a failure.\n"+
			"The same command again goes on from the sets that are finished.")
	name, out := flags.country(), flags.StringP("out", "o", "", "write the validation to the folder `DIR`")
	load := flags.countryLoader()
	var trial calibration.Trial
	sets := flags.Int("sets", 0, "use the first `N` parameter sets (default all)")
	flags.Int64Var(&trial.Seed, "seed", 1, "the seed `N` of every random draw")
	flags.IntVar(&trial.Agents, "agents", calibration.StandardAgents, "the expected number `N` alive, both sexes")
	flags.IntVar(&trial.Years, "years", calibration.StandardYears, "count over `N` years after the burn-in")
	flags.IntVar(&trial.Replicates, "replicates", calibration.StandardReplicates, "pool `N` runs of each set")
	workers, quiet := flags.workers(), flags.quiet()
	if err := flags.parse(args, stdout, 0, 0, "country", "out"); err != nil {
		return err
	}
	country, err := load(*name, *out)
	if err != nil {
		return err
	}
	if flags.Changed("sets") {
		if *sets < 1 || *sets > len(country.Sets) {
			return usererr.New("--sets: %d is outside 1 to %d, the sets that %s has", *sets, len(country.Sets), country.Name)
		}
		country.Sets = country.Sets[:*sets]
	}
	printWarnings(stderr, country.Warnings())
	bar := newProgress(stderr, *quiet, "validating "+country.Name, int64(len(country.Sets)*trial.Replicates))
	a, err := calibration.Validate(ctx, country, trial, *out, *workers, bar.step)
	if bar.finish(); errors.Is(err, context.Canceled) {
		return fmt.Errorf("interrupted; the finished sets are kept in %s, and the same command will do the rest", *out)
	} else if err != nil {
		return err
	}
	fmt.Fprintf(stdout, "%s: %d sets, %d runs each of %d agents, cancers counted over %d years. Edition %d.\n",
		country.Name, len(country.Sets), trial.Replicates, trial.Agents, trial.Years, country.Edition)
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
			observed = chart.Number(low) + "-" + chart.Number(high)
		} else if low == high {
			observed = chart.Number(low)
		}
		fmt.Fprintf(w, "%s (%s)\t%s (%s-%s)\t%s\t%s\n", c.Label, c.Unit, chart.Number(mean), chart.Number(p10), chart.Number(p90), observed, c.Verdict())
	}
	_ = w.Flush() // main reports a failure to write the output
}
