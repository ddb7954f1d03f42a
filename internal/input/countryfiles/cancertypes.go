package countryfiles

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/input/table"
)

func (b *builder) readCancerTypes(s *sheet) error {
	l := layout{what: "shares of cancers by HPV type", example: "hpv_type,percent", values: percentColumns(`ofcancers|ofcases|^(percent|share)?(in)?(invasive)?(cervical)?(cancers?|icc)(percent|share)?$`),
		keys: studyKeys + "type cancer", shares: true, others: notCancerTypes, foreign: "n_tested popfemale"}
	if err := s.find(l); err != nil {
		return err
	}
	if !s.Has("type") {
		return s.errorf("it lacks a column of HPV types. Its header has %s; one that would do is: %s", table.List(s.Header), l.example)
	}
	// HPVsim has counts, rates and prevalences by genotype too.
	if column("name").In(s.Header) {
		if err := s.keep("indicator", l.what, matches(`^cancer.*(dist|share)`)); err != nil {
			return err
		}
	}
	if err := s.keep("type", l.what, func(key string) bool { return key != "total" && key != "all" }); err != nil {
		return err
	}
	data, err := s.data()
	if err != nil {
		return err
	}
	if data = s.drop(data, "for men", func(d datum) bool { return d.sex == table.Male }); len(data) == 0 {
		return s.errorf("it lacks %s in women", l.what)
	}
	if err := s.readPercents(data, true); err != nil {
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
