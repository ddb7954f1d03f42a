package countryfiles

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"hpvmicro/internal/input/table"
)

// column returns an optional column, under the first of the names.
func column(names string) table.Column {
	list := strings.Fields(names)
	return table.Column{Name: list[0], Aliases: list[1:], Optional: true}
}

// key is a column that says what a value is of.
type key struct {
	table.Column
	role string
}

var keys = []key{
	{column("age age_group agegrp age_groups age_band age_range ages age_years age_group_years age_in_years exact_age by_age by_exact_age age_x current_age"), "age"},
	{column("age_min age_from from_age min_age age_start age_lower agegrpstart"), "lowest age"},
	{column("age_max age_to to_age max_age age_end age_upper"), "highest age"},
	{column("sex gender"), "sex"},
	{column("year period time years reference_date_as_of_1_july"), "year"},
	{column("indicator measure metric"), "indicator"},
	{column("variant"), "variant"},
	{column("unit units"), "unit"},
	{column("study survey"), "study"},
	{column("area data_area registry site"), "area"},
	{column("source reference"), "source"},
	{column("type hpv_group hpv_type genotype hpv_genotype hpv_types types hpv"), "HPV types"},
	{column("n n_tested n_cases tested sample_size woman_years number_tested women_tested"), "sample size"},
	{column("population"), "who was tested"},
	{column("cancer cancer_site cancer_label cancer_code cancer_id cancer_type cancer_name tumour_site tumor_site primary_site topography"), "cancer site"},
	{column("cause cause_name cause_of_death"), "cause of death"},
}

const (
	// everyKey are the keys of any kind of table, and studyKeys those of one that gives observations.
	everyKey  = "age age_min age_max sex year indicator unit "
	studyKeys = everyKey + "study area source n "
	// telltaleKeys is how many of the keys, from the first, show a row to be a header.
	telltaleKeys = 13
)

func keyNamed(name string) key {
	return keys[slices.IndexFunc(keys, func(k key) bool { return k.Name == name })]
}

func keyColumn(name string) table.Column { return keyNamed(name).Column }

func hasAgeColumn(header []string) bool {
	return keyColumn("age").In(header) || keyColumn("age_min").In(header)
}

func hasAges(header []string) bool {
	return hasAgeColumn(header) || len(ageColumns(header)) > 0 || len(dimensions(header)) > 0
}

var dimensionType = regexp.MustCompile(`^(dim\d)type$`)

// dimensions returns pairs of columns as in the WHO's portal, where "Dim1 type" says what "Dim1" is.
func dimensions(header []string) (pairs [][2]int) {
	for i, name := range header {
		if m := dimensionType.FindStringSubmatch(table.Key(name)); m != nil {
			if at := column(m[1]).Positions(header); len(at) > 0 {
				pairs = append(pairs, [2]int{i, at[0][0]})
			}
		}
	}
	return pairs
}

// bindKeys finds the layout's keys.
func (s *sheet) bindKeys() error {
	names := slices.Clone(s.Header)
	for _, pair := range dimensions(s.Header) {
		kind := s.Rows[0].At(pair[0]).Text
		if i := slices.IndexFunc(s.Rows, func(row table.Row) bool { return row.At(pair[0]).Text != kind }); i >= 0 {
			return s.Rows[i].At(pair[0]).Errorf("%q follows %q; download one indicator to a file", s.Rows[i].At(pair[0]).Text, kind)
		}
		names[pair[1]] = kind
	}
	for name := range strings.FieldsSeq(s.layout.keys) {
		at := slices.Concat(keyColumn(name).Positions(names)...)
		if name == "indicator" && len(at) == 0 && column("genotype").In(names) { // HPVsim's files
			at = slices.Concat(column("name").Positions(names)...)
		}
		if named := slices.IndexFunc(at, func(i int) bool { return s.isNamed(s.Header[i]) }); named >= 0 {
			at = at[named : named+1]
		}
		if len(at) == 0 {
			continue
		}
		for _, rival := range at[1:] {
			if table.Key(names[rival]) == table.Key(names[at[0]]) {
				return s.ambiguous(s.heading(at[0]), s.heading(rival))
			}
		}
		if err := s.bind(name, at[0]); err != nil {
			return err
		}
		s.rivals[name] = at[1:]
	}
	if s.layout.byAge && !s.Has("age") && !s.Has("age_min") && len(dimensions(s.Header)) > 0 {
		return s.errorf("it lacks a column of ages. Its header has %s", table.List(names))
	}
	return cmp.Or(s.discoverSex(), s.refuseRivals("age", firstAge), s.refuseRivals("year", firstYear),
		s.refuseRivals("sex", func(text string) int { return slices.Index([]table.Sex{table.Female, table.Male}, sexIn(text)) + 1 }))
}

func firstAge(text string) int {
	ages, err := table.ParseAges(text)
	if err != nil {
		return 0
	}
	return ages.Min + 1
}

func (s *sheet) bind(name string, column int) error {
	s.roles[column] = keyNamed(name).role
	return s.BindAt(name, column)
}

// refuseRivals stops if another column has one of a key's names and says something else. read gives 0 for what it cannot.
func (s *sheet) refuseRivals(name string, read func(text string) int) error {
	for _, rival := range s.rivals[name] {
		for _, row := range s.Rows {
			a, b := row.Cell(name), row.At(rival)
			if x, y := read(a.Text), read(b.Text); x != 0 && y != 0 && x != y {
				return row.Errorf("the columns %q and %q could each give the %s, and differ: %.60q and %.60q; name one, as in %s",
					s.Header[s.Index(name)], s.Header[rival], keyNamed(name).role, a.Text, b.Text, s.columnFlag(s.Header[rival]))
			}
		}
	}
	return nil
}

// discover takes for a key that no heading names the first column in which some cell shows what it is.
func (s *sheet) discover(name string, shows func(text string) bool) error {
	for i, heading := range s.Header {
		if s.Has(name) || s.roles[i] != "" && i != s.Index("area") || isProse(table.Key(heading)) {
			continue
		}
		if slices.ContainsFunc(s.Rows, func(row table.Row) bool { return shows(row.At(i).Text) }) {
			if i == s.Index("area") {
				_ = s.BindAt("area", -1) // no cells, so no fault
			}
			return s.bind(name, i)
		}
	}
	return nil
}

// keyMatches returns a test of a text's [table.Key].
func keyMatches(pattern string) func(text string) bool {
	return func(text string) bool { return matches(pattern)(table.Key(text)) }
}

// discoverSex finds the sexes under a heading such as "Group" or "Respondents".
func (s *sheet) discoverSex() error {
	for i := range s.Header {
		isSex := func(row table.Row) bool { return len(row.At(i).Text) > 1 && sexIn(row.At(i).Text) != "" }
		isNot := func(row table.Row) bool {
			_, ok := table.ParseSex(row.At(i).Text)
			return !ok
		}
		if !s.Has("sex") && (s.roles[i] == "" || i == s.Index("population")) && !slices.ContainsFunc(s.Rows, isNot) && slices.ContainsFunc(s.Rows, isSex) {
			if i == s.Index("population") {
				_ = s.BindAt("population", -1) // no cells, so no fault
			}
			return s.bind("sex", i)
		}
	}
	return nil
}
