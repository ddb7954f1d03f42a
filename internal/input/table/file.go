package table

import (
	"bytes"
	"io"
	"os"
	"strings"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/textfile"
)

const (
	// maxTextBytes limits a text file. The UN's table of every country, age and year is a twentieth of it.
	maxTextBytes = 4 << 30
	// maxBytes limits what is held whole, as a workbook or a pipe is, and each part of a workbook once unpacked.
	maxBytes = 256 << 20
	// maxCells and maxKeptBytes limit the rows that are kept.
	maxCells     = 4_000_000
	maxKeptBytes = 64 << 20

	headerReach = 100 // rows among which the header is sought
	zipMark     = "PK\x03\x04"
)

// File is a file whose header has not been found yet.
type File struct {
	Name string
	// readings are the sheets of a workbook, or a text split at each possible separator.
	readings []reading
}

type reading struct {
	sheet     string
	separator rune     // 0 in a workbook
	head      []record // the first that hold anything
	scan      scanner
}

// A scanner passes each row to visit, until that returns false. It may use the row's slice again.
type scanner func(visit func(record) bool) (remarks, error)

// remarks are what a scanner saw besides the rows.
type remarks struct {
	comments []int // lines
	// garbled says that decoding lost characters, and scaled that a number is shown in thousands or millions.
	garbled, scaled bool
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

// Load reads the start of a file. One sheet of a workbook can be named as book.xlsx#Sheet.
func Load(path string) (*File, error) {
	source, sheet := path, ""
	if at := strings.LastIndexByte(path, '#'); at > 0 && strings.HasSuffix(strings.ToLower(path[:at]), ".xlsx") {
		if _, err := os.Stat(path); err != nil {
			source, sheet = path[:at], path[at+1:]
		}
	}
	if start := startOf(source); start != nil && sheet == "" && !bytes.HasPrefix(start, []byte(zipMark)) {
		return parseText(path, start, func() (io.ReadCloser, error) { return textfile.Open(path, maxTextBytes) })
	}
	data, err := textfile.ReadBytes(source, maxBytes)
	if err != nil {
		return nil, err
	}
	if sheet != "" {
		return parseWorkbook(source, data, sheet)
	}
	return Parse(path, data)
}

// startOf returns the first bytes of a file that can be read more than once, or else nil.
func startOf(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close() //nolint:errcheck // only read
	start := make([]byte, len(zipMark))
	if _, err := file.ReadAt(start, 0); err != nil {
		return nil
	}
	return start
}

// Parse reads the content of a file, whose kind it tells from the content alone.
func Parse(name string, data []byte) (*File, error) {
	if bytes.HasPrefix(data, []byte(zipMark)) {
		return parseWorkbook(name, data, "")
	}
	return parseText(name, data, func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil })
}

// add reads the head of a reading, and adds it to the file if it holds anything.
func (f *File) add(r reading) error {
	var held budget
	for _, other := range f.readings {
		for _, rec := range other.head {
			held.take(rec)
		}
	}
	_, err := r.scan(func(rec record) bool {
		r.head = append(r.head, held.take(rec))
		return len(r.head) < headerReach && !held.spent()
	})
	if len(r.head) > 0 {
		f.readings = append(f.readings, r)
	}
	if held.spent() {
		return errTooLarge(f.Name)
	}
	return err
}

// budget counts the rows that are held in memory.
type budget struct{ cells, bytes int }

// take returns a copy of a row to hold.
func (b *budget) take(rec record) record {
	rec.cells = append([]string(nil), rec.cells...)
	b.cells += len(rec.cells) + 4 // a row costs about as much as four cells
	for _, cell := range rec.cells {
		b.bytes += len(cell)
	}
	return rec
}

func (b *budget) spent() bool { return b.cells > maxCells || b.bytes > maxKeptBytes }

func errTooLarge(name string) error {
	return usererr.New("%s: the rows to use are past the limit of %d million cells or %d MB; keep only those that you need", name, maxCells/1_000_000, maxKeptBytes>>20)
}

func isComment(s string) bool {
	return strings.HasPrefix(s, "#") && !spreadsheetError.MatchString(s)
}

// pass trims a row's cells and visits it, unless it is empty or a comment.
func (r *remarks) pass(rec record, visit func(record) bool) bool {
	for i, cell := range rec.cells {
		rec.cells[i] = plainDigits(strings.TrimSpace(cell))
	}
	switch n := filled(rec.cells); {
	case n == 0, n == 1 && strings.HasPrefix(rec.cells[0], "```"): // the fence of a table that was pasted from Markdown
		return true
	case isComment(rec.cells[0]) && !strings.HasPrefix(rec.cells[0], "####"):
		r.comment(rec.line)
		return true
	}
	return visit(rec)
}

func (r *remarks) comment(line int) {
	if len(r.comments) < maxCells {
		r.comments = append(r.comments, line)
	}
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

// First returns the file's first row that holds anything.
func (f *File) First() (line int, cells []string) {
	first := f.readings[0].head[0]
	return first.line, first.cells
}
