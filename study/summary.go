package study

import (
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/present/report"
)

// Summary holds a study's outcomes, for the country's real population. docs/reference/measures.md defines each measure.
type Summary struct {
	outcomes *analysis.Summary
	dir      string
}

// Estimate is a mean over the parameter sets, with their 10th and 90th percentiles. NaN stands for a value that does not exist.
type Estimate struct{ Mean, Low, High float64 }

// Outcome is a measure over the whole study.
type Outcome struct {
	Estimate
	Unit         string
	MonteCarloSE float64 // of the mean
	// Unsettled, unless empty, says why the year of elimination or the ICER cannot be relied on.
	Unsettled string
}

// Point is a measure in one year.
type Point struct {
	Estimate
	Unit string
	Year int
}

// Scenarios returns the scenarios' names. The first is the comparator.
func (s *Summary) Scenarios() (names []string) {
	for _, scenario := range s.outcomes.Scenarios {
		names = append(names, scenario.Name)
	}
	return names
}

// Countries returns each country's own summary by its code, where this one is of their totals.
func (s *Summary) Countries() map[string]*Summary {
	countries := map[string]*Summary{}
	for _, c := range s.outcomes.Countries {
		countries[c.Code()] = &Summary{c, filepath.Join(s.dir, strings.ToLower(c.Code()))}
	}
	return countries
}

// Outcome returns a measure such as "cases_averted".
func (s *Summary) Outcome(scenario, measure string) (Outcome, error) {
	for _, row := range s.only(scenario).Rows() {
		if row.Measure == measure {
			return Outcome{Estimate{row.Mean, row.Low, row.High}, row.Unit, row.MonteCarloSE, row.Doubts.Reason()}, nil
		}
	}
	return Outcome{}, s.unknown(scenario, "outcome", measure, slices.Sorted(maps.Keys(s.outcomes.Scenarios[0].Outcomes)))
}

// Series returns a yearly measure such as "incidence", for each recorded year.
func (s *Summary) Series(scenario, measure string) (points []Point, err error) {
	for _, row := range s.only(scenario).Series() {
		if row.Measure == measure {
			points = append(points, Point{Estimate{row.Mean, row.Low, row.High}, row.Unit, row.Year})
		}
	}
	if points == nil {
		return nil, s.unknown(scenario, "series", measure, slices.Sorted(maps.Keys(s.outcomes.Scenarios[0].Series)))
	}
	return points, nil
}

// only narrows the summary to one scenario, or none, so that a look-up does not make the rows of all.
func (s *Summary) only(scenario string) *analysis.Summary {
	one := *s.outcomes
	one.Scenarios = nil
	if i := slices.Index(s.Scenarios(), scenario); i >= 0 {
		one.Scenarios = s.outcomes.Scenarios[i : i+1]
	}
	return &one
}

func (s *Summary) unknown(scenario, noun, name string, known []string) error {
	if !slices.Contains(s.Scenarios(), scenario) {
		noun, name, known = "scenario", scenario, s.Scenarios()
	}
	return usererr.New("there is no %s %q (the summary has: %s)%s", noun, name, strings.Join(known, ", "), usererr.Suggest(name, known))
}

// Warnings say what limits the results, and name any missing runs.
func (s *Summary) Warnings() []string { return slices.Clone(s.outcomes.Warnings) }

// Cautions say which figures noise or the horizon make unreliable. The table, the JSON and the report include them.
func (s *Summary) Cautions() []string { return slices.Clone(s.outcomes.Cautions) }

// WriteTable writes what hpvmicro summary prints.
func (s *Summary) WriteTable(w io.Writer) error { return s.outcomes.WriteTable(w) }

// WriteJSON writes what hpvmicro summary --json prints.
func (s *Summary) WriteJSON(w io.Writer) error { return s.outcomes.WriteJSON(w) }

// WriteOverview writes the first page of the report, with its main charts, as HTML for a part of a page of your own.
// It does not say whether runs are missing: [Folder.Runs] does.
func (s *Summary) WriteOverview(w io.Writer) error { return report.WriteOverview(w, s.outcomes) }

// WriteReport writes report.html in the study's folder, and returns its path.
func (s *Summary) WriteReport() (path string, err error) {
	path = filepath.Join(s.dir, report.FileName)
	return path, report.WriteRun(path, s.outcomes)
}
