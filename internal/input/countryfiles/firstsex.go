package countryfiles

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/input/table"
)

func (b *builder) readFirstSex(s *sheet) error {
	l := layout{what: "percentages who had sex by each age", example: "sex,exact_age,percent", byAge: true,
		values: percentColumns(`had(sex|intercourse)|firstsex|debut`), foreign: "genotype hpv_group hpv_type popfemale",
		keys: studyKeys, shares: true, others: notFirstSex, ageIn: exactAgeIn}
	data, err := b.readShares(s, l, firstSexIndicator, func() error {
		return cmp.Or(s.keep("indicator", l.what, matches(`^(firstsex|everhadsex$|hadsex|neverhad)`)), s.keepCohort())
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

var (
	// saysExactAge and saysNever know the headings of a table whose ages run across: "Women 15", "Had sex by age 18".
	saysExactAge = regexp.MustCompile(`^` + firstSexFiller + `(\d\d) ` + firstSexFiller + `$`)
	saysNever    = regexp.MustCompile(`^` + firstSexFiller + `never ` + firstSexFiller + `$`)
)

const firstSexFiller = `(?:(?:women|men|females?|males?|percent(?:age)?|share|who|have|had|first|sex|sexual|intercourse|debut|by|before|exact|age|years|of|the) )*`

func exactAgeIn(h heading) heading {
	_, own, spanned := strings.Cut(h.label, ": ")
	if !spanned {
		own = h.label
	}
	_, own = cutPeriod(own)
	if m := saysExactAge.FindStringSubmatch(words(own) + " "); m != nil {
		h.ages, _ = table.ParseAges(m[1]) // two digits are an age
	}
	h.never = saysNever.MatchString(words(own) + " ")
	return h
}

// cohortRank says how well those of some ages can answer for every age of first sex: all of 25 or more can. 0 is not at all.
func cohortRank(label string) int {
	switch key := table.Key(label); {
	case strings.HasSuffix(key, "2549"):
		return 3
	case strings.HasSuffix(key, "2049"):
		return 2
	case strings.HasPrefix(key, "total"):
		return 1
	}
	return 0
}

// exactAgesAcross reports whether the columns are ages of first sex, so that a row's age is that at the survey.
func (s *sheet) exactAgesAcross() bool {
	return slices.ContainsFunc(s.free(), func(h heading) bool { return h.ages.Min != configs.NoAge && h.ages.Min == h.ages.Max })
}

// keepCohort picks, from a table as in the DHS's reports, the row of those who can answer for every age.
func (s *sheet) keepCohort() error {
	if !s.Has("age") || !s.exactAgesAcross() {
		return nil
	}
	s.roles[s.Index("age")] = "age at the survey"
	rank := func(cell table.Cell) int {
		if ages, err := cell.Ages(); err == nil {
			return cohortRank(ages.String())
		}
		return cohortRank(cell.Text)
	}
	best := 0
	for _, row := range s.Rows {
		best = max(best, rank(row.Cell("age")))
	}
	if first := s.Rows[0].Cell("age").Text; best == 0 && slices.ContainsFunc(s.Rows, func(row table.Row) bool { return row.Cell("age").Text != first }) {
		return s.errorf("its rows are of several ages at the survey, and none is 25-49 or 20-49; keep one")
	}
	return s.keepRows(s.Index("age"), func(cell table.Cell) bool { return rank(cell) == best }, nil)
}

func (b *builder) addFirstSex(s *sheet, data []datum) error {
	var exact, groups []datum
	for _, d := range data {
		switch {
		case d.never || strings.HasPrefix(table.Key(d.row.Cell("indicator").Text), "never"):
			// The DHS reports those who never had sex among 25 to 49-year-olds.
			if d.value = tidy(100 - d.value); d.ages.Min == configs.NoAge {
				d.ages = table.Ages{Min: 25, Max: 49}
				if cohort, err := s.agesOf(d.row); err == nil && cohort.Min != cohort.Max {
					d.ages = cohort
				}
			}
			s.say("those who never had sex are taken from 100%%, among ages %v", d.ages)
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
