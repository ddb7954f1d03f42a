package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"hpvmicro/calibration"
	"hpvmicro/configs"
	"hpvmicro/internal/plan"
)

// country adds --country.
func (f *flagSet) country() *string {
	return f.String("country", "", "the country `C`: "+strings.Join(configs.Countries(), ", ")+", or a folder")
}

// calibrateFlags adds the flags that decide which sets are found, but for --country.
func calibrateFlags(flags *flagSet) *calibration.Settings {
	s := &calibration.Settings{}
	flags.IntVar(&s.Sets, "sets", 50, "find `N` parameter sets")
	flags.Int64Var(&s.Seed, "seed", 1, "the seed `N` of every random draw")
	flags.StringVar(&s.Method, "method", calibration.Iterative, "the `METHOD` of search: iterative, or lhs for a plain Latin hypercube")
	flags.IntVar(&s.Searches, "searches", 0, "share the sets among `N` independent searches (default one for every 20 sets)")
	flags.IntVar(&s.Budget, "budget", 0, "evaluate `N` sets at most (default 1000 a search and 100 a set)")
	flags.IntVar(&s.Agents, "agents", calibration.StandardAgents, "accept sets on runs of `N` agents; fewer is only for trying things out")
	flags.Float64Var(&s.MultipleInfection, "multiple-infection", calibration.DefaultMultipleInfection,
		"steer sets to where at most `PERCENT` of infected women have several high-risk types; 100 leaves them free")
	flags.BoolVar(&s.FromPriors, "from-priors", false, "do not start from the sets of the country that this one is like")
	return s
}

func calibrateCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := newFlags("calibrate --country C --out DIR [flags]",
		"Find parameter sets that put every target of a country inside its range. DIR is then usable as a country.\n"+
			"The same command again goes on where it stopped, and so does one with a larger budget.")
	name, out := flags.country(), flags.StringP("out", "o", "", "write the calibration to the folder `DIR`")
	load, settings := flags.countryLoader(), calibrateFlags(flags)
	slice := flags.String("slice", "", "do only the part `I/N` of the searches; the command without it merges the parts")
	workers, quiet := flags.workers(), flags.quiet()
	if err := flags.parse(args, stdout, 0, 0, "country", "out"); err != nil {
		return err
	}
	country, err := load(*name, *out)
	if err != nil {
		return err
	}
	c, err := calibration.New(country, *settings, *out)
	if err != nil {
		return err
	}
	status := newSearchStatus(stderr, *quiet, settings.Sets)
	defer status.bar.finish()
	if flags.Changed("slice") {
		i, n, err := plan.ParseSlice(*slice)
		if err == nil {
			err = c.Search(ctx, i, n, *workers, status.update)
		}
		if status.bar.finish(); err == nil {
			fmt.Fprintf(stdout, "Slice %s is done. Once all are, run the same command without --slice.\n", *slice)
		}
		return err
	}
	// A folder is recorded by its name alone: the path is nobody else's business.
	record, err := c.Run(ctx, filepath.Base(*name), *workers, status.update)
	if status.bar.finish(); err != nil {
		return err
	}
	return concludeCalibration(*out, record, stdout, stderr)
}

func concludeCalibration(dir string, r *calibration.Record, stdout, stderr io.Writer) error {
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

// searchStatus shows a calibration's progress: in a bar on a terminal, and elsewhere as a line now and then.
type searchStatus struct {
	bar      progress
	log      io.Writer // nil when quiet, or where there is a bar
	logged   time.Time
	sets     int
	accepted int
}

func newSearchStatus(stderr io.Writer, quiet bool, sets int) *searchStatus {
	s := &searchStatus{bar: newProgress(stderr, quiet, "calibrating", int64(sets)), sets: sets, logged: time.Now()}
	if !quiet && s.bar.bar == nil {
		s.log = stderr
	}
	return s
}

func (s *searchStatus) update(p calibration.Progress) {
	var worst []string
	for _, o := range p.Obstacles[:min(len(p.Obstacles), 2)] {
		worst = append(worst, o.Target)
	}
	text := fmt.Sprintf("%d runs, %d of %d sets", p.Evaluations, min(p.Accepted, s.sets), s.sets)
	if len(worst) > 0 {
		text += "; most missed: " + strings.Join(worst, ", ")
	}
	if s.bar.bar != nil {
		s.bar.bar.Describe(text)
	}
	for ; s.accepted < min(p.Accepted, s.sets); s.accepted++ {
		s.bar.step()
	}
	if s.log != nil && time.Since(s.logged) > 20*time.Second {
		fmt.Fprintln(s.log, text)
		s.logged = time.Now()
	}
}
