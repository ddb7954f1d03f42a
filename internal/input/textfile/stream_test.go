package textfile

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"hpvmicro/internal/base/usererr"
)

func streamed(data []byte) (string, error) {
	var text strings.Builder
	for stream := NewStream("f", bytes.NewReader(data)); ; {
		line, err := stream.Line()
		if errors.Is(err, io.EOF) {
			return text.String(), nil
		} else if err != nil {
			return "", err
		}
		text.WriteString(line)
	}
}

func TestAStreamIsWholeWhereverItsPiecesEnd(t *testing.T) {
	const line = "Côte\n"
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "UTF-16": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "Windows-1252": charmap.Windows1252,
	} {
		for _, end := range []string{"\r\n", "\r"} {
			for shift := range len(line) + 1 {
				want := strings.Repeat("x", MaxLineBytes-20+shift) + "\n" + strings.Repeat(line, 10)
				data, err := enc.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
				if err != nil {
					t.Fatal(err)
				}
				if got, err := streamed(data); got != want {
					t.Errorf("%s with %q, shifted by %d: the text ends %q (%v)", name, end, shift, strings.TrimLeft(got, "x"), err)
				}
			}
		}
	}
}

func TestAStreamRefusesALinePastItsLimit(t *testing.T) {
	if _, err := streamed(bytes.Repeat([]byte("x"), MaxLineBytes+1)); !usererr.Is(err) || !strings.Contains(err.Error(), "limit of 1 MB") {
		t.Errorf("got %v", err)
	}
}
