package table

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

type sheetRow struct {
	Line  int         `xml:"r,attr"`
	Cells []sheetCell `xml:"c"`
}

type sheetCell struct {
	Reference string    `xml:"r,attr"`
	Kind      string    `xml:"t,attr"`
	Style     int       `xml:"s,attr"`
	Formula   *string   `xml:"f"`
	Value     *string   `xml:"v"`
	Inline    *richText `xml:"is"`
}

func (w *workbook) scanner(sheet sheetEntry) scanner {
	return func(visit func(record) bool) (seen remarks, err error) {
		merged, line := w.mergedDown(sheet.part), 0
		type label struct {
			text string
			last int // line
		}
		labels := map[int]label{} // by column
		var fault error
		err = each(w, sheet.part, "row", func(row *sheetRow) bool {
			line = cmp.Or(row.Line, line+1)
			var cells []string
			if cells, fault = w.cells(row, &seen); fault != nil {
				return false
			}
			// A label that is merged over several rows holds for each. A value does not: it may be their sum.
			for column, l := range labels {
				if l.last < line {
					delete(labels, column)
				} else if filled(cells) > 0 {
					cells = put(cells, column, l.text)
				}
			}
			for column, last := range merged[line] {
				if column < len(cells) && cells[column] != "" && (!isNumber(cells[column]) || year.MatchString(cells[column])) {
					labels[column] = label{cells[column], last}
				}
			}
			return seen.pass(record{line, cells}, visit)
		})
		if err = cmp.Or(err, fault); err != nil {
			return seen, w.unreadable(fmt.Errorf("sheet %.80q, after row %d: %w", sheet.Name, line, err))
		}
		return seen, nil
	}
}

func put(cells []string, column int, text string) []string {
	for len(cells) <= column {
		cells = append(cells, "")
	}
	cells[column] = text
	return cells
}

var year = regexp.MustCompile(`^(19|2[01])\d\d$`)

var mergedRange = regexp.MustCompile(`^(?:\w+:)?mergeCell\s[^>]*ref=["'](\w+):(\w+)`)

// mergedDown returns the last line of each cell that is merged with those below it, by its line and column.
// They are listed after the rows, so this only skims the sheet, and leaves any fault to the reading of the rows.
func (w *workbook) mergedDown(name string) map[int]map[int]int {
	merged := map[int]map[int]int{}
	part, err := w.open(name)
	if err != nil {
		return nil
	}
	defer part.Close() //nolint:errcheck // only read
	for tags := bufio.NewReader(part); err == nil || errors.Is(err, bufio.ErrBufferFull); {
		var tag []byte
		if tag, err = tags.ReadSlice('<'); !bytes.Contains(tag, []byte("mergeCell")) {
			continue
		}
		if m := mergedRange.FindSubmatch(tag); m != nil {
			column, first, _ := excelize.CellNameToCoordinates(string(m[1]))
			if _, last, _ := excelize.CellNameToCoordinates(string(m[2])); column > 0 && last > first {
				if merged[first] == nil {
					merged[first] = map[int]int{}
				}
				merged[first][column-1] = last
			}
		}
	}
	return merged
}

func (w *workbook) cells(row *sheetRow, seen *remarks) (cells []string, err error) {
	column := 0 // from 1
	for _, cell := range row.Cells {
		if column++; cell.Reference != "" {
			if column, _, err = excelize.CellNameToCoordinates(cell.Reference); err != nil {
				return nil, err
			}
		}
		text, err := w.text(cell, seen)
		if err != nil {
			return nil, err
		}
		if text != "" {
			cells = put(cells, column-1, text)
		}
	}
	return cells, nil
}

// text returns what a cell would be in a CSV file, with all its digits.
func (w *workbook) text(cell sheetCell, seen *remarks) (string, error) {
	value := ""
	if cell.Value != nil {
		value = strings.TrimSpace(*cell.Value)
	}
	switch {
	case cell.Inline != nil:
		return cell.Inline.String(), nil
	// A program that cannot calculate stores nothing for a formula, or 0. Only text can really be empty.
	case cell.Formula != nil && (cell.Value == nil || value == "" && cell.Kind != "str" || value == "0" && w.stale):
		return uncalculated, nil
	case value == "":
		return "", nil
	}
	switch cell.Kind {
	case "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(w.strings) {
			return "", fmt.Errorf("the text of cell %.20s is missing", cell.Reference)
		}
		return w.strings[i], nil
	case "b":
		return strings.ToUpper(strconv.FormatBool(value != "0")), nil
	case "", "n":
		number, err := strconv.ParseFloat(value, 64)
		if err != nil {
			break
		}
		var section formatSection
		if cell.Style >= 0 && cell.Style < len(w.formats) {
			section = w.formats[cell.Style].sectionFor(number)
		}
		seen.scaled = seen.scaled || section.scaled
		return section.text(value, number), nil
	}
	return value, nil
}
