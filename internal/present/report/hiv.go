package report

import (
	"fmt"
	"slices"

	"hpvmicro/calibration"
	"hpvmicro/configs"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

func (r runReport) hiv() {
	if !r.Study.HasHIV() {
		return
	}
	p, base := r.page, r.comparator()
	p.Section("Women with HIV")
	p.Text(fmt.Sprintf("Under “%s”, %s of the cancers of %s are in women with HIV, and %s of all those of %s.",
		base.Name, r.mean(base, "hiv_share_of_cases_start"), r.FirstYears(), r.mean(base, "hiv_share_of_cases"), r.Years()))
	p.Table(r.table(r.Scenarios,
		column{"Incidence with HIV\n" + r.FirstYears(), "incidence_start_with_hiv"}, column{"Without\n" + r.FirstYears(), "incidence_start_without_hiv"},
		column{"Incidence with HIV\n" + r.LastYears(), "incidence_end_with_hiv"}, column{"Without\n" + r.LastYears(), "incidence_end_without_hiv"},
		column{"Cancers in women with HIV\n" + r.Years(), "hiv_share_of_cases"}))
	p.Note(fmt.Sprintf("Incidence is per 100,000 woman-years on the %s standard. %s", r.Standard.Label, analysis.HIVNote))
	if len(r.others) > 0 {
		p.Table(r.table(r.others, column{"Cancers averted\nwith HIV", "cases_averted_with_hiv"}, column{"Cancers averted\nwithout", "cases_averted_without_hiv"},
			column{"Deaths averted\nwith HIV", "deaths_averted_with_hiv"}, column{"Deaths averted\nwithout", "deaths_averted_without_hiv"}))
	}
	const unit = "Cancers per 100,000 woman-years"
	epidemic := func(title, unit, series string) chart.Plot {
		plot := r.overTime(title, unit, series, percent, 0)
		plot.Series, plot.Small = plot.Series[:1], true
		plot.Series[0].Name = ""
		return plot
	}
	if slices.ContainsFunc(base.Series["incidence_smoothed_with_hiv"], analysis.Estimate.Exists) {
		p.Chart(r.overTime("Incidence in women with HIV", unit, "incidence_smoothed_with_hiv", 1, 0), "The lines end where too few simulated women have HIV."+r.bands())
	}
	p.Chart(r.overTime("Incidence in women without HIV", unit, "incidence_smoothed_without_hiv", 1, 0), "")
	p.Grid("HIV is imposed, and is the same in every scenario. "+r.HIVFuture(),
		epidemic("Adults of 15-49 with HIV", "%", "hiv_prevalence"), epidemic("Women with HIV who are on ART", "%", "art_coverage_women"))
}

func (r runReport) hivAssumption() string {
	if r.Study.HasHIV() {
		return "HIV follows the country's estimates. " + r.HIVFuture() + " A death from cancer loses the same years of life with HIV as without."
	}
	return "HIV is not simulated."
}

// hiv sets a validation's epidemic beside the figures that it was not fitted to.
func (r fitReport) hiv() {
	if len(r.HIV) == 0 {
		return
	}
	r.page.Section("HIV")
	r.page.Text("HIV is imposed from the country's incidence and coverage of ART. Its prevalence follows from those and from survival, and is weighted to the real population. " +
		"Adults agree if the sets' mean is within 15% of the series, and the share of cancers if it is within 15 points.")
	t := page.Table{Header: []string{"Check", modelHeading, "Observed", "Verdict"}}
	var surveys []string
	bySurvey := map[string][]calibration.Check{}
	for _, c := range r.HIV {
		if c.Measure == configs.HIVPrevalence && c.Sex != "both" {
			study := c.Observations[0].Study
			if bySurvey[study] = append(bySurvey[study], c); len(bySurvey[study]) == 1 {
				surveys = append(surveys, study)
			}
			continue
		}
		observed := between(c.Observed())
		if len(c.Observations) == 1 {
			observed = number.Format(*c.Observations[0].Value)
		}
		t.Rows = append(t.Rows, []string{capital(c.Label) + ", %\n" + origins(c.Observations), spread(c.Values), observed, capital(c.Verdict())})
	}
	r.page.Table(t)
	var panels []chart.Chart
	for _, study := range surveys {
		panel := checksByAge(bySurvey[study], "Women with HIV, "+study, "% of women", func(calibration.Check) bool { return true }).(chart.Plot)
		panel.Small = true
		panels = append(panels, panel)
	}
	if len(panels) > 0 {
		r.page.Grid("Household surveys, with their intervals. The model has no infection before 15, and so too few teenagers with HIV in later years.", panels...)
	}
}
