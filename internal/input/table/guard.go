package table

import (
	"regexp"
	"strings"
)

// GuardText keeps a spreadsheet from running a user's text as a formula, and the reader from taking it for a comment.
func GuardText(text string) string {
	if text != "" && strings.ContainsAny(text[:1], guarded) {
		return "'" + text
	}
	return text
}

// Guard is [GuardText] for a cell that may also be a negative number, as this program writes one.
func Guard(cell string) string {
	if negative.MatchString(cell) {
		return cell
	}
	return GuardText(cell)
}

var negative = regexp.MustCompile(`^-\d+(\.\d+)?(e[+-]\d+)?$`)

const guarded = "=+-@#'\t\r"

// Unguard undoes Guard.
func Unguard(text string) string {
	if len(text) > 1 && text[0] == '\'' && strings.ContainsAny(text[1:2], guarded) {
		return text[1:]
	}
	return text
}
