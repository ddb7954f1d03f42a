package configs

import (
	"math"
	"strconv"
	"strings"

	"hpvmicro/engine"
	"hpvmicro/internal/input/table"
)

// columns turns "a b?" into a required column a and an optional column b.
func columns(names string) []table.Column {
	var list []table.Column
	for name := range strings.FieldsSeq(names) {
		name, optional := strings.CutSuffix(name, "?")
		list = append(list, table.Column{Name: name, Optional: optional})
	}
	return list
}

func header(names string) []string { return strings.Fields(strings.ReplaceAll(names, "?", "")) }

// cells reads the cells of one row, and keeps the first error.
type cells struct {
	row table.Row
	err error
}

func (r *cells) keep(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *cells) text(name string) string { return table.Unguard(r.row.Cell(name).Text) }
func (r *cells) word(name string) string { return strings.ToLower(r.text(name)) }

func (r *cells) number(name string) float64 {
	v, err := r.row.Cell(name).Number()
	r.keep(err)
	return v
}

func (r *cells) optional(name string) *float64 {
	if r.row.Cell(name).Empty() {
		return nil
	}
	v := r.number(name)
	return &v
}

// count is 0 where the cell is empty.
func (r *cells) count(name string) float64 {
	cell := r.row.Cell(name)
	if cell.Empty() {
		return 0
	}
	v, err := cell.Count()
	r.keep(err)
	if v < 0 {
		r.keep(cell.Errorf("%g is negative", v))
	}
	return v
}

func (r *cells) age(name string) int {
	cell := r.row.Cell(name)
	if cell.Empty() {
		return NoAge
	}
	ages, err := cell.Ages()
	r.keep(err)
	if ages.Max != ages.Min {
		r.keep(cell.Errorf("%q is a group; give one age", cell.Text))
	}
	return ages.Min
}

// group returns the five-year group, from 0-4, whose lowest age is in the cell.
func (r *cells) group(name string, youngest int) int {
	cell := r.row.Cell(name)
	ages, err := cell.Ages()
	r.keep(err)
	whole := ages.Max == ages.Min || ages.Max == ages.Min+groupYears-1 || ages.Max == table.Open && ages.Min == oldestAge
	if !whole || ages.Min < youngest || ages.Min > oldestAge || ages.Min%groupYears != 0 {
		r.keep(cell.Errorf("%q is not the lowest age of a five-year group: %d, %d, ..., %d", cell.Text, youngest, youngest+groupYears, oldestAge))
		return youngest / groupYears
	}
	return ages.Min / groupYears
}

func sexNames() [engine.Sexes]string {
	return [engine.Sexes]string{engine.Female: "female", engine.Male: "male"}
}

func formatAge(age int) string {
	if age == NoAge {
		return ""
	}
	return strconv.Itoa(age)
}

// formatNumber writes the fewest digits that read back as the same number.
func formatNumber(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-9 || size > 1e15) {
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}
