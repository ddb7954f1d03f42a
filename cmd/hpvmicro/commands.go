package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"hpvmicro/internal/base/usererr"
)

type command struct {
	name, summary string
	run           func(ctx context.Context, args []string, stdout, stderr io.Writer) error
}

// commands lists the commands in the order of the help page.
func commands() []command {
	return []command{
		{"run", "simulate an ensemble, and print its summary", runCommand},
		{"serve", "build and watch a study on a page in your browser", serveCommand},
		{"optimise", "find the best plan within a limit on doses or money", optimiseCommand},
		{"export", "write a run's tables and outcomes as CSV, Arrow or a workbook", exportCommand},
		{"verify", "repeat a stored study, and say where it differs", verifyCommand},
		{"summary", "print each scenario's outcomes against a comparator, at any prices", summaryCommand},
		{"report", "write an HTML report of a run, a calibration or a validation", reportCommand},
		{"calibrate", "find parameter sets that fit a country's targets", calibrateCommand},
		{"validate", "try a country's sets on fresh seeds, and against data that were never fitted", validateCommand},
		{"cohort", "follow an infection or a lesion through the years", cohortCommand},
		{"biology", "show the natural history that all countries share, or fit it to your own evidence", biologyCommand},
		{"slurm", "print a job-array script that runs a study or a calibration on a cluster", slurmCommand},
		{"companion", "four small deterministic models: duration, assortativity, serology, ode", companionCommand},
		{"country", "list or check countries, or make one from your own tables", countryCommand},
		{"version", "print the program's version", versionCommand},
	}
}

// dispatch runs the member of table that args names. The parent is "" for the
// top level, and otherwise the command that these belong to.
func dispatch(ctx context.Context, parent string, table []command, args []string, stdout, stderr io.Writer) error {
	path := strings.TrimSpace("hpvmicro " + parent)
	if len(args) == 0 {
		listCommands(stderr, path, table)
		return usererr.New("name a command")
	}
	name, rest := args[0], args[1:]
	if name == "help" && len(rest) > 0 {
		return dispatch(ctx, parent, table, append(rest[:len(rest):len(rest)], "--help"), stdout, stderr)
	}
	if name == "help" || name == "--help" || name == "-h" {
		listCommands(stdout, path, table)
		return nil
	}
	var names []string
	for _, c := range table {
		if c.name == name {
			return c.run(ctx, rest, stdout, stderr)
		}
		names = append(names, c.name)
	}
	return usererr.New("unknown command %q (%s has: %s)%s", name, path, strings.Join(names, ", "), usererr.Suggest(name, names))
}

func listCommands(w io.Writer, path string, table []command) {
	fmt.Fprintf(w, "Usage: %s COMMAND [ARGUMENTS]\n\nCommands:\n", path)
	width := 0
	for _, c := range table {
		width = max(width, len(c.name))
	}
	for _, c := range table {
		fmt.Fprintf(w, "  %-*s  %s\n", width, c.name, c.summary)
	}
	fmt.Fprintf(w, "\nRun \"%s COMMAND --help\" for a command's arguments.\n", path)
}
