package countryfiles

import (
	"cmp"
	"slices"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/input/table"
)

// lifeTable is one sex's death rates, and the file that gave them.
type lifeTable struct {
	rates [engine.Bands]float64
	file  string
}

const (
	entryAge = 10
	// youngestOpenGroup keeps one rate or count from standing for most of old age.
	youngestOpenGroup = 70
)

func (b *builder) readMortality(s *sheet) error {
	l := layout{
		what: "death rates (nMx)", example: "age,female,male", byAge: true, foreign: "genotype hpv_group hpv_type exact_age popfemale",
		values: []string{`^n?mx|centraldeathrate`, `(death|mortality)rate|^(rate|mortality)(per.*)?$|^deathsper`, `^factvaluenumeric$`, `^(value|numeric)$`},
		keys:   everyKey + "variant cause", others: notDeathRates,
	}
	if err := s.find(l); err != nil {
		return err
	}
	isRate := matches(`^n?mx|deathrate|mortalityrate`)
	if err := cmp.Or(s.keepMediumVariant(), s.keep("indicator", l.what, isRate), s.keep("cause", "deaths from all causes", matches(`^(all|total|$)`))); err != nil {
		return err
	}
	data, err := s.dataBySex()
	if err != nil {
		return err
	}
	if data, err = s.onePeriod(data, b.Year); err != nil {
		return err
	}
	if err := readNumbers(data, table.Cell.Number); err != nil {
		return err
	}
	for _, group := range groupBy(data, func(d datum) table.Sex { return d.sex }) {
		rates, err := s.newSchedule(group, true)
		if err != nil {
			return err
		}
		if err := b.addLifeTable(s, rates); err != nil {
			return err
		}
	}
	return nil
}

// onePeriod keeps the period that holds the year. By default that is the latest; in a file
// that goes on into projections, it is the one with 2019, as for the built-in countries.
func (s *sheet) onePeriod(data []datum, year int) ([]datum, error) {
	const lastEstimate, surelyProjected = 2019, 2040
	var periods []string
	for _, group := range groupBy(data, func(d datum) string { return d.period }) {
		periods = append(periods, group[0].period)
	}
	slices.SortStableFunc(periods, func(a, b string) int { return firstYear(a) - firstYear(b) })
	if len(periods) == 1 {
		return data, nil
	}
	if periods[0] == "" {
		return nil, data[slices.IndexFunc(data, func(d datum) bool { return d.period == "" })].row.Errorf("the year is missing")
	}
	wanted := cmp.Or(year, firstYear(periods[len(periods)-1]))
	if year == 0 && wanted >= surelyProjected {
		wanted = lastEstimate
	}
	chosen := periods[0]
	for _, period := range periods {
		if firstYear(period) <= wanted {
			chosen = period
		}
	}
	if start := firstYear(chosen); year != 0 && start != year && (!isSpan(chosen) || year < start || year > start+groupYears) {
		return nil, s.errorf("it has no rates for --year %d; it has %s", year, table.List(periods))
	}
	s.say("%s used, of %d periods from %s to %s; --year picks another", chosen, len(periods), periods[0], periods[len(periods)-1])
	return slices.DeleteFunc(data, func(d datum) bool { return d.period != chosen }), nil
}

func (b *builder) addLifeTable(s *sheet, rates schedule) error {
	if err := s.refuseGap(rates, table.Ages{Min: entryAge, Max: table.Open}); err != nil {
		return err
	}
	oldest := rates[len(rates)-1]
	if oldest.ages.Min < youngestOpenGroup {
		return oldest.row.Errorf("the last age group is %v; rates are needed by age up to %d at least", oldest.ages, youngestOpenGroup)
	}
	per := statedPer(s.unitTexts(oldest)...)
	if per == 0 && saysCount(words(oldest.label+" "+oldest.row.Cell("unit").Text)) && s.couldCount(oldest.heading) {
		return s.errorf("the column %q holds numbers of deaths; give death rates (nMx)", oldest.label)
	}
	per = cmp.Or(per, b.MortalityPer)
	highest := slices.MaxFunc(rates, func(a, b datum) int { return cmp.Compare(a.value, b.value) })
	switch {
	case per == 0 && highest.value > configs.MaxDeathRate:
		return highest.cell.Errorf("%s is not a rate per person-year, and the file states no unit; if these are death rates, give --mortality-per 1000 or --mortality-per 100000", highest.cell.Text)
	case per == 0:
		per = 1
	case highest.value/per > configs.MaxDeathRate:
		return highest.cell.Errorf("%s cannot be a death rate per %s; correct the value, or the unit in the header or in --mortality-per", highest.cell.Text, personYears(per))
	}
	if oldest.value == per {
		return oldest.cell.Errorf("everyone in the last age group dies, so these are probabilities (nqx); give death rates (nMx)")
	}
	own := lifeTable{file: s.file.Name}
	for band := range own.rates {
		years := groupYears
		if band == engine.Bands-1 {
			years = 1 // 100+ takes the rate at 100
		}
		for year := range years {
			d := rates.at(entryAge + band*groupYears + year)
			if d.value == 0 {
				return d.cell.Errorf("a death rate of 0 at age %v; give it with more decimals", d.ages)
			}
			own.rates[band] += d.value
		}
		own.rates[band] = tidy(own.rates[band] / float64(years) / per)
	}
	sex := sexIndex(oldest.sex)
	if other := b.deathRates[sex]; other != nil {
		return s.errorf("%s also gives %s death rates; give one life table for each sex", other.file, oldest.sex)
	}
	b.deathRates[sex], b.country.Mortality[sex] = &own, own.rates
	// Wider than any national life table since 1950, and narrower than any slip of a unit.
	expectancy := b.country.LifeExpectancy(sex, entryAge)
	if expectancy < 25 || expectancy > 90 {
		return s.errorf("as deaths per %s, the %s rates give a life expectancy at 10 of %.1f years; correct the unit in the header, or give --mortality-per", personYears(per), oldest.sex, expectancy)
	}
	s.say("unit: deaths per %s", personYears(per))
	s.say("%s: %s; life expectancy at 10 is %.1f years", rates.label(), rates.span(), expectancy)
	if oldest.ages.Min < entryAge+(engine.Bands-1)*groupYears {
		s.say("the rate at %v is used for every older age", oldest.ages)
	}
	return nil
}

func personYears(per float64) string {
	if per == 1 {
		return "person-year"
	}
	return number.Grouped(per, 0) + " person-years"
}

func (b *builder) finishMortality() error {
	if len(b.Mortality) == 0 {
		b.country.Mortality, b.country.Sources["mortality"] = b.Like.Mortality, b.borrowedSource("mortality")
		b.borrow("mortality")
		return nil
	}
	b.country.Sources["mortality"] = fileNames(b.Mortality)
	for _, sex := range []table.Sex{table.Female, table.Male} {
		if i := sexIndex(sex); b.deathRates[i] == nil {
			b.country.Mortality[i] = b.Like.Mortality[i]
			b.borrow(string(sex) + " mortality")
		}
	}
	return nil
}
