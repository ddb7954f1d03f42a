package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"hpvmicro/internal/usererr"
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
	if got, _ := Decode("f", []byte("Côte d’Ivoire \xe9")); got != "Côte d’Ivoire \ufffd" {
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
