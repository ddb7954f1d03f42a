package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"hpvmicro/calibration"
	"hpvmicro/configs"
	"hpvmicro/internal/base/number"
)

// verdict is a country with its checks.
type verdict struct {
	*configs.Country
	place  *place
	checks record
}

func (v verdict) inRange() float64 { return v.checks.number("in_range") / v.checks.number("values") }

func (v verdict) observed() float64 {
	return central(v.Targets, configs.CancerIncidenceSegi, configs.NoAge)
}

func (v verdict) fits() bool {
	return v.inRange() >= 0.95 && math.Abs(v.checks.number("incidence")/v.observed()-1) <= calibration.IncidenceTolerance
}

func (v verdict) hasBy15() bool { return v.checks["by_15"] != "" }

func (v verdict) missesBy15() bool {
	return v.hasBy15() && math.Abs(v.checks.number("by_15")-*v.Programme.By15) > 10
}

// verdicts refuses checks that are not of the countries as they are built in.
func (w world) verdicts(checks map[string]record) (all []verdict, err error) {
	for _, p := range slices.SortedFunc(slices.Values(w), func(a, b *place) int { return cmp.Compare(a.id(), b.id()) }) {
		c, err := configs.NewestEdition().BuiltIn(p.id())
		if err != nil {
			return nil, err
		}
		if checks[p.id()]["digest"] != digest(c) {
			return nil, fmt.Errorf("the checks of %s are missing or out of date; run make check-countries", c.Name)
		}
		all = append(all, verdict{c, p, checks[p.id()]})
	}
	return all, nil
}

// burden sums the model's cases or deaths in 2022, and GLOBOCAN's, over the countries that it has.
func burden(all []verdict, measure string) (model, published float64) {
	for _, v := range all {
		if v.place.record[measure] != "" {
			model, published = model+v.checks.number(measure), published+v.place.number(measure)
		}
	}
	return model, published
}

// page returns docs/reference/countries.md.
func (w world) page(all []verdict) string {
	var b strings.Builder
	row := func(cells ...string) { fmt.Fprintf(&b, "| %s |\n", strings.Join(cells, " | ")) }
	heading := func(cells ...string) { row(cells...); b.WriteString(strings.Repeat("|---", len(cells)) + "|\n") }
	b.WriteString("<!-- `make reference` writes this page from the code. -->" + `
# Countries and their fits

[The guide](../countries.md) explains the grades. [countries.csv](countries.csv) has each country's fit, what it borrows, and the targets that over a fifth of its sets miss.
The figures are from ` + "`make check-countries`" + `, which runs each country's first 20 sets on a seed that no fit used.

`)
	heading("Check", "Found", "Wanted")
	row("Countries with 95% of their values in range, and incidence within 15% of the central figure", fmt.Sprintf("%d of %d", len(filter(all, verdict.fits)), len(all)), "125 or more")
	for _, measure := range []string{"cases", "deaths"} {
		model, published := burden(all, measure)
		row(fmt.Sprintf("All %s in 2022, where GLOBOCAN has %s", measure, number.Grouped(published, 0)), fmt.Sprintf("%s (%+.1f%%)", number.Grouped(math.Round(model/100)*100, 0), 100*(model/published-1)), "within 10%")
	}
	var inRange, values float64
	for _, v := range all {
		inRange, values = inRange+v.checks.number("evidence_in_range"), values+v.checks.number("evidence")
	}
	row("Values within the evidence on the disease", fmt.Sprintf("%.1f%%", 100*inRange/values), "90% or more")
	trials := w.leaveEachOut()
	var outside world
	for _, l := range filter(trials, func(l leftOut) bool { return !l.held() }) {
		outside = append(outside, l.place)
	}
	row("Surveys of prevalence that the range predicted without them holds", fmt.Sprintf("%d of %d; not %s", len(trials)-len(outside), len(trials), outside.names()), "14 or more")
	have, missing := filter(all, verdict.hasBy15), filter(all, verdict.missesBy15)
	row("Countries whose girls of 15 in 2024 have the WHO's coverage, within 10 points", fmt.Sprintf("%d of %d", len(have)-len(missing), len(have)), "nine tenths")
	fmt.Fprintf(&b, "\nThe last check fails for %s.\n", namesOf(missing))

	b.WriteString("\n## Those that fail the first check\n\n")
	heading("Country", "Incidence (Segi): fitted / observed", "In range", "Missed")
	for _, v := range filter(all, func(v verdict) bool { return !v.fits() }) {
		row(v.Name, fmt.Sprintf("%.1f / %.1f", v.checks.number("incidence"), v.observed()), fmt.Sprintf("%.1f%%", 100*v.inRange()), inWords(v.checks["missed"]))
	}
	b.WriteString("\n## By grade\n\n")
	for _, grade := range []string{"A", "B", "C", "D"} {
		fmt.Fprintf(&b, "- **%s.** %s.\n", grade, namesOf(filter(all, func(v verdict) bool { return v.Grade() == grade })))
	}
	return b.String()
}

func namesOf(some []verdict) string {
	var names []string
	for _, v := range some {
		names = append(names, v.Name)
	}
	return strings.Join(names, ", ")
}

// inWords rewrites the names of targets and inputs for a reader.
func inWords(names string) string {
	return strings.NewReplacer("cancer_incidence_segi", "standardised incidence", "cancer_incidence", "incidence at", "cancer_types", "types", "hpv_", "", "hiv", "HIV", "gdp_per_head", "GDP", "_", " ").Replace(names)
}

// list returns docs/reference/countries.csv.
func list(all []verdict) string {
	rows := [][]string{{"country", "iso3", "grade", "borrowed", "fits", "incidence_segi", "incidence_segi_observed", "cases_2022", "cases_2022_globocan",
		"values_in_range_percent", "missed", "coverage_by_15_percent", "coverage_by_15_percent_who"}}
	for _, v := range all {
		var by15, reported string
		if v.hasBy15() {
			by15, reported = fmt.Sprintf("%.0f", v.checks.number("by_15")), fmt.Sprintf("%.0f", *v.Programme.By15)
		}
		rows = append(rows, []string{v.Name, v.ISO, v.Grade(), inWords(strings.Join(slices.Sorted(maps.Keys(v.StandIns)), "; ")), fmt.Sprint(v.fits()),
			fmt.Sprintf("%.1f", v.checks.number("incidence")), fmt.Sprintf("%.1f", v.observed()), fmt.Sprintf("%.0f", rounded(v.checks.number("cases"), 3)), v.place.record["cases"],
			fmt.Sprintf("%.1f", 100*v.inRange()), inWords(v.checks["missed"]), by15, reported})
	}
	var b strings.Builder
	_ = csv.NewWriter(&b).WriteAll(rows) // a Builder takes every write
	return b.String()
}

// reference returns the two files, by their paths from the checkout's root.
func (w world) reference(all []verdict) map[string]string {
	return map[string]string{"docs/reference/countries.md": w.page(all), "docs/reference/countries.csv": list(all)}
}
