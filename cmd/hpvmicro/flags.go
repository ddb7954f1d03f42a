package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/plan"
	"hpvmicro/study"
)

// flagSet holds a command's flags and its help page.
type flagSet struct {
	*pflag.FlagSet
	usage, about string
	checks       []func() error
}

// newFlags starts the flags of the command whose usage line, after the program's name, is usage.
func newFlags(usage, about string) *flagSet {
	set := pflag.NewFlagSet(usage, pflag.ContinueOnError)
	set.SortFlags = false
	set.SetOutput(io.Discard)
	return &flagSet{FlagSet: set, usage: usage, about: about}
}

// parse reads args, of which least to most may be other than flags, and checks that the
// required flags have values. For --help it prints the help page and returns
// [pflag.ErrHelp], which the command passes on and which ends in success.
func (f *flagSet) parse(args []string, stdout io.Writer, least, most int, required ...string) error {
	err := f.Parse(args)
	if errors.Is(err, pflag.ErrHelp) {
		fmt.Fprintf(stdout, "Usage: hpvmicro %s\n\n%s\n", f.usage, f.about)
		if f.HasFlags() {
			const values = "[=true|false]" // which pflag prints after every switch
			fmt.Fprintf(stdout, "\nFlags:\n%s", strings.ReplaceAll(f.FlagUsagesWrapped(100), values, strings.Repeat(" ", len(values))))
		}
		return err
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		f.VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
		typed := unknown.GetSpecifiedShortnames()
		if typed == "" {
			typed = unknown.GetSpecifiedName()
		}
		return f.misuse("%v%s", err, usererr.Suggest("--"+typed, names))
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		switch flag := invalid.GetFlag(); {
		case strings.Contains(flag.Value.Type(), "int"):
			return f.misuse("--%s: expected a whole number, found %q", flag.Name, invalid.GetValue())
		case strings.Contains(flag.Value.Type(), "float"):
			return f.misuse("--%s: expected a number, found %q", flag.Name, invalid.GetValue())
		}
	}
	switch {
	case err != nil:
		return f.misuse("%v", err)
	case f.NArg() < least:
		return f.misuse("an argument is missing")
	case f.NArg() > most:
		return f.misuse("unexpected argument %q", f.Arg(most))
	}
	for _, name := range required {
		if !f.Changed(name) || f.Lookup(name).Value.String() == "" {
			return f.misuse("--%s is required", name)
		}
	}
	for _, check := range f.checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// after has parse call check, if the flag was given.
func (f *flagSet) after(name string, check func() error) {
	f.checks = append(f.checks, func() error {
		if !f.Changed(name) {
			return nil
		}
		return check()
	})
}

// slice adds --slice, which must not pass for absent where a script gives it no value.
func (f *flagSet) slice(usual, usage string) *string {
	slice := f.String("slice", usual, usage)
	f.after("slice", func() error { _, _, err := plan.ParseSlice(*slice); return err })
	return slice
}

func (f *flagSet) misuse(format string, args ...any) error {
	return usererr.New("%s\nUsage: hpvmicro %s", fmt.Sprintf(format, args...), f.usage)
}

const quietHelp = "show no progress; warnings and errors still appear"

// quiet adds --quiet.
func (f *flagSet) quiet() *bool {
	return f.BoolP("quiet", "q", false, quietHelp)
}

// display adds --quiet and --progress, which the display follows once they are parsed.
func (f *flagSet) display(stderr io.Writer) *display {
	d := &display{stderr: stderr}
	f.BoolVarP(&d.quiet, "quiet", "q", false, quietHelp)
	form := f.String("progress", "text", "the `FORM` of progress and warnings on standard error: text, or json for an object on each line, with task, done, total and note, or with warning; errors stay text")
	f.after("progress", func() error {
		if d.asJSON = *form == "json"; !d.asJSON && *form != "text" {
			return f.misuse("--progress: expected text or json, found %q; --quiet hides it", *form)
		}
		return nil
	})
	return d
}

// workers adds --workers, which is 0 unless given.
func (f *flagSet) workers() *int {
	return f.Int("workers", 0, "use `N` processors, which never changes a result (default all that the process may use)")
}

// view adds the flags of an analysis.
func (f *flagSet) view() *study.View {
	view, names := &study.View{}, analysis.StandardNames()
	f.StringVar(&view.Standard, "standard", "", "the standard population for rates, by `NAME`: "+names[0]+" (the default), "+strings.Join(names[1:], " or "))
	f.BoolVar(&view.Counted, "counted", false, "use the cancers and deaths that were counted, and not their estimates")
	for _, flag := range []struct {
		value       *string
		name, usage string
	}{
		{&view.Comparator, "comparator", "compare with the scenario `NAME`, and not with the first"},
		{&view.Economics, "economics", "take other prices, costs, weights or rates from the YAML `FILE`, which has a study's keys for them"},
		{&view.Discount, "discount", "discount at the yearly rate `R`, such as 5%: costs, and health unless it has a rate of its own"},
		{&view.DiscountHealth, "discount-health", "discount health at the yearly rate `R`"},
	} {
		f.StringVar(flag.value, flag.name, "", flag.usage)
		f.after(flag.name, func() error { // as where a script's variable is unset
			if strings.TrimSpace(*flag.value) == "" {
				return f.misuse("--%s has no value", flag.name)
			}
			return nil
		})
	}
	return view
}
