package analysis

import (
	"fmt"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/plan"
)

// Measure declares an outcome or a yearly series. The JSON, the export and the docs' list follow from it.
type Measure struct {
	Name, Unit, Meaning string

	span       span
	value, per quantity // per makes it a ratio of sums
	variance   quantity // of value, or of per in a ratio
	price      bool     // a ratio that is the worse, the less it buys
	needsValue bool     // a ratio that exists only if value is positive
	herd       bool     // exists only for a scenario that has a herd effect, and as 0 for the comparator
}

const (
	rateUnit  = "per 100,000 woman-years"
	shareUnit = "share"
	moneyUnit = "US dollars"

	eliminationName = "elimination_year"

	women = quantity(engine.Female)
	men   = quantity(engine.Male)
)

// Measures lists the outcomes that a scenario can have.
func Measures() []Measure {
	return slices.Concat(commonMeasures(), serviceMeasures(), hivMeasures(false))
}

// measuresOf lists the outcomes and the series that a study has. One that fits release 1 is stored with only that release's columns.
func measuresOf(s *plan.Study) (outcomes, series []Measure) {
	outcomes, series = commonMeasures(), commonSeries()
	if !s.FitsRelease1() {
		outcomes, series = append(outcomes, serviceMeasures()...), append(series, serviceMeasures()...)
	}
	if s.HasHIV() {
		outcomes, series = append(outcomes, hivMeasures(false)...), append(series, hivMeasures(true)...)
	}
	return outcomes, series
}

func commonMeasures() []Measure {
	return []Measure{
		{Name: "incidence_start", Unit: rateUnit, Meaning: "standardised cancer incidence over the first ten years", span: firstYears, value: incidence, variance: incidenceVariance},
		{Name: "incidence_end", Unit: rateUnit, Meaning: "standardised cancer incidence over the last ten years", span: lastYears, value: incidence, variance: incidenceVariance},
		{Name: "incidence_reduction", Unit: shareUnit, Meaning: "1 − incidence_end / the comparator's", span: lastYears, value: incidenceAverted, per: comparatorIncidence},
		{Name: eliminationName, Unit: "year", Meaning: "from when smoothed, standardised incidence stays under 4"},
		{Name: "hr_prevalence_start", Unit: shareUnit, Meaning: "women aged 15-64 with high-risk HPV, standardised, over the first ten years", span: firstYears, value: highRiskPrevalence + women},
		{Name: "hr_prevalence_end", Unit: shareUnit, Meaning: "women aged 15-64 with high-risk HPV, standardised, over the last ten years", span: lastYears, value: highRiskPrevalence + women},

		{Name: "cases", Unit: "cancers", Meaning: "cervical cancers diagnosed", value: cases, variance: casesVariance},
		{Name: "deaths", Unit: "deaths", Meaning: "deaths from cervical cancer", value: deaths, variance: deathsVariance},
		{Name: "cases_averted", Unit: "cancers", Meaning: "the comparator's cases less the scenario's", value: casesAverted, variance: casesAvertedVariance},
		{Name: "deaths_averted", Unit: "deaths", Meaning: "the comparator's deaths less the scenario's", value: deathsAverted, variance: deathsAvertedVariance},
		{Name: "wart_cases_averted", Unit: "cases", Meaning: "cases of genital warts averted in both sexes", value: wartsAverted},

		{Name: "first_doses", Unit: "doses", Meaning: "first doses of vaccine", value: firstDoses},
		{Name: "doses", Unit: "doses", Meaning: "all doses of vaccine", value: doses},
		{Name: "extra_doses", Unit: "doses", Meaning: "the scenario's doses less the comparator's", value: extraDoses},
		{Name: "nnv", Unit: "doses per cancer averted", Meaning: "extra_doses / cases_averted, where both are positive", value: extraDoses, per: casesAverted, variance: casesAvertedVariance, price: true, needsValue: true},
		{Name: "screens", Unit: "tests", Meaning: "screening tests, with those of today's screening", value: screens},
		{Name: "treatments", Unit: "treatments", Meaning: "treatments for precancer", value: treatments},

		{Name: "dalys", Unit: "DALYs", Meaning: "disability-adjusted life years lost, discounted", value: dalys},
		{Name: "dalys_averted", Unit: "DALYs", Meaning: "the comparator's dalys less the scenario's", value: dalysAverted, variance: dalysAvertedVariance},
		{Name: "cost", Unit: moneyUnit, Meaning: "the whole cost of vaccination, screening, care and starting up, discounted", value: cost},
		{Name: "vaccination_cost", Unit: moneyUnit, Meaning: "the part of cost that is doses and their delivery", value: vaccinationCost},
		{Name: "screening_cost", Unit: moneyUnit, Meaning: "the part of cost that is tests, colposcopies and treatment of precancer", value: screeningCost},
		{Name: "care_cost", Unit: moneyUnit, Meaning: "the part of cost that is care for cancers and warts", value: careCost},
		{Name: "extra_cost", Unit: moneyUnit, Meaning: "the scenario's cost less the comparator's", value: extraCost},
		{Name: "icer", Unit: "US dollars per DALY averted", Meaning: "extra_cost / dalys_averted, where DALYs are averted; negative if money is saved too", value: extraCost, per: dalysAverted, variance: dalysAvertedVariance, price: true},

		{Name: "infections_averted_men", Unit: "infections", Meaning: "high-risk infections averted in all men, vaccinated or not", value: infectionsAvertedInMen},
		{Name: "infections_averted_unvaccinated_women", Unit: "infections", Meaning: "high-risk infections averted in women without a dose", value: herdAverted + women},
		{Name: "infections_averted_unvaccinated_men", Unit: "infections", Meaning: "high-risk infections averted in men without a dose", value: herdAverted + men},
		{Name: "herd_reduction_women", Unit: shareUnit, Meaning: "the fall in unvaccinated women's rate of infection with HPV 16 and 18, over the last ten years", span: lastYears, value: herd1618Averted + women, per: herd1618Expected + women, herd: true},
		{Name: "herd_reduction_men", Unit: shareUnit, Meaning: "the fall in unvaccinated men's rate of infection with HPV 16 and 18, over the last ten years", span: lastYears, value: herd1618Averted + men, per: herd1618Expected + men, herd: true},

		{Name: "mortality_end", Unit: rateUnit, Meaning: "standardised mortality from cancer over the last ten years", span: lastYears, value: mortality, variance: mortalityVariance},
		{Name: "mortality_reduction", Unit: shareUnit, Meaning: "1 − mortality_end / the comparator's", span: lastYears, value: mortalityAverted, per: comparatorMortality},
		{Name: "tests", Unit: "tests", Meaning: "screens and triage tests", value: tests},
		{Name: "colposcopies", Unit: "colposcopies", Meaning: "colposcopies", value: colposcopies},
		{Name: "extra_treatments", Unit: "treatments", Meaning: "the scenario's treatments less the comparator's", value: extraTreatments},
		{Name: "treatments_per_death_averted", Unit: "treatments per death averted", Meaning: "extra_treatments / deaths_averted, where both are positive", value: extraTreatments, per: deathsAverted, variance: deathsAvertedVariance, price: true, needsValue: true},

		{Name: "doses_bought", Unit: "doses", Meaning: "doses with their wastage", value: dosesBought},
		{Name: "start_up_cost", Unit: moneyUnit, Meaning: "the part of cost that is paid once, to start an entry", value: startUpCost},
		{Name: "donor_cost", Unit: moneyUnit, Meaning: "the part of vaccination_cost that a donor pays", value: donorCost},
		{Name: "icer_government", Unit: "US dollars per DALY averted", Meaning: "icer without what donors pay", value: extraGovernmentCost, per: dalysAverted, variance: dalysAvertedVariance, price: true},
	}
}

// commonSeries lists what is known of each year. One without a Meaning has that of the outcome of its name.
func commonSeries() []Measure {
	measures := []Measure{
		{Name: "incidence", Unit: rateUnit, Meaning: "standardised cancer incidence", value: incidence},
		{Name: "incidence_smoothed", Unit: rateUnit, Meaning: "its centred mean over 11 years", value: smoothedIncidence},
		{Name: "mortality", Unit: rateUnit, Meaning: "standardised mortality from cancer", value: mortality},
		{Name: "cases", Unit: "cancers", value: cases},
		{Name: "cases_smoothed", Unit: "cancers", Meaning: "cases, smoothed likewise", value: smoothedCases},
		{Name: "deaths", Unit: "deaths", value: deaths},
		{Name: "cases_averted", Unit: "cancers", value: casesAverted},
		{Name: "deaths_averted", Unit: "deaths", value: deathsAverted},
		{Name: "cases_averted_cumulative", Unit: "cancers", Meaning: "cases_averted, summed from the first year", value: casesAvertedSoFar},
		{Name: "deaths_averted_cumulative", Unit: "deaths", Meaning: "deaths_averted, summed likewise", value: deathsAvertedSoFar},
		{Name: "doses", Unit: "doses", value: doses},
		{Name: "screens", Unit: "tests", value: screens},
		{Name: "treatments", Unit: "treatments", value: treatments},
		{Name: "cost", Unit: moneyUnit, value: cost},
		{Name: "cost_undiscounted", Unit: moneyUnit, Meaning: "the year's spending", value: spending},
		{Name: "dalys", Unit: "DALYs", value: dalys},
		{Name: "dalys_averted", Unit: "DALYs", value: dalysAverted},
		{Name: "herd_reduction_women", Unit: shareUnit, value: herd1618Averted + women, per: herd1618Expected + women, herd: true},
		{Name: "herd_reduction_men", Unit: shareUnit, value: herd1618Averted + men, per: herd1618Expected + men, herd: true},
		{Name: "vaccinated", Unit: shareUnit, Meaning: "women aged 15-64 who have had a dose, standardised", value: vaccinatedShare},
		{Name: "hr_prevalence", Unit: shareUnit, Meaning: "the same with high-risk HPV", value: highRiskPrevalence + women},
		{Name: "hr_prevalence_men", Unit: shareUnit, Meaning: "the same of men", value: highRiskPrevalence + men},
		{Name: "hpv_16_18_prevalence", Unit: shareUnit, Meaning: "the same of women with HPV 16 or 18", value: hpv1618Prevalence},
	}
	for i, number := range engine.GenotypeNumbers() {
		measures = append(measures, Measure{Name: GenotypeSeries(number), Unit: shareUnit, Meaning: "the same with one genotype", value: genotypePrevalence + quantity(i)})
	}
	return slices.Concat(measures, []Measure{
		{Name: "mortality_smoothed", Unit: rateUnit, Meaning: "mortality, smoothed as incidence is", value: smoothedMortality},
		{Name: "tests", Unit: "tests", value: tests}, {Name: "colposcopies", Unit: "colposcopies", value: colposcopies},
	}, budgetSeries())
}

// GenotypeSeries names the series of one HPV type's prevalence in women.
func GenotypeSeries(number int) string { return fmt.Sprintf("hpv_%d_prevalence", number) }
