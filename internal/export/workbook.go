package export

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/xuri/excelize/v2"

	"hpvmicro/internal/arrowfile"
)

// MaxWorkbookRows bounds a workbook, which is compressed in memory and which a spreadsheet must then open.
const MaxWorkbookRows = 5_000_000

// sheetRows is the most rows that Excel allows on a sheet, with the header.
const sheetRows = excelize.TotalRows

// writeWorkbook continues a table of more than limit rows on further sheets: "genotypes", "genotypes 2", ...
func writeWorkbook(w io.Writer, sheets []sheet, limit int) (err error) {
	book := &workbook{file: excelize.NewFile(), limit: limit}
	defer func() { err = errors.Join(err, book.file.Close()) }()
	if err := book.file.SetSheetName(book.file.GetSheetName(0), sheets[0].name); err != nil {
		return err
	}
	for _, s := range sheets {
		if err := book.add(s); err != nil {
			return err
		}
	}
	return book.file.Write(w)
}

type workbook struct {
	file   *excelize.File
	limit  int
	stream *excelize.StreamWriter
	rows   int // on the current sheet
}

func (b *workbook) add(s sheet) error {
	if err := b.startSheet(s.name, s.columns); err != nil {
		return err
	}
	part, cells := 1, make([]any, len(s.columns))
	err := s.batches(func(rows arrowfile.Batch) error {
		for row := range rows.Len() {
			if b.rows == b.limit {
				part++
				if err := errors.Join(b.stream.Flush(), b.startSheet(fmt.Sprintf("%s %d", s.name, part), s.columns)); err != nil {
					return err
				}
			}
			for i := range rows {
				// A string becomes a text cell, which is never read as a formula.
				if cells[i] = rows[i].Value(row); rows[i].Type == arrowfile.Float64 && math.IsNaN(rows[i].Float64s[row]) {
					cells[i] = nil
				}
			}
			if err := b.addRow(cells); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return b.stream.Flush()
}

func (b *workbook) startSheet(name string, columns []arrowfile.Column) (err error) {
	if _, err := b.file.NewSheet(name); err != nil {
		return err
	}
	if b.stream, err = b.file.NewStreamWriter(name); err != nil {
		return err
	}
	header := make([]any, len(columns))
	for i, column := range columns {
		header[i] = column.Name
		width := max(len(column.Name)+2, map[arrowfile.Type]int{arrowfile.String: 22, arrowfile.Float64: 14}[column.Type])
		if err := b.stream.SetColWidth(i+1, i+1, float64(width)); err != nil {
			return err
		}
	}
	if err := b.stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	b.rows = 0
	return b.addRow(header)
}

func (b *workbook) addRow(cells []any) error {
	b.rows++
	return b.stream.SetRow(fmt.Sprintf("A%d", b.rows), cells)
}
