package assortativity

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"hpvmicro/internal/companion/output"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

// Run solves the model and its sweeps, and presents them.
func (s *Settings) Run(context.Context) (*output.Document, error) {
	r, err := Solve(s.Parameters)
	if err != nil {
		return nil, err
	}
	// The page always has a sweep to show; the terminal and the JSON only those asked for.
	sweeps, asked := s.Sweeps, s.Sweeps != nil
	if !asked {
		sweep, err := s.readSweep("smoking_assortativity", &yamlfile.Node{})
		if err != nil {
			return nil, err
		}
		sweeps = []Sweep{sweep}
	}
	d := &output.Document{
		Job: s.Job(), Warnings: r.Warnings, Parameters: s.Fields(),
		Title: "Bias from partner choice", Subtitle: "Smoking has no effect on HPV in this model, so every true ratio is 1",
		Facts: []page.Fact{
			{Label: "Adjusted odds ratio", Value: ratio(r.AdjustedOR), Detail: "crude " + ratio(r.CrudeOR)},
			{Label: "Adjusted prevalence ratio", Value: ratio(r.AdjustedPR), Detail: "crude " + ratio(r.CrudePR)},
			{Label: "Prevalence", Value: output.Percent(r.Prevalence, 3), Detail: "at equilibrium"},
			{Label: "R0", Value: output.Fixed(r.R0, 4), Detail: "endemic above 1"},
		},
		Notes: []string{"Ratios compare smokers with non-smokers; adjusted means for a person's own sexual activity. The structure follows Lemieux-Mellouki et al., Epidemiol Infect 2016, who report an adjusted odds ratio of 1.51. The defaults here are borrowed or assumed, so no result is a replication of theirs."},
	}
	table, data := r.strata()
	d.Tables, d.Data = []page.Table{table}, []output.Data{data, resultData("summary", nil, []SweepPoint{{Result: r}})}
	var swept [][]SweepPoint
	for _, sweep := range sweeps {
		points, err := sweep.run(s.Parameters)
		if err != nil {
			return nil, err
		}
		swept, d.Tables = append(swept, points), append(d.Tables, sweepTable(points, !asked))
	}
	all := slices.Concat(swept...)
	d.Data = append(d.Data, resultData("sweep", output.Columns{output.Text("parameter", "the swept parameter"), output.Real("value", "that of the parameter", "its value")}, all))
	if !asked {
		all = nil
	}
	d.Result = struct {
		Result
		Sweep []SweepPoint `json:"sweep,omitempty"`
	}{r, all}
	d.Charts = func(p *page.Page) { s.charts(p, r, swept) }
	return d, nil
}

func ratio(v *float64) string { return output.Fixed(output.OrNaN(v), 4) }

func (r Result) strata() (page.Table, output.Data) {
	table := page.Table{Caption: "Prevalence by own activity", Header: []string{"Activity", "Share of people", "Non-smokers", "Smokers", "Prevalence ratio", "Odds ratio"}}
	data := output.Data{Name: "strata", Columns: output.Columns{
		output.Text("activity", "low or high"),
		output.Real("share", "share", "of all people"),
		output.Real("prevalence_non_smokers", "share", "infected"),
		output.Real("prevalence_smokers", "share", "infected"),
		output.Real("prevalence_ratio", "ratio", "smokers to non-smokers; NaN if undefined"),
		output.Real("odds_ratio", "ratio", "smokers to non-smokers; NaN if undefined"),
	}}
	for _, s := range r.Strata {
		table.Rows = append(table.Rows, []string{s.Activity, output.Percent(s.Share, 1), output.Percent(s.NonSmokers, 3), output.Percent(s.Smokers, 3), ratio(s.PrevalenceRatio), ratio(s.OddsRatio)})
		data.Add(s.Activity, s.Share, s.NonSmokers, s.Smokers, output.OrNaN(s.PrevalenceRatio), output.OrNaN(s.OddsRatio))
	}
	return table, data
}

func sweepTable(points []SweepPoint, folded bool) page.Table {
	t := page.Table{Caption: "Sweep of " + points[0].Parameter, Folded: folded, Header: []string{"Value", "R0", "Prevalence", "Crude PR", "Crude OR", "Adjusted PR", "Adjusted OR", ""}}
	for _, p := range points {
		remark := ""
		if !p.Endemic {
			remark = "no endemic state"
		} else if len(p.Warnings) > 0 {
			remark = "a class is free of infection"
		}
		t.Rows = append(t.Rows, []string{fmt.Sprintf("%.6g", p.Value), output.Fixed(p.R0, 4), output.Percent(p.Prevalence, 3), ratio(p.CrudePR), ratio(p.CrudeOR), ratio(p.AdjustedPR), ratio(p.AdjustedOR), remark})
	}
	return t
}

// resultData has a row for each point, after its parameter and value if keys declares them.
func resultData(name string, keys output.Columns, points []SweepPoint) output.Data {
	const meaning = "smokers to non-smokers; NaN if undefined"
	d := output.Data{Name: name, Columns: append(keys,
		output.Real("r0", "infections", "basic reproduction number"),
		output.Real("prevalence", "share", "infected at equilibrium"),
		output.Real("crude_prevalence_ratio", "ratio", meaning),
		output.Real("crude_odds_ratio", "ratio", meaning),
		output.Real("adjusted_prevalence_ratio", "ratio", meaning),
		output.Real("adjusted_odds_ratio", "ratio", meaning))}
	for _, p := range points {
		d.Add(append([]any{p.Parameter, p.Value}[:len(keys)], p.R0, p.Prevalence, output.OrNaN(p.CrudePR), output.OrNaN(p.CrudeOR), output.OrNaN(p.AdjustedPR), output.OrNaN(p.AdjustedOR))...)
	}
	return d
}

func (s *Settings) charts(p *page.Page, r Result, swept [][]SweepPoint) {
	low, high := r.Strata[0], r.Strata[1]
	p.Section("Who is infected")
	p.Chart(chart.Bars{Title: "Prevalence by own activity and smoking", Axis: chart.Axis{Label: "Infected (%)", Zero: true}, Categories: []string{"Low activity", "High activity"},
		Series: []chart.Series{{Name: "Non-smokers", Y: []float64{100 * low.NonSmokers, 100 * high.NonSmokers}}, {Name: "Smokers", Y: []float64{100 * low.Smokers, 100 * high.Smokers}}},
	}, "Within a level of activity, smokers and non-smokers differ only in whom they choose.")
	p.Section("Sweeps")
	for _, points := range swept {
		series := []chart.Series{{Name: "Adjusted odds ratio"}, {Name: "Adjusted prevalence ratio"}, {Name: "Crude odds ratio"}}
		for _, point := range slices.SortedFunc(slices.Values(points), func(a, b SweepPoint) int { return cmp.Compare(a.Value, b.Value) }) {
			for i, v := range []*float64{point.AdjustedOR, point.AdjustedPR, point.CrudeOR} {
				series[i].X, series[i].Y = append(series[i].X, point.Value), append(series[i].Y, output.OrNaN(v))
			}
		}
		fields, _ := s.Fields().Find(points[0].Parameter) // checked when the sweep was read
		p.Chart(chart.Plot{Title: "Apparent effect of smoking, by " + fields[0].Name, X: chart.Axis{Label: fields[0].Meaning}, Y: chart.Axis{Label: "Smokers against non-smokers"}, Series: series,
			References: []chart.Reference{{Label: "True ratio", At: 1}, {Label: "This run", At: *fields[0].Value, Vertical: true}},
		}, "The other parameters are held. A gap is where the ratio is undefined.")
	}
}
