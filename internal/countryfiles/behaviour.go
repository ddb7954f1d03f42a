package countryfiles

import (
	"cmp"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/table"
)

// percentColumns match the usual names of a column of percentages or shares.
func percentColumns(subject string) []string {
	return []string{`^(percent|percentage|pct|share|proportion|fraction)$`, subject, `^(percent|share|proportion)`, `^value$`}
}

// readShares reads percentages from a STATcompiler export, or else from a plain table, whose rows choose narrows down.
func (b *builder) readShares(s *sheet, l layout, indicator indicatorRule, choose func() error) ([]datum, error) {
	data, err := s.statCompiler(l.what, indicator)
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
		if data, err = s.data(l); err != nil {
			return nil, err
		}
	}
	if err := s.readPercents(data, b.ShareUnit, false); err != nil {
		return nil, err
	}
	s.ofWomen(data)
	return data, nil
}

func (b *builder) readFirstSex(s *sheet) error {
	l := layout{what: "percentages who had sex by each age", example: "sex,exact_age,percent", byAge: true,
		values: percentColumns(`hadsex|firstsex|debut`), foreign: "genotype hpv_group hpv_type popfemale"}
	data, err := b.readShares(s, l, firstSexIndicator, func() error {
		return s.keep("indicator", l.what, matches(`^(firstsex|everhadsex$|hadsex|neverhad)`))
	})
	if err != nil {
		return err
	}
	for _, group := range groupBy(data, study) {
		if err := b.addFirstSex(s, group); err != nil {
			return err
		}
	}
	s.noteNoWomen(data)
	return nil
}

func (s *sheet) noteNoWomen(data []datum) {
	if !slices.ContainsFunc(data, func(d datum) bool { return d.sex == table.Female }) {
		s.say("no values are for women, so this file gives checks but no targets")
	}
}

func (b *builder) addFirstSex(s *sheet, data []datum) error {
	var exact, groups []datum
	for _, d := range data {
		switch {
		case d.never || strings.HasPrefix(table.Key(d.row.Cell("indicator").Text), "never"):
			// The DHS reports those who never had sex among 25 to 49-year-olds.
			if d.value = tidy(100 - d.value); d.ages.Min == configs.NoAge {
				d.ages = table.Ages{Min: 25, Max: 49}
			}
			groups = append(groups, d)
		case d.ages.Min == configs.NoAge:
			return d.row.Errorf("the age is missing")
		case d.ages.Min == d.ages.Max:
			exact = append(exact, d)
		default:
			groups = append(groups, d)
		}
	}
	var ages []string
	for _, list := range [][]datum{exact, groups} {
		slices.SortStableFunc(list, func(a, b datum) int { return a.ages.Min - b.ages.Min })
		if err := refuseOverlap(list); err != nil {
			return err
		}
		for i, d := range list {
			o := s.observation(d, configs.EverHadSex)
			if o.Value = &d.value; d.ages.Min == d.ages.Max {
				o.AgeMax = configs.NoAge
				// Surveys leave those too young to answer out of later ages, so a curve can dip a little.
				if i > 0 && d.value < list[i-1].value-2 {
					return d.cell.Errorf("%g%% by age %v is below the %g%% by age %v; give the percentage who had sex by each age, which cannot fall", d.value, d.ages, list[i-1].value, list[i-1].ages)
				}
			} else if d.ages.Max == table.Open {
				return d.row.Errorf("the age group %v is open; give its last age", d.ages)
			}
			target := configs.Target{Measure: o.Measure, AgeMin: o.AgeMin, AgeMax: o.AgeMax, Upper: 1}
			if err := target.Check(); err != nil && d.sex == table.Female {
				return d.row.Errorf("%v", err)
			}
			b.observe(o)
			ages = append(ages, d.ages.String())
		}
	}
	s.say("%s: ages %s", s.describe(data[0]), strings.Join(ages, ", "))
	return nil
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

const marriagePattern = `^(currently|percent|women)?(married|inunion|instablepartnership)|marriedor`

func (b *builder) readMarriage(s *sheet) error {
	l := layout{what: "percentages married or in a union by age", example: "age,percent", byAge: true,
		values: percentColumns(marriagePattern), foreign: "genotype hpv_group hpv_type popfemale exact_age"}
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
	isMarriage := matches(marriagePattern)
	rows := slices.Clone(s.Rows)
	if err := s.keep("indicator", l.what, isMarriage); err != nil || len(rows) == len(s.Rows) || !s.Has("unit") {
		return err
	}
	if err := s.Bind(column("value"), column("low"), column("high")); err != nil {
		return err
	}
	for _, row := range rows {
		indicator := strings.ToLower(row.Cell("indicator").Text)
		if indicator == "" || isMarriage(table.Key(indicator)) {
			continue
		}
		ages, err := s.agesOf(row)
		o := s.observation(datum{row: row, ages: ages}, indicator)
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
		}
	}
	return nil
}
