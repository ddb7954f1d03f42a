package countryfiles

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/input/table"
)

const (
	highRisk   = "hr"
	anyType    = "any"
	otherTypes = "other"
	fiveTypes  = "31/33/45/52/58"
	general    = "general"
)

var (
	typeList   = regexp.MustCompile(`^(?:(?:hpv|types?|and|or|\d\d?)[-–/,;+& ]*)+$`)
	typeNumber = regexp.MustCompile(`\d+`)
)

// hpvTypes reads a cell that names HPV types, as "hr", "any", "other", or numbers joined by slashes.
func hpvTypes(cell table.Cell) (string, error) {
	switch strings.ReplaceAll(table.Key(cell.Text), "hpv", "") {
	case "hr", "highrisk", "anyhr", "anyhighrisk", "oncogenic", "carcinogenic":
		return highRisk, nil
	case "any", "all", "total", "anytype":
		return anyType, nil
	case "other", "others", "ohr", "otherhr", "otherhighrisk", "othertypes":
		return otherTypes, nil
	case "hi5", "hrc":
		return fiveTypes, nil
	}
	numbers := typeNumber.FindAllString(cell.Text, -1)
	if !typeList.MatchString(strings.ToLower(cell.Text)) || len(numbers) == 0 || slices.ContainsFunc(numbers, func(n string) bool { return len(n) > 2 }) {
		return "", cell.Errorf("%.60q names no HPV types; write 16, 16/18, %s, other, hr or any", cell.Text, fiveTypes)
	}
	slices.SortFunc(numbers, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
	return strings.Join(numbers, "/"), nil
}

func (b *builder) readPrevalence(s *sheet) error {
	const positives = `|^(hr|highrisk)?hpv.*percent|^percent.*(hpv|positive|infected)|(positives?|infected|^hr|^highrisk)percent$|positivity`
	values := func(subject string) []string {
		return append(percentColumns(subject), positivesPattern, `^(hr|highrisk)hpv$`)
	}
	l := layout{what: "percentages of women with HPV", example: "study,hpv_group,age,percent", values: values(`prevalence` + positives),
		keys: studyKeys + "type population", shares: true, others: slices.Concat(notPrevalence, notEveryone, notHighRisk),
		fuller: `hrhpv|highrisk|^hr`, lesser: `hpv`, usualMost: 50, foreign: "popfemale exact_age n_cases"}
	if err := s.find(l); err != nil {
		return err
	}
	s.layout.others = slices.Clone(notPrevalence)
	if !s.Has("population") {
		s.layout.others = append(s.layout.others, notEveryone...)
	}
	if !s.Has("type") {
		s.layout.others = append(s.layout.others, notHighRisk...)
	}
	// The numbers themselves are more exact than a percentage that is worked out from them.
	if s.Has("n") && slices.ContainsFunc(s.free(), func(h heading) bool { return isPositives(h.key) }) {
		s.layout.values = values(`prevalence|^percent.*(hpv|positive|infected)`)
	}
	if err := s.keep("indicator", l.what, matches(`prevalence|hpv`)); err != nil {
		return err
	}
	data, err := s.data()
	if err != nil {
		return err
	}
	if err := b.readPositives(s, data); err != nil {
		return err
	}
	s.ofWomen(data)
	observations := map[datumID]configs.Observation{}
	for _, d := range data {
		if observations[d.id()], err = s.prevalence(d); err != nil {
			return err
		}
	}
	usable := 0
	for _, ofStudy := range groupBy(data, study) {
		var fallback, fitted []configs.Observation
		for _, group := range groupBy(ofStudy, func(d datum) [2]string { o := observations[d.id()]; return [2]string{o.Group, o.Population} }) {
			o := observations[group[0].id()]
			if o.Group == highRisk && o.Population == general && o.Sex == string(table.Female) {
				if err := b.addHighRisk(s, group); err != nil {
					return err
				}
				usable++
				continue
			}
			for _, d := range group {
				fallback = append(fallback, observations[d.id()])
			}
		}
		if b.country.Checks = append(b.country.Checks, fallback...); len(fallback) > 0 {
			s.say("kept as checks (%s): %s of other types, groups or men", s.describe(ofStudy[0]), number.Plural(len(fallback), "value"))
		}
		if fitted = pooled1618(fallback); len(fitted) > 0 {
			b.country.Observations = append(b.country.Observations, fitted...)
			s.say("types 16 and 18 (%s): %s", s.describe(ofStudy[0]), number.Plural(len(fitted), "value"))
			usable++
		}
	}
	if usable == 0 {
		return s.errorf("it lacks the prevalence of high-risk types (hpv_group hr) in the general population, or of types 16 and 18")
	}
	return nil
}

type datumID struct {
	line, column int
}

func (d datum) id() datumID { return datumID{d.row.Line, d.column} }

const positivesPattern = `^(n|no|number)?(hr|highrisk)?(hpv)?positives?n?$`

func isPositives(key string) bool { return matches(positivesPattern)(key) }

// readPositives reads percentages, or works them out from the numbers positive and tested.
func (b *builder) readPositives(s *sheet, data []datum) error {
	if !isPositives(data[0].key) || strings.HasSuffix(data[0].cell.Text, "%") {
		return s.readPercents(data, false)
	}
	if !s.Has("n") {
		return s.errorf("it has numbers positive, but lacks a column \"tested\"")
	}
	if len(groupBy(data, func(d datum) int { return d.column })) > 1 {
		return s.errorf("it has several columns of numbers positive, and one of numbers tested; give each sex or year its own rows")
	}
	whole := func(text string) int {
		n, _ := strconv.Atoi(strings.NewReplacer(",", "", " ", "").Replace(text)) // 0 where it is not one
		return n
	}
	if err := cmp.Or(s.refuseRivals("n", whole), readNumbers(data, table.Cell.Count)); err != nil {
		return err
	}
	for i, d := range data {
		tested, err := d.row.Cell("n").Count()
		if err != nil {
			return err
		}
		if d.value != math.Trunc(d.value) && tested == math.Trunc(tested) && !s.isNamed(d.label) {
			return d.cell.Errorf("%s is not a whole number of women; if these are percentages, put %% in the heading, and if they are weighted numbers, give %s", d.cell.Text, s.columnFlag(d.label))
		}
		if tested <= 0 || d.value > tested {
			return d.cell.Errorf("%g positive of %g tested", d.value, tested)
		}
		data[i].value = round(100 * d.value / tested)
	}
	s.say("unit: numbers positive and tested, turned into percent")
	return nil
}

// prevalence returns a datum as a check.
func (s *sheet) prevalence(d datum) (o configs.Observation, err error) {
	o = s.observation(d, configs.OtherPrevalence)
	o.Value, o.Group, o.Population = &d.value, highRisk, strings.ToLower(d.row.Cell("population").Text)
	switch key := table.Key(o.Population); {
	case !s.Has("population") || key == "generalpopulation":
		o.Population = general
	case key == "":
		return o, d.row.Cell("population").Errorf("say who was tested: general, clinic, fsw, hiv_positive or the like")
	case key == "fsw" || strings.Contains(key, "sexwork"):
		o.Measure, o.Population = configs.FSWPrevalence, "fsw"
	}
	if s.Has("type") {
		o.Group, err = hpvTypes(d.row.Cell("type"))
		return o, err
	}
	s.say("no column names the types, so the values are taken as any high-risk type")
	return o, nil
}

func (b *builder) addHighRisk(s *sheet, data []datum) error {
	if err := s.refuseMixedUnits(data); err != nil {
		return err
	}
	noAges := func(d datum) bool { return d.ages.Min == configs.NoAge }
	all := slices.DeleteFunc(slices.Clone(data), func(d datum) bool { return !noAges(d) })
	if len(all) > 1 {
		return all[1].row.Errorf("this value and that on line %d have no ages; give their ages, or tell them apart in a column \"study\"", all[0].row.Line)
	}
	span := "ages not stated, so used at every age"
	if byAge := slices.DeleteFunc(data, noAges); len(byAge) > 0 {
		// A study's total stands for the ages that its subgroups leave out.
		if len(byAge) <= 2*table.MaxAge {
			byAge = s.dropSubtotals(byAge)
		}
		var totals, parts []datum
		for _, d := range byAge {
			if slices.ContainsFunc(byAge, func(part datum) bool { return within(part.ages, d.ages) }) {
				totals = append(totals, d)
			} else {
				parts = append(parts, d)
			}
		}
		shares, err := s.newSchedule(parts, false)
		if err != nil {
			return err
		}
		covered := slices.Concat(shares, totals)
		slices.SortStableFunc(totals, func(a, b datum) int { return a.ages.Min - b.ages.Min })
		if err := cmp.Or(refuseOverlap(totals), s.refuseGap(covered, table.Ages{Min: shares[0].ages.Min, Max: shares[len(shares)-1].ages.Max})); err != nil {
			return err
		}
		// A row that says "Total" repeats the rows by age.
		if len(all) > 0 && !all[0].row.Cell("age").Empty() {
			all = nil
			s.say(leftOutAllAges)
		}
		if span = shares.span(); len(all) > 0 {
			span += ", and one value used at every age"
		}
		for _, d := range totals {
			span += fmt.Sprintf(", and the total for %v", d.ages)
		}
		all = append(all, covered...)
	}
	for _, d := range all {
		o := s.observation(d, configs.HRPrevalence)
		o.Value, o.Population = &d.value, general
		b.observe(o)
	}
	s.say("high-risk types (%s): %s", s.describe(all[0]), span)
	return nil
}

// pooled1618 returns one study's prevalence of type 16 or 18 at each of its ages: as it is given,
// or as the sum of the two, or as type 16 alone. Sex workers and women with HIV are left out.
func pooled1618(study []configs.Observation) (pooled []configs.Observation) {
	for _, o := range study {
		find := func(groups ...string) int {
			return slices.IndexFunc(study, func(p configs.Observation) bool {
				return slices.Contains(groups, p.Group) && p.Population == o.Population && p.AgeMin == o.AgeMin && p.AgeMax == o.AgeMax
			})
		}
		if o.Sex != string(table.Female) || o.Measure == configs.FSWPrevalence || matches(`hivpos|withhiv`)(table.Key(o.Population)) {
			continue
		}
		switch eighteen := find("18", "18/45"); {
		case o.Group == "16/18":
		case o.Group != "16" || find("16/18") >= 0:
			continue
		case eighteen < 0:
			o.Note = "type 16 alone"
		default:
			sum := min(tidy(*o.Value+*study[eighteen].Value), 100)
			o.Value, o.Note = &sum, "type 16 plus type "+study[eighteen].Group
		}
		o.Measure, o.Group = configs.HPV1618Prevalence, ""
		pooled = append(pooled, o)
	}
	return pooled
}
