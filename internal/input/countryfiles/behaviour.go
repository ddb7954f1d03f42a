package countryfiles

import (
	"cmp"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/input/table"
)

const plainPercent = `^(percent|percentage|pct|share|proportion|fraction)$`

// percentColumns match the usual names of a column of percentages or shares.
func percentColumns(subject string) []string {
	return []string{plainPercent + `|^(percent|share|proportion)|` + subject, `^factvaluenumeric$`, `^value$`}
}

// readShares reads percentages from a STATcompiler export, or else from a plain table, whose rows choose narrows down.
func (b *builder) readShares(s *sheet, l layout, indicator indicatorRule, choose func() error) ([]datum, error) {
	s.layout = l
	data, err := s.statCompiler(indicator)
	if err != nil {
		return nil, err
	}
	if data == nil {
		if err := s.find(l); err != nil {
			return nil, err
		}
		if err := choose(); err != nil {
			return nil, err
		}
		if data, err = s.data(); err != nil {
			return nil, err
		}
	}
	// The DHS marks the ages that a cohort has not reached.
	if l.ageIn != nil && s.Has("age") && s.roles[s.Index("age")] != keyNamed("age").role {
		cohortAge := func(d datum) int {
			ages, _ := s.agesOf(d.row) // a label such as "Total" has none
			return ages.Min
		}
		if data = s.drop(data, "for ages that not all had reached", func(d datum) bool { return d.cell.Empty() && d.ages.Min > cohortAge(d) }); len(data) == 0 {
			return nil, s.errorf("it lacks %s: the cells are empty", l.what)
		}
	}
	if err := s.readPercents(data, false); err != nil {
		return nil, err
	}
	s.ofWomen(data)
	return data, nil
}

func (s *sheet) noteNoWomen(data []datum) {
	if !slices.ContainsFunc(data, func(d datum) bool { return d.sex == table.Female }) {
		s.say("no values are for women, so this file gives checks but no targets")
	}
}

// observe files women's behaviour behind the targets, and anyone else's among the checks.
func (b *builder) observe(o configs.Observation) {
	if o.Sex == string(table.Female) {
		b.country.Observations = append(b.country.Observations, o)
	} else {
		b.country.Checks = append(b.country.Checks, o)
	}
}

// describe names a datum's sex and study.
func (s *sheet) describe(d datum) string {
	o := s.observation(d, "")
	parts := []string{o.Sex, o.Area, o.Study, d.row.Cell("source").Text}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

const (
	unionPattern    = `ina?union|instablepartnership|married(or|and)?(living|cohabit)|marriedor`
	marriagePattern = `^(currently|percent(age)?|women)*married|` + unionPattern
	livingPattern   = `living(together|with)|cohabit|consensual`
)

func (b *builder) readMarriage(s *sheet) error {
	l := layout{what: "percentages married or in a union by age", example: "age,percent", byAge: true,
		values: percentColumns(marriagePattern), foreign: "genotype hpv_group hpv_type popfemale exact_age",
		keys: studyKeys, shares: true, others: notInUnion, fuller: unionPattern, lesser: `married`, addsTo: livingPattern}
	data, err := b.readShares(s, l, marriageIndicator, func() error { return b.setAsideBehaviour(s, l) })
	if err != nil {
		return err
	}
	for _, group := range groupBy(data, study) {
		shares, err := s.newSchedule(group, false)
		if err != nil {
			return err
		}
		last := shares[len(shares)-1].ages
		if err := s.refuseGap(shares, table.Ages{Min: shares[0].ages.Min, Max: last.Max}); err != nil {
			return err
		}
		if len(shares) == 1 && last.Max-last.Min >= 2*groupYears {
			return s.errorf("it lacks %s: it has only ages %v together", l.what, last)
		}
		for _, d := range shares {
			o := s.observation(d, configs.InStablePartnership)
			o.Value = &d.value
			b.observe(o)
		}
		s.say("%s: %s", s.describe(shares[0]), shares.span())
	}
	s.noteNoWomen(data)
	return nil
}

// setAsideBehaviour keeps the rows on marriage. In the tidy layout, which has a unit for
// each row, the other indicators become checks.
func (b *builder) setAsideBehaviour(s *sheet, l layout) error {
	if err := s.discover("indicator", keyMatches(marriagePattern+"|^("+livingPattern+")")); err != nil {
		return err
	}
	indicators := func(pattern string) []string {
		var found []string
		for _, row := range s.Rows {
			if text := row.Cell("indicator").Text; matches(pattern)(table.Key(text)) && !slices.Contains(found, text) {
				found = append(found, text)
			}
		}
		return found
	}
	isOther := func(text string) bool { return l.otherIn(text) != "" }
	wanted := slices.DeleteFunc(indicators(unionPattern), isOther)
	if len(wanted) == 0 {
		wanted = slices.DeleteFunc(indicators(marriagePattern), isOther)
		if living := indicators(livingPattern); len(wanted) > 0 && len(living) > 0 {
			return s.errorf("%q leaves out those under %q; add rows \"in union\" with their sum", wanted[0], living[0])
		}
	}
	isMarriage := func(key string) bool {
		return slices.ContainsFunc(wanted, func(text string) bool { return table.Key(table.Unmarked(text)) == key })
	}
	rows := slices.Clone(s.Rows)
	if err := s.keep("indicator", l.what, isMarriage); err != nil || len(rows) == len(s.Rows) || !s.Has("unit") {
		return err
	}
	if err := s.Bind(column("value"), column("low"), column("high")); err != nil {
		return err
	}
	for _, row := range rows {
		indicator := strings.ToLower(row.Cell("indicator").Text)
		if indicator == "" || slices.Contains(wanted, row.Cell("indicator").Text) {
			continue
		}
		ages, err := s.agesOf(row)
		o := s.observation(datum{row: row, heading: heading{ages: ages}}, indicator)
		if sex, ok := table.ParseSex(row.Cell("sex").Text); ok {
			o.Sex = string(sex)
		} else if table.Key(row.Cell("sex").Text) == "couples" {
			o.Sex = "couples"
		}
		number := func(name string) *float64 {
			if row.Cell(name).Empty() {
				return nil
			}
			v, _, cellErr := row.Cell(name).Percent()
			err = cmp.Or(err, cellErr)
			return &v
		}
		if o.Value, o.Low, o.High = number("value"), number("low"), number("high"); err != nil {
			return err
		}
		if cmp.Or(o.Value, o.Low, o.High) != nil {
			b.country.Checks = append(b.country.Checks, o)
			s.say("those rows are kept as checks")
			s.roles[s.Index("low")], s.roles[s.Index("high")] = "the checks' bounds", "the checks' bounds"
		}
	}
	return nil
}
