package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"hpvmicro/internal/base/usererr"
)

func TestEveryEncodingAndLineEndGivesTheSameText(t *testing.T) {
	const want = "Côte d’Ivoire\n10–14 years\n"
	for _, enc := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data, err := enc.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode("f", data); got != want || err != nil {
				t.Errorf("%v, %q: got %q, %v", enc, end, got, err)
			}
		}
	}
}

func TestAStrayByteSpoilsOnlyItself(t *testing.T) {
	for _, text := range []string{"Côte d’Ivoire", "Bénin", "10–14", "Việt", "Уганда"} {
		if got, _ := Decode("f", []byte(text+" \xe9")); got != text+" \ufffd" {
			t.Errorf("%s: got %q", text, got)
		}
	}
}

func decoded(t *testing.T, enc encoding.Encoding, text string) string {
	t.Helper()
	data, err := enc.NewEncoder().Bytes([]byte(text))
	if err == nil {
		text, err = Decode("f", data)
	}
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestWesternTextReadsCleanly(t *testing.T) {
	for _, want := range []string{
		"Enquête créée à l’été, çà et là", "«\u00a0à\u00a0» «\u00a0Santé\u00a0» “É” l’Île", "São Tomé e Príncipe, VACINAÇÃO, IRMÃ, nº 1, 2ª",
		"¿Año? ¡Sí!", "Größe „süß“", "Þýðing", "päättää", "Œuvre cœur", "Santé¹ Gardasil® 5 µg ±2 °C 3 € ½ ‰ © …", "1\u00a0234 – 10–14 — †‡",
	} {
		if got := decoded(t, charmap.Windows1252, want); got != want {
			t.Errorf("%q reads as %q", want, got)
		}
	}
}

func TestOtherCodePagesAreMarkedAndNotGuessed(t *testing.T) {
	for enc, words := range map[encoding.Encoding]string{
		charmap.Windows1251:     "Уганда девочки лет ВПЧ-16 Київ",
		charmap.Windows1253:     "Ελλάδα",
		charmap.Windows1256:     "مصر",
		charmap.Windows874:      "ประเทศไทย",
		simplifiedchinese.GBK:   "中国 乌干达 女孩 HPV疫苗 北京 现状",
		traditionalchinese.Big5: "子宮頸癌 疫苗接種",
		japanese.ShiftJIS:       "日本 東京 ワクチン 女子 げんじょう 現状維持",
		korean.EUCKR:            "한국 서울 백신 우간다",
	} {
		for word := range strings.FieldsSeq(words) {
			if got := decoded(t, enc, "a: 1\nname: "+word+"\n"); !Garbled(got) || !strings.HasPrefix(got, "a: 1\nname: ") {
				t.Errorf("%v: %s reads as %q", enc, word, got)
			}
		}
	}
}

func TestNumbersAndAgesSurviveAnotherCodePage(t *testing.T) {
	if got := decoded(t, charmap.Windows1251, "10–14;1\u00a0234;лет"); got != "10–14;1\u00a0234;\ufffd\ufffd\ufffd" {
		t.Errorf("got %q", got)
	}
}

func TestWhatCannotBeReadIsBadInput(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{"large": strings.Repeat("x", 21), "binary": "\x7fELF\x02\x01\x00\x00\x00"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{"large": "limit of 20 bytes", "binary": "not a text file", "absent": "no such file", ".": "folder"} {
		if _, err := Read(filepath.Join(dir, name), 20); !usererr.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}
