package countryfiles

import (
	"fmt"
	"slices"

	"hpvmicro/configs"
	"hpvmicro/internal/table"
)

const groupYears = 5

// schedule is the values of one sex and study, in order of age and without overlaps.
type schedule []datum

// newSchedule sorts data by age. Where every age is a single number, and they are not
// single years, each is the lowest of a group that ends where the next begins.
func (s *sheet) newSchedule(data []datum, lastIsOpen bool) (schedule, error) {
	for _, d := range data {
		if d.ages.Min == configs.NoAge && d.row.Cell("age").Empty() {
			return nil, d.row.Errorf("the age is missing")
		}
	}
	first := data[0]
	data = slices.DeleteFunc(data, func(d datum) bool { return d.ages.Min == configs.NoAge })
	if len(data) == 0 {
		return nil, first.row.Errorf("there is a value for all ages together, but none by age")
	}
	slices.SortStableFunc(data, func(a, b datum) int { return a.ages.Min - b.ages.Min })
	if err := refuseOverlap(data); err != nil {
		return nil, err
	}
	last := &data[len(data)-1]
	if len(data) == 1 || slices.ContainsFunc(data, func(d datum) bool { return d.ages.Max != d.ages.Min && d.ages.Max != table.Open }) {
		return data, nil
	}
	// Life tables and cancer tables split childhood unevenly, so only the adult groups must be of one width.
	const adult = 15
	width := 0
	for i, d := range data[1:] {
		if step := d.ages.Min - data[i].ages.Min; data[i].ages.Min >= adult && (width == 0 || step < width) {
			width = step
		}
	}
	if width > 1 {
		s.say("each age is taken as the lowest of its group")
		for i, d := range data[1:] {
			data[i].ages.Max = d.ages.Min - 1
			if data[i].ages.Min >= adult {
				data[i].ages.Max = data[i].ages.Min + width - 1
			} else if data[i].ages.Min > 0 || d.ages.Min > adult {
				data[i].ages.Max = min(d.ages.Min, (data[i].ages.Min/groupYears+1)*groupYears) - 1
			}
		}
	}
	if lastIsOpen {
		last.ages.Max = table.Open
	} else if last.ages.Max != table.Open {
		last.ages.Max += max(width, 1) - 1
	}
	return data, nil
}

// refuseOverlap checks data that are in order of age.
func refuseOverlap(data []datum) error {
	for i := 1; i < len(data); i++ {
		a, b := data[i-1], data[i]
		switch {
		case a.ages == b.ages && a.row.Line == b.row.Line:
			return b.row.Errorf("the columns %q and %q both give age %v; remove one", a.heading, b.heading, b.ages)
		case a.ages == b.ages:
			return b.row.Errorf("age %v is given twice, here and on line %d; remove one, or tell them apart in a column \"sex\", \"year\" or \"study\"", b.ages, a.row.Line)
		case a.ages.Max == table.Open || a.ages.Max >= b.ages.Min:
			return b.row.Errorf("the age group %v overlaps %v on line %d; groups include both their ends, as in 10-14 and 15-19", b.ages, a.ages, a.row.Line)
		}
	}
	return nil
}

func covers(ages table.Ages, age int) bool {
	return ages.Min <= age && (ages.Max == table.Open || age <= ages.Max)
}

// at returns the datum whose group holds an age, or nil.
func (s schedule) at(age int) *datum {
	if i := slices.IndexFunc(s, func(d datum) bool { return covers(d.ages, age) }); i >= 0 {
		return &s[i]
	}
	return nil
}

// gap returns the first ages within a range that have no value.
func (s schedule) gap(within table.Ages) (table.Ages, bool) {
	for age := within.Min; age <= table.MaxAge && covers(within, age); age++ {
		if s.at(age) != nil {
			continue
		}
		if next := slices.IndexFunc(s, func(d datum) bool { return d.ages.Min > age }); next >= 0 {
			return table.Ages{Min: age, Max: s[next].ages.Min - 1}, true
		}
		return table.Ages{Min: age, Max: table.Open}, true
	}
	return table.Ages{}, false
}

func (s *sheet) refuseGap(values schedule, within table.Ages) error {
	if gap, found := values.gap(within); found {
		return s.errorf("the age group %v is missing (%s); add its row", gap, values.label())
	}
	return nil
}

func (s schedule) label() string {
	if s[0].period == "" {
		return string(s[0].sex)
	}
	return fmt.Sprintf("%s, %s", s[0].sex, s[0].period)
}

func (s schedule) span() string {
	if len(s) == 1 {
		return fmt.Sprint("ages ", s[0].ages)
	}
	return fmt.Sprintf("%s, %v to %v", plural(len(s), "age group"), s[0].ages, s[len(s)-1].ages)
}
