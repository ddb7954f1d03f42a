package table

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"hpvmicro/internal/base/usererr"
)

func testColumns() []Column {
	return []Column{{Name: "age", Aliases: []string{"age_group"}}, {Name: "sex"}, {Name: "value"}}
}

// contents returns a table's rows in one spelling, or the first error.
func contents(file *File, err error) (string, error) {
	if err != nil {
		return "", err
	}
	t, err := file.Table(testColumns()...)
	if err != nil {
		return "", err
	}
	var rows []string
	for _, row := range t.Rows {
		ages, err := row.Cell("age").Ages()
		if err != nil {
			return "", err
		}
		sex, err := row.Cell("sex").Sex()
		if err != nil {
			return "", err
		}
		value, _, err := row.Cell("value").Percent()
		if err != nil {
			return "", err
		}
		rows = append(rows, fmt.Sprint(ages, " ", sex, " ", value))
	}
	return strings.Join(rows, "|"), nil
}

const (
	clean        = "age,sex,value\n10-14,female,1234.5\n85+,male,0.25\n"
	cleanContent = "10-14 female 1234.5|85+ male 0.25"
)

func savedForms() map[string]string {
	return map[string]string{
		"clean":             clean,
		"tabs":              strings.ReplaceAll(clean, ",", "\t"),
		"Windows":           "\xef\xbb\xbf" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"code page":         "age,sex,value\n10\x9614 years,F,1234.5\n85 and over,M,.25",
		"decimal commas":    "Rates, by age\nAGE GROUP;Sex;Value\n10 to 14;Women;1.234,5\n85+;men;0,25\nSource: UN, 2019\n",
		"sep line":          "sep=;\nage;sex;value\n10-14;f;1 234,5\n>=85;m;2,5E-1\n",
		"thousands":         "age, sex, value\n10-14, female, \"1,234.5\"\n85+, male, 0.25\n",
		"titles and notes":  "Table 1,,\n,,\n" + clean + ",,\n\nProvisional figures,,\n* See page 3, table 2, row 1\nhttps://example.org\n",
		"comments":          "# a \"quote,\"that never closes\n\"# resaved, by Excel\",,\n" + clean,
		"total":             clean + "Total,,1234.75\nSource: a survey\n",
		"total below notes": clean + "Source: a survey\nTotal,,1234.75\n",
		"fenced":            "```csv\n" + clean + "```\n",
		"full-width digits": "age,sex,value\n１０－１４,female,１２３４．５\n８５＋,male,0.25\n",
		"empty rows":        strings.ReplaceAll(clean, "\n", "\n\n,,\n"),
		"trailing commas":   strings.ReplaceAll(clean, "\n", ",\n"),
		"pasted end to end": "age,sex,value\n10-14,female,1234.5\nage,sex,value\n85+,male,0.25\n",
		"other columns":     "note,value,sex,age\n\"two\nlines\",1234.5,female,10-14\nx,0.25,male,85+\n",
	}
}

func TestSavedFormsReadAlike(t *testing.T) {
	for name, text := range savedForms() {
		if got, err := contents(Parse("t.csv", []byte(text))); got != cleanContent {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestThousandsOrDecimals(t *testing.T) {
	for values, want := range map[string]string{
		"1,234;0,5": "1.234", "1,234;0.5": "1234", "1.234;0,5": "1234", "1.234;0.5": "1.234",
		"1,234;1,234,567": "1234", "1.234;1.234.567": "1234", "12,34,567;1": "1.234567e+06", "0,123;1": "0.123", "1'234;1": "1234",
	} {
		first, second, _ := strings.Cut(values, ";")
		got, err := contents(Parse("t.csv", fmt.Appendf(nil, "age;sex;value\n1;f;%s\n2;f;%s\n", first, second)))
		if !strings.HasPrefix(got, "1 female "+want+"|") {
			t.Errorf("%s: got %q, %v; want %s", values, got, err, want)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	const header = "age,sex,value\n"
	for text, want := range map[string]string{
		"":                                      "empty",
		"age,sex\n1,f\n":                        `t.csv:1: no column named value; the header has "age", "sex"`,
		"age,sex,value,Value\n1,f,1,2\n":        "both named",
		"age;sex;value\n1;f;1,234\n":            `t.csv:2: value: "1,234" could be 1.234 or 1234`,
		"age\tsex\tvalue\n1\tf\t1.234\n":        "could be 1.234 or 1234",
		header + "10-14,f,0,5\n":                "t.csv:2: this row has more cells",
		header + "Oct-14,f,1\n":                 "turned into a date",
		header + "05-Sep,f,1\n":                 "turned into a date",
		header + "2014-10-01,f,1\n":             "turned into a date",
		header + "41913,f,1\n":                  "turned into a date",
		header + "14-10,f,1\n":                  "ends before it begins",
		header + "10,f,01. Mai\n":               "turned into a date",
		header + "years,,%\n10,f,1\n":           "If this row gives units",
		header + "10,2,1\n":                     "not a sex",
		header + "10,f,NaN\n":                   "not a number",
		header + "10,f,1e999\n":                 "not a number",
		header + "10,f,1\n85+\n":                "t.csv:3",
		header + "10,f,1\n#N/A,f,1\n":           "t.csv:3",
		header + "10,f,1\nten,x\n":              "t.csv:3",
		header + "10,f,\"1\n15,f,2\n20,f,3\n":   "t.csv:2: a quotation mark is not closed",
		"\xd0\xcf\x11\xe0":                      ".xls",
		"PK\x03\x04 and then nothing of a book": "not a readable .xlsx",
	} {
		if _, err := contents(Parse("t.csv", []byte(text))); !usererr.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// xlsx returns an xlsx file of the clean table, after edit has had its way.
func xlsx(t testing.TB, edit func(book *excelize.File) error) []byte {
	t.Helper()
	book := excelize.NewFile()
	for i, row := range [][]any{{"A title"}, {}, {"Age", "Sex", "Value"}, {"10-14", "F", 1234.5}, {"85+", "M", 0.25}} {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("B", i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	if err := edit(book); err != nil {
		t.Fatal(err)
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestWorkbooks(t *testing.T) {
	formatted := func(cell string, value float64, format int) func(*excelize.File) error {
		return func(book *excelize.File) error {
			style, err := book.NewStyle(&excelize.Style{NumFmt: format})
			return errors.Join(err, book.SetCellValue("Sheet1", cell, value), book.SetCellStyle("Sheet1", cell, cell, style))
		}
	}
	twoSheets := func(book *excelize.File) error {
		index, err := book.NewSheet("Copy")
		return errors.Join(err, book.CopySheet(0, index))
	}
	for _, c := range []struct {
		edit        func(*excelize.File) error
		sheet, want string
	}{
		{formatted("D4", 1234.5, 3), "", cleanContent}, // shown as 1,235
		{formatted("D5", 0.0025, 9), "", cleanContent}, // shown as 0%
		{formatted("B4", 41913, 17), "", "t.xlsx:4: Age (cell B4): \"2014-10-01\" looks like an age group that a spreadsheet turned into a date"},
		{formatted("D4", 45413, 16), "", "turned into a date"},
		{twoSheets, "", "t.xlsx#Sheet1"},
		{twoSheets, "#copy", cleanContent},
		{twoSheets, "#Other", "there is no sheet"},
	} {
		path := filepath.Join(t.TempDir(), "t.xlsx")
		if err := os.WriteFile(path, xlsx(t, c.edit), 0o666); err != nil {
			t.Fatal(err)
		}
		if got, err := contents(Load(path + c.sheet)); !strings.Contains(fmt.Sprint(got, err), c.want) {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
	}
}

func TestAFilePastTheLimitIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.csv")
	if err := errors.Join(os.WriteFile(path, nil, 0o666), os.Truncate(path, maxTextBytes+1)); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path); !usererr.Is(err) || !strings.Contains(err.Error(), "limit of 4096 MB") {
		t.Errorf("got %v", err)
	}
}

// FuzzParse checks that any bytes give either sound values or bad input.
func FuzzParse(f *testing.F) {
	for _, text := range savedForms() {
		f.Add([]byte(text))
	}
	f.Add(xlsx(f, func(*excelize.File) error { return nil }))
	f.Fuzz(func(t *testing.T, data []byte) {
		check := func(err error) bool {
			if err != nil && !usererr.Is(err) {
				t.Fatalf("not marked as bad input: %v", err)
			}
			return err == nil
		}
		file, err := Parse("t", data)
		if !check(err) {
			return
		}
		table, err := file.Table(testColumns()...)
		if !check(err) {
			return
		}
		for _, row := range table.Rows {
			for i := range len(table.Header) + 1 {
				if v, err := row.At(i).Count(); check(err) && (math.IsNaN(v) || math.IsInf(v, 0)) {
					t.Fatalf("%q gives %v", row.At(i).Text, v)
				}
				if ages, err := row.At(i).Ages(); check(err) {
					if again, err := ParseAges(ages.String()); again != ages || ages.Min < 0 {
						t.Fatalf("%q gives %v, and that gives %v, %v", row.At(i).Text, ages, again, err)
					}
				}
			}
		}
	})
}

func TestAnotherCodePageIsRefusedOnlyWhereItsTextIsUsed(t *testing.T) {
	const word = "\xd3\xe3\xe0\xed\xe4\xe0" // Cyrillic, in Windows-1251
	want, _ := contents(Parse("f", []byte("age,sex,value\n10-14,f,1\n")))
	if got, err := contents(Parse("f", []byte(word+"\nage,sex,value,note\n10\x9614,f,1,"+word+"\n"))); got != want || err != nil {
		t.Errorf("with an unused note: %q, %v", got, err)
	}
	for text, where := range map[string]string{
		"age,sex,value\n10,f,1\n11,f" + word + ",1\n": "f:3: sex: ",
		"age," + word + ",value\n10,f,1\n":            "f:1: no column named sex",
	} {
		_, err := contents(Parse("f", []byte(text)))
		if !usererr.Is(err) || !strings.HasPrefix(err.Error(), where) || !strings.Contains(err.Error(), "save the file as UTF-8") {
			t.Errorf("%q: %v", text, err)
		}
	}
}
