// Package survey reads tables of people tested and found positive by age, and of
// age at first sex by birth cohort.
package survey

import (
	"fmt"
	"math"
	"slices"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/companion/binomial"
	"hpvmicro/internal/input/table"
)

// maxRows is the most rows that one fit takes.
const maxRows = 500

// Row is the people of one sex and age who were tested.
type Row struct {
	Sex table.Sex `json:"sex,omitempty"` // "" where nothing says
	Ages
	Positive int `json:"positive"`
	Tested   int `json:"tested"`

	source table.Row
}

// Errorf returns a bad-input error that begins with the row's file and line.
func (r Row) Errorf(format string, args ...any) error { return r.source.Errorf(format, args...) }

// Count is the row's result.
func (r Row) Count() binomial.Count {
	return binomial.Count{Positive: float64(r.Positive), Tested: float64(r.Tested)}
}

// Survey is the chosen rows of a file, in order of sex and age.
type Survey struct {
	File     string   `json:"-"`
	Type     string   `json:"type,omitempty"`
	Rows     []Row    `json:"rows"`
	Warnings []string `json:"-"`
}

// Counts lists the rows' results.
func (s *Survey) Counts() []binomial.Count {
	counts := make([]binomial.Count, len(s.Rows))
	for i, row := range s.Rows {
		counts[i] = row.Count()
	}
	return counts
}

// Totals sums the rows.
func (s *Survey) Totals() (positive, tested int) {
	for _, row := range s.Rows {
		positive, tested = positive+row.Positive, tested+row.Tested
	}
	return positive, tested
}

// Read loads the rows of a table that the selection asks for.
func Read(path string, selection Selection) (*Survey, error) {
	t, err := readTable(path,
		table.Column{Name: "positive", Aliases: []string{"positives", "pos", "seropositive", "n_positive", "number_positive", "infected"}},
		table.Column{Name: "tested", Aliases: []string{"n_tested", "number_tested", "total", "tot", "n", "sample_size"}, Optional: true},
		table.Column{Name: "negative", Aliases: []string{"negatives", "neg", "seronegative"}, Optional: true},
		table.Column{Name: "hpv_type", Aliases: []string{"type", "genotype"}, Optional: true})
	if err != nil {
		return nil, err
	}
	if !t.Has("tested") && !t.Has("negative") {
		return nil, usererr.New("%s: no column named tested (or negative); the header has %s", t.Name, table.List(t.Header))
	}
	s := &Survey{File: t.Name}
	var rows []table.Row
	if rows, s.Type, err = selection.ofType(t); err != nil {
		return nil, err
	}
	if s.Rows, err = selection.aged(t, rows); err != nil {
		return nil, err
	}
	for i := range s.Rows {
		row := &s.Rows[i]
		if err := row.readCounts(t); err != nil {
			return nil, err
		}
		if row.Tested == 0 {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s:%d: nobody was tested at age %s, so the row is left out", t.Name, row.source.Line, row.Label()))
		}
	}
	if s.Rows = slices.DeleteFunc(s.Rows, func(r Row) bool { return r.Tested == 0 }); len(s.Rows) == 0 {
		return nil, usererr.New("%s: nobody was tested in any row", t.Name)
	}
	return s, nil
}

// readTable reads a table that has ages, perhaps a sex, and the given columns.
func readTable(path string, columns ...table.Column) (*table.Table, error) {
	t, err := table.Read(path, append(columns,
		table.Column{Name: "age", Aliases: []string{"ages", "age_group", "age_band", "age_years"}, Optional: true},
		table.Column{Name: "age_from", Aliases: []string{"age_min", "min_age", "age_low", "age_start", "from"}, Optional: true},
		table.Column{Name: "age_to", Aliases: []string{"age_max", "max_age", "age_high", "age_end", "to"}, Optional: true},
		table.Column{Name: "sex", Aliases: []string{"gender"}, Optional: true})...)
	switch {
	case err != nil:
		return nil, err
	case t.Has("age_from") != t.Has("age_to"), !t.Has("age") && !t.Has("age_from"):
		return nil, usererr.New("%s: ages need a column named age, or two named age_from and age_to; the header has %s", t.Name, table.List(t.Header))
	case len(t.Rows) == 0:
		return nil, usererr.New("%s: there are no rows below the header", t.Name)
	}
	return t, nil
}

func (r *Row) readCounts(t *table.Table) (err error) {
	if r.Positive, err = people(r.source.Cell("positive")); err != nil {
		return err
	}
	if !t.Has("tested") {
		negative, err := people(r.source.Cell("negative"))
		r.Tested = r.Positive + negative
		return err
	}
	if r.Tested, err = people(r.source.Cell("tested")); err == nil && r.Positive > r.Tested {
		return r.Errorf("more positives than tested: %d positive of %d tested at age %s", r.Positive, r.Tested, r.Label())
	}
	return err
}

func people(cell table.Cell) (int, error) {
	n, err := cell.Int()
	if err == nil && (n < 0 || n > math.MaxInt32/2) {
		return 0, cell.Errorf("%d is not a number of people; it must be from 0 to %d", n, math.MaxInt32/2)
	}
	return n, err
}
