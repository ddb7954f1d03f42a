package export

import (
	"cmp"
	"context"
	"slices"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/arrowfile"
	"hpvmicro/internal/store/results"
)

const (
	summaryTable  = "summary"
	seriesTable   = "series"
	warningsTable = "warnings"
)

// Tables returns the names of what can be exported, in the order of a workbook's sheets.
func Tables() []string {
	return append([]string{summaryTable, seriesTable, warningsTable}, append(results.Tables(), bySetTable, byAgeTable)...)
}

// sheet is one table of an export. A NaN in it is written as an empty cell.
type sheet struct {
	name    string
	columns []arrowfile.Column
	rows    int64 // without the header
	batches func(visit func(arrowfile.Batch) error) error
}

// sheet gives the tables of outcomes a last column, country. The stored tables get it too where there are several.
func (e *Export) sheet(ctx context.Context, name string, summary *analysis.Summary, step func()) sheet {
	if slices.Contains(results.Tables(), name) {
		return e.storedSheet(ctx, name, step)
	}
	if isBySet(name) {
		return e.setSheet(ctx, name, summary, step)
	}
	// A batch is made for one country at a time, since the series of all would fill the memory.
	summaries := append([]*analysis.Summary{summary}, summary.Countries...)
	s := sheet{name: name, batches: func(visit func(arrowfile.Batch) error) (err error) {
		for i := 0; i < len(summaries) && err == nil; i++ {
			err = cmp.Or(ctx.Err(), visit(withCountry(outcomes(name, summaries[i]), summaries[i].Code())))
		}
		return err
	}}
	_ = s.batches(func(rows arrowfile.Batch) error { // a cancellation is met again in the writing
		s.rows, s.columns = s.rows+int64(rows.Len()), nil
		for _, v := range rows {
			s.columns = append(s.columns, v.Column)
		}
		return nil
	})
	return s
}

func outcomes(name string, summary *analysis.Summary) (rows arrowfile.Batch) {
	switch name {
	case summaryTable:
		rows = arrowfile.NewBatch(slices.Concat(
			columns(arrowfile.String, "scenario", "measure", "unit"), columns(arrowfile.Float64, "mean", "low", "high", "monte_carlo_se"),
			columns(arrowfile.String, "not_settled", "cancers_are")))
		basis := map[bool]string{true: "estimated", false: "counted"}[summary.Estimated]
		for _, r := range summary.Rows() {
			rows.Append(r.Scenario, r.Measure, r.Unit, r.Mean, r.Low, r.High, r.MonteCarloSE, r.Doubts.Reason(), basis)
		}
	case seriesTable:
		rows = arrowfile.NewBatch(slices.Concat(columns(arrowfile.String, "scenario"), columns(arrowfile.Int32, "year"),
			columns(arrowfile.String, "measure", "unit"), columns(arrowfile.Float64, "mean", "low", "high")))
		for _, r := range summary.Series() {
			rows.Append(r.Scenario, r.Year, r.Measure, r.Unit, r.Mean, r.Low, r.High)
		}
	default:
		rows = arrowfile.NewBatch(columns(arrowfile.String, "warning"))
		for _, warning := range slices.Concat(summary.Warnings, summary.Cautions) {
			rows.Append(warning)
		}
	}
	return rows
}

var countryColumn = arrowfile.Column{Name: "country", Type: arrowfile.String}

func withCountry(rows arrowfile.Batch, code string) arrowfile.Batch {
	return append(slices.Clip(rows), arrowfile.Vector{Column: countryColumn, Strings: slices.Repeat([]string{code}, rows.Len())})
}

func (e *Export) storedSheet(ctx context.Context, name string, step func()) sheet {
	folders := slices.DeleteFunc(slices.Clone(e.folders), func(f *results.Folder) bool { return !slices.Contains(f.Tables(), name) })
	// A country of format version 1 has only the first of a later one's columns.
	columns := slices.MinFunc(folders, func(a, b *results.Folder) int { return len(a.Columns(name)) - len(b.Columns(name)) }).Columns(name)
	s := sheet{name, columns, e.rowsOf(name), func(visit func(arrowfile.Batch) error) error {
		for _, folder := range folders {
			for _, run := range folder.Runs() {
				err := folder.ReadTable(name, run, func(rows arrowfile.Batch) error {
					if e.several {
						rows = withCountry(rows[:len(columns)], plan.Code(folder.Study.Country))
					}
					return cmp.Or(ctx.Err(), visit(rows))
				})
				if err != nil {
					return err
				}
				step()
			}
		}
		return nil
	}}
	if e.several {
		s.columns = append(slices.Clip(columns), countryColumn)
	}
	return s
}

func (e *Export) rowsOf(table string) (rows int64) {
	for _, folder := range e.folders {
		if isBySet(table) {
			rows += analysis.CountSetRows(folder, table == byAgeTable)
		}
		for _, record := range folder.Complete {
			rows += record.Tables[table].Rows
		}
	}
	return rows
}

func columns(t arrowfile.Type, names ...string) []arrowfile.Column {
	list := make([]arrowfile.Column, len(names))
	for i, name := range names {
		list[i] = arrowfile.Column{Name: name, Type: t}
	}
	return list
}
