// Command tables runs the example studies for the built-in countries, and makes the Markdown
// tables of docs/examples.md. Run it from the repository's root. It takes up where it stopped.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"hpvmicro/configs"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/store/results"
	"hpvmicro/study"
)

// marker is the line of a page after which the tables stand.
const marker = "<!-- The rest of this page is written by `make examples`. -->\n"

type example struct{ file, title string }

func examples() []example {
	return []example{
		{"who-elimination", "The WHO's elimination strategy"},
		{"one-dose", "One dose or two"},
		{"both-sexes", "Girls, or both sexes"},
		{"extended-schedules", "Extended schedules"},
	}
}

type settings struct {
	examples, out string // folders
	countries     []string
	overrides     study.Overrides
}

func main() {
	s := settings{examples: "examples"}
	pflag.StringVar(&s.out, "out", "example-runs", "the folder for the runs")
	pflag.StringSliceVar(&s.countries, "countries", configs.Countries(), "the countries")
	sets := pflag.String("sets", "10", "parameter sets")
	agents := pflag.String("agents", "100000", "agents")
	page := pflag.String("page", "", "a page whose tables to replace, instead of printing them")
	pflag.Parse()
	s.overrides = study.Overrides{"sets": *sets, "agents": *agents}

	tables, err := s.tables(context.Background(), os.Stderr)
	switch {
	case err == nil && *page == "":
		fmt.Print(tables)
	case err == nil:
		err = replaceTables(*page, tables)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func (s settings) tables(ctx context.Context, progress io.Writer) (string, error) {
	var text strings.Builder
	var last *analysis.Summary
	for _, e := range examples() {
		fmt.Fprintf(&text, "\n### %s\n\n", e.title)
		text.WriteString("| Country | Scenario | Incidence at the end | Eliminated | Cases averted | Doses per case averted | US$ per DALY averted |\n")
		text.WriteString("|---|---|---|---|---|---|---|\n")
		for _, country := range s.countries {
			fmt.Fprintf(progress, "%s in %s\n", e.file, country)
			var err error
			if last, err = s.summarise(ctx, e.file, country); err != nil {
				return "", err
			}
			writeRows(&text, last)
		}
	}
	if last == nil {
		return "", fmt.Errorf("name at least one country")
	}
	return fmt.Sprintf("\nEach country has %s, over %s. Incidence is that of %s.\n"+
		"A \\%s marks a verdict that is [not settled](outcomes.md#verdicts-that-are-not-settled).\n%s", last.Size(), last.Years(), last.LastYears(), analysis.Mark, &text), nil
}

func (s settings) summarise(ctx context.Context, file, country string) (*analysis.Summary, error) {
	s.overrides["country"] = country
	example, err := study.Load(filepath.Join(s.examples, file+".yaml"), s.overrides)
	if err != nil {
		return nil, err
	}
	dir := filepath.Join(s.out, file+"-"+country)
	if _, err := example.Run(ctx, dir, study.Options{}); err != nil {
		return nil, err
	}
	folder, err := results.Open(dir) // for the summary's own wording of each figure
	if err != nil {
		return nil, err
	}
	return analysis.Summarise(ctx, folder, analysis.Options{})
}

func writeRows(w io.Writer, s *analysis.Summary) {
	country := s.Study.Country.Name
	if !s.Study.Country.Calibrated {
		country += " (not calibrated)"
	}
	for i := range s.Scenarios {
		cells := []string{country, s.Scenarios[i].Name}
		for j, measure := range []string{"incidence_end", "elimination_year", "cases_averted", "nnv", "icer"} {
			const comparisons, intervals = 2, 3 // the first column that compares, and the first without an interval
			mean, interval := s.Describe(&s.Scenarios[i], measure)
			if !s.Scenarios[i].DoubtsOf(measure).Settled() {
				mean += `\` + analysis.Mark
			}
			switch {
			case i == 0 && j >= comparisons:
				mean = ""
			case interval != "" && j < intervals:
				mean += " (" + interval + ")"
			}
			cells = append(cells, mean)
		}
		fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | "))
		country = ""
	}
}

func replaceTables(page, tables string) error {
	old, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	head, _, found := strings.Cut(string(old), marker)
	if !found {
		return fmt.Errorf("%s lacks the line %s", page, marker)
	}
	return atomicfile.WriteFile(page, []byte(head+marker+tables))
}
