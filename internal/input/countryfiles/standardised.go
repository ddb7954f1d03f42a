package countryfiles

import (
	"cmp"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/input/table"
)

const standardisedPattern = `^(incidence|mortality)?asr(world|w|segi)?(incidence|mortality)?(per100000)?$`

func hasStandardised(header []string) bool {
	return slices.ContainsFunc(header, func(name string) bool { return matches(standardisedPattern)(readHeading(name).key) })
}

// isStandardised knows the header of a table that has all ages together: IARC's Cancer Today's, or HPVsim's.
func isStandardised(header []string) bool {
	return !hasAges(header) && countKeys(header) > 0 &&
		(hasStandardised(header) || column("value").In(header) && (column("genotype").In(header) || keyColumn("indicator").In(header)))
}

func (b *builder) readStandardised(s *sheet) error {
	s.layout = layout{what: "rates by age or standardised rates", example: "country,asr", values: []string{standardisedPattern, `^value$`},
		keys: studyKeys + "type cancer", byMeasure: true, others: append([]other{otherStandards}, notCancerRates...)}
	if err := s.read(isStandardised); err != nil {
		return err
	}
	if err := s.keepCervix(func(indicator string) bool {
		return hasStandardised(s.Header) || matches(`^asr|asr$|standardi[sz]ed.*(world|segi)`)(indicator)
	}); err != nil {
		return err
	}
	if !hasStandardised(s.Header) && !s.Has("indicator") {
		return s.errorf("it lacks a column of ages, and nothing says that the rates are standardised")
	}
	columns, err := s.valueColumns()
	if err != nil {
		return err
	}
	for _, h := range columns {
		for _, row := range s.Rows {
			if err := b.addStandardised(s, datum{heading: h, row: row, cell: row.At(h.column)}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *builder) addStandardised(s *sheet, d datum) (err error) {
	measure := cmp.Or(cancerMeasure(d.row.Cell("indicator").Text, d.label, s.baseName(), s.margins()), b.CancerMeasure)
	if measure == "" {
		return s.errorf("nothing says whether the rates are of cases or deaths; keep IARC's name for the file (dataset-inc-... or dataset-mort-...), or give --cancer-measure incidence or mortality")
	}
	name := strings.TrimPrefix(measure, "cancer_")
	// IARC's code 2 is women. Its rate for both sexes has men in the denominator or not, by version.
	if sex := d.row.Cell("sex"); s.Has("sex") && sex.Text != "2" && sexIn(sex.Text) != table.Female {
		return sex.Errorf("%q is not women (2); export the rates for females", sex.Text)
	}
	if d.sex == "" && !s.Has("sex") {
		if d.sex, err = s.sexOfFile(); err != nil {
			return err
		}
	}
	if d.sex = cmp.Or(d.sex, table.Female); d.sex != table.Female {
		return s.errorf("it lacks rates for women")
	}
	year := d.row.Cell("year").Text
	if firstYear(year) > 0 {
		year, _ = cutPeriod(year)
	}
	if d.period = cmp.Or(year, d.period); d.period == "" {
		d.period = s.yearOfFile(0)
	}
	rate, err := d.cell.Number()
	if per := statedPer(s.unitTexts(d)...); per != 0 {
		rate = tidy(rate * perHundredThousand / per)
	}
	if err = cmp.Or(err, s.checkStandardised(name, rate)); err != nil {
		return err
	}
	o := s.observation(d, standardisedMeasure(measure))
	if slices.ContainsFunc(b.country.Observed(o.Measure), o.SameStudy) {
		return d.row.Errorf("%s is given twice", name)
	}
	o.Value = &rate
	b.country.Observations = append(b.country.Observations, o)
	s.say("%s: %g per 100,000 on the Segi standard, all ages together", strings.TrimSpace(name+" "+d.period), rate)
	if at := column("number").Positions(s.Header); len(at) > 0 {
		if n, err := d.row.At(at[0][0]).Count(); err == nil {
			s.say("%s %s in all", number.Grouped(n, 0), map[string]string{configs.CancerIncidence: "cases", configs.CancerMortality: "deaths"}[measure])
		}
	}
	return nil
}

func standardisedMeasure(measure string) string { return measure + "_segi" }
