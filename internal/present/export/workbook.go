package export

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/xuri/excelize/v2"

	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/store/arrowfile"
)

// MaxWorkbookRows bounds a workbook, which is compressed in memory and which a spreadsheet must then open.
const MaxWorkbookRows = 5_000_000

// sheetRows is the most rows that Excel allows on a sheet, with the header.
const sheetRows = excelize.TotalRows

// writeWorkbook continues a table of more than limit rows on further sheets: "genotypes", "genotypes 2", ...
func writeWorkbook(path string, sheets []sheet, limit int) (err error) {
	// Large sheets pass through temporary files. Here the next export finds them, if this one is killed.
	scratch := atomicfile.Scratch(path)
	if err := os.Mkdir(scratch, 0o777); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // leftovers do no harm
	book := &workbook{file: excelize.NewFile(excelize.Options{TmpDir: scratch}), limit: limit}
	defer func() { err = errors.Join(err, book.file.Close()) }()
	if err := book.file.SetSheetName(book.file.GetSheetName(0), sheets[0].name); err != nil {
		return err
	}
	for _, s := range sheets {
		if err := book.add(s); err != nil {
			return err
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error { return book.file.Write(w) })
}

type workbook struct {
	file   *excelize.File
	limit  int
	stream *excelize.StreamWriter
	rows   int // on the current sheet
}

func (b *workbook) add(s sheet) error {
	if err := b.startSheet(s.name, s.columns, s.rows); err != nil {
		return err
	}
	part, cells := 1, make([]any, len(s.columns))
	err := s.batches(func(rows arrowfile.Batch) error {
		for row := range rows.Len() {
			if b.rows == b.limit {
				left := s.rows - int64(part*(b.limit-1))
				part++
				if err := errors.Join(b.stream.Flush(), b.startSheet(fmt.Sprintf("%s %d", s.name, part), s.columns, left)); err != nil {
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

// startSheet starts a sheet for a table that has some rows left to write.
func (b *workbook) startSheet(name string, columns []arrowfile.Column, left int64) (err error) {
	if _, err := b.file.NewSheet(name); err != nil {
		return err
	}
	// Readers that stream a sheet, as openpyxl can, go no further than the range that it declares.
	corner, err := excelize.CoordinatesToCellName(len(columns), int(min(1+left, int64(b.limit))))
	if err != nil {
		return err
	}
	if err := b.file.SetSheetDimension(name, "A1:"+corner); err != nil {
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
