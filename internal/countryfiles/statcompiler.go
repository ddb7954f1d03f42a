package countryfiles

import (
	"regexp"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/table"
)

// An indicatorRule says what a column of a DHS STATcompiler export holds, from the indicator
// above it and its own heading. Of the columns that hold the same thing, the one of highest
// rank is used. Rank 0 is a column of something else.
type indicatorRule func(indicator, heading string) (d datum, rank int)

var (
	byExactAge = regexp.MustCompile(`(?i)(?:first sex|sexual intercourse).* by (?:exact )?age (\d\d)`)
	headingAge = regexp.MustCompile(`\d\d ?[-–] ?\d\d$`)
)

func firstSexIndicator(indicator, heading string) (d datum, rank int) {
	d.ages = table.Ages{Min: configs.NoAge, Max: configs.NoAge}
	if m := byExactAge.FindStringSubmatch(indicator); m != nil {
		d.ages, _ = table.ParseAges(m[1]) // two digits are an age
	} else if d.never = matches(`neverhad(sex|intercourse)`)(table.Key(indicator)); !d.never {
		return d, 0
	}
	// Everyone of 25 or more can answer for every age.
	key := table.Key(heading)
	switch {
	case strings.HasSuffix(key, "2549"):
		return d, 3
	case d.never:
		return d, 0
	case strings.HasSuffix(key, "2049"):
		return d, 2
	case strings.HasPrefix(key, "total"):
		return d, 1
	}
	return d, 0
}

func marriageIndicator(indicator, heading string) (d datum, rank int) {
	ages, err := table.ParseAges(headingAge.FindString(heading))
	if err != nil || ages.Max-ages.Min != groupYears-1 || !matches(`marriedor(living)?in(a)?union`)(table.Key(indicator)) {
		return d, 0
	}
	return datum{ages: ages}, 1
}

// statCompiler reads an export whose indicators stand in a row above the header, each over its
// first column. It returns nil for any other file.
func (s *sheet) statCompiler(what string, rule indicatorRule) (data []datum, err error) {
	t, err := s.file.Find(func(header []string) bool {
		return len(header) > 2 && table.Key(header[0]) == "country" && table.Key(header[1]) == "survey" && !keyColumns()[0].In(header) && !keyColumns()[1].In(header)
	})
	if t == nil || err != nil {
		return nil, err
	}
	at := slices.IndexFunc(t.Titles, func(cells []string) bool { return len(cells) > 2 && cells[0] == "" && cells[2] != "" })
	if at < 0 {
		return nil, nil
	}
	s.Table = t
	type held struct {
		datum
		column, rank int
	}
	var columns []held
	indicator := ""
	for i := 2; i < len(t.Header); i++ {
		if i < len(t.Titles[at]) && t.Titles[at][i] != "" {
			indicator = t.Titles[at][i]
		}
		d, rank := rule(indicator, t.Header[i])
		d.sex, d.heading = sexIn(indicator), "percent"
		same := slices.IndexFunc(columns, func(h held) bool { return h.sex == d.sex && h.ages == d.ages })
		if rank > 0 && same < 0 {
			columns = append(columns, held{d, i, rank})
		} else if same >= 0 && rank > columns[same].rank {
			columns[same] = held{d, i, rank}
		}
	}
	if len(columns) == 0 {
		return nil, s.errorf("this STATcompiler export lacks %s. It has %s, for %s", what, table.List(t.Titles[at]), table.List(t.Header[2:]))
	}
	if err := s.Bind(keyColumns()...); err != nil {
		return nil, err
	}
	if err := s.keepCountry(); err != nil {
		return nil, err
	}
	for _, row := range s.Rows {
		for _, h := range columns {
			// A survey that did not ask has an empty cell.
			if h.row, h.cell = row, row.At(h.column); !h.cell.Empty() {
				data = append(data, h.datum)
			}
		}
	}
	if len(data) == 0 {
		return nil, s.errorf("it lacks %s for %s: the cells are empty", what, s.place.name)
	}
	return data, nil
}
