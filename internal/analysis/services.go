package analysis

import (
	"hpvmicro/agents"
	"hpvmicro/engine"
	"hpvmicro/internal/plan/prevention"
)

const stages = agents.Stages

// scaleProgrammes weights each age as its band. Nine-year-olds are in no band: they are the year's entrants.
// A specific cost is added as its difference from the general one, since folders of format 1 have only the general counts.
func (a *accounts) scaleProgrammes(y *engine.Year, sex int, s *scenarioYear) {
	t, costs := &s.tally, &a.study.Catalogue.Costs
	visit, perAblation, perExcision := costs.Visit(), costs.Ablation()-costs.Treatment, costs.Excision()-costs.Treatment
	for age := entryAge - 1; age < engine.Ages; age++ {
		p := &y.Programme[sex][age]
		if *p == (engine.ProgrammeCounts{}) {
			continue
		}
		var w float64
		if age < entryAge {
			w = quotient(a.study.Country.People(y.Year, sex, age), s.counts[sex].entries)
		} else {
			w = s.weights[sex][bandOf(age)]
		}
		for _, count := range [...]struct {
			quantity
			n int64
		}{
			{firstDoses, p.FirstDoses}, {doses, p.Doses}, {therapeuticDoses, p.TherapeuticDoses},
			{screens, p.Screens}, {tests, p.Screens + p.TriageTests}, {colposcopies, p.Colposcopies}, {visits, p.Visits},
			{treatments, p.Treatments}, {ablations, p.Ablations}, {excisions, p.Excisions}, {treatmentsWithoutCIN2, p.TreatmentsWithoutCIN2},
		} {
			t[count.quantity] += w * float64(count.n)
		}
		s.given[vaccination][age] += w * float64(p.FirstDoses)
		s.given[screening][age] += w * float64(p.Screens)
		s.given[therapy][age] += w * float64(p.TherapeuticDoses)
		t[vaccinationCost] += w * (p.VaccineCost + p.TherapeuticCost)
		t[therapeuticCost] += w * p.TherapeuticCost
		t[screeningCost] += w * (p.TestCost + float64(p.Colposcopies)*costs.Colposcopy + float64(p.Treatments)*costs.Treatment + float64(p.Visits)*visit +
			float64(p.Ablations)*perAblation + float64(p.Excisions)*perExcision)
	}
}

// scaleCare counts cancers by their stage at diagnosis, and completes the cost of care.
func (a *accounts) scaleCare(s *scenarioYear) {
	t, costs, women, w := &s.tally, &a.study.Catalogue.Costs, &s.counts[engine.Female], &s.weights[engine.Female]
	t[cancersTreated] = w.total(&women.treated)
	for stage := range stages {
		for band, n := range &women.furtherTreated[stage] {
			s.given[cancerCare][entryAge+band*bandYears] += w[band] * n
		}
		further := w.total(&women.furtherTreated[stage])
		t[stageCareCost+quantity(stage)] = further * costs.FurtherCare(stage)
		t[furtherTreated], t[furtherCareCost] = t[furtherTreated]+further, t[furtherCareCost]+t[stageCareCost+quantity(stage)]
	}
	t[careCost] = t[cases]*costs.CancerCare + t[warts]*costs.Warts + t[furtherCareCost]
	for stage := range stages {
		q, diagnosed := quantity(stage), w.total(&women.casesByStage[stage])
		t[stageCases+q], t[stageDeaths+q] = diagnosed, w.total(&women.deathsByStage[stage])
		t[stageCareCost+q] += diagnosed * costs.Care(stage)
		t[careCost] += diagnosed * (costs.Care(stage) - costs.CancerCare)
	}
}

// serviceMeasures lists the outcomes, which are series too, that rest on columns which format 1 lacks.
func serviceMeasures() []Measure {
	measures := []Measure{
		{Name: "visits", Unit: "visits", Meaning: "visits for screening and all that follows it", value: visits},
		{Name: "ablations", Unit: "treatments", Meaning: "the part of treatments that are ablations", value: ablations},
		{Name: "excisions", Unit: "treatments", Meaning: "the part of treatments that are excisions", value: excisions},
		{Name: "treatments_without_cin2", Unit: "treatments", Meaning: "the part of treatments that go to women without CIN2 or worse", value: treatmentsWithoutCIN2},
		{Name: "therapeutic_doses", Unit: "doses", Meaning: "doses of therapeutic vaccine, which are no part of doses", value: therapeuticDoses},
		{Name: "therapeutic_cost", Unit: moneyUnit, Meaning: "the part of vaccination_cost that is those doses", value: therapeuticCost},
		{Name: "treated_share_of_cases", Unit: shareUnit, Meaning: "the share of cases that are treated", value: cancersTreated, per: cases},
		{Name: "further_cancers_treated", Unit: "cancers", Meaning: "cancers that are treated and with today's care would not be", value: furtherTreated},
		{Name: "cancer_treatment_cost", Unit: moneyUnit, Meaning: "the part of care_cost that is their treatment", value: furtherCareCost},
	}
	for i, stage := range prevention.StageNames() {
		measures = append(measures,
			Measure{Name: "cases_" + stage, Unit: "cancers", Meaning: "cases that are " + stage + " at diagnosis", value: stageCases + quantity(i)},
			Measure{Name: "deaths_" + stage, Unit: "deaths", Meaning: "deaths from those", value: stageDeaths + quantity(i)},
			Measure{Name: "care_cost_" + stage, Unit: moneyUnit, Meaning: "the part of care_cost that is for those", value: stageCareCost + quantity(i)})
	}
	return measures
}
