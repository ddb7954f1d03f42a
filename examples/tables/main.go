// Command tables runs the example studies for the built-in countries into examples/results.csv, or the designs of the WHO's modelling into
// examples/published.csv. It then copies some of the rows into docs/findings.md. Run it from the repository's root. It takes up where it stopped.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/store/results"
	"hpvmicro/study"
)

type example struct {
	file    string
	columns []column
	// only, where set, is the one country that it is run for.
	only string
}

// column is a heading and its outcome.
type column struct {
	heading, measure   string
	compares, interval bool
}

func examples() []example {
	incidence, eliminated := column{"Incidence at the end", "incidence_end", false, true}, column{"Eliminated", "elimination_year", false, true}
	cases, icer := column{"Cases averted", "cases_averted", true, true}, column{"US$ per DALY averted", "icer", true, false}
	deaths, harm := column{"Deaths averted", "deaths_averted", true, true}, column{"Treatments per death averted", "treatments_per_death_averted", true, false}
	vaccination := []column{incidence, eliminated, cases, {"Doses per case averted", "nnv", true, false}, icer}
	return []example{
		{"who-90-70-90", []column{eliminated, cases, deaths, {"Fall in mortality", "mortality_reduction", true, false}, icer}, ""},
		{"who-algorithms", []column{deaths, {"Visits", "visits", false, false}, {"Treatments", "treatments", false, false},
			{"Without CIN2 or worse", "treatments_without_cin2", false, false}, harm, icer}, "uganda"},
		{"women-with-hiv", []column{{"Incidence with HIV at the end", "incidence_end_with_hiv", false, true},
			{"Deaths averted with HIV", "deaths_averted_with_hiv", true, true}, harm, icer}, "south-africa"},
		{"adult-women", []column{cases, {"Doses", "doses", false, false}, {"Therapeutic doses", "therapeutic_doses", false, false},
			{"Treatments", "treatments", false, false}, icer}, "uganda"},
		{"who-elimination", vaccination, ""},
		{"one-dose", vaccination, ""},
		{"both-sexes", vaccination, ""},
		{"extended-schedules", vaccination, ""},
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
	pflag.StringSliceVar(&s.countries, "countries", []string{"india", "vietnam", "uganda", "nigeria", "benin", "south-africa", "eswatini"}, "the countries")
	sets := pflag.String("sets", "10", "parameter sets")
	agents := pflag.String("agents", "100000", "agents")
	published := pflag.Bool("published", false, "make the tables that stand beside the WHO's modelling")
	pflag.Parse()
	s.overrides = study.Overrides{"sets": *sets, "agents": *agents}

	path, makeTable := resultsFile, s.results
	if *published {
		path, makeTable = publishedFile, s.published
	}
	if err := write(path, makeTable); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// write renews one of the two files, and then the page.
func write(path string, makeTable func(context.Context, io.Writer) (*table, error)) error {
	t, err := makeTable(context.Background(), os.Stderr)
	if err != nil {
		return err
	}
	if err := atomicfile.WriteFile(path, t.csv()); err != nil {
		return err
	}
	page, err := pageWithExcerpts(".")
	if err != nil {
		return err
	}
	return atomicfile.WriteFile(pageFile, []byte(page))
}

func (s settings) results(ctx context.Context, progress io.Writer) (*table, error) {
	t := &table{headings: []string{"Study", "Country", "Scenario"}}
	var last *analysis.Summary
	for _, e := range examples() {
		for _, country := range s.countries {
			if e.only != "" && country != e.only {
				continue
			}
			fmt.Fprintf(progress, "%s in %s\n", e.file, country)
			var err error
			if last, err = s.summarise(ctx, e.file, country); err != nil {
				return nil, err
			}
			addRows(t, last, e)
		}
	}
	if last == nil {
		return nil, fmt.Errorf("name at least one country")
	}
	t.note = fmt.Sprintf("Each country has %s, over %s. Incidence is that of %s. A %s marks a verdict that is not settled.", last.Size(), last.Years(), last.LastYears(), analysis.Mark)
	return t, nil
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

func addRows(t *table, s *analysis.Summary, e example) {
	country := s.Study.Country.Name
	if !s.Study.Country.Calibrated {
		country += " (not calibrated)"
	}
	for i := range s.Scenarios {
		t.rows = append(t.rows, row{"Study": e.file, "Country": country, "Scenario": s.Scenarios[i].Name})
		for _, c := range e.columns {
			mean, interval := s.Describe(&s.Scenarios[i], c.measure)
			if !s.Scenarios[i].DoubtsOf(c.measure).Settled() {
				mean += analysis.Mark
			}
			switch {
			case i == 0 && c.compares:
				mean = ""
			case interval != "" && c.interval:
				mean += " (" + interval + ")"
			}
			t.set(c.heading, mean)
		}
	}
}
