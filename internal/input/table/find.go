package table

import (
	"regexp"
	"slices"
	"strings"

	"hpvmicro/internal/base/usererr"
)

// A Filter is given a table's header, and returns the test of which rows to keep. That sees each row of data once.
type Filter func(header []string) (keep func(cells []string) bool)

// Find returns the table below the first row that isHeader accepts, or nil if there is none. A nil filter keeps every row.
// The header settles the separator: of those that give one, the one that gives it most columns.
func (f *File) Find(isHeader func(cells []string) bool, filter Filter) (*Table, error) {
	var found reading
	var sheets []string
	at, width := -1, 0
	for _, r := range f.readings {
		i := r.header(isHeader)
		if i < 0 {
			continue
		}
		if r.separator == 0 {
			sheets = append(sheets, r.sheet)
		}
		if n := filled(r.head[i].cells); n > width {
			found, at, width = r, i, n
		}
	}
	if at < 0 {
		return nil, nil
	}
	if len(sheets) > 1 {
		return nil, usererr.New("%s: the sheets %s each hold such a table; name one, as in %q", f.Name, List(sheets), f.Name+"#"+sheets[0])
	}
	header := found.head[at]
	t := &Table{Name: f.Name, Header: slices.Clone(header.cells), separator: found.separator, columns: map[string]int{}}
	if found.separator == 0 && len(f.readings) > 1 {
		t.Name += "#" + found.sheet
	}
	if i := slices.Index(t.Header, uncalculated); i >= 0 {
		return nil, Cell{Text: uncalculated, table: t, name: "the header", line: header.line, column: i}.Failure()
	}
	for _, rec := range found.head[:at] {
		t.Titles = append(t.Titles, rec.cells)
	}
	keep := func([]string) bool { return true }
	if filter != nil {
		keep = filter(t.Header)
	}
	return t, t.fill(found.scan, header.line, keep)
}

// Has reports whether [File.Find] would find a header, without reading the rows.
func (f *File) Has(isHeader func(cells []string) bool) bool {
	return slices.ContainsFunc(f.readings, func(r reading) bool { return r.header(isHeader) >= 0 })
}

func (r reading) header(isHeader func(cells []string) bool) int {
	for i, rec := range r.head {
		if !r.isData(i) && isHeader(rec.cells) {
			return i
		}
	}
	return -1
}

// isData knows a row of data whose cells could be taken for headings, as "Sex" and "2021" can:
// it has numbers, and a neighbour repeats most of it.
func (r reading) isData(i int) bool {
	cells := r.head[i].cells
	for _, j := range []int{i - 1, i + 1} {
		if j < 0 || j >= len(r.head) {
			continue
		}
		other, same := r.head[j].cells, 0
		for k := range min(len(cells), len(other)) {
			if cells[k] != "" && cells[k] == other[k] {
				same++
			}
		}
		if 2*same > filled(cells) && same < filled(cells) && slices.ContainsFunc(cells, isNumber) && slices.ContainsFunc(other, isNumber) {
			return true
		}
	}
	return false
}

// noteMark matches the usual beginnings of a footnote.
var noteMark = regexp.MustCompile(`(?i)^(((data )?sources?|(foot)?notes?) ?(:|$)|n\.?b\.|copyright|citation|suggested citation|icf\b|accessed|downloaded|generated|exported|printed|last updated|[*†‡©¹²³^]|[(\[]\w[)\]] )`)

// isNote tells a footnote from a row of data that has lost some of its cells.
func (t *Table) isNote(cells []string) bool {
	short := filled(cells) < filled(t.Header)
	first := cells[slices.IndexFunc(cells, func(s string) bool { return s != "" })]
	if (short || strings.Contains(first, ":")) && noteMark.MatchString(first) {
		return true
	}
	words := strings.Count(first, " ") + 3*strings.Count(first, "://") + 1
	return (words >= 4 || words >= 2 && short) && !isNumber(cells[len(cells)-1]) && !slices.ContainsFunc(cells, isValue)
}

// fill reads the rows below the header's line.
func (t *Table) fill(scan scanner, headerLine int, keep func(cells []string) bool) error {
	width := len(t.Header)
	for t.Header[width-1] == "" {
		width--
	}
	var (
		held        budget
		length      int  // of the first row
		ragged      bool // whether another row's differs
		spilt, long int  // the first lines with values, and with any cells, beyond the header
		foot        []record
		totals      int // rows that begin "Total"
	)
	addRow := func(rec record) {
		if length == 0 {
			length = len(rec.cells)
		}
		ragged = ragged || len(rec.cells) != length
		if slices.Equal(rec.cells, t.Header) {
			return // tables that were pasted end to end
		}
		if spilt == 0 && len(rec.cells) > width && filled(rec.cells[width:]) > 0 {
			spilt = rec.line
		}
		if long == 0 && len(rec.cells) > len(t.Header) {
			long = rec.line
		}
		if keep(rec.cells) {
			t.Rows = append(t.Rows, Row{Line: rec.line, table: t, cells: held.take(rec).cells})
		}
	}
	// What looks like the foot of the table is so only if no data follow.
	seen, err := scan(func(rec record) bool {
		if rec.line <= headerLine {
			return true
		}
		// A lone "Total" at the foot sums the rows above. Among others of its kind it is data, such as a sex.
		isTotal := strings.EqualFold(rec.cells[0], "total")
		if isTotal {
			totals++
		}
		if isTotal && totals == 1 && length > 0 || t.isNote(rec.cells) {
			foot = append(foot, held.take(rec))
			return !held.spent()
		}
		for _, above := range foot {
			addRow(above)
		}
		foot = nil
		addRow(rec)
		return !held.spent()
	})
	if spilt == 0 && ragged {
		spilt = long
	}
	switch {
	case err != nil:
		return err
	case held.spent():
		return errTooLarge(t.Name)
	case t.separator == ',' && spilt > 0: // a comma within a number shifts every cell after it
		return usererr.New("%s:%d: this row has more cells than the header's %d; put quotation marks around any number or text that holds a comma", t.Name, spilt, width)
	}
	for _, rec := range foot {
		t.Notes = append(t.Notes, rec.cells)
	}
	t.Comments = slices.DeleteFunc(seen.comments, func(line int) bool { return line < headerLine })
	t.garbled, t.Scaled = seen.garbled, seen.scaled
	return nil
}
