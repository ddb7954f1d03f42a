package table

import (
	"strconv"
	"strings"
)

// Guard keeps a spreadsheet from running a user's text as a formula, and the reader from taking it for a comment.
func Guard(text string) string {
	if _, err := strconv.ParseFloat(text, 64); err != nil && text != "" && strings.ContainsAny(text[:1], guarded) {
		return "'" + text
	}
	return text
}

const guarded = "=+-@#'"

// Unguard undoes Guard.
func Unguard(text string) string {
	if len(text) > 1 && text[0] == '\'' && strings.ContainsAny(text[1:2], guarded) {
		return text[1:]
	}
	return text
}
