package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"hpvmicro/internal/textfile"
	"hpvmicro/internal/usererr"
)

// Column describes a column that the caller wants. Names are compared by [Key].
type Column struct {
	Name     string
	Aliases  []string // other names, in order of preference
	Optional bool
}

// Table is the rows below a header.
type Table struct {
	Name   string // the file, with the sheet where it has several
	Header []string
	Rows   []Row
	// Titles are the rows above the header, and Notes the footnotes and any row of totals, cell by cell.
	Titles, Notes [][]string

	separator rune
	garbled   bool
	columns   map[string]int
	marks     []decimalMarks // by column; found when first needed
}

// Row is one row of data.
type Row struct {
	Line  int
	table *Table
	cells []string
}

// Key reduces a name to its letters and digits, in lower case and without accents, so that
// "Age group" and "age_group" are the same, as are "Viet Nam" and "Vietnam".
func Key(name string) string {
	var key strings.Builder
	key.Grow(len(name))
	for _, r := range norm.NFKD.String(name) {
		switch {
		case r == '%':
			key.WriteString("percent")
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			key.WriteRune(unicode.ToLower(r))
		}
	}
	return key.String()
}

// positions returns where a header has the column, under the first of its names that is there.
func (c Column) positions(header []string) (at []int) {
	keys := make([]string, len(header))
	for i, cell := range header {
		keys[i] = Key(cell)
	}
	for _, name := range append([]string{c.Name}, c.Aliases...) {
		wanted := Key(name)
		for i, key := range keys {
			if key == wanted {
				at = append(at, i)
			}
		}
		if len(at) > 0 {
			break
		}
	}
	return at
}

// In reports whether a header has the column.
func (c Column) In(header []string) bool { return len(c.positions(header)) > 0 }

// Table returns the table below the first row that names all the columns that are not optional.
func (f *File) Table(columns ...Column) (*Table, error) {
	missing := func(header []string) (names []string) {
		for _, c := range columns {
			if !c.Optional && !c.In(header) {
				names = append(names, c.Name)
			}
		}
		return names
	}
	present := func(header []string) (n int) {
		for _, c := range columns {
			if c.In(header) {
				n++
			}
		}
		return n
	}
	t, err := f.Find(func(header []string) bool { return len(missing(header)) == 0 && present(header) > 0 })
	if err != nil {
		return nil, err
	}
	if t == nil {
		line, header := f.Likeliest(present)
		return nil, usererr.New("%s:%d: no column named %s; the header has %s", f.Name, line, strings.Join(missing(header), ", "), List(header))
	}
	return t, t.Bind(columns...)
}

// Likeliest returns the row that is most like a header: the first with the highest score, and then the most words.
func (f *File) Likeliest(score func(header []string) int) (line int, header []string) {
	best := -1
	for _, r := range f.readings {
		for _, rec := range r.records[:min(len(r.records), headerReach)] {
			words := 0
			for _, cell := range rec.cells {
				if cell != "" && !isValue(cell) {
					words++
				}
			}
			if s := score(rec.cells)*1000 + min(words, 999); s > best {
				best, line, header = s, rec.line, rec.cells
			}
		}
	}
	return line, header
}

// List quotes the first few names, for a message.
func List(names []string) string {
	const most = 14
	var quoted []string
	for _, name := range names {
		if name != "" {
			quoted = append(quoted, fmt.Sprintf("%.80q", name))
		}
	}
	if len(quoted) > most {
		quoted = append(quoted[:most], fmt.Sprintf("and %d more", len(quoted)-most))
	}
	if slices.ContainsFunc(names, textfile.Garbled) {
		return strings.Join(quoted, ", ") + " (the text " + textfile.GarbledAdvice + ")"
	}
	return strings.Join(quoted, ", ")
}

// Find returns the table below the first row that isHeader accepts, or nil if there is none.
// The header settles the separator: of those that give one, the one that gives it most columns.
func (f *File) Find(isHeader func(cells []string) bool) (*Table, error) {
	var found reading
	var sheets []string
	at, width := -1, 0
	for _, r := range f.readings {
		i := slices.IndexFunc(r.records[:min(len(r.records), headerReach)], func(rec record) bool { return isHeader(rec.cells) })
		if i < 0 {
			continue
		}
		if r.separator == 0 {
			sheets = append(sheets, r.sheet)
		}
		if n := filled(r.records[i].cells); n > width {
			found, at, width = r, i, n
		}
	}
	if at < 0 {
		return nil, nil
	}
	if len(sheets) > 1 {
		return nil, usererr.New("%s: the sheets %s each hold such a table; name one, as in %q", f.Name, List(sheets), f.Name+"#"+sheets[0])
	}
	records, err := f.records(found)
	if err != nil {
		return nil, err
	}
	t := &Table{Name: f.Name, Header: records[at].cells, separator: found.separator, garbled: f.garbled, columns: map[string]int{}}
	if found.separator == 0 && len(f.readings) > 1 {
		t.Name += "#" + found.sheet
	}
	for _, rec := range records[:at] {
		t.Titles = append(t.Titles, rec.cells)
	}
	return t, t.fill(records[at+1:])
}

// noteMark matches the usual beginnings of a footnote.
var noteMark = regexp.MustCompile(`(?i)^(((data )?sources?|(foot)?notes?) ?(:|$)|n\.?b\.|copyright|citation|suggested citation|icf\b|accessed|downloaded|generated|exported|printed|last updated|[*†‡©]|[(\[]\w[)\]] )`)

// isNote tells a footnote from a row of data that has lost some of its cells.
func (t *Table) isNote(cells []string) bool {
	n := filled(cells)
	first := cells[slices.IndexFunc(cells, func(s string) bool { return s != "" })]
	if noteMark.MatchString(first) && (n < filled(t.Header) || strings.Contains(first, ":")) {
		return true
	}
	words := strings.Count(first, " ") + 3*strings.Count(first, "://") + 1
	return (words >= 4 || words >= 2 && n < filled(t.Header)) && !slices.ContainsFunc(cells, isValue)
}

func (t *Table) fill(records []record) error {
	end := len(records)
	for end > 0 && t.isNote(records[end-1].cells) {
		end--
	}
	// A lone "Total" at the foot sums the rows above. Among others of its kind it is data, such as a sex.
	if end > 1 && slices.IndexFunc(records, func(rec record) bool { return strings.EqualFold(rec.cells[0], "total") }) == end-1 {
		end--
	}
	for _, rec := range records[end:] {
		t.Notes = append(t.Notes, rec.cells)
	}
	records = records[:end]
	width := len(t.Header)
	for t.Header[width-1] == "" {
		width--
	}
	ragged := slices.ContainsFunc(records, func(rec record) bool { return len(rec.cells) != len(records[0].cells) })
	t.Rows = make([]Row, 0, len(records))
	for _, rec := range records {
		if slices.Equal(rec.cells, t.Header) {
			continue // tables that were pasted end to end
		}
		// A comma within a number shifts every cell after it.
		spills := len(rec.cells) > width && filled(rec.cells[width:]) > 0
		if t.separator == ',' && (spills || ragged && len(rec.cells) > len(t.Header)) {
			return usererr.New("%s:%d: this row has more cells than the header's %d; put quotation marks around any number or text that holds a comma", t.Name, rec.line, width)
		}
		t.Rows = append(t.Rows, Row{Line: rec.line, table: t, cells: rec.cells})
	}
	return nil
}

// Bind makes those of the columns that the table has available by name.
// It refuses garbled text in them, and in no other column.
func (t *Table) Bind(columns ...Column) error {
	for _, c := range columns {
		at := c.positions(t.Header)
		if len(at) > 1 {
			return usererr.New("%s: columns %d and %d are both named %q; remove or rename one", t.Name, at[0]+1, at[1]+1, t.Header[at[0]])
		}
		if len(at) == 0 {
			continue
		}
		t.columns[c.Name] = at[0]
		for i := 0; t.garbled && i < len(t.Rows); i++ {
			if cell := t.Rows[i].At(at[0]); textfile.Garbled(cell.Text) {
				return cell.Errorf("%.60q %s", cell.Text, textfile.GarbledAdvice)
			}
		}
	}
	return nil
}

// Has reports whether the table has a column that was asked for.
func (t *Table) Has(name string) bool { return t.Index(name) >= 0 }

// Index returns the position of a column that was asked for, or -1.
func (t *Table) Index(name string) int {
	if i, ok := t.columns[name]; ok {
		return i
	}
	return -1
}

// Cell returns the row's cell in a column that was asked for. It is empty if the table lacks the column.
func (r Row) Cell(name string) Cell {
	cell := r.At(r.table.Index(name))
	if cell.column < 0 {
		cell.name = name
	}
	return cell
}

// At returns the row's cell at a position, from 0.
func (r Row) At(column int) Cell {
	cell := Cell{table: r.table, line: r.Line, column: column}
	if column >= 0 && column < len(r.cells) {
		cell.Text = r.cells[column]
	}
	if column >= 0 && column < len(r.table.Header) {
		cell.name = r.table.Header[column]
	}
	return cell
}

// Errorf returns a user error that begins with the row's file and line.
func (r Row) Errorf(format string, args ...any) error {
	return usererr.New("%s:%d: %s", r.table.Name, r.Line, fmt.Sprintf(format, args...))
}
