// Package output presents a companion model's result in its three forms: a
// table for the terminal, JSON, and a folder of Arrow tables with an HTML page.
package output

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"hpvmicro/internal/base/number"
	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/present/page"
	"hpvmicro/internal/store/arrowfile"
	"hpvmicro/internal/version"
)

// FormatVersion is the version of the JSON and of the folder.
const FormatVersion = 1

// Job says what was asked for. Two jobs that are equal give the same result.
type Job struct {
	Model  string         `json:"model"`
	Inputs map[string]any `json:"inputs"`
	// Edition is that of the country, where there is one. Inputs hold all that was taken from it.
	Edition int `json:"edition,omitempty"`
}

// Document is one result, ready to present.
type Document struct {
	Job
	Result          any // its JSON fields join the job's
	Title, Subtitle string
	Warnings        []string
	Facts           []page.Fact
	Tables          []page.Table // the terminal leaves out the folded ones
	Notes           []string     // how far to trust the result
	Charts          func(*page.Page)
	Parameters      parameter.Set
	Data            []Data
}

// Data is one Arrow table.
type Data struct {
	Name    string
	Columns []arrowfile.Column
	Rows    [][]any
}

// Columns declares a table.
type Columns = []arrowfile.Column

// Add appends a row.
func (d *Data) Add(row ...any) { d.Rows = append(d.Rows, row) }

// Text declares a column of strings.
func Text(name, meaning string) arrowfile.Column {
	return arrowfile.Column{Name: name, Type: arrowfile.String, Meaning: meaning}
}

// Whole declares a column of integers.
func Whole(name, unit, meaning string) arrowfile.Column {
	return arrowfile.Column{Name: name, Type: arrowfile.Int32, Unit: unit, Meaning: meaning}
}

// Real declares a column of floating-point numbers.
func Real(name, unit, meaning string) arrowfile.Column {
	return arrowfile.Column{Name: name, Type: arrowfile.Float64, Unit: unit, Meaning: meaning}
}

// OrNaN is a value that may not exist, as tables and charts take it.
func OrNaN(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

// Fixed writes a number with so many decimals, and NaN as a dash.
func Fixed(v float64, decimals int) string {
	if math.IsNaN(v) {
		return number.None
	}
	if math.Abs(v) < 0.5*math.Pow10(-decimals) {
		v = 0 // not -0.0
	}
	return fmt.Sprintf("%.*f", decimals, v)
}

// Percent writes a share as a percentage.
func Percent(share float64, decimals int) string {
	if math.IsNaN(share) {
		return number.None
	}
	return Fixed(100*share, decimals) + "%"
}

// JSON returns the result with the job that gave it.
func (d *Document) JSON() ([]byte, error) {
	fields := map[string]json.RawMessage{}
	for _, part := range []any{d.Result, d.Job, map[string]any{"format_version": FormatVersion, "warnings": append([]string{}, d.Warnings...)}} {
		data, err := json.Marshal(part)
		if err == nil {
			err = json.Unmarshal(data, &fields)
		}
		if err != nil {
			return nil, err
		}
	}
	data, err := json.MarshalIndent(fields, "", "  ")
	return append(data, '\n'), err
}

// WriteText writes the result for a terminal.
func (d *Document) WriteText(w io.Writer) {
	fmt.Fprintf(w, "%s\n%s\n", d.Title, d.Subtitle)
	var facts [][]string
	for _, f := range d.Facts {
		facts = append(facts, []string{f.Label, f.Value, f.Detail})
	}
	fmt.Fprintln(w)
	writeColumns(w, facts)
	for _, t := range d.Tables {
		if !t.Folded {
			fmt.Fprintf(w, "\n%s\n", t.Caption)
			writeColumns(w, append([][]string{t.Header}, t.Rows...))
		}
	}
	for _, note := range d.Notes {
		fmt.Fprintln(w)
		writeWrapped(w, note)
	}
}

// writeColumns sets columns of numbers to the right, and the others to the left.
func writeColumns(w io.Writer, rows [][]string) {
	widths, words := map[int]int{}, map[int]bool{0: true}
	for r, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
			words[i] = words[i] || (r > 0 || len(rows) == 1) && strings.ContainsFunc(cell, func(c rune) bool { return c != 'e' && unicode.IsLetter(c) })
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			width := widths[i]
			if words[i] {
				width = -width
			}
			fmt.Fprintf(&line, "%*s  ", width, cell)
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
}

func writeWrapped(w io.Writer, text string) {
	const width = 100
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && utf8.RuneCountInString(line+word) > width {
			fmt.Fprintln(w, strings.TrimSpace(line))
			line = ""
		}
		line += word + " "
	}
	fmt.Fprintln(w, strings.TrimSpace(line))
}

func (d *Document) page() *page.Page {
	p := page.New(d.Title, d.Subtitle)
	for _, warning := range d.Warnings {
		p.Warning(warning + ".")
	}
	p.Facts(d.Facts...)
	for _, note := range d.Notes {
		p.Text(note)
	}
	d.Charts(p)
	if len(d.Tables) > 0 {
		p.Section("Tables")
	}
	for _, t := range d.Tables {
		p.Table(t)
	}
	p.Section("Parameters")
	t := page.Table{Caption: "The values used", Header: []string{"Parameter", "Value", "Source of the default"}}
	for _, name := range d.Parameters.Names() {
		fields, _ := d.Parameters.Find(name) // the names are the set's own
		t.Rows = append(t.Rows, []string{name + "\n" + fields[0].Meaning, fields.Text("%.6g"), fields[0].Source})
	}
	p.Table(t)
	p.Note(fmt.Sprintf("Made by hpvmicro %s, companion %s. %s, beside this page, holds every input.", version.Number, d.Model, recordName))
	return p
}
