package countryfiles

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/table"
	"hpvmicro/internal/usererr"
)

// sheet is one of the user's files, on its way from rows to observations.
type sheet struct {
	*table.Table // nil until the header is found
	file         *table.File
	place        place
	reading      *Reading
}

func (b *builder) open(flag, path string) (*sheet, error) {
	file, err := table.Load(path)
	s := &sheet{file: file, place: b.place, reading: &Reading{Flag: flag, File: path}}
	b.readings = append(b.readings, s.reading)
	return s, err
}

// say records something that was understood of the file.
func (s *sheet) say(format string, args ...any) {
	if fact := fmt.Sprintf(format, args...); !slices.Contains(s.reading.Facts, fact) {
		s.reading.Facts = append(s.reading.Facts, fact)
	}
}

func (s *sheet) errorf(format string, args ...any) error {
	return usererr.New("%s: %s", s.file.Name, fmt.Sprintf(format, args...))
}

func (s *sheet) baseName() string { return filepath.Base(s.file.Name) }

// column returns an optional column, under the first of the names.
func column(names string) table.Column {
	list := strings.Fields(names)
	return table.Column{Name: list[0], Aliases: list[1:], Optional: true}
}

// keyColumns are the columns that say what a value is of, in any kind of file.
func keyColumns() []table.Column {
	return []table.Column{
		column("age age_group agegrp age_groups age_band age_range ages age_years age_group_years age_in_years exact_age by_age by_exact_age age_x"),
		column("age_min age_from from_age min_age age_start age_lower agegrpstart"),
		column("age_max age_to to_age max_age age_end age_upper"),
		column("sex gender"),
		column("year period time years reference_date_as_of_1_july"),
		column("indicator measure metric"),
		column("variant"),
		column("unit units"),
		column("study survey"),
		column("area data_area registry site"),
		column("source reference"),
		column("type hpv_group hpv_type genotype hpv_genotype hpv_types types hpv"),
		column("n n_tested n_cases tested sample_size woman_years"),
	}
}

// layout says how to know the header of one kind of file.
type layout struct {
	what    string // the values, for messages
	example string // a header that would do
	byAge   bool
	// values match the [table.Key] of the column that holds the values, best first.
	values []string
	// foreign are columns that only another kind of file has.
	foreign string
}

// valueColumns returns the columns that match the first of the patterns that matches any.
func valueColumns(header []string, patterns []string) (at []int) {
	for _, pattern := range patterns {
		matcher := regexp.MustCompile(pattern)
		if at = positions(header, func(name string) bool { return matcher.MatchString(table.Key(name)) }); len(at) > 0 {
			break
		}
	}
	return at
}

func positions(header []string, is func(name string) bool) (at []int) {
	for i, name := range header {
		if name != "" && is(name) {
			at = append(at, i)
		}
	}
	return at
}

func hasAges(header []string) bool {
	return keyColumns()[0].In(header) || keyColumns()[1].In(header) || len(ageColumns(header)) > 0
}

// find finds the table, and keeps the country's rows.
func (s *sheet) find(l layout) (err error) {
	hasValues := func(header []string) bool {
		return len(sexColumns(header))+len(yearColumns(header))+len(ageColumns(header))+len(valueColumns(header, l.values)) > 0
	}
	keys := func(header []string) int {
		n := len(countryColumns(header))
		for _, c := range keyColumns() {
			if c.In(header) {
				n++
			}
		}
		return n
	}
	s.Table, err = s.file.Find(func(header []string) bool {
		return len(header) > 1 && keys(header) > 0 && (!l.byAge || hasAges(header)) && hasValues(header)
	})
	if err != nil {
		return err
	}
	if s.Table == nil {
		line, header := s.file.Likeliest(keys)
		var lacks []string
		if l.byAge && !hasAges(header) || keys(header) == 0 {
			lacks = append(lacks, "a column of ages")
		}
		if !hasValues(header) {
			lacks = append(lacks, "a column of "+l.what)
		}
		return usererr.New("%s:%d: the table lacks %s. Its header has %s%s; one that would do is: %s",
			s.file.Name, line, cmp.Or(strings.Join(lacks, " and "), "a header"), table.List(header), s.titled(line), l.example)
	}
	for name := range strings.FieldsSeq(l.foreign) {
		if column(name).In(s.Header) {
			return s.errorf("it lacks %s: its column %q belongs to another kind of table", l.what, name)
		}
	}
	if err := s.Bind(keyColumns()...); err != nil {
		return err
	}
	return s.keepCountry()
}

// titled quotes what stands above a header, which in some downloads is all that names the values.
func (s *sheet) titled(headerLine int) string {
	if line, cells := s.file.First(); line < headerLine {
		return ", under " + table.List(cells)
	}
	return ""
}

func countryColumns(header []string) []int {
	names := []string{"country", "countryname", "countryorarea", "location", "label", "entity", "pays", "regionsubregioncountryorarea",
		"iso", "iso3", "iso3code", "isocode", "iso3alphacode", "alpha3code", "countrycode", "locid"}
	if !column("genotype").In(header) { // HPVsim's files give the measure under "name"
		names = append(names, "name")
	}
	return positions(header, func(name string) bool { return slices.Contains(names, table.Key(name)) })
}

func (s *sheet) keepCountry() error {
	total := len(s.Rows)
	if total == 0 {
		return s.errorf("there are no rows below the header")
	}
	if len(s.Notes) > 0 {
		s.say("%s at the end taken as notes or totals, from %.50q", plural(len(s.Notes), "row"), strings.TrimSpace(strings.Join(s.Notes[0], " ")))
	}
	columns := countryColumns(s.Header)
	if len(columns) == 0 {
		s.say("%s; no column names a country, so all are taken as %s", plural(total, "row"), s.place.name)
		return nil
	}
	matches := map[string]bool{}
	var others []string
	unnamed := 0
	s.Rows = slices.DeleteFunc(s.Rows, func(row table.Row) bool {
		named := false
		for _, i := range columns {
			text := row.At(i).Text
			match, seen := matches[text]
			if !seen {
				match = text != "" && s.place.is(text)
				matches[text] = match
				if strings.Trim(text, "0123456789") != "" && (len(text) != 3 || len(columns) == 1) {
					others = append(others, text)
				}
			}
			if match {
				return false
			}
			named = named || text != ""
		}
		if !named {
			unnamed++
		}
		return true
	})
	if len(s.Rows) == 0 {
		return s.errorf("it has no rows for %q%s It has %s. If it calls the country something else, give that name or ISO code with --rows-of",
			s.place.name, cmp.Or(usererr.Suggest(s.place.name, others), "."), cmp.Or(table.List(others), "no names"))
	}
	s.say("%d of %s are for %s", len(s.Rows), plural(total, "row"), s.place.name)
	if unnamed > 0 {
		s.say("left out: %s naming no country", plural(unnamed, "row"))
	}
	return nil
}

// keep drops the rows whose cell in a column, if the table has it, is not wanted.
func (s *sheet) keep(name, what string, wanted func(key string) bool) error {
	if !s.Has(name) {
		return nil
	}
	var others []string
	s.Rows = slices.DeleteFunc(s.Rows, func(row table.Row) bool {
		text := row.Cell(name).Text
		drop := !wanted(table.Key(text))
		if drop && !slices.Contains(others, text) {
			others = append(others, text)
		}
		return drop
	})
	heading := s.Header[s.Index(name)]
	if len(s.Rows) == 0 {
		return s.errorf("it lacks %s: the column %q has only %s", what, heading, cmp.Or(table.List(others), "empty cells"))
	}
	if len(others) > 0 {
		s.say("left out: the rows whose %s is %s", heading, cmp.Or(table.List(others), "empty"))
	}
	return nil
}

// keepMediumVariant picks the UN's estimates and central projection.
func (s *sheet) keepMediumVariant() error {
	return s.keep("variant", "the medium variant", func(key string) bool {
		return key == "medium" || key == "mediumvariant" || key == "estimates" || key == "median"
	})
}

// margins returns the text above and below the table.
func (s *sheet) margins() string {
	var lines []string
	for _, cells := range slices.Concat(s.Titles, s.Notes) {
		lines = append(lines, strings.Join(cells, ","))
	}
	return strings.Join(lines, "\n")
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
	if n, err := d.row.Cell("n").Count(); err == nil && n > 0 {
		o.N = n // only shown, so one that is unreadable is no reason to stop
	}
	return o
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
