// Package jsonfile reads this program's own JSON files, also after an editor or a JSON tool has saved them again.
package jsonfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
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

// Misread names the first place where reading a text into a value lost or made up something, as [Unmarshal] does in silence:
// an unknown key, a missing one, or a null. It is for files that were edited, and returns nil if the value is what the text says.
func Misread(text json.RawMessage, value any) error {
	var given, kept any
	written, err := json.Marshal(value)
	if err = errors.Join(err, json.Unmarshal(text, &given), json.Unmarshal(written, &kept)); err != nil {
		return err
	}
	return misread("", given, kept)
}

func misread(place string, given, kept any) error {
	switch kept := kept.(type) {
	case map[string]any:
		object, _ := given.(map[string]any)
		for _, key := range slices.Sorted(maps.Keys(object)) {
			// A key that is left out when it is empty may be given so.
			if _, known := kept[key]; !known && !slices.Contains([]string{"<nil>", "0", "false", "", "[]", "map[]"}, fmt.Sprint(object[key])) {
				return fmt.Errorf("%s/%s is not a known key", place, key)
			}
		}
		for _, key := range slices.Sorted(maps.Keys(kept)) {
			if err := misread(place+"/"+key, object[key], kept[key]); err != nil {
				return err
			}
		}
	case []any:
		list, _ := given.([]any)
		if len(list) != len(kept) {
			return fmt.Errorf("%s has %d items, and needs %d", place, len(list), len(kept))
		}
		for i := range kept {
			if err := misread(fmt.Sprint(place, "/", i), list[i], kept[i]); err != nil {
				return err
			}
		}
	default:
		if given == nil && kept != nil {
			return fmt.Errorf("%s is missing or null", place)
		}
	}
	return nil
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
