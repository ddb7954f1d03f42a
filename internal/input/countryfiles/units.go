package countryfiles

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/input/table"
)

var (
	perPattern = regexp.MustCompile(`(?i)(?:per|pour|/)[ _\x{a0}]*(1\d*(?:[ ,._'\x{a0}\x{202f}]?\d{2,3})*k?|thousand|million|person|woman|capita)`)
	notDigits  = regexp.MustCompile(`\D`)
)

// statedPer returns the denominator that the first of the texts to state one gives, as in
// "rate per 100,000" or "rate_per_100k". It is 0 where none does, or one gives several.
func statedPer(texts ...string) float64 {
	for _, text := range texts {
		var found []float64
		for _, m := range perPattern.FindAllStringSubmatch(text, -1) {
			word := strings.ToLower(m[1])
			per := map[string]float64{"thousand": 1e3, "million": 1e6, "person": 1, "woman": 1, "capita": 1}[word]
			if per == 0 {
				per, _ = strconv.ParseFloat(notDigits.ReplaceAllString(strings.Replace(word, "k", "000", 1), ""), 64)
			}
			// Only a power of ten is a denominator: 2018/19 is not.
			if slices.Contains([]float64{100, 1e3, 1e4, 1e5, 1e6}, per) || per == 1 && word != "1" {
				found = append(found, per)
			}
		}
		if found = slices.Compact(found); len(found) == 1 {
			return found[0]
		} else if len(found) > 1 {
			return 0
		}
	}
	return 0
}

// unitTexts returns the places where a datum's unit may be stated, nearest first.
func (s *sheet) unitTexts(d datum) []string {
	return []string{d.row.Cell("unit").Text, d.label, d.row.Cell("indicator").Text, s.margins()}
}

var (
	saysPercent = regexp.MustCompile(`(?i)percent|per cent|pct|%`)
	saysShare   = regexp.MustCompile(`(?i)share|proportion|fraction|\bprop\b`)
)

// saysCount reports whether some words name a number of events, and not a rate.
func saysCount(words string) bool {
	return matches(`\b(cases|cancers|deaths|numbers?|counts?|n)\b`)(words) && !matches(`\b(rates?|per|m ?x|asr)\b`)(words)
}

// readPercents reads values that may be percentages or shares, as percentages. A value above 1 shows
// that they are percentages. Otherwise the file or the user must say, unless they are parts of a whole.
func (s *sheet) readPercents(data []datum, partsOfWhole bool) error {
	given := s.shareUnit
	var plain []*datum // without a percent sign
	most, sum := 0.0, 0.0
	for i := range data {
		d := &data[i]
		if d.ages.Max >= 0 && d.ages.Max < entryAge {
			return d.row.Errorf("this is a table of something else: it has a value for children aged %v", d.ages)
		}
		if d.ages.Min == 0 && d.ages.Max == table.Open {
			d.ages.Min = configs.NoAge // all ages
		}
		value, hasSign, err := d.cell.Percent()
		if err != nil {
			return err
		}
		if value < 0 || value > 100 {
			return d.cell.Errorf("%s is not a percentage from 0 to 100", d.cell.Text)
		}
		if d.value = value; !hasSign {
			plain = append(plain, d)
			most, sum = max(most, value), sum+value
		}
	}
	scale := 1.0
	if most > 0 {
		first := plain[slices.IndexFunc(plain, func(d *datum) bool { return d.value == most })]
		unit := first.row.Cell("unit").Text + " " + first.label
		share := saysShare.MatchString(unit) && !saysPercent.MatchString(unit)
		switch {
		case most > 1 && share && given != 1 && slices.ContainsFunc(plain, func(d *datum) bool { return d.value > 0 && d.value < 1 }):
			return first.cell.Errorf("%s is above 1, but the column holds shares; correct it, or rename the column \"percent\"", first.cell.Text)
		case most > 1:
		case share, partsOfWhole && len(plain) == len(data) && sum > 0.9 && !saysPercent.MatchString(unit):
			scale = 100
		case given != 0:
			scale = given
		default:
			return first.cell.Errorf("no value without a %% sign is above 1, so %s could be %[1]s%% or %.4g%%; say which with --proportions percent or --proportions share", first.cell.Text, most*100)
		}
	}
	for _, d := range plain {
		d.value = tidy(d.value * scale)
	}
	if scale == 1 {
		s.say("unit: percent")
	} else {
		s.say("unit: shares of 1, turned into percent")
	}
	return nil
}

// tidy drops the binary noise that a change of unit leaves in the last digits.
func tidy(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 14, 64), 64)
	return v
}

var compiled sync.Map // patterns, which are all the program's own

func matches(pattern string) func(key string) bool {
	re, ok := compiled.Load(pattern)
	if !ok {
		re, _ = compiled.LoadOrStore(pattern, regexp.MustCompile(pattern))
	}
	return re.(*regexp.Regexp).MatchString
}

func sexIndex(sex table.Sex) int {
	if sex == table.Female {
		return engine.Female
	}
	return engine.Male
}
