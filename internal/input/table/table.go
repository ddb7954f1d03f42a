package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/textfile"
)

// Column describes a column that the caller wants. Names are compared by [Key].
type Column struct {
	Name     string
	Aliases  []string // other names
	Optional bool
}

// Table is the rows below a header.
type Table struct {
	Name   string // the file, with the sheet where it has several
	Header []string
	Rows   []Row
	// Titles are the rows above the header, and Notes the footnotes and any row of totals, cell by cell.
	Titles, Notes [][]string
	// Comments are the lines below the header that begin with #.
	Comments []int
	// Scaled says that a number format shows some cells in thousands or millions. They are read in full.
	Scaled bool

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

// Positions returns where a header has the column, under each of its names that is there, best first.
func (c Column) Positions(header []string) (at [][]int) {
	keys := make([][2]string, len(header))
	for i, cell := range header {
		keys[i] = [2]string{Key(cell), Key(Unmarked(cell))}
	}
	// A heading is taken to have a footnote mark only if none fits as it stands.
	for form := 0; form < 2 && len(at) == 0; form++ {
		seen := map[string]bool{}
		for _, name := range append([]string{c.Name}, c.Aliases...) {
			var same []int
			wanted := Key(name)
			for i, key := range keys {
				if key[form] == wanted && !seen[wanted] {
					same = append(same, i)
				}
			}
			if seen[wanted] = true; len(same) > 0 {
				at = append(at, same)
			}
		}
	}
	return at
}

// In reports whether a header has the column.
func (c Column) In(header []string) bool { return len(c.Positions(header)) > 0 }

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
	t, err := f.Find(func(header []string) bool { return len(missing(header)) == 0 && present(header) > 0 }, nil)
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
		for i, rec := range r.head {
			if i > 0 && r.isData(i) {
				continue
			}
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

// Bind makes those of the columns that the table has available by name.
func (t *Table) Bind(columns ...Column) error {
	for _, c := range columns {
		found := c.Positions(t.Header)
		if len(found) == 0 {
			continue
		}
		at := found[0]
		if len(at) > 1 {
			return usererr.New("%s: columns %d and %d are both named %q; remove or rename one", t.Name, at[0]+1, at[1]+1, t.Header[at[0]])
		}
		// Beside the column's own name, another of its names is something else. Between two others, nothing decides.
		for _, rival := range slices.Concat(found[1:]...) {
			if Key(Unmarked(t.Header[at[0]])) != Key(c.Name) && t.Differ(at[0], rival) != nil {
				return usererr.New("%s: the columns %q and %q could each be %q, and differ; give that name to the one to use", t.Name, t.Header[at[0]], t.Header[rival], c.Name)
			}
		}
		if err := t.BindAt(c.Name, at[0]); err != nil {
			return err
		}
	}
	return nil
}

// BindAt makes the column at a position available by a name; -1 frees the name.
// It refuses garbled text and failed formulas in that column, so that they stop nothing in one that is unused.
func (t *Table) BindAt(name string, column int) error {
	t.columns[name] = column
	for _, row := range t.Rows {
		switch cell := row.At(column); {
		case t.garbled && textfile.Garbled(cell.Text):
			return cell.Errorf("%.60q %s", cell.Text, textfile.GarbledAdvice)
		case !cell.Empty() && cell.Failure() != nil:
			return cell.Failure()
		}
	}
	return nil
}

// Differ returns the first row in which two columns hold different values, or nil.
func (t *Table) Differ(a, b int) *Row {
	for i, row := range t.Rows {
		x, _, xErr := row.At(a).Percent()
		y, _, yErr := row.At(b).Percent()
		if row.At(a).Text != row.At(b).Text && (xErr != nil || yErr != nil || x != y) {
			return &t.Rows[i]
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

// Width returns the number of the row's cells, which may be more or fewer than the header's.
func (r Row) Width() int { return len(r.cells) }

// Errorf returns a user error that begins with the row's file and line.
func (r Row) Errorf(format string, args ...any) error {
	return r.table.errorAt(r.Line, fmt.Sprintf(format, args...))
}

// errorAt adds the likely cause to a fault in a first row that has no numbers, above one that has.
func (t *Table) errorAt(line int, message string) error {
	if len(t.Rows) > 1 && line == t.Rows[0].Line && !slices.ContainsFunc(t.Rows[0].cells, isValue) && slices.ContainsFunc(t.Rows[1].cells, isNumber) {
		message += ". If this row gives units or more headings, join it to the header"
	}
	return usererr.New("%s:%d: %s", t.Name, line, message)
}
