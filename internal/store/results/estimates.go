package results

import (
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/plan/prevention"
	"hpvmicro/internal/store/arrowfile"
)

func estimateTable() *layout[engine.ExpectedCancers] {
	type c = engine.ExpectedCancers
	const unit = "expected events in the year"
	measures := []measure[c]{
		amount("expected_cases", unit, "The estimate of cancer_cases", func(c *c) *float64 { return &c.Cases }),
		amount("expected_deaths", unit, "The estimate of cancer_deaths", func(c *c) *float64 { return &c.Deaths }),
		amount("expected_cases_treated", unit, "The estimate of cancer_cases_treated", func(c *c) *float64 { return &c.Treated }),
	}
	for i, stage := range prevention.StageNames() {
		measures = append(measures,
			amount("expected_cases_"+stage, unit, "The estimate of cancer_cases_"+stage, func(c *c) *float64 { return &c.CasesByStage[i] }),
			amount("expected_deaths_"+stage, unit, "The estimate of cancer_deaths_"+stage, func(c *c) *float64 { return &c.DeathsByStage[i] }),
			amount("expected_treated_"+stage, unit, "The estimate of the programme table's cancers_treated_"+stage, func(c *c) *float64 { return &c.FurtherTreated[i] }))
	}
	return &layout[c]{
		title:    Estimates,
		keys:     []arrowfile.Column{bandColumn(), statusColumn()},
		names:    statusNames(),
		cells:    slices.DeleteFunc(statusCells(), func(k cell) bool { return k.sex != engine.Female }),
		sparse:   true,
		at:       func(y *engine.Year, k *cell) *c { return &y.Expected[k.row][k.index] },
		measures: measures,
	}
}
