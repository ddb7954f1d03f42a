// Package usererr marks the errors that come from bad input. The program exits
// with status 2 for those, and with 1 for any other failure.
package usererr

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hbollon/go-edlib"
)

type badInput struct{ error }

func (e badInput) Unwrap() error { return e.error }

// New formats an error as [fmt.Errorf] does, and marks it as bad input.
func New(format string, args ...any) error {
	return badInput{fmt.Errorf(format, args...)}
}

// Is reports whether err, or an error that it wraps, was made by [New].
func Is(err error) bool {
	return errors.As(err, new(badInput))
}

// Suggest returns a tail for a message, such as `; did you mean "uganda"?`, or ""
// when no known name is near word.
func Suggest(word string, known []string) string {
	const longestName = 100
	if word == "" || len(word) > longestName {
		return ""
	}
	typed := strings.ToLower(word)
	best, least := "", max(1, (len(typed)+1)/3)+1
	for _, name := range known {
		if d := edlib.OSADamerauLevenshteinDistance(typed, strings.ToLower(name)); d < least {
			best, least = name, d
		}
	}
	for _, name := range known {
		if best == "" && len(typed) >= 3 && strings.Contains(strings.ToLower(name), typed) {
			best = name
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", best)
}
