package countryfiles

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/table"
)

// sheet is one of the user's files, on its way from rows to observations.
type sheet struct {
	*table.Table // nil until the header is found
	file         *table.File
	place        place
	reading      *Reading
	layout       layout

	// named holds the keys of the headings that the user gave, and whether each has been met.
	named      map[string]bool
	shareUnit  float64
	indicators []string         // the row above the header of a STATcompiler export
	roles      map[int]string   // what each column was taken for
	rivals     map[string][]int // the other columns that have a name of each key
}

// layout says how to know one kind of table.
type layout struct {
	what    string // the values, for messages
	example string // a header that would do
	byAge   bool
	keys    string // the names of those that it uses
	// values match the key of a [heading] that names the values, best first.
	values []string
	// A heading that matches fuller is taken before one that matches only lesser,
	// and that one is incomplete beside one that matches addsTo.
	fuller, lesser, addsTo string
	// The values are percentages, numbers of people, or one of two measures of cancer.
	shares, people, byMeasure bool
	others                    []other
	// usualMost is a percentage that few studies find. 0 is none.
	usualMost float64
	// foreign are columns that only another kind of file has.
	foreign string
	// ageIn reads the age from a heading that has more than that, where the layout has such headings.
	ageIn func(heading) heading
}

func (b *builder) open(flag, path string, named map[string]bool) (*sheet, error) {
	file, err := table.Load(path)
	s := &sheet{file: file, place: b.place, reading: &Reading{Flag: flag, File: path},
		named: named, shareUnit: b.ShareUnit, roles: map[int]string{}, rivals: map[string][]int{}}
	b.readings = append(b.readings, s.reading)
	return s, err
}

// isNamed reports whether the user named a heading.
func (s *sheet) isNamed(heading string) bool {
	key := table.Key(heading)
	_, named := s.named[key]
	if named {
		s.named[key] = true
	}
	return named
}

func (s *sheet) errorf(format string, args ...any) error {
	return usererr.New("%s: %s", s.file.Name, fmt.Sprintf(format, args...))
}

func (s *sheet) baseName() string { return filepath.Base(s.file.Name) }

func (s *sheet) stem() string { return strings.TrimSuffix(s.baseName(), filepath.Ext(s.baseName())) }

func countKeys(header []string) int {
	n := len(countryColumns(header))
	for _, k := range keys[:telltaleKeys] {
		if k.In(header) {
			n++
		}
	}
	return n
}

// find finds the table, and keeps the country's rows.
func (s *sheet) find(l layout) error {
	s.layout = l
	agesInHeadings := func(header []string) bool {
		return l.ageIn != nil && slices.ContainsFunc(header, func(name string) bool {
			h := readHeading(name)
			return !h.hasAge() && l.ageIn(h).ages.Min != configs.NoAge
		}) || l.ageIn != nil && len(positions(header, func(name string) bool { return readHeading(name).hasAge() })) > 1 && countKeys(header) > 0
	}
	hasValues := func(header []string) bool {
		return len(ageColumns(header)) > 0 || slices.ContainsFunc(header, func(name string) bool {
			_, named := s.named[table.Key(name)]
			return named || l.rank(readHeading(name)) >= 0
		})
	}
	err := s.read(func(header []string) bool {
		return len(header) > 1 && countKeys(header) > 0 && (agesInHeadings(header) || (!l.byAge || hasAges(header)) && hasValues(header))
	})
	if s.Table == nil && err == nil {
		line, header := s.file.Likeliest(countKeys)
		var lacks []string
		if l.byAge && !hasAges(header) || countKeys(header) == 0 {
			lacks = append(lacks, "a column of ages")
		}
		if !hasValues(header) {
			lacks = append(lacks, "a column of "+l.what)
		}
		return usererr.New("%s:%d: the table lacks %s. %s", s.file.Name, line, cmp.Or(strings.Join(lacks, " and "), "a header"), s.advice(header, s.titled(line)))
	}
	return err
}

// read reads the country's rows below the first header that isHeader accepts, if there is one, and finds their keys.
func (s *sheet) read(isHeader func(header []string) bool) (err error) {
	rows := &countryRows{place: s.place}
	if s.Table, err = s.file.Find(isHeader, rows.filter); s.Table == nil || err != nil {
		return err
	}
	for name := range strings.FieldsSeq(s.layout.foreign) {
		if column(name).In(s.Header) {
			return s.errorf("it lacks %s: its column %q belongs to another kind of table", s.layout.what, name)
		}
	}
	if err := s.checkCountry(rows); err != nil {
		return err
	}
	return s.bindKeys()
}

// titled quotes what stands above a header, which in some downloads is all that names the values.
func (s *sheet) titled(headerLine int) string {
	if line, cells := s.file.First(); line < headerLine {
		return ", under " + table.List(cells)
	}
	return ""
}

func joinRows(rows [][]string) (lines []string) {
	for _, cells := range rows {
		lines = append(lines, strings.Trim(strings.Join(cells, ","), ","))
	}
	return lines
}

// titles returns the lines above the table, but for any that heads groups of columns or gives a source.
func (s *sheet) titles() []string {
	lines := joinRows(s.Titles)
	if s.spanning() != nil {
		lines = lines[:len(lines)-1]
	}
	return slices.DeleteFunc(lines, matches(`(?i)^(sources?|notes?|(suggested )?citation)\b`))
}

// margins returns the text above and below the table.
func (s *sheet) margins() string {
	return strings.Join(joinRows(slices.Concat(s.Titles, s.Notes)), "\n")
}

// observation returns a datum's observation, without its value.
func (s *sheet) observation(d datum, measure string) configs.Observation {
	text := func(name string) string {
		if cell := d.row.Cell(name); !cell.Empty() && table.Key(cell.Text) != "notstated" {
			return cell.Text
		}
		return ""
	}
	o := configs.Observation{Measure: measure, Sex: string(d.sex), AgeMin: d.ages.Min, AgeMax: d.ages.Max,
		Area: text("area"), Study: strings.TrimSpace(text("study") + " " + d.period), Source: cmp.Or(text("source"), s.baseName())}
	// The sample's size is only shown, so one that is unreadable is no reason to stop.
	if n, err := d.row.Cell("n").Count(); err == nil && n > 0 {
		o.N = n
	} else if err != nil && !d.row.Cell("n").Empty() {
		s.say("left out: the sample size on line %d, %.60q, which is not a number", d.row.Line, d.row.Cell("n").Text)
	}
	return o
}
