package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"hpvmicro/internal/base/usererr"
)

// MaxLineBytes limits a line of a [Stream], which decodes about as much at a time.
const MaxLineBytes = 1 << 20

// Stream gives the lines of a file of any size, as [Decode] would.
type Stream struct {
	// Lost says that decoding has lost characters so far. Those that were lost before the file was saved do not count.
	Lost bool

	name       string
	source     io.Reader
	utf8, wide bool // what the file's start says of its encoding
	raw        bytes.Buffer
	text       string
	done       bool
}

// NewStream reads from source. The name is for messages.
func NewStream(name string, source io.Reader) *Stream {
	buffered := bufio.NewReader(source)
	head, _ := buffered.Peek(headBytes) // a fault shows again when the file is read
	s := &Stream{name: name, source: buffered}
	if enc := detect(head); enc == unicode.UTF8 {
		s.utf8 = true
	} else if enc != nil {
		s.source, s.wide = enc.NewDecoder().Reader(buffered), true
	}
	return s
}

// Line returns the next line with its \n, or [io.EOF].
func (s *Stream) Line() (string, error) {
	for s.text == "" {
		if s.done {
			return "", io.EOF
		}
		if err := s.decodeMore(); err != nil {
			return "", err
		}
	}
	end := strings.IndexByte(s.text, '\n') + 1
	if end == 0 {
		end = len(s.text)
	}
	line := s.text[:end]
	s.text = s.text[end:]
	return line, nil
}

func (s *Stream) decodeMore() error {
	_, err := io.CopyN(&s.raw, s.source, int64(MaxLineBytes-s.raw.Len()))
	if s.done = errors.Is(err, io.EOF); err != nil && !s.done {
		return unreadable(s.name, err)
	}
	end := s.raw.Len()
	if !s.done {
		// A \r at the very end may be half of \r\n.
		end = bytes.LastIndexAny(bytes.TrimRight(s.raw.Bytes(), "\r"), "\r\n") + 1
	}
	if end == 0 && !s.done {
		if _, err := normalise(s.name, s.raw.Bytes()); err != nil {
			return err
		}
		return usererr.New("%s: a line is longer than the limit of %d MB", s.name, MaxLineBytes>>20)
	}
	data := s.raw.Next(end)
	valid := utf8.Valid(data)
	if s.utf8 && !valid {
		data = bytes.ToValidUTF8(data, []byte("\ufffd"))
	}
	s.text, err = normalise(s.name, data)
	s.Lost = s.Lost || (s.wide || !valid) && Garbled(s.text)
	return err
}
