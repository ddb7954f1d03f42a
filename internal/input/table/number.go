package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// decimalMarks is a set of the marks that may stand before the decimals.
type decimalMarks uint8

const (
	point decimalMarks = 1 << iota
	comma
	either = point | comma
)

// number holds the readings of a text: marks says under which decimal marks it is a number.
type number struct {
	marks            decimalMarks
	byPoint, byComma float64
}

var (
	spaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ", "−", "-")
	// Thousands come in groups of three, or of two and then three as in India.
	pointNumber = regexp.MustCompile(`^[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:(?:,\d{3})+|(?: \d{3})+)|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$`)
	commaNumber = regexp.MustCompile(`^[-+]?(?:(?:\d+|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?: \d{3})+))(?:,\d+)?|,\d+)(?:[eE][-+]?\d+)?$`)

	fromPoint = strings.NewReplacer(",", "", " ", "")
	fromComma = strings.NewReplacer(".", "", " ", "", ",", ".")
)

// numberMarks are the marks of footnotes that cannot be part of a number, as a raised digit or brackets can.
const numberMarks = "*†‡§"

// plainDigits narrows the full-width digits and signs of East Asian keyboards, in a text without letters.
func plainDigits(text string) string {
	const firstByte = 0xef // of each of them
	if strings.IndexByte(text, firstByte) < 0 || strings.ContainsFunc(text, unicode.IsLetter) {
		return text
	}
	return width.Fold.String(text)
}

// storedNumber spells a workbook's own number so that it has one reading, as the text 1.234 has not.
func storedNumber(text string) string {
	if _, decimals, _ := strings.Cut(text, "."); len(decimals) == 3 && readNumber(text).marks == either {
		return text + "0"
	}
	return text
}

// Whole returns the whole number that a label can be, as 2020 is of 2020.0, 2,020 and 2.02E+03.
func Whole(text string) (int, bool) {
	n := readNumber(text)
	for _, reading := range []struct {
		mark  decimalMarks
		value float64
	}{{point, n.byPoint}, {comma, n.byComma}} {
		if n.marks&reading.mark != 0 && isWhole(reading.value) {
			return int(reading.value), true
		}
	}
	return 0, false
}

func isWhole(v float64) bool { return v == math.Trunc(v) && math.Abs(v) <= 1<<53 }

func isNumber(text string) bool { return readNumber(strings.TrimSuffix(text, "%")).marks != 0 }

// IsNumber reports whether the cell holds a number or a percentage, under either decimal mark.
func (c Cell) IsNumber() bool { return isNumber(c.Text) }

func readNumber(text string) (n number) {
	text = strings.TrimSpace(spaces.Replace(strings.TrimRight(text, numberMarks)))
	var err error
	if pointNumber.MatchString(text) {
		if n.byPoint, err = strconv.ParseFloat(fromPoint.Replace(text), 64); err == nil {
			n.marks |= point
		}
	}
	if commaNumber.MatchString(text) {
		if n.byComma, err = strconv.ParseFloat(fromComma.Replace(text), 64); err == nil {
			n.marks |= comma
		}
	}
	return n
}

// evidence returns the decimal marks that the cells of a column show beyond doubt, as 0.5 and 1,234,567 do.
func (t *Table) evidence(column int) decimalMarks {
	if t.marks == nil {
		t.marks = make([]decimalMarks, len(t.Header))
		const sample = 20_000 // rows; enough to settle it, and quick in a table of millions
		for _, row := range t.Rows[:min(len(t.Rows), sample)] {
			for i, text := range row.cells[:min(len(row.cells), len(t.marks))] {
				if !strings.ContainsAny(text, ".,") {
					continue
				}
				if marks := readNumber(strings.TrimSuffix(text, "%")).marks; marks != either {
					t.marks[i] |= marks
				}
			}
		}
	}
	if column >= 0 && column < len(t.marks) && t.marks[column] != 0 {
		return t.marks[column]
	}
	var marks decimalMarks
	for _, m := range t.marks {
		marks |= m
	}
	return marks
}

// value reads a number. One such as 1,234 has two readings: the other cells of its column
// decide, then those of the table, and then, for a count, which reading is whole.
func (c Cell) value(text string, count bool) (float64, error) {
	n := readNumber(text)
	switch {
	case c.Empty():
		return 0, c.Errorf("the value is missing")
	case Failed(c.Text):
		return 0, c.Failure()
	case n.marks == 0 && IsDate(text):
		return 0, c.Errorf("%.60q looks like a number that a spreadsheet turned into a date; type it again", c.Text)
	case n.marks == 0:
		return 0, c.Errorf("%.60q is not a number", c.Text)
	case n.marks == comma:
		return n.byComma, nil
	case n.marks == point || n.byPoint == n.byComma:
		return n.byPoint, nil
	}
	hasPoint := strings.Contains(text, ".")
	switch marks := c.table.evidence(c.column); {
	case marks == point:
		return n.byPoint, nil
	case marks == comma:
		return n.byComma, nil
	case marks == 0 && hasPoint && c.table.separator == ',':
		return n.byPoint, nil
	case marks == 0 && count && hasPoint:
		return n.byComma, nil
	case marks == 0 && count:
		return n.byPoint, nil
	}
	small, large := min(n.byPoint, n.byComma), max(n.byPoint, n.byComma)
	return 0, c.Errorf("%q could be %g or %g; write it without a thousands separator, or with a fourth decimal", c.Text, small, large)
}

// Number reads the cell as a finite number, with a decimal point or comma and any thousands separators.
func (c Cell) Number() (float64, error) { return c.value(c.Text, false) }

// Count reads a number of people or cases. It may have decimals, but 1,234 is taken
// as whole where nothing else in the table shows the decimal mark.
func (c Cell) Count() (float64, error) { return c.value(c.Text, true) }

// Int reads the cell as a whole number.
func (c Cell) Int() (int, error) {
	v, err := c.Count()
	if err != nil {
		return 0, err
	}
	if !isWhole(v) {
		return 0, c.Errorf("%.60q is not a whole number", c.Text)
	}
	return int(v), nil
}

// Percent reads a number that may end in a percent sign, and says whether it did: 12% gives 12.
func (c Cell) Percent() (value float64, hasSign bool, err error) {
	text, hasSign := strings.CutSuffix(strings.TrimRight(c.Text, numberMarks), "%")
	value, err = c.value(text, false)
	return value, hasSign, err
}
