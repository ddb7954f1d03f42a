package main

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hpvmicro/study"
)

// wantShapeOf checks that a table, read back from its CSV, has only the stored one's columns, and some number of rows.
func wantShapeOf(t *testing.T, path string, made *table, rows func(stored *table) int) *table {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("../..", path))
	if err != nil {
		t.Fatal(err)
	}
	stored, err := readTable(text)
	if err != nil {
		t.Fatal(err)
	}
	read, err := readTable(made.csv())
	isNew := func(heading string) bool { return !slices.Contains(stored.headings, heading) }
	if err != nil || slices.ContainsFunc(read.headings, isNew) || len(read.rows) != rows(stored) {
		t.Fatalf("%s has another shape than this (%v); run make examples\n%s", path, err, made.csv())
	}
	return read
}

func TestTheExamplesRun(t *testing.T) {
	s := settings{"..", t.TempDir(), []string{"uganda"}, study.Overrides{"sets": "1", "agents": "1000", "end": "2030", "burn_in": "10"}}
	made, err := s.results(t.Context(), io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	read := wantShapeOf(t, resultsFile, made, func(stored *table) int {
		return len(slices.DeleteFunc(stored.rows, func(r row) bool { return r["Country"] != "Uganda" }))
	})
	if got := read.excerpt("one-dose", "Uganda", []string{"Scenario", "Cases averted"}); !strings.HasPrefix(got, "| two-doses | ") || strings.Count(got, "\n") != 4 {
		t.Errorf("the excerpt is\n%s", got)
	}
}

func TestThePublishedDesignsRun(t *testing.T) {
	s := settings{out: t.TempDir(), overrides: study.Overrides{"sets": "1", "agents": "2000", "end": "2030", "burn_in": "20"}}
	made, err := s.published(t.Context(), io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	if read := wantShapeOf(t, publishedFile, made, func(stored *table) int { return len(stored.rows) }); read.rows[1]["Treatments against who-2"] != "1.00" {
		t.Errorf("who-2 has %v", read.rows[1])
	}
}

func TestThePageHasTheStoredResults(t *testing.T) {
	want, err := pageWithExcerpts("../..")
	if err != nil {
		t.Fatal(err)
	}
	page, err := os.ReadFile("../../" + pageFile)
	if err != nil || strings.ReplaceAll(string(page), "\r\n", "\n") != want || !strings.Contains(want, "<!-- make examples: ") {
		t.Errorf("%s (%v) should be\n%s", pageFile, err, want)
	}
}
