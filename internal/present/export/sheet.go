package export

import (
	"context"
	"slices"

	"hpvmicro/internal/analysis"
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
	return append([]string{summaryTable, seriesTable, warningsTable}, results.Tables()...)
}

// sheet is one table of an export. A NaN in it is written as an empty cell.
type sheet struct {
	name    string
	columns []arrowfile.Column
	rows    int64 // without the header
	batches func(visit func(arrowfile.Batch) error) error
}

func newSheet(ctx context.Context, name string, folder *results.Folder, summary *analysis.Summary, step func()) sheet {
	switch name {
	case summaryTable:
		rows := arrowfile.NewBatch(slices.Concat(
			columns(arrowfile.String, "scenario", "measure", "unit"), columns(arrowfile.Float64, "mean", "low", "high", "monte_carlo_se"),
			columns(arrowfile.String, "not_settled", "cancers_are")))
		basis := map[bool]string{true: "estimated", false: "counted"}[summary.Estimated]
		for _, r := range summary.Rows() {
			rows.Append(r.Scenario, r.Measure, r.Unit, r.Mean, r.Low, r.High, r.MonteCarloSE, r.Doubts.Reason(), basis)
		}
		return sheetOf(name, rows)
	case seriesTable:
		rows := arrowfile.NewBatch(slices.Concat(columns(arrowfile.String, "scenario"), columns(arrowfile.Int32, "year"),
			columns(arrowfile.String, "measure", "unit"), columns(arrowfile.Float64, "mean", "low", "high")))
		for _, r := range summary.Series() {
			rows.Append(r.Scenario, r.Year, r.Measure, r.Unit, r.Mean, r.Low, r.High)
		}
		return sheetOf(name, rows)
	case warningsTable:
		rows := arrowfile.NewBatch(columns(arrowfile.String, "warning"))
		for _, warning := range slices.Concat(summary.Warnings, summary.Cautions) {
			rows.Append(warning)
		}
		return sheetOf(name, rows)
	}
	return sheet{name, folder.Columns(name), storedRows(folder, name), func(visit func(arrowfile.Batch) error) error {
		for _, record := range folder.Complete {
			err := folder.ReadTable(name, record.Run, func(rows arrowfile.Batch) error {
				if err := ctx.Err(); err != nil {
					return err
				}
				return visit(rows)
			})
			if err != nil {
				return err
			}
			step()
		}
		return nil
	}}
}

func storedRows(folder *results.Folder, table string) (rows int64) {
	for _, record := range folder.Complete {
		rows += record.Tables[table].Rows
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

func sheetOf(name string, rows arrowfile.Batch) sheet {
	s := sheet{name: name, rows: int64(rows.Len()), batches: func(visit func(arrowfile.Batch) error) error { return visit(rows) }}
	for _, v := range rows {
		s.columns = append(s.columns, v.Column)
	}
	return s
}
