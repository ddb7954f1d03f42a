// Package jsonfile reads this program's own JSON files, also after an editor or a JSON tool has saved them again.
package jsonfile

import (
	"encoding/json"
	"errors"
	"math"
	"regexp"
	"strconv"
)

// Unmarshal is like [json.Unmarshal], but takes 1.0 and 1e+05 for whole numbers too.
func Unmarshal(text string, into any) error {
	err := json.Unmarshal([]byte(text), into)
	if _, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return json.Unmarshal([]byte(token.ReplaceAllStringFunc(text, plainNumber)), into)
	}
	return err
}

// token matches a number, or a string so that digits within it are passed over.
var token = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|-?[0-9][0-9.eE+-]*`)

func plainNumber(word string) string {
	const exact = 1 << 53 // a float64 holds every whole number below it
	if n, err := strconv.ParseFloat(word, 64); err == nil && n == math.Trunc(n) && math.Abs(n) < exact {
		return strconv.FormatFloat(n, 'f', 0, 64)
	}
	return word
}

// Restore reports whether a digest matches, where it covers the layout of some JSON that is carried as text.
// If a JSON tool has sorted or respelled that text, it is put back: as Written gives it, or else with sorted keys.
func Restore[Written any](text *json.RawMessage, matches func() bool) bool {
	if matches() {
		return true
	}
	found := *text
	for _, value := range []any{new(Written), new(any)} {
		if Unmarshal(string(found), value) == nil {
			if *text, _ = json.Marshal(value); matches() { // what was read from JSON can be written as JSON
				return true
			}
		}
	}
	*text = found
	return false
}
