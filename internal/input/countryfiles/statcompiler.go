package countryfiles

import (
	"regexp"
	"slices"

	"hpvmicro/internal/input/table"
)

// An indicatorRule says what a column of a DHS STATcompiler export holds, from the indicator
// above it and its own heading. Of the columns that hold the same thing, the one of highest
// rank is used. Rank 0 is a column of something else.
type indicatorRule func(indicator, group string) (h heading, rank int)

var (
	byExactAge = regexp.MustCompile(`(?i)(?:first sex|sexual intercourse).* by (?:exact )?age (\d\d)`)
	headingAge = regexp.MustCompile(`\d\d ?[-–] ?\d\d$`)
)

func firstSexIndicator(indicator, group string) (h heading, rank int) {
	h.ages = allAges()
	if m := byExactAge.FindStringSubmatch(indicator); m != nil {
		h.ages, _ = table.ParseAges(m[1]) // two digits are an age
	} else if h.never = matches(`neverhad(sex|intercourse)`)(table.Key(indicator)); !h.never || cohortRank(group) < cohortRank("25-49") {
		return h, 0
	}
	return h, cohortRank(group)
}

func marriageIndicator(indicator, group string) (h heading, rank int) {
	ages, err := table.ParseAges(headingAge.FindString(group))
	if err != nil || ages.Max-ages.Min != groupYears-1 || !matches(`marriedor(living)?in(a)?union`)(table.Key(indicator)) {
		return h, 0
	}
	return heading{ages: ages}, 1
}

// statCompiler reads an export whose indicators stand in a row above the header, each over its
// first column. It returns nil for any other file.
func (s *sheet) statCompiler(rule indicatorRule) (data []datum, err error) {
	isHeader := func(header []string) bool {
		return len(header) > 2 && table.Key(header[0]) == "country" && table.Key(header[1]) == "survey" && !hasAgeColumn(header)
	}
	t, err := s.file.Find(isHeader, func([]string) func([]string) bool { return func([]string) bool { return false } })
	if t == nil || err != nil {
		return nil, err
	}
	at := slices.IndexFunc(t.Titles, func(cells []string) bool { return len(cells) > 2 && cells[0] == "" && cells[2] != "" })
	if at < 0 {
		return nil, nil
	}
	if err := s.read(isHeader); err != nil {
		return nil, err
	}
	s.indicators = t.Titles[at]
	var columns []heading
	ranks := map[int]int{}
	indicator := ""
	for i := 2; i < len(t.Header); i++ {
		if i < len(s.indicators) && s.indicators[i] != "" {
			indicator = s.indicators[i]
		}
		h, rank := rule(indicator, t.Header[i])
		h.column, h.sex, h.label = i, sexIn(indicator), indicator+": "+t.Header[i]
		if rank == 0 || !h.never && s.layout.otherIn(indicator) != "" {
			continue
		}
		if ranks[i] = rank; s.isNamed(h.label) || s.isNamed(indicator) || s.isNamed(t.Header[i]) {
			ranks[i] += len(t.Header)
		}
		columns = append(columns, h)
	}
	if len(columns) == 0 {
		return nil, s.errorf("this STATcompiler export lacks %s. It has %s, for %s", s.layout.what, table.List(s.indicators), table.List(t.Header[2:]))
	}
	slices.SortStableFunc(columns, func(a, b heading) int { return ranks[b.column] - ranks[a.column] })
	var chosen []heading
	for _, h := range columns {
		same := slices.IndexFunc(chosen, func(c heading) bool { return c.sex == h.sex && c.ages == h.ages })
		if same < 0 {
			chosen, s.roles[h.column] = append(chosen, h), valuesRole
		} else if ranks[h.column] == ranks[chosen[same].column] && s.Differ(h.column, chosen[same].column) != nil {
			return nil, s.ambiguous(chosen[same], h)
		}
	}
	slices.SortFunc(chosen, func(a, b heading) int { return a.column - b.column })
	for _, row := range s.Rows {
		for _, h := range chosen {
			h.label = "percent"
			data = append(data, datum{heading: h, row: row, cell: row.At(h.column)})
		}
	}
	if data = s.drop(data, "missing, as where a survey did not ask", func(d datum) bool { return d.cell.Empty() }); len(data) == 0 {
		return nil, s.errorf("it lacks %s for %s: the cells are empty", s.layout.what, s.place.name)
	}
	return data, nil
}
