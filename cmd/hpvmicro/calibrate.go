package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"hpvmicro/calibration"
	"hpvmicro/configs"
	"hpvmicro/study"
)

// country adds --country.
func (f *flagSet) country(name *string) {
	f.StringVar(name, "country", "", "the country `C`: "+strings.Join(configs.Countries(), ", ")+", or a folder")
}

// calibrateFlags adds the flags that decide which sets are found.
func calibrateFlags(flags *flagSet) *study.Calibration {
	s := study.NewCalibration("")
	flags.country(&s.Country)
	flags.edition(&s.Edition)
	flags.IntVar(&s.Sets, "sets", s.Sets, "find `N` parameter sets")
	flags.Int64Var(&s.Seed, "seed", s.Seed, "the seed `N` of every random draw")
	flags.StringVar(&s.Method, "method", s.Method, "the `METHOD` of search: iterative, or lhs for a plain Latin hypercube")
	flags.IntVar(&s.Searches, "searches", 0, "share the sets among `N` independent searches (default one for every 20 sets)")
	flags.IntVar(&s.Budget, "budget", 0, "evaluate `N` sets at most (default 1000 a search and 100 a set)")
	flags.IntVar(&s.Agents, "agents", s.Agents, "accept sets on runs of `N` agents; fewer is only for trying things out")
	flags.Float64Var(&s.MultipleInfection, "multiple-infection", s.MultipleInfection,
		"steer sets to where at most `PERCENT` of infected women have several high-risk types; 100 leaves them free")
	flags.BoolVar(&s.FromPriors, "from-priors", false, "do not start from the sets of the country that this one is like")
	return s
}

func calibrateCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("calibrate --country C --out DIR [flags]",
		"Find parameter sets that put every target of a country inside its range. DIR is then usable as a country.\n"+
			"The same command again goes on where it stopped, and so does one with a larger budget.")
	out := flags.StringP("out", "o", "", "write the calibration to the folder `DIR`")
	c := calibrateFlags(flags)
	slice := flags.slice("", "do only the part `I/N` of the searches; the command without it merges the parts")
	workers, quiet := flags.workers(), flags.quiet()
	if err := flags.parse(args, stdout, 0, 0, "country", "out"); err != nil {
		return err
	}
	d := &display{stderr: stderr, quiet: *quiet}
	record, err := c.Run(ctx, *out, d.options(*workers, *slice))
	if d.finish(); err != nil {
		return err
	}
	if record == nil {
		fmt.Fprintf(stdout, "Slice %s is done. Once all are, run the same command without --slice.\n", *slice)
		return nil
	}
	return printCalibration(*out, record, stdout, stderr)
}

func printCalibration(dir string, r *calibration.Record, stdout, stderr io.Writer) error {
	evaluated := 0
	for _, n := range r.Evaluations {
		evaluated += n
	}
	fmt.Fprintf(stdout, "Accepted %d of %d sets in %d evaluations, starting from %s.\n", r.Accepted, r.Settings.Sets, evaluated, r.StartedFrom)
	if r.Accepted > 0 {
		a, err := calibration.Open(dir)
		if err != nil {
			return err
		}
		printWarnings(stderr, a.Country.Warnings())
		printCriteria(stdout, a)
		if !strings.ContainsAny(dir, `/\`) {
			dir = "./" + dir // a bare name could be that of a built-in country
		}
		fmt.Fprintf(stdout, "\nUse them with --country %s. Try them on fresh seeds with hpvmicro validate.\n", dir)
	}
	if r.Accepted >= r.Settings.Sets {
		return nil
	}
	fmt.Fprint(stdout, "\nWhat stood in the way, as shares of the sets tried:\n")
	for _, o := range r.Obstacles {
		fmt.Fprintf(stdout, "  %-40s %3.0f%% too low, %3.0f%% too high\n", o.Target, 100*o.Below, 100*o.Above)
	}
	return fmt.Errorf("the budget of %d evaluations ran out with %d of %d sets; all of it is kept in %s, and the same command with a larger --budget goes on",
		r.Settings.Budget, r.Accepted, r.Settings.Sets, dir)
}
