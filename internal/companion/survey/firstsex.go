package survey

import (
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/table"
)

// Cohort is the people who had certain ages at the time of the survey.
type Cohort struct {
	Ages
	FirstSex float64 `json:"median_age_first_sex"`
}

// ReadCohorts loads one sex's median ages at first sex, youngest cohort first.
func ReadCohorts(path string, sex table.Sex) (cohorts []Cohort, warnings []string, err error) {
	const column = "median_age_first_sex"
	t, err := readTable(path, table.Column{Name: column, Aliases: []string{"median_age_at_first_sex", "age_first_sex", "age_at_first_sex", "first_sex", "median"}})
	if err != nil {
		return nil, nil, err
	}
	rows, err := Selection{Sex: sex}.aged(t, t.Rows)
	if err != nil {
		return nil, nil, err
	}
	for _, row := range rows {
		cell := row.source.Cell(column)
		if cell.Empty() {
			// Under half of a young cohort may have had sex.
			warnings = append(warnings, cell.Errorf("no value at age %s, so that cohort follows the rule for those outside the table", row.Label()).Error())
			continue
		}
		median, err := cell.Number()
		if err != nil {
			return nil, nil, err
		}
		if median < 5 || median > 50 {
			return nil, nil, cell.Errorf("%g is not a median age at first sex; it must be from 5 to 50 years", median)
		}
		cohorts = append(cohorts, Cohort{Group(row.From, row.To), median})
	}
	if len(cohorts) < 2 {
		return nil, nil, usererr.New("%s: a cohort effect needs the age at first sex of at least two age groups; the table gives %d", t.Name, len(cohorts))
	}
	return cohorts, warnings, nil
}
