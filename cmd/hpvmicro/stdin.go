package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/study"
)

// stopWithStdin adds --stop-with-stdin. Unlike a signal, the end of a pipe works alike on every system, and comes even
// where the caller is killed. The function that it returns must be called after any study has been read from there.
func (f *flagSet) stopWithStdin() func(context.Context, io.Reader) (context.Context, context.CancelFunc) {
	watch := f.Bool("stop-with-stdin", false, "stop as at Ctrl-C once standard input ends or brings the byte 3, so that a calling program can stop this one and never leaves it behind")
	return func(ctx context.Context, stdin io.Reader) (context.Context, context.CancelFunc) {
		ctx, cancel := context.WithCancel(ctx)
		if *watch {
			go func() {
				defer cancel()
				const controlC = 3 // a caller that has forked cannot end the pipe, which its children hold too
				for next := []byte{0}; next[0] != controlC; {
					if _, err := stdin.Read(next); err != nil {
						return
					}
				}
			}()
		}
		return ctx, cancel
	}
}

// pipedStudy is a study that came as JSON from another program, whose user has no lines to look at.
// It is laid out as YAML with one value on each line, so that a line in an error tells the place.
type pipedStudy struct {
	text   strings.Builder
	places []string // by line, from 0
}

const pipedName = "study"

// load reads one JSON value, and does not wait for the end of the input.
func (p *pipedStudy) load(stdin io.Reader, overrides study.Overrides) (*study.Study, error) {
	limited := &io.LimitedReader{R: stdin, N: yamlfile.MaxBytes}
	var value json.RawMessage
	if err := json.NewDecoder(limited).Decode(&value); err != nil && limited.N == 0 {
		return nil, usererr.New("the study is larger than the limit of %d MiB", yamlfile.MaxBytes>>20)
	} else if errors.Is(err, io.EOF) {
		return nil, usererr.New("standard input is empty; - reads a study from there, as JSON")
	} else if err != nil {
		return nil, usererr.New("the study on standard input is not JSON (%v); give YAML in a file", err)
	}
	tokens := json.NewDecoder(strings.NewReader(string(value)))
	tokens.UseNumber() // the digits stay as they were written
	p.places = []string{pipedName}
	if err := p.write(tokens, pipedName, 0); err != nil {
		return nil, err
	}
	return study.Parse(pipedName, []byte(p.text.String()), overrides)
}

// write lays out the next value, which stands at place.
func (p *pipedStudy) write(tokens *json.Decoder, place string, depth int) error {
	token, err := tokens.Token()
	if err != nil {
		return err
	}
	opening, nests := token.(json.Delim)
	if !nests {
		p.text.WriteString(scalarText(token))
		return nil
	}
	if depth > yamlfile.MaxDepth {
		return usererr.New("the study's values are nested deeper than the limit of %d levels", yamlfile.MaxDepth)
	}
	p.text.WriteString(opening.String())
	for i := 1; tokens.More(); i++ {
		if i > 1 {
			p.text.WriteString(",")
		}
		p.text.WriteString("\n ")
		inner := fmt.Sprintf("%s, entry %d", place, i)
		if opening == '[' {
			p.places = append(p.places, inner)
		} else {
			key, err := tokens.Token()
			if err != nil {
				return err
			}
			p.places, inner = append(p.places, place), fmt.Sprintf("%s > %s", place, key) // an error names the last key itself
			p.text.WriteString(scalarText(key) + ": ")
		}
		if err := p.write(tokens, inner, depth+1); err != nil {
			return err
		}
	}
	closing, err := tokens.Token()
	fmt.Fprint(&p.text, closing)
	return err
}

func scalarText(token json.Token) string {
	switch token := token.(type) {
	case nil:
		return "null"
	case string:
		return strconv.Quote(strings.ReplaceAll(token, "\u00a0", " ")) // as in a file, where it is not escaped
	}
	return fmt.Sprint(token)
}

var lineInError = regexp.MustCompile(`^` + pipedName + `:(\d+)|on line (\d+)`)

// explain puts places for the lines in an error about the study. It leaves any other error as it is.
func (p *pipedStudy) explain(err error) error {
	if p.places == nil || !study.IsBadInput(err) || !strings.HasPrefix(err.Error(), pipedName+":") {
		return err
	}
	return usererr.New("%s", lineInError.ReplaceAllStringFunc(err.Error(), func(found string) string {
		parts := lineInError.FindStringSubmatch(found)
		line, _ := strconv.Atoi(parts[1] + parts[2])
		switch {
		case line < 1 || line > len(p.places):
			return found
		case parts[2] != "":
			return "in " + p.places[line-1]
		}
		return p.places[line-1]
	}))
}
