package report

import (
	"cmp"
	"fmt"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/present/chart"
)

// screening sets the harms and the work of screening beside its benefit.
func (r runReport) screening() {
	if !r.Study.Screens() {
		return
	}
	p := r.page
	p.Section("Screening: benefit, harm and workload")
	harms := []column{{"Treatments for precancer", "treatments"}, {"Of those, without CIN2 or worse", "treatments_without_cin2"}}
	if len(r.others) > 0 {
		harms = append(harms, column{"Deaths averted", "deaths_averted"}, column{"Extra treatments per death averted", "treatments_per_death_averted"})
		if r.Any("treatments_per_death_averted") {
			p.Chart(r.ratios("Treatments per death averted", "Extra treatments for precancer per death averted", "treatments_per_death_averted"),
				"Fewer is better. Every death that a scenario averts counts, also by vaccination or by treating cancer, and none after the study's end."+r.whiskers())
		}
	}
	p.Table(r.table(r.Scenarios, harms...))
	work := r.known(column{"Tests", "tests"}, column{"Visits", "visits"}, column{"Colposcopies", "colposcopies"}, column{"Ablations", "ablations"}, column{"Excisions", "excisions"})
	t := r.table(r.Scenarios, work...)
	t.Caption = "Workload over " + r.Years() + ", with that of today's screening"
	p.Table(t)
	var panels []chart.Chart
	for _, c := range work {
		plot := r.workload(c.heading+" each year", c.heading+" a year", c.measure)
		plot.Small = true
		panels = append(panels, plot)
	}
	p.Grid("A programme for a range of ages reaches all its cohorts in its first year, so its work comes in waves. Single ages spread it evenly.", panels...)

	var flows []chart.Chart
	for _, s := range r.Scenarios {
		for _, pathway := range s.Pathways {
			flows = append(flows, flowChart(s.Name, pathway))
		}
	}
	if len(flows) > 0 {
		p.Grid(fmt.Sprintf("The women who pass through each step in %s, counted each time that they come. A row without an arrow ends the pathway. "+
			"Each woman keeps the weight in the real population that she had when she was screened, so totals can differ a little from the workload above.", r.Years()), flows...)
	}
}

func flowChart(scenario string, p analysis.Pathway) chart.Flow {
	f := chart.Flow{Title: scenario + ": " + p.Name}
	if scenario == p.Name {
		f.Title = scenario
	}
	for _, step := range p.Steps {
		box := chart.Box{Heading: step.Name + ": " + step.Does, Value: number.Format(step.Entered)}
		if step.Name == step.Does {
			box.Heading = step.Name
		}
		box.Style = map[engine.StepKind]int{engine.ColposcopyStep: 7, engine.TreatmentStep: 2, engine.DoseStep: 3, engine.WaitStep: chart.Grey}[step.Kind]
		for _, exit := range step.Exits {
			row := chart.Row{Label: exitLabel(step, exit.Result), Value: number.Format(exit.Women)}
			row.To = slices.IndexFunc(p.Steps, func(s analysis.Step) bool { return s.Name == exit.Next })
			box.Rows = append(box.Rows, row)
		}
		f.Boxes = append(f.Boxes, box)
	}
	return f
}

func exitLabel(step analysis.Step, result string) string {
	if result == "positive" && slices.ContainsFunc(step.Exits, func(e analysis.Exit) bool { return e.Result == "hpv_16_18" }) {
		return "Positive, other types only"
	}
	own := map[engine.StepKind]map[string]string{
		engine.SmearStep:      {"positive": "HSIL or worse"},
		engine.ColposcopyStep: {"negative": "Read as less than CIN2", "positive": "Read as CIN2 or worse"},
		engine.TreatmentStep:  {"done": "Treated", "ineligible": "Unfit for it"},
		engine.DoseStep:       {"done": "Vaccinated", "ineligible": "Vaccinated before"},
		engine.WaitStep:       {"done": "Come back", "withdrawn": "Died, or diagnosed meanwhile"},
	}[step.Kind]
	return cmp.Or(own[result], map[string]string{
		"negative": "Negative", "ascus": "ASC-US", "lsil": "LSIL", "positive": "Positive", "hpv_16_18": "Positive, HPV 16 or 18", "cancer_found": "Cancer found",
		"lost": "Lost to follow-up", "withdrawn": "Seen on another pathway", analysis.StillWaiting: "Still waiting at the end",
	}[result])
}
