package countryfiles

import (
	"math"
	"slices"
	"strings"

	"hpvmicro/internal/input/table"
)

// refuseStrays stops at a column of numbers that was not chosen, though it could be one of the values.
func (s *sheet) refuseStrays(chosen, free []heading) error {
	l, first := s.layout, chosen[0]
	periods := distinct(chosen, func(h heading) string { return h.period })
	for _, h := range free {
		name := s.Header[h.column]
		if slices.ContainsFunc(chosen, func(c heading) bool { return c.column == h.column }) || !s.hasNumbers(h.column) {
			continue
		}
		isOther := l.otherIn(h.label) != ""
		switch {
		case l.addsTo != "" && matches(l.addsTo)(h.key) && matches(l.lesser)(first.key) && !matches(l.fuller)(first.key):
			return s.errorf("%q leaves out those under %q; add a column \"in union\" with their sum, or give %s if it includes them", first.label, h.label, s.columnFlag(first.label))
		case table.IsDate(name) && (first.hasAge() || len(periods) > 0):
			return s.errorf("the heading %q looks like an age group or a year that a spreadsheet turned into a date; format the row as text and type it again", name)
		case isOther:
		case len(periods) > 0 && first.bare() && !slices.Contains(periods, h.period) && (h.period != "" || !h.hasAge() && strings.ContainsAny(name[:1], "12")):
			return s.errorf("the heading %q is not a plain year, as %q is; write it as one, or name each column to use, as in %s", name, s.Header[first.column], s.columnFlag(first.label))
		case len(chosen) == 1 && first.period == "" && !l.people && !slices.ContainsFunc(l.values, func(p string) bool { return matches(p)(first.key) }) && s.couldCount(first):
			return s.ambiguous(first, h)
		}
	}
	return nil
}

// isLost knows what is left of an age or a year that a formula or a program spoilt, or that has words with it.
func (l layout) isLost(heading string) bool {
	key := table.Key(heading)
	return table.Failed(heading) || matches(`^(|na|nan|null|inf|infinity)$`)(key) ||
		matches(`^\pL*\d\d(\d\d)?\pL*$`)(key) && firstYear(heading) == 0 && l.otherIn(heading) == ""
}

// refuseLostHeading stops at numbers that adjoin a run of ages or years, under a heading that should be one of them.
func (s *sheet) refuseLostHeading(chosen []heading) error {
	isChosen := func(column int) bool {
		return slices.ContainsFunc(chosen, func(h heading) bool { return h.column == column })
	}
	for _, h := range chosen {
		if own := readHeading(s.Header[h.column]); len(chosen) < 2 || own.key != "" || !own.hasAge() && own.period == "" {
			continue
		}
		for _, i := range []int{h.column - 1, h.column + 1} {
			// A first column without a heading holds the numbers of the rows.
			if i < 1 || s.roles[i] != "" || isChosen(i) || !s.hasNumbers(i) {
				continue
			}
			name := ""
			if i < len(s.Header) {
				name = s.Header[i]
			}
			if s.layout.isLost(name) {
				return s.errorf("column %d has numbers beside those of %q, but its heading %q is not an age or a year; correct it, or name each column to use, as in %s", i+1, h.label, name, s.columnFlag(h.label))
			}
		}
	}
	return nil
}

// refuseCounts stops at whole numbers without a unit that are too high, or stand beside the numbers that they could be out of.
func (s *sheet) refuseCounts(chosen, free []heading) error {
	h := chosen[0]
	if !s.layout.shares || s.shareUnit != 0 || s.Has("unit") || isPositives(h.key) || !s.couldCount(h) || statesUnit(words(s.margins()+" "+s.Rows[0].Cell("indicator").Text)) {
		return nil
	}
	if most := s.layout.usualMost; most > 0 && !s.all(h.column, func(_ table.Row, v float64, _ bool) bool { return v <= most }) {
		return s.errorf("the column %q states no unit, and has whole numbers above %g, so it could hold numbers of women; put %% in its heading, or say that these are percentages with %s", h.label, most, s.columnFlag(h.label))
	}
	totals := without(free, func(t heading) bool {
		return slices.Contains(chosen, t) || !counts.in(words(t.label)) && t.key != "total" && (!t.bare() || t.sex == "")
	})
	if s.Has("n") {
		totals = append(totals, s.heading(s.Index("n")))
	}
	for _, total := range totals {
		holdsThem := s.all(total.column, func(row table.Row, n float64, _ bool) bool {
			part, _ := row.At(h.column).Count() // a fault is reported when the values are read
			return part <= n
		})
		if holdsThem && !s.all(total.column, func(_ table.Row, n float64, _ bool) bool { return n == 100 }) {
			return s.errorf("the column %q could hold percentages, or numbers out of %q; give percentages under a heading with %%, or say that these are with %s", h.label, total.label, s.columnFlag(h.label))
		}
	}
	return nil
}

// refuseOtherBase stops at a heading that does not say of what it is the percentage, where the counts beside it show
// that it is another: not the positives' part of those tested, or each row's part of the sample.
func (s *sheet) refuseOtherBase(h heading, free []heading) error {
	if !s.Has("n") || !matches(plainPercent)(h.key) {
		return nil
	}
	count := func(cell table.Cell) float64 {
		n, _ := cell.Count() // 0 where there is none
		return n
	}
	// near allows for rounding to whole percentages, and for shares of 1.
	near := func(v, share float64) bool { return math.Abs(v-100*share) <= 1 || math.Abs(v-share) <= 0.01 }
	if i := slices.IndexFunc(free, func(p heading) bool { return isPositives(p.key) && s.couldCount(p) }); i >= 0 {
		if s.hasNumbers(h.column) && !s.all(h.column, func(row table.Row, v float64, _ bool) bool {
			positive, tested := row.At(free[i].column), count(row.Cell("n"))
			return tested == 0 || !positive.IsNumber() || near(v, count(positive)/tested)
		}) {
			return s.ambiguous(h, free[i])
		}
		return nil
	}
	sample := 0.0
	for _, row := range s.Rows {
		sample += count(row.Cell("n"))
	}
	// The types' shares of cancers are rightly parts of the sample.
	if len(s.Rows) > 1 && !s.Has("type") && s.all(h.column, func(row table.Row, v float64, _ bool) bool { return near(v, count(row.Cell("n"))/sample) }) {
		return s.errorf("the column %q is each row's part of the sum of %q, so it describes the sample; give a column of %s, or say that this is one with %s",
			h.label, s.Header[s.Index("n")], s.layout.what, s.columnFlag(h.label))
	}
	return nil
}

// refuseMixedUnits stops at a share of 1 among one study's percentages, as a cell becomes when it loses its format.
// The prevalence of high-risk types differs between ages by far less than this gap.
func (s *sheet) refuseMixedUnits(data []datum) error {
	const gap = 30
	for _, d := range data {
		written, hasSign, _ := d.cell.Percent() // it has been read before
		if s.shareUnit == 1 || hasSign || written != d.value || d.value == 0 || d.value >= 1 {
			continue
		}
		others := slices.DeleteFunc(slices.Clone(data), func(o datum) bool { return o.value < 1 })
		if len(others) > 0 && !slices.ContainsFunc(others, func(o datum) bool { return o.value < gap*d.value }) {
			return d.cell.Errorf("beside %g%%, %s could be %[2]s%% or %.4g%%; write it with a %% sign, or give --proportions percent", others[0].value, d.cell.Text, 100*d.value)
		}
	}
	return nil
}
