package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"hpvmicro/internal/base/usererr"
)

// formatted returns the clean table's workbook with its first value in a format, given by its code or number.
func formatted(t *testing.T, value float64, format any) []byte {
	return xlsx(t, func(book *excelize.File) error {
		var style excelize.Style
		if code, ok := format.(string); ok {
			style.CustomNumFmt = &code
		} else {
			style.NumFmt = format.(int)
		}
		id, err := book.NewStyle(&style)
		return errors.Join(err, book.SetCellValue("Sheet1", "D4", value), book.SetCellStyle("Sheet1", "D4", "D4", id))
	})
}

func firstValue(t *testing.T, data []byte) (*Table, Cell) {
	t.Helper()
	file, err := Parse("t.xlsx", data)
	if err != nil {
		t.Fatal(err)
	}
	table, err := file.Table(testColumns()...)
	if err != nil {
		t.Fatal(err)
	}
	return table, table.Rows[0].Cell("value")
}

func TestTheFormatCodeSaysWhatANumberMeans(t *testing.T) {
	for want, formats := range map[string][]any{
		"12.5%": {9, 10, `0.0%`, `0.0%_)`, `0.0\ %`, `0.0%;[Red]\-0.0%`, `0.0%;\(0.0%\);"-"`, `%0.0`, `0.0%" of women"`, `\(0.0%\)`,
			`[Blue]0%`, `_(* 0.0%_)`, `[<1]0.0%;0.0`, `[>=1]0.0;0.0%`, `[$-409]0.0%`},
		"0.125%": {`0.0"%"`, `0.0\%`, `0.0" %"`, `0.0"%"_)`, `General"%"`, `General\%`, `[>1]0%;0.0"%"`},
		"0.125": {0, 1, 3, 11, 12, 49, `0.0_%`, `0.00E+00`, `0.0" deaths"`, `0.0\ \d`, `[Red]0.0`, `#,##0.00\ [$€-407]`, `[$USD]\ 0.0`, `General`, `;;;`, `# ?/?`,
			`_-* #,##0.00_-;\-* #,##0.00_-;_-* "-"??_-;_-@_-`, `#\ ###\ ###\ ##0;\-#\ ###\ ###\ ##0;0`, `[>1]0%;0.0`, `0.0*%`},
	} {
		for _, format := range formats {
			if table, cell := firstValue(t, formatted(t, 0.125, format)); cell.Text != want || table.Scaled {
				t.Errorf("%v: got %q (scaled: %v), want %q", format, cell.Text, table.Scaled, want)
			}
		}
	}
	for _, format := range []string{`#,##0,`, `0.0,,"M"`, `#,##0,\ "k"`, `#,##0.0,_)`} {
		if table, cell := firstValue(t, formatted(t, 1234567, format)); cell.Text != "1234567" || !table.Scaled {
			t.Errorf("%v: got %q (scaled: %v)", format, cell.Text, table.Scaled)
		}
	}
}

func TestOnlyTextInAWorkbookCanHaveThousandsSeparators(t *testing.T) {
	for value, want := range map[any]float64{1.234: 1.234, "1.234": 1234} {
		_, cell := firstValue(t, xlsx(t, func(book *excelize.File) error {
			return errors.Join(book.SetCellValue("Sheet1", "D4", value), book.SetCellValue("Sheet1", "D5", 25))
		}))
		if got, err := cell.Count(); got != want {
			t.Errorf("%#v: got %v, %v", value, got, err)
		}
	}
}

func TestADateInAnyFormatIsRefusedByItsCell(t *testing.T) {
	for _, format := range []any{14, 15, 16, 17, 18, 20, 22, 45, 46, `m/d`, `d.m`, `d\.m\.`, `m\-d`, `yy`, `yyyy`, `mmmm`, `dd`, `DD.MM`, `ddmmyy`, `m"月"d"日"`,
		`[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, `[$-40C]d\-mmm;@`, `[h]:mm`, `mm:ss.0`} {
		_, cell := firstValue(t, formatted(t, 45579, format))
		if v, err := cell.Count(); !usererr.Is(err) || !strings.Contains(err.Error(), `(cell D4): "2024-10-14" looks like a number that a spreadsheet turned into a date`) {
			t.Errorf("%v: got %v, %v", format, v, err)
		}
	}
}

// rewritten returns the clean table's workbook after replacements in its XML. An empty old text stands for all from new on, which is cut.
func rewritten(t *testing.T, oldNew ...string) []byte {
	t.Helper()
	data := xlsx(t, func(*excelize.File) error { return nil })
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	writer, changed := zip.NewWriter(&out), false
	for _, part := range archive.File {
		source, _ := part.Open()
		content, _ := io.ReadAll(source)
		text := strings.NewReplacer(oldNew...).Replace(string(content))
		if oldNew[0] == "" {
			text, _, _ = strings.Cut(string(content), oldNew[1])
		}
		changed = changed || text != string(content)
		w, _ := writer.Create(part.Name)
		_, _ = io.WriteString(w, text)
	}
	if err := writer.Close(); err != nil || !changed {
		t.Fatalf("%q changes nothing (%v)", oldNew, err)
	}
	return out.Bytes()
}

func TestWorkbooksAsOtherProgramsWriteThem(t *testing.T) {
	const last, noResult = `<c r="D5"><v>0.25</v></c>`, "(cell D5): the workbook holds this formula without its result"
	for _, c := range []struct {
		edit []string
		want string
	}{
		{[]string{last, `<c r="D5"><f>1/4</f><v>0.25</v></c>`}, cleanContent},
		{[]string{last, `<c><v>0.25</v></c><c><f>Z1</f></c><c t="e"><v>#REF!</v></c>`}, cleanContent}, // in unused columns
		{[]string{`name="Sheet1"`, `name="A name of more than thirty-one characters: 2020/21"`}, cleanContent},
		{[]string{`<t>85+</t>`, `<r><t>85+</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r>`}, cleanContent},
		{[]string{`<t>Age</t>`, `<t>Age_x000D_</t>`}, cleanContent},
		{[]string{`</sheetData>`, `</sheetData><mergeCells><mergeCell ref="C4:C5"/></mergeCells>`}, "10-14 female 1234.5|85+ female 0.25"},
		{[]string{last, `<c r="D5" t="inlineStr"><is><r><t>0.25</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>1</t></r></is></c>`}, `"0.25^1" is not a number`},
		{[]string{last, `<c r="D5"><f>1/4</f></c>`}, noResult},
		{[]string{last, `<c r="D5"><f>1/4</f><v/></c>`}, noResult},
		{[]string{last, `<c r="D5"><f>1/4</f><v>0</v></c>`, `<calcPr `, `<calcPr fullCalcOnLoad="1" `}, noResult},
		{[]string{last, `<c r="D5"><f>1-1</f><v>0</v></c>`}, "85+ male 0"},
		{[]string{last, `<c r="D5" t="e"><f>1/0</f><v>#DIV/0!</v></c>`}, `(cell D5): "#DIV/0!" is the error of a formula`},
		{[]string{last, `<c r="D5" t="b"><v>1</v></c>`}, `"TRUE" is not a number`},
		{[]string{last, `<c r="D5" t="d"><v>2024-10-14T00:00:00</v></c>`}, "turned into a date"},
		{[]string{last, `<c r="D5" t="s"><v>99</v></c>`}, "the text of cell D5 is missing"},
		{[]string{"", `<row r="5"`}, "after row 4: its part xl/worksheets/sheet1.xml is cut short"},
		{[]string{"", `<si><t>85+`}, "xl/sharedstrings.xml is cut short"},
		{[]string{`name="Sheet1"`, `name="Sheet1" state="hidden"`}, "to read a hidden one"},
	} {
		got, err := contents(Parse("t.xlsx", rewritten(t, c.edit...)))
		if !strings.Contains(fmt.Sprint(got, err), c.want) || err != nil && !usererr.Is(err) {
			t.Errorf("%q: got %q, %v; want %q", c.edit, got, err, c.want)
		}
	}
}
