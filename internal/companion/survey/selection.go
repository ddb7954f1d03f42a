package survey

import (
	"slices"
	"strconv"
	"strings"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/table"
	"hpvmicro/internal/input/yamlfile"
)

// Selection picks rows from a table that holds several sexes or HPV types.
type Selection struct {
	Sex  table.Sex // also the sex of a table that has no such column
	Type string
	// SeveralSexes lets rows of women and of men through together.
	SeveralSexes bool
}

// ReadSelection follows the options sex and type.
func ReadSelection(options yamlfile.Fields) (s Selection, err error) {
	if n := options["sex"]; n != nil {
		text, err := n.Text()
		if err != nil {
			return s, err
		}
		var ok bool
		if s.Sex, ok = table.ParseSex(text); !ok {
			return s, n.Errorf("%q is not one of female, male, both%s", text, usererr.Suggest(text, []string{"female", "male", "both"}))
		}
	}
	if n := options["type"]; n != nil {
		s.Type, err = n.Text()
	}
	return s, err
}

// typeName makes 16, 16.0, HPV16 and "hpv-16" the same.
func typeName(text string) string {
	name := strings.TrimLeft(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(text)), "hpv"), " -_")
	if n, err := strconv.ParseFloat(strings.Replace(name, ",0", ".0", 1), 64); err == nil {
		return strconv.FormatFloat(n, 'f', -1, 64)
	}
	return name
}

func (s Selection) ofType(t *table.Table) (rows []table.Row, name string, err error) {
	if !t.Has("hpv_type") {
		return t.Rows, typeName(s.Type), nil
	}
	return choose(t, t.Rows, "type", typeName(s.Type), func(row table.Row) (string, error) {
		cell := row.Cell("hpv_type")
		if cell.Empty() {
			return "", cell.Errorf("the type is missing; give it on every row")
		}
		return typeName(cell.Text), nil
	})
}

// choose keeps the rows whose key is the wanted one. Wanting none is fine if all agree.
func choose(t *table.Table, rows []table.Row, flag, wanted string, key func(table.Row) (string, error)) ([]table.Row, string, error) {
	var found []string
	byKey := map[string][]table.Row{}
	for _, row := range rows {
		k, err := key(row)
		if err != nil {
			return nil, "", err
		}
		if byKey[k] == nil {
			found = append(found, k)
		}
		byKey[k] = append(byKey[k], row)
	}
	switch {
	case wanted == "" && len(found) > 1:
		return nil, "", usererr.New("%s: the table has more than one %s (%s), and each is fitted alone; choose one with --%s", t.Name, flag, table.List(found), flag)
	case wanted == "":
		wanted = found[0]
	case !slices.Contains(found, wanted):
		return nil, "", usererr.New("%s: no row has %s %q; the table has %s", t.Name, flag, wanted, table.List(found))
	}
	return byKey[wanted], wanted, nil
}

// aged keeps the rows of the chosen sex, and reads their ages.
func (s Selection) aged(t *table.Table, rows []table.Row) (aged []Row, err error) {
	sexOf := func(row table.Row) (string, error) {
		if !t.Has("sex") {
			return string(s.Sex), nil
		}
		sex, err := row.Cell("sex").Sex()
		return string(sex), err
	}
	if !s.SeveralSexes || s.Sex == table.Female || s.Sex == table.Male {
		if rows, _, err = choose(t, rows, "sex", string(s.Sex), sexOf); err != nil {
			return nil, err
		}
	}
	if len(rows) > maxRows {
		return nil, usererr.New("%s: %d rows to fit; the limit is %d. Give one row for each age or age group, not for each person", t.Name, len(rows), maxRows)
	}
	for _, row := range rows {
		sex, err := sexOf(row)
		if err != nil {
			return nil, err
		}
		ages, err := readAges(t, row)
		if err != nil {
			return nil, err
		}
		aged = append(aged, Row{Sex: table.Sex(sex), Ages: ages, source: row})
	}
	return aged, orderAges(aged)
}
