package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The files that the command writes, from the repository's root.
const (
	resultsFile   = "examples/results.csv"
	publishedFile = "examples/published.csv"
	pageFile      = "docs/findings.md"
)

// row holds cells by their headings.
type row map[string]string

type table struct {
	note     string
	headings []string
	rows     []row
}

// set gives a cell to the last row.
func (t *table) set(heading, cell string) {
	if !slices.Contains(t.headings, heading) {
		t.headings = append(t.headings, heading)
	}
	t.rows[len(t.rows)-1][heading] = cell
}

func (r row) cells(headings []string) (cells []string) {
	for _, heading := range headings {
		cells = append(cells, r[heading])
	}
	return cells
}

func (t *table) csv() []byte {
	records := [][]string{t.headings}
	for _, r := range t.rows {
		records = append(records, r.cells(t.headings))
	}
	text := bytes.NewBufferString("# Written by make examples. " + t.note + "\n")
	_ = csv.NewWriter(text).WriteAll(records) // a Buffer takes every write
	return text.Bytes()
}

func readTable(text []byte) (*table, error) {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comment = '#'
	records, err := reader.ReadAll()
	if err != nil || len(records) == 0 {
		return &table{}, err
	}
	t := &table{headings: records[0]}
	for _, record := range records[1:] {
		t.rows = append(t.rows, row{})
		for i, cell := range record {
			t.set(t.headings[i], cell)
		}
	}
	return t, nil
}

// excerpt returns, in Markdown, some columns of a study's rows in one country or scenario. The first column names a row, and one that has nothing else is left out.
func (t *table) excerpt(study, of string, headings []string) (text string) {
	for _, r := range t.rows {
		if r["Study"] == study && (r["Country"] == of || r["Scenario"] == of) && strings.Join(r.cells(headings[1:]), "") != "" {
			text += "| " + strings.ReplaceAll(strings.Join(r.cells(headings), " | "), "*", `\*`) + " |\n"
		}
	}
	return text
}

// pageWithExcerpts returns the page with the rows of results.csv in each table that follows a line such as <!-- make examples: one-dose, India -->.
// The table's own headings choose the columns.
func pageWithExcerpts(root string) (string, error) {
	page, err := os.ReadFile(filepath.Join(root, pageFile))
	if err != nil {
		return "", err
	}
	results, err := os.ReadFile(filepath.Join(root, resultsFile))
	if err != nil {
		return "", err
	}
	t, err := readTable(results)
	if err != nil {
		return "", err
	}
	marked := regexp.MustCompile(`(<!-- make examples: (\S+), (.+) -->\n\| (.+) \|\n\|-.*\n)(?:\|.*\n)*`)
	renewed := marked.ReplaceAllStringFunc(strings.ReplaceAll(string(page), "\r\n", "\n"), func(old string) string {
		m := marked.FindStringSubmatch(old)
		headings := strings.Split(m[4], " | ")
		rows := t.excerpt(m[2], m[3], headings)
		if rows == "" || slices.ContainsFunc(headings, func(h string) bool { return !slices.Contains(t.headings, h) }) {
			err = fmt.Errorf("%s lacks the rows of %s for %s, or one of the columns %q", resultsFile, m[2], m[3], headings)
		}
		return m[1] + rows
	})
	return renewed, err
}
