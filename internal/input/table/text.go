package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/textfile"
)

// text is a CSV file or the like, which can be read again and again.
type text struct {
	name string
	open func() (io.ReadCloser, error)
}

func parseText(name string, start []byte, open func() (io.ReadCloser, error)) (*File, error) {
	switch {
	case bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")):
		return nil, usererr.New("%s: this is an old .xls workbook, or one with a password; save it as .xlsx or CSV", name)
	case bytes.HasPrefix(start, []byte("\x1f\x8b")):
		return nil, usererr.New("%s: this file is compressed; unpack it first", name)
	case bytes.HasPrefix(start, []byte("%PDF")):
		return nil, usererr.New("%s: this is a PDF; copy its table into a spreadsheet, and save that as .xlsx or CSV", name)
	}
	file := &File{Name: name}
	var fault error
	for _, separator := range "\t;,|" {
		err := file.add(reading{separator: separator, scan: text{name, open}.scanner(separator)})
		// Quotes that do not pair may only show that this is not the separator.
		if err != nil && !errors.Is(err, errOpenQuote) {
			return nil, err
		} else if err != nil {
			fault = err
		}
	}
	if len(file.readings) > 0 {
		return file, nil
	}
	if fault != nil {
		return nil, fault
	}
	return nil, usererr.New("%s: the file is empty", name)
}

var errOpenQuote = errors.New("a quotation mark is not closed")

// scanner allows stray quotes, which are harmless within a line. But one that never
// closes swallows the rows below it, so a file in which a cell spans lines must be strict CSV.
func (t text) scanner(separator rune) scanner {
	return func(visit func(record) bool) (remarks, error) {
		spansLines, stopped := false, false
		seen, err := t.split(separator, true, func(rec record) bool {
			spansLines = spansLines || slices.ContainsFunc(rec.cells, func(cell string) bool { return strings.Contains(cell, "\n") })
			stopped = !visit(rec)
			return !stopped
		})
		if err == nil && spansLines && !stopped {
			_, err = t.split(separator, false, func(record) bool { return true })
		}
		return seen, err
	}
}

func (t text) split(separator rune, lazyQuotes bool, visit func(record) bool) (remarks, error) {
	source, err := t.open()
	if err != nil {
		return remarks{}, err
	}
	defer source.Close() //nolint:errcheck // only read
	lines := &uncommented{stream: textfile.NewStream(t.name, source)}
	reader := csv.NewReader(lines)
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.ReuseRecord = separator, -1, lazyQuotes, true
	reader.TrimLeadingSpace = separator != '\t'
	for {
		lines.inRow = 0
		cells, err := reader.Read()
		lines.garbled = lines.stream.Lost
		if errors.Is(err, io.EOF) {
			return lines.remarks, nil
		}
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			return remarks{}, usererr.New("%s:%d: %w", t.name, parseErr.StartLine, errOpenQuote)
		}
		if errors.Is(err, errOpenQuote) {
			return remarks{}, usererr.New("%s:%d: %w", t.name, lines.rowStart, errOpenQuote)
		}
		if err != nil {
			return remarks{}, err
		}
		if line, _ := reader.FieldPos(0); !lines.pass(record{line, cells}, visit) {
			return lines.remarks, nil
		}
	}
}

// uncommented empties the lines that are comments, whose quotes need not pair, and so keeps line numbers.
type uncommented struct {
	remarks
	stream *textfile.Stream
	rest   string // of the present line
	line   int
	// The row that is being read began on the line rowStart, and has inRow bytes so far.
	rowStart, inRow int
}

func (u *uncommented) Read(p []byte) (int, error) {
	if u.rest == "" {
		line, err := u.stream.Line()
		if err != nil {
			return 0, err
		}
		u.line++
		switch {
		case isComment(line), strings.HasPrefix(line, `"#`) && isComment(line[1:]) && strings.Count(line, `"`)%2 == 0:
			u.comment(u.line)
			line = "\n"
		case u.line == 1 && strings.HasPrefix(line, "sep="):
			line = "\n"
		}
		if u.inRow == 0 {
			u.rowStart = u.line
		}
		if u.inRow > 0 || line != "\n" {
			u.inRow += len(line)
		}
		if u.inRow > textfile.MaxLineBytes {
			return 0, errOpenQuote
		}
		u.rest = line
	}
	n := copy(p, u.rest)
	u.rest = u.rest[n:]
	return n, nil
}
