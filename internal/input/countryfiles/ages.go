package countryfiles

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"hpvmicro/configs"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/input/table"
)

const (
	groupYears     = 5
	leftOutAllAges = "left out: the total for all ages, since the values are given by age"
)

var (
	saysAllAges = matches(`^(total|all|allages|overall)$`)
	totalOfAges = regexp.MustCompile(`(?i)^(?:total|all|all ages|overall)[ ,:]*\(?(\d[^)]*)\)?$`)
	// saysNoEnd knows the highest age of an open group, as publishers and programs write it.
	saysNoEnd = matches(`(?i)^([-−]1([.,]0+)?|999|\+|inf|infinity|∞|open)$`)
)

// agesOf reads a row's ages, from one column or two. Totals and rows without ages get configs.NoAge.
func (s *sheet) agesOf(row table.Row) (table.Ages, error) {
	label, low, high := row.Cell("age"), row.Cell("age_min"), row.Cell("age_max")
	if err := cmp.Or(label.Failure(), low.Failure(), high.Failure()); err != nil {
		return allAges(), err
	}
	if m := totalOfAges.FindStringSubmatch(label.Text); m != nil {
		label.Text = m[1]
	}
	if !s.Has("age_min") || s.Has("age") && !s.Has("age_max") {
		if label.Empty() || saysAllAges(table.Key(table.Unmarked(label.Text))) {
			return allAges(), nil
		}
		return label.Ages()
	}
	if low.Empty() && high.Empty() {
		return allAges(), nil
	}
	ages, err := ageRange(low, high, s.Has("age_max"))
	named, labelErr := label.Ages()
	switch {
	case err != nil || labelErr != nil || named == ages || named.Min == named.Max && covers(ages, named.Min):
		return ages, err
	case named.Min == ages.Min && (named.Max == table.Open || named.Max == ages.Max-1):
		return named, nil // the highest age is where the next group begins, or where the table ends
	}
	return ages, label.Errorf("%q is not the ages %v that the columns beside it give; correct one", label.Text, ages)
}

func ageRange(low, high table.Cell, hasHigh bool) (ages table.Ages, err error) {
	if !low.Empty() {
		if ages, err = low.Ages(); err != nil || !hasHigh {
			return ages, err
		}
	}
	if high.Empty() || saysNoEnd(high.Text) {
		return table.Ages{Min: ages.Min, Max: table.Open}, nil
	}
	to, err := high.Ages()
	if err == nil && to.Max != table.Open && to.Max < ages.Min {
		err = high.Errorf("%d is below the group's lowest age, %d", to.Max, ages.Min)
	}
	return table.Ages{Min: ages.Min, Max: to.Max}, err
}

// within reports whether one age group is a part of another.
func within(part, whole table.Ages) bool {
	return part != whole && part.Min != configs.NoAge && covers(whole, part.Min) && (whole.Max == table.Open || part.Max != table.Open && part.Max <= whole.Max)
}

// dropSubtotals leaves out each group all of whose ages are in narrower ones.
func (s *sheet) dropSubtotals(data []datum) []datum {
	return slices.DeleteFunc(slices.Clone(data), func(total datum) bool {
		if total.ages.Min == total.ages.Max {
			return false
		}
		parts := slices.DeleteFunc(slices.Clone(data), func(d datum) bool { return !within(d.ages, total.ages) })
		_, hasGap := schedule(parts).gap(total.ages)
		if !hasGap {
			s.say("left out: the total for ages %v, since its parts are given", total.ages)
		}
		return !hasGap
	})
}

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
	first, given := data[0], len(data)
	data = slices.DeleteFunc(data, func(d datum) bool { return d.ages.Min == configs.NoAge })
	if len(data) == 0 {
		return nil, first.row.Errorf("there is a value for all ages together, but none by age")
	}
	if len(data) < given {
		s.say(leftOutAllAges)
	}
	slices.SortStableFunc(data, func(a, b datum) int { return a.ages.Min - b.ages.Min })
	if refuseOverlap(data) != nil && len(data) <= 2*table.MaxAge {
		data = s.dropSubtotals(data)
	}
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
			return b.row.Errorf("the columns %q and %q both give age %v; remove one", a.label, b.label, b.ages)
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
	return fmt.Sprintf("%s, %v to %v", number.Plural(len(s), "age group"), s[0].ages, s[len(s)-1].ages)
}
