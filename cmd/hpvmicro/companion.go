package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"hpvmicro/internal/companion/assortativity"
	"hpvmicro/internal/companion/duration"
	"hpvmicro/internal/companion/ode"
	"hpvmicro/internal/companion/output"
	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/companion/serology"
	"hpvmicro/internal/store/results"
)

func companionCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	return dispatch(ctx, "companion", []command{
		{"duration", "prevalence by age when clearance slows with time; fits a prevalence table", durationCommand},
		{"assortativity", "the odds ratio that partner choice alone gives a harmless risk factor", assortativityCommand},
		{"serology", "fit catalytic models to a serosurvey, and rank them by AIC", serologyCommand},
		{"ode", "project HPV16/18 vaccination in a model of 784 equations", odeCommand},
	}, args, stdout, stderr)
}

func durationCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	c := newCompanionFlags("duration [PARAMETERS.yaml]", "Steady-state prevalence of one genotype by age, when clearance slows with time since infection.\n"+
		"With --fit, estimate transmission and immunity from a table with the columns\nage_from, age_to, positive and tested, and perhaps sex and hpv_type.")
	c.demography()
	c.String("fit", "", "fit to the prevalence table in `FILE`")
	c.String("estimate", "", "the `NAMES` to fit, from transmission, immunity and activity_scale (default: transmission,immunity)")
	c.surveyRows()
	return c.run(ctx, args, stdout, stderr, 0, func(sources parameter.Sources) (companionModel, error) { return duration.Load(sources) })
}

func assortativityCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	c := newCompanionFlags("assortativity [PARAMETERS.yaml]", "How large an odds ratio partner choice alone gives a risk factor, such as smoking, that has no effect.")
	sweeps := c.StringArray("sweep", nil, "vary a parameter: `NAME`=A,B,C, or NAME=FROM:TO:STEP, or NAME alone for its range; may be repeated")
	return c.run(ctx, args, stdout, stderr, 0, func(sources parameter.Sources) (companionModel, error) { return assortativity.Load(sources, *sweeps) })
}

func serologyCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	c := newCompanionFlags("serology FILE [PARAMETERS.yaml]", "Fit catalytic models to a serosurvey, and rank them by AIC. FILE has the columns positive, tested,\n"+
		"and either age or age_from and age_to; it may have sex and hpv_type.")
	c.surveyRows()
	c.String("start-age", "", "the `AGE` until which nobody is seropositive; 0 for a childhood infection (default: 10)")
	c.Bool("continuous", false, "use the differential equation, not yearly steps")
	c.String("first-sex", "", "add the four cohort models, from a `FILE` with age_from, age_to and median_age_first_sex")
	c.String("cohort-rule", "", "the `RULE` for cohorts outside that file: nearest or trend (default: nearest)")
	c.String("cohort-form", "", "the `FORM` of the cohort effect: multiplicative or additive (default: multiplicative)")
	c.String("models", "", "fit only these `NAMES`, such as constant,age+waning,farrington")
	return c.run(ctx, args, stdout, stderr, 1, func(sources parameter.Sources) (companionModel, error) { return serology.Load(c.Arg(0), sources) })
}

func odeCommand(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	c := newCompanionFlags("ode [PARAMETERS.yaml]", "Project HPV16/18 vaccination in a compartmental model of 784 equations, for the five published\nscenarios or for those under scenarios: in the YAML file.")
	c.demography()
	c.String("year", "", "the `YEAR` whose population sets the country's size (default: 2025)")
	c.String("scenarios", "", "run only these published `NUMBERS`, such as 1,3")
	return c.run(ctx, args, stdout, stderr, 0, func(sources parameter.Sources) (companionModel, error) { return ode.Load(sources) })
}

// companionModel is a model whose inputs have been read and checked.
type companionModel interface {
	Fields() parameter.Set
	Job() output.Job
	Run(context.Context) (*output.Document, error)
}

// companionFlags holds a model's own flags, each of which overrides the YAML key of its name.
type companionFlags struct{ *flagSet }

func newCompanionFlags(usage, about string) companionFlags {
	return companionFlags{newFlags("companion "+usage+" [flags]", about)}
}

func (c companionFlags) demography() {
	c.String("country", "", "take the demography of this `COUNTRY` or country folder (default: France in 2006)")
	c.String("edition", "", editionHelp())
}

func (c companionFlags) surveyRows() {
	c.String("sex", "", "fit the rows of this `SEX`: female or male")
	c.String("type", "", "fit the rows of this HPV `TYPE`, such as 16")
}

// run adds the flags that all four models share, and runs one. The first
// `files` arguments are the model's own; the next is the parameter file.
func (c companionFlags) run(ctx context.Context, args []string, stdout, stderr io.Writer, files int, load func(parameter.Sources) (companionModel, error)) error {
	var own []*pflag.Flag
	c.VisitAll(func(flag *pflag.Flag) { own = append(own, flag) })
	settings := c.StringArray("set", nil, "set a parameter, as `NAME=VALUE`; may be repeated")
	show := c.Bool("show-parameters", false, "print the numeric parameters as a YAML file to edit, and stop")
	asJSON := c.Bool("json", false, "print JSON, not tables")
	out := c.String("out", "", "also write Arrow tables, JSON and report.html to `DIR`")
	replace := c.Bool("replace", false, "let --out replace a companion result for other inputs")
	if err := c.parse(args, stdout, files, files+1); err != nil {
		return err
	}
	if *out == "" && (c.Changed("out") || *replace) {
		return c.misuse("--out needs a folder")
	}
	sources := parameter.Sources{File: c.Arg(files), Settings: *settings, Flags: map[string]string{}, Edition: results.EditionOf(*out)}
	for _, flag := range own {
		if flag.Changed {
			sources.Flags[strings.ReplaceAll(flag.Name, "-", "_")] = flag.Value.String()
		}
	}
	model, err := load(sources)
	if err != nil {
		return err
	}
	if *show {
		model.Fields().WriteYAML(stdout)
		return nil
	}
	var folder *output.Folder
	if *out != "" {
		if folder, err = output.Claim(*out, model.Job(), *replace); err != nil {
			return err
		}
	}
	document, err := model.Run(ctx)
	if err != nil {
		return err
	}
	// Saving comes first, so that a reader such as head cannot cut it short.
	page := ""
	if folder != nil {
		if page, err = folder.Save(document); err != nil {
			return err
		}
	}
	err = printCompanion(stdout, document, *asJSON)
	printWarnings(stderr, document.Warnings)
	if page != "" {
		fmt.Fprintln(stderr, "Wrote", page, "and its tables.")
	}
	return err
}

func printCompanion(stdout io.Writer, document *output.Document, asJSON bool) error {
	if !asJSON {
		document.WriteText(stdout)
		return nil
	}
	data, err := document.JSON()
	if err == nil {
		_, err = stdout.Write(data)
	}
	return err
}
