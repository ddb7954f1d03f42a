package survey

import (
	"slices"

	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/store/arrowfile"
)

// Points draws rows as percentages by age, with exact 95% intervals.
func Points(name string, rows []Row) chart.Series {
	s := chart.Series{Name: name, Mark: chart.Points, Style: chart.Ink}
	for _, row := range rows {
		low, high := row.Count().Interval()
		s.X, s.Y = append(s.X, row.Age), append(s.Y, 100*row.Count().Share())
		s.Low, s.High = append(s.Low, 100*low), append(s.High, 100*high)
	}
	return s
}

// FittedColumns declares a table of rows beside their fitted prevalence, after the leading columns.
func FittedColumns(leading ...arrowfile.Column) []arrowfile.Column {
	return slices.Concat(leading, []arrowfile.Column{
		{Name: "sex", Type: arrowfile.String, Meaning: "female, male or both; empty if the survey does not say"},
		{Name: "age_from", Type: arrowfile.Int32, Unit: "years", Meaning: "lowest completed age"},
		{Name: "age_to", Type: arrowfile.Int32, Unit: "years", Meaning: "highest completed age"},
		{Name: "age", Type: arrowfile.Float64, Unit: "years", Meaning: "the listed age, or the middle of the group"},
		{Name: "positive", Type: arrowfile.Int32, Unit: "people", Meaning: "found positive"},
		{Name: "tested", Type: arrowfile.Int32, Unit: "people", Meaning: "tested"},
		{Name: "observed", Type: arrowfile.Float64, Unit: "share", Meaning: "positive / tested"},
		{Name: "fitted", Type: arrowfile.Float64, Unit: "share", Meaning: "the model's prevalence"},
	})
}

// Fitted is the row's values for FittedColumns.
func (r Row) Fitted(fitted float64, leading ...any) []any {
	return slices.Concat(leading, []any{string(r.Sex), r.From, r.To, r.Age, r.Positive, r.Tested, r.Count().Share(), fitted})
}
