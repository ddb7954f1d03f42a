package analysis

import (
	"hpvmicro/agents"
	"hpvmicro/engine"
	"hpvmicro/internal/plan/prevention"
)

const stages = agents.Stages

// weightOf gives an age the weight of its band. Nine-year-olds are in no band: they are the year's entrants.
func (a *accounts) weightOf(sex, age int, s *scenarioYear) float64 {
	if age < entryAge {
		return quotient(a.study.Country.People(s.year, sex, age), s.counts[sex].entries)
	}
	return s.weights[sex][bandOf(age)]
}

func (a *accounts) scaleProgrammes(y *engine.Year, sex int, s *scenarioYear) {
	t := &s.tally
	for age := entryAge - 1; age < engine.Ages; age++ {
		p := &y.Programme[sex][age]
		if *p == (engine.ProgrammeCounts{}) {
			continue
		}
		w := a.weightOf(sex, age, s)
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
	}
}

// scaleCare counts cancers by their stage at diagnosis, and their treatment.
func scaleCare(s *scenarioYear) {
	t, women, w := &s.tally, &s.counts[engine.Female], &s.weights[engine.Female]
	t[cancersTreated] = w.total(&women.treated)
	for stage := range stages {
		for band, n := range &women.furtherTreated[stage] {
			s.given[cancerCare][entryAge+band*bandYears] += w[band] * n
		}
		t[furtherTreated] += w.total(&women.furtherTreated[stage])
		t[stageCases+quantity(stage)], t[stageDeaths+quantity(stage)] = w.total(&women.casesByStage[stage]), w.total(&women.deathsByStage[stage])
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
