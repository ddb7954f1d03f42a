package analysis

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/engine"
)

// The two groups of women, by their status when a cancer is diagnosed or kills.
const (
	withoutHIV = iota
	withHIV
	hivGroups
)

// groupCounts are the simulated cancers and time of one group.
type groupCounts struct{ personYears, cases, deaths byAge }

func groupsOf(y *engine.Year, estimated bool) (groups [hivGroups]groupCounts) {
	for band, cells := range &y.HIV[engine.Female] {
		for status, c := range cells {
			g := &groups[min(status, withHIV)]
			g.personYears[band] += yearsWithTodaysCare(c.PersonYears, c.PersonYearsGained)
			cases, deaths := float64(c.CancerCases), float64(c.CancerDeaths)
			if e := &y.Expected[band][status]; estimated {
				cases, deaths = e.Cases, e.Deaths
			}
			g.cases[band], g.deaths[band] = g.cases[band]+cases, g.deaths[band]+deaths
		}
	}
	return groups
}

// fewestYears is the time that a group must have lived in each band from 25 to 59 to have a standardised rate.
const fewestYears = 10

// HIVNote says how to read the measures by HIV status.
const HIVNote = "HIV status is that at diagnosis. A group of too few simulated women has no incidence."

// HIVFuture says what a study with HIV assumes after the data.
func (s *Summary) HIVFuture() string {
	if s.IsTotal() {
		return "Each country's summary gives the future of its HIV."
	}
	known, future := s.Study.Country.HIV, s.Study.HIV
	if future == nil {
		future = &configs.HIVFuture{}
	}
	byYear := func(values map[int]float64, unit string) string {
		var points []string
		for _, year := range slices.Sorted(maps.Keys(values)) {
			points = append(points, fmt.Sprintf("%.4g%s in %d", values[year], unit, year))
		}
		return "goes to " + strings.Join(points, ", then ")
	}
	incidence, art := fmt.Sprintf("keeps its trend of %+.2g%% a year", known.Trend()), "keeps its level"
	if future.Change != nil {
		incidence = fmt.Sprintf("changes by %+.3g%% a year", *future.Change)
	} else if len(future.Incidence) > 0 {
		incidence = byYear(future.Incidence, " per 1,000")
	}
	if len(future.ART) > 0 {
		art = byYear(future.ART, "%")
	}
	return fmt.Sprintf("After %d, HIV's incidence %s, and the coverage of antiretroviral therapy (ART) %s.", known.LastYear(known.Incidence), incidence, art)
}

// setGroupIncidence gives a group's standardised rate as a ratio, whose denominator is 0 where the group is too small to have one.
func (a *accounts) setGroupIncidence(t *tally, group quantity, c *groupCounts) {
	t[groupIncidence+group], t[groupHasRate+group] = 0, 0
	if slices.Min(c.personYears[bandOf(25):bandOf(60)]) >= fewestYears {
		w := standardWeights(a.standard, &c.personYears)
		t[groupIncidence+group], t[groupHasRate+group] = w.total(&c.cases), 1
	}
}

// scaleHIV weights each group as all women of its ages, so that the groups add up to them.
func (a *accounts) scaleHIV(y *engine.Year, s *scenarioYear) {
	t, w := &s.tally, &s.weights[engine.Female]
	s.groups = groupsOf(y, a.estimated)
	for group := range quantity(hivGroups) {
		c := &s.groups[group]
		t[groupCases+group], t[groupDeaths+group] = w.total(&c.cases), w.total(&c.deaths)
		a.setGroupIncidence(t, group, c)
	}
	for sex := range engine.Sexes {
		for band := bandOf(15); band < engine.Bands; band++ {
			cells, w := &y.HIV[sex][band], s.weights[sex][band]
			treated := w * cells[engine.HIVTreated].PersonYears
			positive := treated + w*cells[engine.HIVUntreated].PersonYears
			if band < bandOf(50) {
				t[adultsWithHIV] += positive
				t[adults] += positive + w*cells[engine.HIVNegative].PersonYears
			}
			if sex == engine.Female {
				t[womenWithHIV], t[womenOnART] = t[womenWithHIV]+positive, t[womenOnART]+treated
			}
		}
	}
}

func compareHIV(s, comparator *scenarioYear) {
	t, c := &s.tally, &comparator.tally
	for group := range quantity(hivGroups) {
		t[groupCasesAverted+group], t[groupDeathsAverted+group] = c[groupCases+group]-t[groupCases+group], c[groupDeaths+group]-t[groupDeaths+group]
		for band, w := range s.weights[engine.Female] {
			difference := s.groups[group].cases[band] - comparator.groups[group].cases[band]
			t[groupCasesAvertedVariance+group] += w * w * max(difference, -difference)
		}
	}
}

// hivMeasures lists the outcomes, or else the series, that a study with HIV adds.
func hivMeasures(series bool) (measures []Measure) {
	for group, name := range [hivGroups]string{withoutHIV: "without", withHIV: "with"} {
		g, suffix, who := quantity(group), "_"+name+"_hiv", " in women "+name+" HIV"
		if series {
			measures = append(measures,
				Measure{Name: "incidence" + suffix, Unit: rateUnit, Meaning: "incidence" + who, value: groupIncidence + g, per: groupHasRate + g},
				Measure{Name: "incidence_smoothed" + suffix, Unit: rateUnit, Meaning: "incidence_smoothed" + who, value: groupSmoothed + g, per: groupSmoothedYears + g})
		} else {
			measures = append(measures,
				Measure{Name: "incidence_start" + suffix, Unit: rateUnit, Meaning: "incidence_start" + who, span: firstYears, value: groupIncidence + g, per: groupHasRate + g},
				Measure{Name: "incidence_end" + suffix, Unit: rateUnit, Meaning: "incidence_end" + who, span: lastYears, value: groupIncidence + g, per: groupHasRate + g})
		}
		measures = append(measures,
			Measure{Name: "cases" + suffix, Unit: "cancers", Meaning: "cases" + who, value: groupCases + g},
			Measure{Name: "cases_averted" + suffix, Unit: "cancers", Meaning: "cases_averted" + who, value: groupCasesAverted + g, variance: groupCasesAvertedVariance + g},
			Measure{Name: "deaths_averted" + suffix, Unit: "deaths", Meaning: "deaths_averted" + who, value: groupDeathsAverted + g})
	}
	share := Measure{Name: "hiv_share_of_cases", Unit: shareUnit, Meaning: "cases_with_hiv / cases", value: groupCases + withHIV, per: cases}
	if series {
		return append(measures, share,
			Measure{Name: "hiv_prevalence", Unit: shareUnit, Meaning: "real adults of 15-49 with HIV", value: adultsWithHIV, per: adults},
			Measure{Name: "art_coverage_women", Unit: shareUnit, Meaning: "women with HIV who are on ART", value: womenOnART, per: womenWithHIV})
	}
	first := share
	first.Name, first.Meaning, first.span = "hiv_share_of_cases_start", "the same over the first ten years", firstYears
	return append(measures, share, first)
}
