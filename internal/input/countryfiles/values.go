package countryfiles

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"

	"hpvmicro/internal/input/table"
)

// denominator matches the headings in which women are not whose value it is, but what it is out of.
var denominator = regexp.MustCompile(`(?i)\b(tested|screened|sampled|number of|n)\b|wom[ae]n[-_ ]?years`)

// rank says how plainly a heading names the values: 0 is best, and -1 is not at all.
func (l layout) rank(h heading) int {
	if i := slices.IndexFunc(l.values, func(pattern string) bool { return matches(pattern)(h.key) }); i >= 0 {
		return i
	}
	switch {
	case h.bare() && !l.byMeasure:
		return 0
	case h.bare():
		return len(l.values)
	case h.sex != "" && h.sex != table.Both && (l.people || !denominator.MatchString(h.label)):
		return len(l.values) + 1
	}
	return -1
}

// all reports whether a column has numbers, and every one of them passes a test.
func (s *sheet) all(column int, test func(row table.Row, value float64, hasSign bool) bool) bool {
	found := false
	for _, row := range s.Rows {
		if cell := row.At(column); cell.IsNumber() {
			value, hasSign, err := cell.Percent()
			if err != nil {
				value, _ = cell.Count() // such as 1,234
			}
			if found = true; !test(row, value, hasSign) {
				return false
			}
		}
	}
	return found
}

func (s *sheet) hasNumbers(column int) bool {
	return slices.ContainsFunc(s.Rows, func(row table.Row) bool { return row.At(column).IsNumber() })
}

var statesUnit = matches(`\b(` + unitWords + `)\b`)

// couldCount reports whether a column has only whole numbers, under a heading that does not make them percentages.
func (s *sheet) couldCount(h heading) bool {
	return !statesUnit(words(h.label)) && s.all(h.column, func(_ table.Row, v float64, hasSign bool) bool { return v == math.Trunc(v) && !hasSign })
}

// free returns the columns that have no role yet.
func (s *sheet) free() (free []heading) {
	for i, name := range s.Header {
		if s.roles[i] == "" && name != "" {
			free = append(free, s.heading(i))
		}
	}
	return free
}

// valueColumns returns the columns of the values: one, or one for each sex, year, age or measure.
// It leaves out the rows that hold something else.
func (s *sheet) valueColumns() (chosen []heading, err error) {
	if err := s.dropOthers(); err != nil {
		return nil, err
	}
	free := s.free()
	// A year within a longer heading may be a publication's, unless it tells columns apart.
	if periods := distinct(free, func(h heading) string { return h.period }); s.Has("year") || len(periods) < 2 && !s.layout.people {
		for i, h := range free {
			if own := readHeading(s.Header[h.column]); own.period != "" && own.key != "" {
				free[i].period = ""
			}
		}
	}
	if chosen, err = s.namedColumns(free); err != nil {
		return nil, err
	}
	if len(chosen) == 0 {
		if chosen, err = s.choose(free); err != nil {
			return nil, err
		}
		if err := cmp.Or(s.refuseStrays(chosen, free), s.refuseLostHeading(chosen), s.refuseOtherTitle(chosen), s.refuseCounts(chosen, free), s.refuseOtherBase(chosen[0], free)); err != nil {
			return nil, err
		}
	}
	for _, h := range chosen {
		s.roles[h.column] = valuesRole
	}
	return chosen, nil
}

// namedColumns returns those that the user named.
func (s *sheet) namedColumns(free []heading) (named []heading, err error) {
	for _, h := range free {
		if !s.isNamed(h.label) && !s.isNamed(s.Header[h.column]) {
			continue
		}
		if what := s.layout.otherIn(h.label); what != "" && !h.never {
			return nil, s.errorf("the column %q does not hold %s: its heading says that the values are %s. If they are not, rename it", h.label, s.layout.what, what)
		}
		if i := slices.IndexFunc(named, func(other heading) bool { return other.label == h.label }); i >= 0 {
			return nil, s.ambiguous(named[i], h)
		}
		named = append(named, h)
	}
	return named, nil
}

func distinct[K comparable](headings []heading, key func(heading) K) (keys []K) {
	var none K
	for _, h := range headings {
		if k := key(h); k != none && !slices.Contains(keys, k) {
			keys = append(keys, k)
		}
	}
	return keys
}

func without(headings []heading, drop func(heading) bool) []heading {
	return slices.DeleteFunc(slices.Clone(headings), drop)
}

// choose takes the columns whose headings name the values most plainly, and refuses two that do so equally.
func (s *sheet) choose(free []heading) (chosen []heading, err error) {
	l := s.layout
	if across := s.agesAcross(free); len(across) > 0 {
		return across, nil
	}
	candidates := without(free, func(h heading) bool { return l.rank(h) < 0 || l.otherIn(h.label) != "" })
	if len(candidates) == 0 {
		return nil, s.errorf("it lacks a column of %s. %s", l.what, s.advice(s.Header, ""))
	}
	// narrow drops some candidates, unless that leaves none.
	narrow := func(drop func(heading) bool) {
		if rest := without(candidates, drop); len(rest) > 0 {
			candidates = rest
		}
	}
	// A column without numbers gives way, but not to whole numbers headed "Women", which are then its sample.
	if slices.ContainsFunc(candidates, func(h heading) bool { return s.hasNumbers(h.column) && (l.people || !h.bare() || !s.couldCount(h)) }) {
		narrow(func(h heading) bool { return h.period == "" && h.sex == "" && !s.hasNumbers(h.column) })
	}
	narrow(func(h heading) bool { return h.sex == table.Both })
	bothSexes := len(distinct(candidates, func(h heading) table.Sex { return h.sex })) > 1
	if bothSexes && !l.shares && !l.byMeasure {
		narrow(func(h heading) bool { return h.sex == "" })
	}
	if years := distinct(without(candidates, func(h heading) bool { return !h.bare() }), func(h heading) string { return h.period }); len(years) > 1 && !l.byMeasure {
		narrow(func(h heading) bool { return h.period == "" })
	}
	if l.fuller != "" && slices.ContainsFunc(candidates, func(h heading) bool { return matches(l.fuller)(h.key) }) {
		narrow(func(h heading) bool { return matches(l.lesser)(h.key) && !matches(l.fuller)(h.key) })
	}
	// Whole numbers are counts beside a column "Percent"; and those headed "Women" are, beside any other candidate.
	hasPercent := slices.ContainsFunc(candidates, func(h heading) bool { return matches(plainPercent)(h.key) })
	narrow(func(h heading) bool {
		return !l.people && h.period == "" && (h.bare() && !bothSexes || !h.bare() && l.shares && hasPercent) && s.couldCount(h)
	})
	slices.SortStableFunc(candidates, func(a, b heading) int { return l.rank(a) - l.rank(b) })
	for _, h := range candidates {
		i := slices.IndexFunc(chosen, func(c heading) bool { return l.rivals(c, h) })
		switch {
		case i < 0:
			chosen = append(chosen, h)
		case l.rank(h) == l.rank(chosen[i]) && s.Differ(h.column, chosen[i].column) != nil:
			return nil, s.ambiguous(chosen[i], h)
		}
	}
	slices.SortStableFunc(chosen, func(a, b heading) int { return a.column - b.column })
	return chosen, nil
}

// agesAcross returns the columns of a table whose ages run across its header.
func (s *sheet) agesAcross(free []heading) []heading {
	if len(ageColumns(s.Header)) == 0 && (s.layout.ageIn == nil || !slices.ContainsFunc(free, func(h heading) bool { return h.hasAge() && !h.never })) {
		return nil
	}
	return without(free, func(h heading) bool { return !h.hasAge() || !h.never && s.layout.otherIn(h.label) != "" })
}

// rivals reports whether two columns could hold the same values, so that only one of them can be used.
func (l layout) rivals(a, b heading) bool {
	agree := func(x, y string) bool { return x == y || x == "" || y == "" }
	if l.byMeasure && !agree(cancerMeasure(a.label), cancerMeasure(b.label)) {
		return false
	}
	return (l.shares || l.byMeasure) && l.rank(a) != l.rank(b) || agree(string(a.sex), string(b.sex)) && agree(a.period, b.period)
}

func (s *sheet) columnFlag(name string) string {
	return fmt.Sprintf("--%s-column %q", s.reading.Flag, name)
}

func (s *sheet) ambiguous(a, b heading) error {
	if a.column > b.column {
		a, b = b, a
	}
	if table.Key(a.label) == table.Key(b.label) {
		return s.errorf("columns %d and %d are both named %q; remove or rename one", a.column+1, b.column+1, a.label)
	}
	return s.errorf("the columns %q and %q could each hold the %s; name one, with %s or %s", a.label, b.label, s.layout.what, s.columnFlag(a.label), s.columnFlag(b.label))
}

// advice says what a header has that gave no values, and what would.
func (s *sheet) advice(header []string, under string) string {
	text := fmt.Sprintf("Its header has %s%s; one that would do is: %s", table.List(header), under, s.layout.example)
	for _, name := range header {
		if what := s.layout.otherIn(name); what != "" && what != bounds.what {
			return fmt.Sprintf("The heading %q says that its values are %s. %s", name, what, text)
		}
	}
	return fmt.Sprintf("%s. --%s-column names a column with another heading", text, s.reading.Flag)
}
