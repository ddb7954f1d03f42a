package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// Cell is one cell of a table.
type Cell struct {
	Text string // without surrounding space

	table        *Table
	name         string
	line, column int
}

// Errorf returns a user error that begins with the cell's file, line and column.
func (c Cell) Errorf(format string, args ...any) error {
	name := fmt.Sprintf("%.60s", c.name)
	if reference, err := excelize.CoordinatesToCellName(c.column+1, c.line); err == nil && c.table.separator == 0 {
		name += " (cell " + reference + ")"
	}
	return c.table.errorAt(c.line, name+": "+fmt.Sprintf(format, args...))
}

// uncalculated is the text of a formula whose result the workbook does not hold.
const uncalculated = "#UNCALCULATED!"

// spreadsheetError matches #N/A, #DIV/0!, #### and their like, which are values and not comments.
var spreadsheetError = regexp.MustCompile(`^(#N/[AD]|#NV\b|#[\p{Lu}/0¡¿_]+[!?]|#{4,}[,;\t]|Err:\d{3}$)`)

// Failed reports whether a text is what a spreadsheet leaves of a formula that has no value.
func Failed(text string) bool {
	return text != "" && (text[0] == '#' || text[0] == 'E') && spreadsheetError.MatchString(text)
}

// Failure returns an error if the cell holds a formula that has no value.
func (c Cell) Failure() error {
	switch {
	case c.Text == uncalculated:
		return c.Errorf("the workbook holds this formula without its result; open it in a spreadsheet program, recalculate it and save it")
	case Failed(c.Text):
		return c.Errorf("%.60q is the error of a formula; correct it, or type the value", c.Text)
	}
	return nil
}

var footnoteMark = regexp.MustCompile(`(?: ?(?:[*†‡§¹²³⁰⁴-⁹ᵃ-ᶻ]+|\^[\w,]{1,3}|[(\[](?:[a-z]|\d\d?)[)\]]))+$`)

// Unmarked returns a label without the marks of footnotes at its end: 2020*, Nigeria (a), 15-19¹.
func Unmarked(text string) string {
	if last, _ := utf8.DecodeLastRuneInString(text); last < utf8.RuneSelf && !strings.ContainsAny(text, "*^)]") {
		return text
	}
	return cmp.Or(footnoteMark.ReplaceAllString(text, ""), text)
}

// IsDate reports whether a text is a date, as a spreadsheet makes of 10-14 or 1.5.
func IsDate(text string) bool { return date.MatchString(text) }

// Empty reports whether the cell is blank, or holds one of the usual marks for a missing value.
func (c Cell) Empty() bool {
	switch strings.ToLower(c.Text) {
	case "", "-", "–", "—", ".", "..", "...", "…", "na", "n/a", "n.a.", "#n/a", "null":
		return true
	}
	return false
}

// Sex is what a cell says of sex.
type Sex string

// The sexes.
const (
	Female Sex = "female"
	Male   Sex = "male"
	Both   Sex = "both"
)

// ParseSex reads the usual words and letters for a sex.
func ParseSex(text string) (Sex, bool) {
	switch Key(Unmarked(text)) {
	case "f", "w", "female", "females", "woman", "women", "girl", "girls", "fmle", "sexfmle", "femme", "femmes", "feminin":
		return Female, true
	case "m", "male", "males", "man", "men", "boy", "boys", "mle", "sexmle", "homme", "hommes", "masculin":
		return Male, true
	case "both", "bothsexes", "btsx", "sexbtsx", "total", "all", "persons":
		return Both, true
	}
	return "", false
}

// Sex reads the cell as a sex. Numeric codes are refused, since publishers disagree on them.
func (c Cell) Sex() (Sex, error) {
	sex, ok := ParseSex(c.Text)
	if !ok {
		return "", c.Errorf("%.60q is not a sex; write female, male or both", c.Text)
	}
	return sex, nil
}

// Open is the Max of an age group without an upper end.
const Open = -1

// MaxAge is the highest age that a table may name.
const MaxAge = 130

// Ages is a range of whole years of age, with both ends included.
type Ages struct{ Min, Max int }

func (a Ages) String() string {
	switch a.Max {
	case Open:
		return fmt.Sprintf("%d+", a.Min)
	case a.Min:
		return strconv.Itoa(a.Min)
	}
	return fmt.Sprintf("%d-%d", a.Min, a.Max)
}

var (
	ageWords  = regexp.MustCompile(`years? old|years? of age|years?|yrs?\.?|\bans?\b|^ages?d?\s*:?|^'|^="|"$|y$`)
	ageSingle = regexp.MustCompile(`^(\d{1,3})(?:[.,]0+)?$`)
	ageRange  = regexp.MustCompile(`^\[?(\d{1,3}) ?(?:[-‐‑‒–—−_]+|to|à) ?(\d{1,3})\]?$`)
	ageOver   = regexp.MustCompile(`^(?:(\d{1,3}) ?(?:\+|plus|et plus|(?:and|or|&) (?:over|older|above|more|up))|(?:>=|≥) ?(\d{1,3}))$`)
	ageUnder  = regexp.MustCompile(`^(?:<|under|less than) ?(\d{1,3})$`)

	month      = `(?:jan|f[eé][bv]|m[aä]r|a[pvb]r|ma[iyg]|ju[nil]|a[ug][go]|ao[uû]|se[pt]|o[ckut]t|nov|d[eéi][cz]|ene)\pL*\.?`
	date       = regexp.MustCompile(`(?i)^(?:\d{1,2}\.?[-/ ]*` + month + `(?:[-/ ]*\d{2,4})?|` + month + `[-/ ]*\d{1,4}|\d{1,4}[-/]\d{1,2}[-/]\d{1,4}(?:[ T].*)?|\d{1,2}\.\d{1,2}\.\d{2}(?:\d\d)?)$`)
	dateSerial = regexp.MustCompile(`^(?:[34]\d{4}|\d{1,2}/\d{1,4})$`)
)

// ParseAges reads an age or an age group. Its error continues a sentence that begins with the text.
func ParseAges(text string) (Ages, error) {
	if IsDate(text) || dateSerial.MatchString(text) {
		return Ages{}, errors.New("looks like an age group that a spreadsheet turned into a date; format the column as text and type the group again, or write it as \"10 to 14\"")
	}
	if v, err := strconv.ParseFloat(text, 64); err == nil {
		text = strconv.FormatFloat(v, 'g', -1, 64) // 1.5E+01
	}
	text = strings.Join(strings.Fields(ageWords.ReplaceAllString(strings.ToLower(Unmarked(text)), "")), " ")
	whole := func(digits string) int {
		n, _ := strconv.Atoi(digits) // the patterns admit only a few digits
		return n
	}
	var ages Ages
	if m := ageSingle.FindStringSubmatch(text); m != nil {
		ages = Ages{whole(m[1]), whole(m[1])}
	} else if m := ageRange.FindStringSubmatch(text); m != nil {
		ages = Ages{whole(m[1]), whole(m[2])}
	} else if m := ageOver.FindStringSubmatch(text); m != nil {
		ages = Ages{whole(m[1] + m[2]), Open}
	} else if m := ageUnder.FindStringSubmatch(text); m != nil && whole(m[1]) > 0 {
		ages = Ages{0, whole(m[1]) - 1}
	} else {
		return Ages{}, errors.New("is not an age or age group; write it as 10-14, 85+ or 17")
	}
	switch {
	case max(ages.Min, ages.Max) > MaxAge:
		return Ages{}, fmt.Errorf("is above the highest age, %d", MaxAge)
	case ages.Max != Open && ages.Max < ages.Min:
		return Ages{}, errors.New("ends before it begins")
	}
	return ages, nil
}

// Ages reads the cell as an age or an age group: 17, 10-14, 10–14 years, 10 to 14, 85+, <1.
func (c Cell) Ages() (Ages, error) {
	ages, err := ParseAges(c.Text)
	if err != nil {
		return Ages{}, cmp.Or(c.Failure(), c.Errorf("%.60q %v", c.Text, err))
	}
	return ages, nil
}

// isValue reports whether a cell holds data rather than words.
func isValue(text string) bool {
	if _, err := ParseAges(text); err == nil || IsDate(text) {
		return true
	}
	_, isSex := ParseSex(text)
	return isSex || isNumber(text) || Failed(text)
}
