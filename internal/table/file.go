// Package table is the one reader of users' tables: CSV, TSV and xlsx, as people really save them.
//
// It finds the header below any titles, drops comments, empty rows and footnotes, and reads numbers,
// sexes and age groups in their usual spellings. Where a cell has two readings it returns an error.
// Every error is a user error that names the file, and the line and column where there is one.
package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"hpvmicro/internal/textfile"
	"hpvmicro/internal/usererr"
)

// MaxBytes limits the size of a file, and of a workbook once unpacked.
// The UN's table of every country, age and year is about half of it.
const MaxBytes = 256 << 20

const (
	maxCells      = 30_000_000
	headerReach   = 100 // rows among which the header is sought
	separatorLine = "sep="
)

// File is a file whose header has not been found yet.
type File struct {
	Name string
	// readings are the sheets of a workbook, or the start of a text split at each possible separator.
	readings []reading
	text     string
	// garbled says that decoding lost characters. Those that were lost before the file was saved are past mending.
	garbled bool
}

type reading struct {
	sheet     string
	separator rune // 0 in a workbook
	records   []record
}

type record struct {
	line  int
	cells []string
}

// Read returns the table in a file that has the given columns.
func Read(path string, columns ...Column) (*Table, error) {
	file, err := Load(path)
	if err != nil {
		return nil, err
	}
	return file.Table(columns...)
}

// Load reads a file. One sheet of a workbook can be named as book.xlsx#Sheet.
func Load(path string) (*File, error) {
	source, sheet := path, ""
	if at := strings.LastIndexByte(path, '#'); at > 0 && strings.HasSuffix(strings.ToLower(path[:at]), ".xlsx") {
		if _, err := os.Stat(path); err != nil {
			source, sheet = path[:at], path[at+1:]
		}
	}
	data, err := textfile.ReadBytes(source, MaxBytes)
	if err != nil {
		return nil, err
	}
	if sheet != "" {
		return parseWorkbook(source, data, sheet)
	}
	return Parse(path, data)
}

// Parse reads the content of a file, whose kind it tells from the content alone.
func Parse(name string, data []byte) (*File, error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return parseWorkbook(name, data, "")
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, usererr.New("%s: this is an old .xls workbook, or one with a password; save it as .xlsx or CSV", name)
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		return nil, usererr.New("%s: this file is compressed; unpack it first", name)
	case bytes.HasPrefix(data, []byte("%PDF")):
		return nil, usererr.New("%s: this is a PDF; copy its table into a spreadsheet, and save that as .xlsx or CSV", name)
	}
	text, err := textfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	file := &File{Name: name, text: blankComments(text), garbled: textfile.Garbled(text) && !utf8.Valid(data)}
	for _, separator := range "\t;,|" {
		records, _ := split(file.text, separator, headerReach, true) // a fault is reported once the separator is known
		if len(records) > 0 {
			file.readings = append(file.readings, reading{separator: separator, records: records})
		}
	}
	if len(file.readings) == 0 {
		return nil, usererr.New("%s: the file is empty", name)
	}
	return file, nil
}

// spreadsheetError matches #N/A, #DIV/0!, #### and their like, which are values and not comments.
var spreadsheetError = regexp.MustCompile(`^(#N/[AD]|#NV\b|#[A-Z/0]+[!?]|#{4,}[,;\t])`)

func isComment(s string) bool {
	return strings.HasPrefix(s, "#") && !spreadsheetError.MatchString(s)
}

// blankComments empties the lines that are comments, whose quotes need not pair, and keeps line numbers.
func blankComments(text string) string {
	var out strings.Builder
	out.Grow(len(text))
	for line := range strings.Lines(text) {
		if isComment(line) || strings.HasPrefix(line, `"#`) && isComment(line[1:]) && strings.Count(line, `"`)%2 == 0 || out.Len() == 0 && strings.HasPrefix(line, separatorLine) {
			line = "\n"
		}
		out.WriteString(line)
	}
	return out.String()
}

var errTooManyCells = errors.New("too many cells")

// split returns up to limit records that hold anything.
func split(text string, separator rune, limit int, lazyQuotes bool) ([]record, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, lazyQuotes
	reader.TrimLeadingSpace = separator != '\t'
	var records []record
	for count := 0; len(records) < limit; {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return records, err
		}
		if count += len(cells); count > maxCells {
			return records, errTooManyCells
		}
		line, _ := reader.FieldPos(0)
		records = appendRecord(records, line, cells)
	}
	return records, nil
}

func appendRecord(records []record, line int, cells []string) []record {
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	if filled(cells) == 0 || isComment(cells[0]) && !strings.HasPrefix(cells[0], "####") {
		return records
	}
	return append(records, record{line, cells})
}

// filled counts the cells that hold something.
func filled(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// records returns all the rows of one reading.
func (f *File) records(r reading) ([]record, error) {
	if r.separator == 0 {
		return r.records, nil
	}
	records, err := split(f.text, r.separator, maxCells, true)
	if err != nil {
		return nil, usererr.New("%s: %v (the limit is %d cells); keep only the rows that you need", f.Name, err, maxCells)
	}
	// Stray quotes are harmless within a line, but one that never closes swallows the rows below it.
	spansLines := func(rec record) bool {
		return slices.ContainsFunc(rec.cells, func(cell string) bool { return strings.Contains(cell, "\n") })
	}
	if slices.ContainsFunc(records, spansLines) {
		var parseErr *csv.ParseError
		if _, err := split(f.text, r.separator, maxCells, false); errors.As(err, &parseErr) {
			return nil, usererr.New("%s:%d: a quotation mark is not closed", f.Name, parseErr.StartLine)
		}
	}
	return records, nil
}

// First returns the file's first row that holds anything.
func (f *File) First() (line int, cells []string) {
	first := f.readings[0].records[0]
	return first.line, first.cells
}
