package export

import (
	"context"
	"slices"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/arrowfile"
)

const (
	bySetTable = "by_set"
	byAgeTable = "by_age"
)

func isBySet(table string) bool { return table == bySetTable || table == byAgeTable }

// HasSets reports whether by_set or by_age is among the tables.
func (e *Export) HasSets() bool { return slices.ContainsFunc(e.options.Tables, isBySet) }

// setSheet has each country's rows, and none for their total, so that counts can be summed.
func (e *Export) setSheet(ctx context.Context, name string, summary *analysis.Summary, step func()) sheet {
	byAge, keys := name == byAgeTable, []string{"param_set", "year"}
	if byAge {
		keys = append(keys, "age")
	}
	s := sheet{name: name, rows: e.rowsOf(name), columns: slices.Concat(columns(arrowfile.String, "country", "scenario"), columns(arrowfile.Int32, keys...),
		columns(arrowfile.String, "measure"), columns(arrowfile.Float64, "value"))}
	s.batches = func(visit func(arrowfile.Batch) error) error {
		b := arrowfile.NewBatch(s.columns)
		country, scenario, set, year, age, measure, value := &b[0], &b[1], &b[2], &b[3], b.Column("age"), b.Column("measure"), b.Column("value")
		for _, folder := range e.folders {
			code := plan.Code(folder.Study.Country)
			err := summary.SetRows(ctx, folder, e.options.View, byAge, func(rows []analysis.SetRow) error {
				b.Reset()
				for _, r := range rows {
					country.Strings, scenario.Strings, measure.Strings = append(country.Strings, code), append(scenario.Strings, r.Scenario), append(measure.Strings, r.Measure)
					set.Int32s, year.Int32s, value.Float64s = append(set.Int32s, int32(r.Set)), append(year.Int32s, int32(r.Year)), append(value.Float64s, r.Value)
					if byAge {
						age.Int32s = append(age.Int32s, int32(r.Age))
					}
				}
				return visit(b)
			})
			if err != nil {
				return err
			}
			step()
		}
		return nil
	}
	return s
}
