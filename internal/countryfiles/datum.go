package countryfiles

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"hpvmicro/configs"
	"hpvmicro/internal/table"
)

// datum is one value of a table with what it is of, whether the table gave that by row or by column.
type datum struct {
	row     table.Row
	cell    table.Cell
	heading string
	sex     table.Sex  // empty if nothing says
	ages    table.Ages // Min is configs.NoAge if nothing says
	never   bool       // the age is the word "never"
	period  string     // a year or a span of years; empty if nothing says
	value   float64
}

var (
	periodPattern = regexp.MustCompile(`^((?:19|2[01])\d\d)(?:[.,]0+)?(?: ?[-–—/] ?(?:19|2[01])?\d\d)?$`)
	yearInText    = regexp.MustCompile(`(?:^|\D)((?:19|20)\d\d)(?:\D|$)`)
	wordStart     = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	// The files of the UN's R packages: mxF.txt, popMprojMed.txt.
	wppFileName = regexp.MustCompile(`(?i)^(?:mx|pop)([fm])(?:proj|[^a-z]|$)`)
)

// firstYear returns the year in which a period begins, or 0.
func firstYear(period string) int {
	m := periodPattern.FindStringSubmatch(period)
	if m == nil {
		return 0
	}
	year, _ := strconv.Atoi(m[1])
	return year
}

func isSpan(period string) bool { return strings.ContainsAny(period, "-–—/") }

// sexIn returns the one sex that a text names, as "PopFemale" and "Rates for women" do.
func sexIn(text string) (sex table.Sex) {
	words := strings.FieldsFunc(wordStart.ReplaceAllString(text, "$1 $2"), func(r rune) bool { return !unicode.IsLetter(r) })
	for _, word := range words {
		if len(word) == 1 && len(words) > 1 {
			continue
		}
		found, _ := table.ParseSex(strings.TrimPrefix(table.Key(word), "pop"))
		if found == table.Female || found == table.Male {
			if sex != "" && sex != found {
				return ""
			}
			sex = found
		}
	}
	return sex
}

// denominator matches the headings in which women are not whose value it is, but what it is out of.
var denominator = regexp.MustCompile(`(?i)\b(tested|screened|sampled|number of|n)\b|wom[ae]n[-_ ]?years`)

func sexColumns(header []string) []int {
	return positions(header, func(name string) bool { return sexIn(name) != "" && !denominator.MatchString(name) })
}

func yearColumns(header []string) []int {
	return positions(header, func(name string) bool { return firstYear(name) > 0 })
}

func ageColumns(header []string) []int {
	at := positions(header, func(name string) bool {
		_, err := table.ParseAges(name)
		return err == nil
	})
	if len(at) < 4 || keyColumns()[0].In(header) {
		return nil
	}
	return at
}

// data returns every value of the table. They may be in a column for each sex, year or age, or in one column.
func (s *sheet) data(l layout) ([]datum, error) {
	for _, columns := range [][]int{ageColumns(s.Header), yearColumns(s.Header), sexColumns(s.Header)} {
		if len(columns) > 1 {
			return s.dataIn(columns)
		}
	}
	named := valueColumns(s.Header, l.values)
	if len(named) > 1 {
		return nil, s.errorf("the columns %q and %q could each hold the %s; remove or rename one", s.Header[named[0]], s.Header[named[1]], l.what)
	}
	if len(named) == 0 {
		named = slices.Concat(yearColumns(s.Header), sexColumns(s.Header))[:1]
	}
	return s.dataIn(named)
}

func (s *sheet) dataIn(columns []int) ([]datum, error) {
	fileSex := cmp.Or(sexIn(s.margins()), sexIn(s.baseName()))
	if m := wppFileName.FindStringSubmatch(s.baseName()); m != nil {
		fileSex, _ = table.ParseSex(m[1])
	}
	var data []datum
	for _, i := range columns {
		// What the heading says holds for the whole column. The WHO gives the year in a row above it.
		base := datum{heading: s.Header[i], sex: sexIn(s.Header[i]), ages: table.Ages{Min: configs.NoAge, Max: configs.NoAge}}
		if firstYear(base.heading) > 0 {
			base.period = base.heading
		} else if n := len(s.Titles); n > 0 && i < len(s.Titles[n-1]) && firstYear(s.Titles[n-1][i]) > 0 && len(yearColumns(s.Titles[n-1])) > 1 {
			base.period = s.Titles[n-1][i]
		}
		if ages, err := table.ParseAges(base.heading); err == nil {
			base.ages = ages
		}
		if base.sex == "" && !s.Has("sex") && fileSex != "" {
			base.sex = fileSex
			s.say("the file's name or title says that the values are for the %s sex", fileSex)
		}
		for _, row := range s.Rows {
			d := base
			d.row, d.cell = row, row.At(i)
			if err := s.readKeys(&d); err != nil {
				return nil, err
			}
			data = append(data, d)
		}
	}
	return data, nil
}

// readKeys fills in what the datum's row says of it.
func (s *sheet) readKeys(d *datum) (err error) {
	if s.Has("sex") && d.sex == "" {
		if d.sex, err = d.row.Cell("sex").Sex(); err != nil {
			return err
		}
	}
	if cell := d.row.Cell("year"); d.period == "" && !cell.Empty() {
		d.period = cell.Text
		if year, err := cell.Int(); err == nil {
			d.period = strconv.Itoa(year)
		}
		if firstYear(d.period) == 0 {
			return cell.Errorf("%.60q is not a year, or a period such as 2015-2020", cell.Text)
		}
	}
	if d.ages.Min == configs.NoAge {
		d.never = strings.HasPrefix(table.Key(d.row.Cell("age").Text), "never")
		if !d.never {
			d.ages, err = s.agesOf(d.row)
		}
	}
	return err
}

// agesOf reads a row's ages, from one column or two. Totals and rows without ages get configs.NoAge.
func (s *sheet) agesOf(row table.Row) (table.Ages, error) {
	none := table.Ages{Min: configs.NoAge, Max: configs.NoAge}
	if !s.Has("age_min") || s.Has("age") && !s.Has("age_max") {
		cell := row.Cell("age")
		if key := table.Key(cell.Text); cell.Empty() || key == "total" || key == "all" || key == "allages" {
			return none, nil
		}
		return cell.Ages()
	}
	low, high := row.Cell("age_min"), row.Cell("age_max")
	if low.Empty() && high.Empty() {
		return none, nil
	}
	var from table.Ages
	var err error
	if !low.Empty() {
		if from, err = low.Ages(); err != nil || !s.Has("age_max") {
			return from, err
		}
	}
	if high.Empty() {
		return table.Ages{Min: from.Min, Max: table.Open}, nil
	}
	to, err := high.Ages()
	if err == nil && to.Max != table.Open && to.Max < from.Min {
		err = high.Errorf("%d is below the group's lowest age, %d", to.Max, from.Min)
	}
	return table.Ages{Min: from.Min, Max: to.Max}, err
}

// groupBy splits data by a key, in the order in which the keys first appear.
func groupBy[K comparable](data []datum, key func(datum) K) [][]datum {
	index := map[K]int{}
	var groups [][]datum
	for _, d := range data {
		k := key(d)
		if _, ok := index[k]; !ok {
			index[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], d)
	}
	return groups
}

// study identifies the survey or edition that a datum is from, and the sex.
func study(d datum) [5]string {
	return [5]string{d.row.Cell("study").Text, d.row.Cell("area").Text, d.row.Cell("source").Text, d.period, string(d.sex)}
}

// readNumbers reads the values, none of which may be negative.
func readNumbers(data []datum, read func(table.Cell) (float64, error)) (err error) {
	for i, d := range data {
		if data[i].value, err = read(d.cell); err != nil {
			return err
		}
		if data[i].value < 0 {
			return d.cell.Errorf("%s is negative", d.cell.Text)
		}
	}
	return nil
}

// bySex keeps the values for women and for men, and refuses those of which nothing gives the sex.
func (s *sheet) bySex(data []datum) ([]datum, error) {
	if data[0].sex == "" {
		return nil, s.errorf("nothing says which sex the values are for; add a column \"sex\", or put \"female\" or \"male\" in the file's name")
	}
	data = slices.DeleteFunc(data, func(d datum) bool { return d.sex == table.Both })
	if len(data) == 0 {
		return nil, s.errorf("it lacks values for each sex: it has only both sexes together")
	}
	return data, nil
}

// ofWomen takes values of which nothing gives the sex as women's.
func (s *sheet) ofWomen(data []datum) {
	for i := range data {
		if data[i].sex == "" {
			data[i].sex = table.Female
			s.say("nothing gives the sex, so the values are taken as women's")
		}
	}
}
