package countryfiles

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"hpvmicro/configs"
	"hpvmicro/internal/input/table"
)

// heading is what the top of a column says of its values.
type heading struct {
	column int
	label  string // with any heading above it that spans several columns
	key    string // the [table.Key] of the column's own heading, without its sex and year
	sex    table.Sex
	ages   table.Ages // Min is configs.NoAge if nothing says
	never  bool       // the age is the word "never"
	period string     // a year or a span of years
}

var (
	periodPattern = regexp.MustCompile(`^((?:19|2[01])\d\d)(?: ?[-–—/] ?(?:19|2[01])?\d\d)?$`)
	periodInText  = regexp.MustCompile(`(?:^|\D)((?:19|2[01])\d\d(?: ?[-–—/] ?(?:19|2[01])?\d\d)?)(?:\D|$)`)
	yearInText    = regexp.MustCompile(`(?:^|\D)((?:19|20)\d\d)(?:\D|$)`)
	// isYearMark knows what publishers and programs put beside a year: 2020 (est.), 2020p, X2020, 2020 [YR2020].
	isYearMark = matches(`^([a-z]|yr\d*|year|mid|midyear|1?july1?|est|estimated?|estimates|proj|projected|projections?|prov|provisional|prelim|preliminary|rev|revised|census|actual|forecast)?$`)
	wordStart  = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	// The files of the UN's R packages: mxF.txt, popMprojMed.txt.
	wppFileName = regexp.MustCompile(`(?i)^(?:mx|pop)([fm])(?:proj|[^a-z]|$)`)
	// In "WPP 2019" the year is the revision's.
	namesRevision = matches(`wpp|prospects`)
)

// cutPeriod returns the first year or span of years in a text, and the text without it.
func cutPeriod(text string) (period, rest string) {
	text = table.Unmarked(text)
	if year, ok := table.Whole(text); ok && periodPattern.MatchString(strconv.Itoa(year)) {
		return strconv.Itoa(year), ""
	}
	if periodPattern.MatchString(text) {
		return text, ""
	}
	m := periodInText.FindStringSubmatchIndex(text)
	if m == nil || namesRevision(table.Key(text)) {
		return "", text
	}
	if rest = text[:m[2]] + " " + text[m[3]:]; isYearMark(table.Key(rest)) {
		rest = ""
	}
	return text[m[2]:m[3]], rest
}

// sexesIn returns the sexes that a text names, as "PopFemale" and "Rates for women" do, and the text's other words.
func sexesIn(text string) (sexes []table.Sex, rest string) {
	list := strings.FieldsFunc(wordStart.ReplaceAllString(table.Unmarked(text), "$1 $2"), func(r rune) bool {
		return r != '%' && !unicode.In(r, unicode.L, unicode.M, unicode.Nd)
	})
	lettered := len(slices.DeleteFunc(slices.Clone(list), func(word string) bool { return !strings.ContainsFunc(word, unicode.IsLetter) }))
	for _, word := range list {
		letters := strings.TrimFunc(word, func(r rune) bool { return !unicode.IsLetter(r) })
		sex, _ := table.ParseSex(strings.TrimPrefix(table.Key(letters), "pop"))
		if sex != table.Female && sex != table.Male || len(letters) == 1 && lettered > 1 {
			rest += word + " "
			continue
		}
		if rest += strings.Replace(word, letters, "", 1) + " "; !slices.Contains(sexes, sex) {
			sexes = append(sexes, sex)
		}
	}
	return sexes, rest
}

// sexIn returns the one sex that a text names.
func sexIn(text string) table.Sex {
	if sexes, _ := sexesIn(text); len(sexes) == 1 {
		return sexes[0]
	}
	return ""
}

var saysBothSexes = matches(`\b(both sexes|(wo)?men (and )?(wo)?men|(fe)?males? (and )?(fe)?males?)\b`)

func readHeading(text string) heading {
	h := heading{label: text, ages: allAges()}
	period, rest := cutPeriod(text)
	if ages, err := table.ParseAges(text); err == nil {
		h.ages, rest = ages, ""
	}
	if h.period, h.sex = period, sexIn(rest); h.sex != "" {
		_, rest = sexesIn(rest)
	} else if saysBothSexes(words(rest)) {
		h.sex = table.Both
	}
	h.key = table.Key(rest)
	return h
}

// bare reports whether the heading says only whose values these are, or for when.
func (h heading) bare() bool { return h.key == "" && (h.sex != "" || h.period != "") }

// spanning returns the row above the header if its cells head groups of columns, as the WHO's years do.
func (s *sheet) spanning() []string {
	if len(s.Titles) == 0 || s.indicators != nil {
		return s.indicators
	}
	row := s.Titles[len(s.Titles)-1]
	first := slices.IndexFunc(s.Header, func(name string) bool { return name != "" })
	named := positions(row, func(string) bool { return true })
	if len(named) > 1 && (named[0] > first || len(positions(row, func(name string) bool { return firstYear(name) > 0 })) > 1) {
		return row
	}
	return nil
}

func (s *sheet) heading(column int) heading {
	h := readHeading(s.Header[column])
	h.column = column
	row := s.spanning()
	for i := min(column, len(row)-1); i >= 0 && h.label != ""; i-- {
		if row[i] == "" {
			continue
		}
		above := readHeading(row[i])
		if h.sex, h.label = cmp.Or(h.sex, above.sex), row[i]+": "+h.label; above.key == "" {
			h.period = cmp.Or(h.period, above.period)
		}
		break
	}
	if s.layout.ageIn != nil {
		h = s.layout.ageIn(h)
	}
	return h
}

func ageColumns(header []string) []int {
	at := positions(header, func(name string) bool {
		_, err := table.ParseAges(name)
		return err == nil
	})
	if len(at) < 4 || keyColumn("age").In(header) {
		return nil
	}
	return at
}

func (h heading) hasAge() bool { return h.never || h.ages.Min != configs.NoAge }

func positions(header []string, is func(name string) bool) (at []int) {
	for i, name := range header {
		if name != "" && is(name) {
			at = append(at, i)
		}
	}
	return at
}
