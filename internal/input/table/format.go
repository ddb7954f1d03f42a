package table

import (
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"
)

// styles is the part of a workbook that gives each style its number format.
type styles struct {
	Codes []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Cells []struct {
		ID int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

func (s styles) formats() (formats []numberFormat) {
	own := map[int]numberFormat{}
	for _, c := range s.Codes {
		own[c.ID] = parseFormat(c.Code)
	}
	for _, cell := range s.Cells {
		format, ok := own[cell.ID]
		within := func(first, last int) bool { return first <= cell.ID && cell.ID <= last }
		// The formats that have only a number, those of East Asia and Thailand included.
		switch {
		case ok:
		case within(9, 10), within(67, 68):
			format = numberFormat{{percent: true}}
		case within(14, 22), within(27, 36), within(45, 47), within(50, 58), within(71, 81):
			format = numberFormat{{date: true}}
		}
		formats = append(formats, format)
	}
	return formats
}

// numberFormat is what a format code says that a stored number means. The text that it shows cannot tell:
// 0.0% and 0.0"%" both end in a percent sign, and only the first multiplies by 100.
type numberFormat []formatSection

// formatSection is the part of a code for positive numbers, for negative ones, for 0, or for those that meet a condition.
type formatSection struct {
	date, percent bool
	sign          bool // a percent sign that is only text
	scaled        bool // shown in thousands or millions
	operator      string
	operand       float64
}

func parseFormat(code string) (format numberFormat) {
	// The library indexes past the end of a few malformed codes, which then say nothing.
	defer func() {
		if recover() != nil {
			format = nil
		}
	}()
	parser := nfp.NumberFormatParser()
	for _, section := range parser.Parse(code) {
		if section.Type == nfp.TokenSectionText && len(format) > 0 {
			continue
		}
		var s formatSection
		afterDigit := false
		for _, token := range section.Items {
			isDigit := false
			switch token.TType {
			case nfp.TokenTypeDateTimes, nfp.TokenTypeElapsedDateTimes:
				s.date = true
			case nfp.TokenTypePercent:
				s.percent = true
			case nfp.TokenTypeZeroPlaceHolder, nfp.TokenTypeHashPlaceHolder, nfp.TokenTypeDigitalPlaceHolder:
				s.scaled, isDigit = false, true // a comma between digits only groups them
			case nfp.TokenTypeLiteral, nfp.TokenTypeThousandsSeparator:
				s.sign = s.sign || strings.Contains(token.TValue, "%")
				s.scaled = s.scaled || afterDigit && strings.HasPrefix(token.TValue, ",")
			case nfp.TokenTypeCondition:
				if len(token.Parts) == 2 {
					s.operator = token.Parts[0].Token.TValue
					s.operand, _ = strconv.ParseFloat(token.Parts[1].Token.TValue, 64) // a spreadsheet saves no other condition
				}
			}
			afterDigit = isDigit
		}
		format = append(format, s)
	}
	return format
}

func (f numberFormat) sectionFor(v float64) formatSection {
	if len(f) == 0 {
		return formatSection{}
	}
	if f[0].operator == "" { // the sections for negative numbers and 0 change only their look
		return f[0]
	}
	for _, s := range f {
		has := func(mark string) bool { return strings.Contains(s.operator, mark) }
		if s.operator == "" || has("<") && v < s.operand || has(">") && v > s.operand || has("=") && v == s.operand {
			return s
		}
	}
	return formatSection{}
}

func (s formatSection) text(stored string, v float64) string {
	switch {
	case s.date:
		day, _ := excelize.ExcelDateToTime(min(max(v, 0), 2_900_000), false) // fails only below 0
		return day.Format(time.DateOnly)
	case s.percent:
		return storedNumber(strconv.FormatFloat(v*100, 'g', 15, 64)) + "%"
	case s.sign:
		return storedNumber(stored) + "%"
	}
	return storedNumber(stored)
}
