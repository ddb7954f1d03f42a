package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"hpvmicro/internal/usererr"
)

// parseWorkbook reads the visible sheets of a workbook, or only the one that is named.
func parseWorkbook(name string, data []byte, only string) (file *File, err error) {
	unreadable := func(cause any) error {
		return usererr.New("%s: not a readable .xlsx workbook of at most %d MB unpacked (%v); unpack it if it is a zip archive, or save it as .xlsx or CSV", name, MaxBytes>>20, cause)
	}
	// The library indexes by numbers that it takes from the file, so a damaged one can make it panic.
	defer func() {
		if cause := recover(); cause != nil {
			file, err = nil, unreadable(cause)
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxBytes, UnzipXMLSizeLimit: MaxBytes})
	if err != nil {
		return nil, unreadable(err)
	}
	defer book.Close() //nolint:errcheck // only read
	sheets := book.GetSheetList()
	if len(sheets) == 0 {
		return nil, unreadable("it has no sheets")
	}
	if only != "" {
		at := slices.IndexFunc(sheets, func(s string) bool { return strings.EqualFold(s, only) })
		if at < 0 {
			return nil, usererr.New("%s: there is no sheet %q; the sheets are %s", name, only, strings.Join(sheets, ", "))
		}
		sheets = sheets[at : at+1]
	}
	file = &File{Name: name}
	budget := maxCells
	for _, sheet := range sheets {
		if visible, _ := book.GetSheetVisible(sheet); !visible && only == "" {
			continue
		}
		records, err := sheetRecords(book, sheet, &budget)
		if err != nil {
			return nil, unreadable(err)
		}
		if len(records) > 0 {
			file.readings = append(file.readings, reading{sheet: sheet, records: records})
		}
	}
	if len(file.readings) == 0 {
		return nil, usererr.New("%s: the workbook is empty", name)
	}
	return file, nil
}

// sheetRecords reads each row twice: stored values have all their digits, but only the
// displayed ones show that a number is a percentage or a date.
func sheetRecords(book *excelize.File, sheet string, budget *int) ([]record, error) {
	stored, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer stored.Close() //nolint:errcheck // only read
	shown, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer shown.Close() //nolint:errcheck // only read
	var records []record
	for line := 1; stored.Next() && shown.Next(); line++ {
		cells, storedErr := stored.Columns(excelize.Options{RawCellValue: true})
		display, shownErr := shown.Columns()
		if err := errors.Join(storedErr, shownErr); err != nil {
			return nil, err
		}
		if *budget -= len(cells) + 1; *budget < 0 || line > excelize.TotalRows {
			return nil, fmt.Errorf("more than %d cells", maxCells)
		}
		for i := range min(len(cells), len(display)) {
			cells[i] = cellText(cells[i], display[i])
		}
		records = appendRecord(records, line, cells)
	}
	return records, stored.Error()
}

func cellText(stored, shown string) string {
	value, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil || stored == shown:
		return stored
	case strings.HasSuffix(shown, "%"):
		return strconv.FormatFloat(value*100, 'g', 15, 64) + "%"
	case looksLikeDate(shown), shown == "TRUE", shown == "FALSE":
		return shown
	}
	return stored
}
