package countryfiles

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/table"
	"hpvmicro/internal/usererr"
)

const perHundredThousand = 100_000

var (
	saysDeaths = regexp.MustCompile(`(?i)death|(?:^|[^a-z])mort`)
	saysCases  = regexp.MustCompile(`(?i)incidence|cases|^cancers$|(?:^|[^a-z])inc(?:[^a-z]|$)`)
)

// cancerMeasure returns the measure named by the first of the texts that names only one.
func cancerMeasure(texts ...string) string {
	for _, text := range texts {
		switch deaths, cases := saysDeaths.MatchString(text), saysCases.MatchString(text); {
		case deaths && !cases:
			return configs.CancerMortality
		case cases && !deaths:
			return configs.CancerIncidence
		}
	}
	return ""
}

func standardisedLayout() layout {
	return layout{what: "standardised rates", values: []string{`^asr(world)?$`}}
}

func (b *builder) readCancer(s *sheet) error {
	t, err := s.file.Find(func(header []string) bool {
		return !hasAges(header) && len(valueColumns(header, standardisedLayout().values)) > 0 && len(countryColumns(header)) > 0
	})
	if err != nil {
		return err
	}
	if t != nil {
		return b.readStandardised(s)
	}
	const rate, count = `^(cervical)?(cancer)?(incidence|mortality|(incidence|mortality|death|crude|agespecific)?rate)(per.*|1000*)?$|^(cases|deaths)per`, `^(new|cancer|numberof)?(cases|deaths)$|^(count|number)$`
	l := layout{what: "cancer rates or cases", example: "year,age,incidence_per_100000", byAge: true, foreign: "popfemale exact_age",
		values: []string{rate, count, `^value$`}}
	if err := s.find(l); err != nil {
		return err
	}
	if err := s.Bind(column("cancer cancer_site cancer_label")); err != nil {
		return err
	}
	if column("genotype").In(s.Header) {
		if err := s.Bind(table.Column{Name: "indicator", Aliases: []string{"name"}}); err != nil {
			return err
		}
	}
	if err := cmp.Or(
		s.keep("cancer", "cancer of the cervix", matches(`cervi|^c53$|^23$`)),
		s.keep("type", "cancers of all types together", matches(`^(total|all|)$`)),
		s.keep("indicator", l.what, matches(`^(cervical)?(cancers?|(cancer|new)?(incidence|mortality|cases|deaths))`)),
	); err != nil {
		return err
	}
	// Incidence and mortality may stand side by side. For each, rates are preferred to counts.
	var columns []int
	taken := map[string]bool{}
	for _, pattern := range l.values {
		before := maps.Clone(taken)
		for _, i := range valueColumns(s.Header, []string{pattern}) {
			measure := cancerMeasure(s.Header[i])
			if len(before) == 0 || measure != "" && !before[measure] && !before[""] {
				columns, taken[measure] = append(columns, i), true
			}
		}
	}
	var data []datum
	if len(columns) > 0 {
		data, err = s.dataIn(columns)
	} else {
		data, err = s.data(l)
	}
	if err != nil {
		return err
	}
	s.ofWomen(data)
	if data = slices.DeleteFunc(data, func(d datum) bool { return d.sex != table.Female }); len(data) == 0 {
		return s.errorf("it lacks rows for women")
	}
	measureOf := func(d datum) string {
		return cmp.Or(cancerMeasure(d.row.Cell("indicator").Text, d.heading), b.CancerMeasure, cancerMeasure(s.margins(), s.baseName()), configs.CancerIncidence)
	}
	for _, ofMeasure := range groupBy(data, measureOf) {
		for _, group := range groupBy(ofMeasure, study) {
			isCount := matches(count)(table.Key(group[0].heading)) || matches(`^cancers$|cases$|deaths$`)(table.Key(group[0].row.Cell("indicator").Text)) && !matches(rate)(table.Key(group[0].heading))
			if err := b.addCancer(s, group, measureOf(group[0]), isCount); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *builder) addCancer(s *sheet, data []datum, measure string, isCount bool) error {
	first := data[0]
	texts := s.unitTexts(first)
	per := statedPer(texts[:len(texts)-1]...)
	if per == 0 && isCount {
		// A title "per 100,000" above a column "cases" leaves it open.
		if per = Counts; statedPer(texts...) != 0 {
			per = 0
		}
	} else if per == 0 {
		per = statedPer(texts...)
	}
	if per = cmp.Or(per, b.CancerPer); per == 0 {
		return s.errorf("the column %q could hold rates per 100,000, rates per 1,000 or numbers of cases; put the unit in its header, or give --cancer-unit per-100000, per-1000 or cases", first.heading)
	}
	read := table.Cell.Number
	if per == Counts {
		read = table.Cell.Count
	}
	if err := readNumbers(data, read); err != nil {
		return err
	}
	rates, err := s.newSchedule(data, true)
	if err != nil {
		return err
	}
	// Outside these ages there are too few cancers, or too few women, to move a standardised rate much.
	needed := table.Ages{Min: 25, Max: 84}
	if err := s.refuseGap(rates, needed); err != nil {
		return err
	}
	for _, d := range rates {
		if d.ages.Min%groupYears != 0 && d.ages.Min > 1 || d.ages.Max != table.Open && d.ages.Max > 0 && (d.ages.Max+1)%groupYears != 0 {
			return d.row.Errorf("the age group %v is not made of five-year groups, such as 40-44 or 65-74", d.ages)
		}
	}
	name := strings.TrimSpace(strings.TrimPrefix(measure, "cancer_") + " " + strings.TrimSpace(first.row.Cell("area").Text+" "+first.period))
	for _, within := range []table.Ages{{Min: 20, Max: needed.Min - 1}, {Min: needed.Max + 1, Max: table.Open}} {
		if gap, found := rates.gap(within); found {
			s.say("%s: the age group %v is missing, and counts as 0 in the standardised rate", name, gap)
		}
	}
	if per == Counts {
		if err := b.countsToRates(s, rates, name); err != nil {
			return err
		}
	} else {
		s.say("unit: per %s woman-years", formatCount(per))
		for i := range rates {
			rates[i].value = tidy(rates[i].value * perHundredThousand / per)
		}
	}
	var observations []configs.Observation
	standardised := 0.0
	for _, d := range rates {
		o := s.observation(d, measure)
		o.Value = &d.value
		observations = append(observations, o)
		standardised += configs.Segi().Weight(o.AgeMin, o.AgeMax) * d.value
	}
	if err := s.checkStandardised(name, standardised); err != nil {
		return err
	}
	if slices.ContainsFunc(b.country.Observed(measure), observations[0].SameStudy) {
		return s.errorf("%s of %s was given by an earlier file too", name, observations[0].Source)
	}
	s.say("%s: %s; %.1f per 100,000 on the Segi standard", name, rates.span(), standardised)
	if column("registry").In(s.Header) && measure == configs.CancerIncidence {
		s.say("registries are checks, unless no file gives national incidence")
		for _, o := range observations {
			o.Measure = configs.RegistryIncidence
			b.country.Checks = append(b.country.Checks, o)
		}
		return nil
	}
	b.country.Observations = append(b.country.Observations, observations...)
	return nil
}

// checkStandardised allows half the lowest national rate and twice the highest.
func (s *sheet) checkStandardised(name string, rate float64) error {
	if rate < 0.3 || rate > 200 {
		return s.errorf("%s comes to %.4g per 100,000 on the Segi standard, far from any country's; check the unit in its header or --cancer-unit, and that of the population", name, rate)
	}
	return nil
}

func (b *builder) countsToRates(s *sheet, counts schedule, name string) error {
	period := counts[0].period
	if period == "" {
		period = s.yearOfFile(b.Year)
	}
	year := firstYear(period)
	years := slices.DeleteFunc(slices.Sorted(maps.Keys(b.people)), func(year int) bool { return b.people[year].files[engine.Female] == "" })
	const farthest = 5 // years from a known population
	switch {
	case len(years) == 0:
		return s.errorf("it holds numbers of cases, and turning them into rates needs the country's own women; give --population too")
	case year == 0:
		return s.errorf("nothing says which year the cases are from; add a column \"year\", or give --year")
	case isSpan(period) || !counts[0].row.Cell("area").Empty():
		return s.errorf("cases for a period or an area (%s) do not go with the nation's population in one year; give rates", name)
	case year < years[0]-farthest || year > years[len(years)-1]+farthest:
		return s.errorf("the cases are from %d, but the population is for %d to %d; give one within %d years", year, years[0], years[len(years)-1], farthest)
	case year < years[0]:
		s.say("the population of %d stands for that of %d", years[0], year)
	case year > years[len(years)-1]:
		s.say("the population of %d is that of %d, grown as in %s", year, years[len(years)-1], b.Like.Name)
	}
	total := 0.0
	for i, d := range counts {
		women := 0.0
		for age := d.ages.Min; covers(d.ages, age) && age <= table.MaxAge; age++ {
			women += b.country.People(year, engine.Female, age)
		}
		if d.value > women {
			return d.cell.Errorf("%s cases among %s women aged %v; check the unit of the population", d.cell.Text, formatCount(women), d.ages)
		}
		total += d.value
		counts[i].period = period
		if d.value > 0 {
			counts[i].value = tidy(math.Round(d.value/women*perHundredThousand*1e4) / 1e4)
		}
	}
	s.say("%s: %s in all, turned into rates with the women of %d", name, formatCount(total), year)
	return nil
}

// readStandardised reads an export of IARC's Cancer Today, which has all ages together.
func (b *builder) readStandardised(s *sheet) error {
	l := standardisedLayout()
	if err := s.find(l); err != nil {
		return err
	}
	if err := s.Bind(column("cancer cancer_code cancer_id")); err != nil {
		return err
	}
	if err := s.keep("cancer", "cancer of the cervix (code 23)", matches(`cervi|^23$`)); err != nil {
		return err
	}
	for _, row := range s.Rows {
		measure := cmp.Or(cancerMeasure(row.Cell("indicator").Text, s.baseName(), s.margins()), b.CancerMeasure)
		if measure == "" {
			return s.errorf("nothing says whether the rates are of cases or deaths; keep IARC's name for the file (dataset-inc-... or dataset-mort-...), or give --cancer-measure incidence or mortality")
		}
		name := strings.TrimPrefix(measure, "cancer_")
		// IARC's code 2 is women. Its rate for both sexes has men in the denominator or not, by version.
		if sex := row.Cell("sex"); s.Has("sex") && sex.Text != "2" && sexIn(sex.Text) != table.Female {
			return sex.Errorf("%q is not women (2); export the rates for females", sex.Text)
		}
		d := datum{row: row, sex: table.Female, ages: table.Ages{Min: configs.NoAge, Max: configs.NoAge}, period: row.Cell("year").Text}
		if d.period == "" {
			d.period = s.yearOfFile(0)
		}
		rate, err := row.At(valueColumns(s.Header, l.values)[0]).Number()
		if err = cmp.Or(err, s.checkStandardised(name, rate)); err != nil {
			return err
		}
		o := s.observation(d, standardisedMeasure(measure))
		if slices.ContainsFunc(b.country.Observed(o.Measure), o.SameStudy) {
			return row.Errorf("%s is given twice", name)
		}
		o.Value = &rate
		b.country.Observations = append(b.country.Observations, o)
		s.say("%s: %g per 100,000 on the Segi standard, all ages together", strings.TrimSpace(name+" "+d.period), rate)
		if at := valueColumns(s.Header, []string{`^number$`}); len(at) > 0 {
			if n, err := row.At(at[0]).Count(); err == nil {
				s.say("%s %s in all", formatCount(n), map[string]string{configs.CancerIncidence: "cases", configs.CancerMortality: "deaths"}[measure])
			}
		}
	}
	return nil
}

func standardisedMeasure(measure string) string { return measure + "_segi" }

func (b *builder) finishCancer() error {
	c := b.country
	if len(c.Observed(configs.CancerIncidence))+len(c.Observed(configs.CancerIncidenceSegi)) == 0 {
		// So far the checks hold only registries.
		for _, o := range c.Checks {
			o.Measure = configs.CancerIncidence
			c.Observations = append(c.Observations, o)
		}
		c.Checks = nil
	}
	if len(standardisedRates(c, configs.CancerMortality)) == 0 {
		return nil
	}
	ratios := mortalityRatios(c)
	if len(ratios) == 0 {
		return usererr.New("%s: cancer deaths are used only as a ratio to the incidence of the same year, and there is none; give that too", fileNames(b.Cancer))
	}
	if worst := slices.Max(ratios); worst > 1.2 {
		return usererr.New("%s: cancer mortality is %.3g times the incidence of the same year; check which is which, and their units", fileNames(b.Cancer), worst)
	}
	return nil
}
