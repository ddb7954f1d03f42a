// Package textfile reads a text file however it was saved, and returns UTF-8 with \n line ends.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"hpvmicro/internal/base/usererr"
)

// Read returns the text of a file of at most limit bytes.
func Read(path string, limit int64) (string, error) {
	data, err := ReadBytes(path, limit)
	if err != nil {
		return "", err
	}
	return Decode(path, data)
}

// Open opens a file. One of more than limit bytes is refused unread.
func Open(path string, limit int64) (*os.File, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, unreadable(path, err)
	case info.IsDir():
		return nil, usererr.New("%s: this is a folder, not a file", path)
	case info.Size() > limit:
		return nil, tooLarge(path, limit)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	return file, nil
}

// ReadBytes returns the content of a file of at most limit bytes.
func ReadBytes(path string, limit int64) ([]byte, error) {
	file, err := Open(path, limit)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	// A pipe has no size, so the limit is applied to the reading too.
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return nil, unreadable(path, err)
	}
	if int64(len(data)) > limit {
		return nil, tooLarge(path, limit)
	}
	return data, nil
}

func unreadable(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return usererr.New("%s: no such file", path)
	}
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return usererr.New("%s: cannot be read: %v", path, err)
}

func tooLarge(path string, limit int64) error {
	size := fmt.Sprintf("%d bytes", limit)
	if limit%(1<<20) == 0 {
		size = fmt.Sprintf("%d MB", limit>>20)
	}
	return usererr.New("%s: the file is larger than the limit of %s", path, size)
}

// Decode converts UTF-8, UTF-16, UTF-32 or Windows-1252 text, and drops byte-order marks.
// It does not guess at other code pages: their letters come out [Garbled]. The name is for messages.
func Decode(name string, data []byte) (string, error) {
	if enc := detect(data); enc != nil {
		var err error
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", usererr.New("%s: cannot be decoded (%v); save it as UTF-8", name, err)
		}
	}
	return normalise(name, data)
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "")

// normalise finishes the decoding of whole lines that are in UTF-8 or a code page.
func normalise(name string, data []byte) (string, error) {
	if bytes.IndexByte(data, 0) >= 0 {
		return "", usererr.New("%s: this is not a text file; save it as UTF-8 text", name)
	}
	if !utf8.Valid(data) {
		data = decodeUnmarked(data)
	}
	text := strings.TrimSuffix(string(data), "\x1a") // the end-of-file mark of DOS programs
	return lineEnds.Replace(text), nil
}

const headBytes = 1024

// detect returns the Unicode encoding that data shows itself to have, or nil.
func detect(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
	var zeros [2]int
	head := data[:min(len(data), headBytes)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	zerosAt := func(i int) bool { return zeros[i] > len(head)/4 && zeros[1-i] <= len(head)/50 }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), zerosAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), zerosAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8 // replaces any stray bytes
	}
	return nil
}
