package survey

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"hpvmicro/internal/input/table"
)

// Ages is a group of completed ages, with both ends included, or one exact age.
type Ages struct {
	From int `json:"age_from"`
	To   int `json:"age_to"`
	// Age is the middle of a group. If Exact, it is the age that the table
	// lists, and From and To are its whole part.
	Age   float64 `json:"age"`
	Exact bool    `json:"exact_age"`
}

// Group returns the completed ages from and to.
func Group(from, to int) Ages { return Ages{From: from, To: to, Age: float64(from+to+1) / 2} }

// At returns an exact age.
func At(age float64) Ages { return Ages{From: int(age), To: int(age), Age: age, Exact: true} }

// Label writes the ages as a table would.
func (a Ages) Label() string {
	if a.Exact {
		return fmt.Sprint(a.Age)
	}
	return table.Ages{Min: a.From, Max: a.To}.String()
}

func readAges(t *table.Table, row table.Row) (Ages, error) {
	if t.Has("age_from") {
		var ends [2]int
		for i, name := range []string{"age_from", "age_to"} {
			ages, err := closedAges(row.Cell(name))
			if err != nil {
				return Ages{}, err
			}
			if ends[i] = ages.Min; ages.Max != ages.Min {
				return Ages{}, row.Cell(name).Errorf("%q is a range; give one age here", row.Cell(name).Text)
			}
		}
		if ends[1] < ends[0] {
			return Ages{}, row.Errorf("the age group %d-%d ends before it begins", ends[0], ends[1])
		}
		return Group(ends[0], ends[1]), nil
	}
	cell := row.Cell("age")
	if age, err := cell.Number(); err == nil && age >= 0 && age <= table.MaxAge {
		return At(age), nil
	}
	ages, err := closedAges(cell)
	if ages.Min == ages.Max && !strings.ContainsAny(cell.Text, "<-–") {
		return At(float64(ages.Min)), err // such as "17 years"
	}
	return Group(ages.Min, ages.Max), err
}

func closedAges(cell table.Cell) (table.Ages, error) {
	if age, err := cell.Int(); err == nil && age >= 0 && age <= table.MaxAge {
		return table.Ages{Min: age, Max: age}, nil // in any spelling of a number
	}
	ages, err := cell.Ages()
	if err == nil && ages.Max == table.Open {
		return ages, cell.Errorf("%q has no upper end, which the model needs; give the age of the oldest person in the group", cell.Text)
	}
	return ages, err
}

// orderAges sorts rows by sex and age, and refuses ages that overlap. Beside age
// groups, a single whole age is a group of one year.
func orderAges(rows []Row) error {
	if slices.ContainsFunc(rows, func(r Row) bool { return !r.Exact }) {
		for i, row := range rows {
			if row.Exact && row.Age != float64(row.From) {
				return row.Errorf("the exact age %g stands among age groups; use one kind of age throughout", row.Age)
			}
			rows[i].Ages = Group(row.From, row.To)
		}
	}
	slices.SortStableFunc(rows, func(a, b Row) int {
		return cmp.Or(cmp.Compare(a.Sex, b.Sex), cmp.Compare(a.From, b.From), cmp.Compare(a.Age, b.Age))
	})
	for i := 1; i < len(rows); i++ {
		switch a, b := rows[i-1], rows[i]; {
		case a.Sex != b.Sex:
		case a.Ages == b.Ages:
			return b.Errorf("overlapping age groups: age %s is also on line %d; add the rows together, or tell them apart in a column named sex or hpv_type", b.Label(), a.source.Line)
		case !b.Exact && b.From <= a.To:
			return b.Errorf("overlapping age groups: %s here and %s on line %d; both ends are included, as in 20-24 and 25-29", b.Label(), a.Label(), a.source.Line)
		}
	}
	return nil
}
