package countryfiles

import (
	"cmp"
	"slices"
	"strings"

	"hpvmicro/internal/base/number"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/table"
)

func countryColumns(header []string) []int {
	names := []string{"country", "countryname", "countryorarea", "location", "label", "entity", "pays", "regionsubregioncountryorarea",
		"iso", "iso3", "iso3code", "isocode", "iso3alphacode", "alpha3code", "countrycode", "locid", "locationname", "countries", "countryarea"}
	if !column("genotype").In(header) { // HPVsim's files give the measure under "name"
		names = append(names, "name")
	}
	return positions(header, func(name string) bool { return slices.Contains(names, table.Key(table.Unmarked(name))) })
}

// countryRows picks one country's rows as a file is read, and counts the rest.
type countryRows struct {
	place   place
	columns []int

	total, unnamed int
	others         []string
	matches        map[string]bool
	// orphans says that a row of the country is followed by one that names none.
	orphans, lastMatched bool
}

func (c *countryRows) filter(header []string) func(cells []string) bool {
	c.columns, c.matches = countryColumns(header), map[string]bool{}
	return c.keep
}

func (c *countryRows) keep(cells []string) bool {
	c.total++
	named, failed := false, false
	for _, i := range c.columns {
		switch {
		case i >= len(cells) || cells[i] == "":
		case table.Failed(cells[i]):
			failed = true
		case c.is(cells[i]):
			c.lastMatched = true
			return true
		default:
			named = true
		}
	}
	if !named && !failed && len(c.columns) > 0 {
		c.unnamed++
		c.orphans = c.orphans || c.lastMatched
	}
	c.lastMatched = false
	return len(c.columns) == 0 || failed && !named // to be refused, with its cell
}

func (c *countryRows) is(text string) bool {
	const mostNames = 5000 // more than the world has places, so that a column of serial numbers cannot fill the memory
	match, seen := c.matches[text]
	if seen {
		return match
	}
	if match = c.place.is(table.Unmarked(text)); len(c.matches) < mostNames {
		text = strings.Clone(text)
		c.matches[text] = match
		if strings.Trim(text, "0123456789") != "" && (len(text) != 3 || len(c.columns) == 1) {
			c.others = append(c.others, text)
		}
	}
	return match
}

// checkCountry says which rows are the country's, and refuses a table that has none.
func (s *sheet) checkCountry(c *countryRows) error {
	if c.total == 0 {
		return s.errorf("there are no rows below the header")
	}
	if len(s.Notes) > 0 {
		s.say("left out: %s at the end, as notes or totals, from %.50q", number.Plural(len(s.Notes), "row"), strings.TrimSpace(strings.Join(s.Notes[0], " ")))
	}
	if len(s.Comments) > 0 {
		s.say("left out: %s beginning with #, from line %d", number.Plural(len(s.Comments), "row"), s.Comments[0])
	}
	if len(c.columns) == 0 {
		s.say("%s; no column names a country, so all are taken as %s", number.Plural(c.total, "row"), s.place.name)
		return nil
	}
	for _, row := range s.Rows {
		var failure error
		for _, i := range c.columns {
			s.roles[i], failure = "country", cmp.Or(failure, row.At(i).Failure())
		}
		if failure != nil && !slices.ContainsFunc(c.columns, func(i int) bool { return c.is(row.At(i).Text) }) {
			return failure
		}
	}
	switch {
	case len(s.Rows) == 0:
		return s.errorf("it has no rows for %q%s It has %s. If it calls the country something else, give that name or ISO code with --rows-of",
			s.place.name, cmp.Or(usererr.Suggest(s.place.name, c.others), "."), cmp.Or(table.List(c.others), "no names"))
	case len(s.Rows) == 1 && c.orphans:
		return s.Rows[0].At(c.columns[0]).Errorf(onlyFirstRow, s.place.name)
	}
	s.say("%s of %s rows are for %s", number.Count(len(s.Rows)), number.Count(c.total), s.place.name)
	if c.unnamed > 0 {
		s.say("left out: %s naming no country", number.Plural(c.unnamed, "row"))
	}
	return nil
}

const onlyFirstRow = "only this row says %q, and the cell below it is empty; repeat it on each row that it holds for"

// keep drops the rows whose cell in a column, if the table has it, is not wanted.
func (s *sheet) keep(name, what string, wanted func(key string) bool) error {
	if !s.Has(name) {
		return nil
	}
	return s.keepRows(s.Index(name), func(cell table.Cell) bool { return wanted(table.Key(table.Unmarked(cell.Text))) }, func(values string) error {
		return s.errorf("it lacks %s: the column %q has only %s", what, s.Header[s.Index(name)], values)
	})
}

// keepRows drops the rows whose cell in a column is not wanted, and says so. If none is left, it returns the error of lacks.
func (s *sheet) keepRows(column int, wanted func(table.Cell) bool, lacks func(values string) error) error {
	var kept []table.Row
	var others []string
	verdicts := map[string]bool{}
	orphans := false
	for i, row := range s.Rows {
		cell := row.At(column)
		keep, seen := verdicts[cell.Text]
		if !seen {
			keep = wanted(cell)
			if verdicts[cell.Text] = keep; !keep {
				others = append(others, cell.Text)
			}
		}
		switch {
		case keep:
			kept = append(kept, row)
		case cell.Failure() != nil:
			return cell.Failure()
		case cell.Text == "" && len(kept) > 0 && kept[len(kept)-1].Line == s.Rows[i-1].Line:
			orphans = true
		}
	}
	switch {
	case len(kept) == 0:
		return lacks(cmp.Or(table.List(others), "empty cells"))
	case len(kept) == 1 && orphans:
		return kept[0].At(column).Errorf(onlyFirstRow, kept[0].At(column).Text)
	case len(others) > 0:
		s.say("left out: %s whose %s is %s", number.Plural(len(s.Rows)-len(kept), "row"), s.Header[column], cmp.Or(table.List(others), "empty"))
		s.roles[column] = cmp.Or(s.roles[column], "which rows to use")
	}
	s.Rows = kept
	return nil
}

// keepMediumVariant picks the UN's estimates and central projection.
func (s *sheet) keepMediumVariant() error {
	return s.keep("variant", "the medium variant", matches(`^(medium|mediumvariant|estimates|median)$`))
}

// drop leaves out some values, and says so.
func (s *sheet) drop(data []datum, why string, unwanted func(datum) bool) []datum {
	before := len(data)
	if data = slices.DeleteFunc(data, unwanted); len(data) < before {
		s.say("left out: %s %s", number.Plural(before-len(data), "value"), why)
	}
	return data
}
