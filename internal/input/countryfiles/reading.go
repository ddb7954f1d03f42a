package countryfiles

import (
	"fmt"
	"slices"
	"strings"

	"hpvmicro/internal/input/table"
)

// Reading says what was understood of one file.
type Reading struct {
	Flag, File string
	Facts      []string
}

const valuesRole = "values"

// say records something that was understood of the file.
func (s *sheet) say(format string, args ...any) {
	if fact := fmt.Sprintf(format, args...); !slices.Contains(s.reading.Facts, fact) {
		s.reading.Facts = append(s.reading.Facts, fact)
	}
}

// sayColumns puts first which column was taken for what, and which were left out.
func (s *sheet) sayColumns() {
	var roles []string
	names := map[string][]string{}
	width := len(s.Header)
	for _, row := range s.Rows {
		width = max(width, row.Width())
	}
	for i := range width {
		name, role := fmt.Sprintf("number %d (no heading)", i+1), s.roles[i]
		if i < len(s.Header) && s.Header[i] != "" {
			name = fmt.Sprintf("%.120q", s.heading(i).label)
		} else if !slices.ContainsFunc(s.Rows, func(row table.Row) bool { return row.At(i).Text != "" }) {
			continue
		}
		if role != "" && names[role] == nil {
			roles = append(roles, role)
		}
		names[role] = append(names[role], name)
	}
	list := func(names []string, most int) string {
		if len(names) > most {
			return fmt.Sprintf("%s to %s (%d columns)", names[0], names[len(names)-1], len(names))
		}
		return strings.Join(names, ", ")
	}
	for i, role := range roles {
		roles[i] = role + " from " + list(names[role], 6)
	}
	facts := []string{"columns: " + strings.Join(roles, "; ")}
	if left := names[""]; len(left) > 0 {
		facts = append(facts, "columns left out: "+list(left, 60))
	}
	s.reading.Facts = append(facts, s.reading.Facts...)
}
