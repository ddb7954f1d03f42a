package countryfiles

import (
	"cmp"
	"strconv"
	"strings"

	"hpvmicro/internal/input/table"
)

// datum is one value of a table with what it is of, whether the table gave that by row or by column.
type datum struct {
	heading // with what the row adds
	row     table.Row
	cell    table.Cell
	value   float64
}

// firstYear returns the year in which a period begins, or 0.
func firstYear(period string) int {
	period, rest := cutPeriod(period)
	m := periodPattern.FindStringSubmatch(period)
	if m == nil || rest != "" {
		return 0
	}
	year, _ := strconv.Atoi(m[1])
	return year
}

func isSpan(period string) bool { return strings.ContainsAny(period, "-–—/") }

// data returns every value of the table.
func (s *sheet) data() ([]datum, error) {
	columns, err := s.valueColumns()
	if err != nil {
		return nil, err
	}
	var data []datum
	for _, h := range columns {
		if h.sex == "" && !s.Has("sex") {
			if h.sex, err = s.sexOfFile(); err != nil {
				return nil, err
			}
		}
		for _, row := range s.Rows {
			d := datum{heading: h, row: row, cell: row.At(h.column)}
			if err := s.readKeys(&d); err != nil {
				return nil, err
			}
			data = append(data, d)
		}
	}
	return data, nil
}

// sexOfFile returns the sex that the title gives, or else the file's name, or else a footnote.
func (s *sheet) sexOfFile() (table.Sex, error) {
	title := strings.Join(s.titles(), "\n")
	sex := cmp.Or(sexIn(title), sexIn(s.baseName()))
	if m := wppFileName.FindStringSubmatch(s.baseName()); m != nil {
		sex, _ = table.ParseSex(m[1])
	}
	if sex == "" && saysBothSexes(words(title+" "+s.stem())) {
		return "", s.errorf("its name or title speaks of both sexes, and nothing says which sex the values are for; add a column \"sex\"")
	}
	if sex = cmp.Or(sex, sexIn(s.margins())); sex != "" {
		s.say("the file's name or title says that the values are for the %s sex", sex)
	}
	return sex, nil
}

// readKeys fills in what the datum's row says of it.
func (s *sheet) readKeys(d *datum) (err error) {
	if s.Has("sex") && d.sex == "" {
		if d.sex, err = d.row.Cell("sex").Sex(); err != nil {
			return err
		}
	}
	if cell := d.row.Cell("year"); d.period == "" && (!cell.Empty() || cell.Failure() != nil) {
		if firstYear(cell.Text) == 0 {
			return cell.Errorf("%.60q is not a year, or a period such as 2015-2020", cell.Text)
		}
		d.period, _ = cutPeriod(cell.Text)
	}
	if !d.hasAge() {
		d.never = strings.HasPrefix(table.Key(d.row.Cell("age").Text), "never")
		if !d.never {
			d.ages, err = s.agesOf(d.row)
		}
	}
	return err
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

// dataBySex returns the values for women and for men, and refuses those of which nothing gives the sex.
func (s *sheet) dataBySex() ([]datum, error) {
	data, err := s.data()
	if err != nil {
		return nil, err
	}
	if data[0].sex == "" {
		return nil, s.errorf("nothing says which sex the values are for; add a column \"sex\", or put \"female\" or \"male\" in the file's name")
	}
	data = s.drop(data, "for both sexes together", func(d datum) bool { return d.sex == table.Both })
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
