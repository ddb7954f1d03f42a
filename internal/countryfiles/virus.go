package countryfiles

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/table"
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
	l := layout{what: "percentages of women with HPV", example: "study,hpv_group,age,percent",
		values: append(percentColumns(`prevalence`), `^(n|number|hpv)?positives?$`), foreign: "popfemale exact_age n_cases"}
	if err := s.find(l); err != nil {
		return err
	}
	if err := s.Bind(column("population")); err != nil {
		return err
	}
	if column("genotype").In(s.Header) {
		if err := s.Bind(table.Column{Name: "indicator", Aliases: []string{"name"}}); err != nil {
			return err
		}
	}
	if err := s.keep("indicator", l.what, matches(`prevalence|hpv`)); err != nil {
		return err
	}
	data, err := s.data(l)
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
		b.country.Checks = append(b.country.Checks, fallback...)
		if fitted = pooled1618(fallback); len(fitted) > 0 {
			b.country.Observations = append(b.country.Observations, fitted...)
			s.say("types 16 and 18 (%s): %s", s.describe(ofStudy[0]), plural(len(fitted), "value"))
			usable++
		}
	}
	if usable == 0 {
		return s.errorf("it lacks the prevalence of high-risk types (hpv_group hr) in the general population, or of types 16 and 18")
	}
	return nil
}

type datumID struct {
	line    int
	heading string
}

func (d datum) id() datumID { return datumID{d.row.Line, d.heading} }

// readPositives reads percentages, or works them out from the numbers positive and tested.
func (b *builder) readPositives(s *sheet, data []datum) error {
	if !matches(`^(n|number|hpv)?positives?$`)(table.Key(data[0].heading)) {
		return s.readPercents(data, b.ShareUnit, false)
	}
	if !s.Has("n") {
		return s.errorf("it has numbers positive, but lacks a column \"tested\"")
	}
	if err := readNumbers(data, table.Cell.Count); err != nil {
		return err
	}
	for i, d := range data {
		tested, err := d.row.Cell("n").Count()
		if err != nil {
			return err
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
	if matches(`16|18|any|lowrisk`)(table.Key(d.heading)) && !matches(`hr|highrisk`)(table.Key(d.heading)) {
		return o, s.errorf("the column %q may not be of all high-risk types; name the types in a column \"hpv_group\" (hr, any, 16/18)", d.heading)
	}
	s.say("no column names the types, so the values are taken as any high-risk type")
	return o, nil
}

func (b *builder) addHighRisk(s *sheet, data []datum) error {
	noAges := func(d datum) bool { return d.ages.Min == configs.NoAge }
	all := slices.DeleteFunc(slices.Clone(data), func(d datum) bool { return !noAges(d) })
	if len(all) > 1 {
		return all[1].row.Errorf("this value and that on line %d have no ages; give their ages, or tell them apart in a column \"study\"", all[0].row.Line)
	}
	span := "ages not stated, so used at every age"
	if byAge := slices.DeleteFunc(data, noAges); len(byAge) > 0 {
		shares, err := s.newSchedule(byAge, false)
		if err != nil {
			return err
		}
		if err := s.refuseGap(shares, table.Ages{Min: shares[0].ages.Min, Max: shares[len(shares)-1].ages.Max}); err != nil {
			return err
		}
		// A row that says "Total" repeats the rows by age.
		all = slices.DeleteFunc(all, func(d datum) bool { return !d.row.Cell("age").Empty() })
		if span = shares.span(); len(all) > 0 {
			span += ", and one value used at every age"
		}
		all = append(all, shares...)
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

func (b *builder) readCancerTypes(s *sheet) error {
	l := layout{what: "shares of cancers by HPV type", example: "hpv_type,percent", values: percentColumns(`ofcancers|ofcases`), foreign: "n_tested popfemale"}
	if err := s.find(l); err != nil {
		return err
	}
	if !s.Has("type") {
		return s.errorf("it lacks a column of HPV types. Its header has %s; one that would do is: %s", table.List(s.Header), l.example)
	}
	if err := s.keep("type", l.what, func(key string) bool { return key != "total" && key != "all" }); err != nil {
		return err
	}
	data, err := s.data(l)
	if err != nil {
		return err
	}
	if err := s.readPercents(data, b.ShareUnit, true); err != nil {
		return err
	}
	usable := 0
	for _, group := range groupBy(data, study) {
		shares, total, err := typeShares(group)
		if err != nil {
			return err
		}
		name := cmp.Or(s.describe(group[0]), "shares")
		var listed []string
		var observations []configs.Observation
		for _, types := range configs.CancerTypeGroups() {
			if share, ok := shares[types]; ok {
				o := s.observation(group[0], configs.CancerTypeShare)
				o.Group, o.Sex, o.Value = types, string(table.Female), &share
				observations = append(observations, o)
				listed = append(listed, types+": "+strconv.FormatFloat(share, 'f', -1, 64)+"%")
			}
		}
		switch {
		case len(listed) == 0:
			s.say("left out: %s, which has none of the groups %s", name, strings.Join(configs.CancerTypeGroups(), ", "))
		case total > 105 || total < 90 && len(listed) == len(configs.CancerTypeGroups()):
			s.say("left out: %s, whose shares add up to %.4g%%; the model gives each cancer one type", name, total)
		default:
			s.say("%s: %s", name, strings.Join(listed, ", "))
			b.country.Observations = append(b.country.Observations, observations...)
			usable++
		}
	}
	if usable == 0 {
		return s.errorf("it lacks %s that can be used (%s)", l.what, s.reading.Facts[len(s.reading.Facts)-1])
	}
	return nil
}

// typeShares gathers one study's types into the groups of the targets. The total counts no type twice.
func typeShares(data []datum) (shares map[string]float64, total float64, err error) {
	shares, lines := map[string]float64{}, map[string]int{}
	five, rest, nFive := 0.0, 0.0, 0
	for _, d := range data {
		types, err := hpvTypes(d.row.Cell("type"))
		if err != nil {
			return nil, 0, err
		}
		if lines[types] > 0 {
			return nil, 0, d.row.Errorf("type %s is given twice, here and on line %d; remove one, or tell them apart in a column \"study\"", types, lines[types])
		}
		shares[types], lines[types] = d.value, d.row.Line
		if slices.Contains(strings.Split(fiveTypes, "/"), types) {
			five, nFive = five+d.value, nFive+1
		} else if number, err := strconv.Atoi(types); err == nil && number != 16 && number != 18 {
			rest += d.value
		}
	}
	if lines[fiveTypes] == 0 && nFive == 5 {
		shares[fiveTypes] = tidy(five)
	}
	// Beside a list of single types, "other" means the types that are not in the list.
	if rest > 0 {
		shares[otherTypes] = tidy(shares[otherTypes] + rest)
	}
	total = shares["16"] + shares["18"] + max(five, shares[fiveTypes]) + shares[otherTypes]
	// Without all of the five, it is unknown how many of them "other" holds.
	if _, known := shares[fiveTypes]; !known {
		delete(shares, otherTypes)
	}
	return shares, total, nil
}
