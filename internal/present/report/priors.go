package report

import (
	"fmt"
	"math"
	"slices"

	"hpvmicro/calibration"
	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/present/chart"
	"hpvmicro/internal/present/page"
)

func (r fitReport) priors() {
	table := page.Table{Caption: "Every fitted parameter", Header: []string{"Parameter", "Prior", "Fitted\nmean, and 10th to 90th percentile", "Share of the prior", "Source of the prior"}}
	var panels []chart.Chart
	for _, parameter := range engine.Parameters() {
		i := slices.IndexFunc(r.Country.Priors, func(p configs.Prior) bool { return p.Name == parameter.Name && p.Low < p.High })
		var values calibration.Numbers
		for _, set := range r.Country.Sets {
			if value, ok := set[parameter.Name]; ok {
				values = append(values, value)
			}
		}
		if i < 0 || len(values) == 0 {
			continue
		}
		prior := r.Country.Priors[i]
		bounds := fmt.Sprintf("%g to %g", prior.Low, prior.High)
		if prior.Log {
			bounds += "\nlog scale"
		}
		table.Rows = append(table.Rows, []string{parameter.Name + "\n" + parameter.Meaning + " (" + parameter.Unit + ")", bounds, spread(values),
			fmt.Sprintf("%.0f%%", percent*r.Coverage(prior)), prior.Source})
		panels = append(panels, priorPlot(prior, parameter.Unit, values))
	}
	if len(panels) == 0 {
		return
	}
	p := r.page
	p.Section("Priors and fitted values")
	p.Text("Grey is the prior, which is flat, and blue is the fitted sets. Where blue fills the grey, the targets say little about that parameter. " +
		"Where it piles up at one end, the prior may be too narrow. The table after the charts says what each parameter means.")
	p.Grid("", panels...)
	p.Table(table)
}

// priorPlot draws a histogram on the prior's own scale, where the prior has the same share in every bin.
func priorPlot(prior configs.Prior, unit string, values []float64) chart.Plot {
	const bins = 10
	to, from := func(x float64) float64 { return x }, func(x float64) float64 { return x }
	if prior.Log {
		to, from, unit = math.Log, math.Exp, unit+" (log scale)"
	}
	column := func(name string, style int, low, high, height float64) chart.Series {
		return chart.Series{Name: name, Mark: chart.Columns, Style: style, X: []float64{(low + high) / 2}, Y: []float64{height}, Width: high - low}
	}
	scaled := make([]float64, len(values))
	for i, value := range values {
		scaled[i] = to(value)
	}
	fitted := chart.Histogram("Fitted sets", scaled, to(prior.Low), to(prior.High), bins)
	series := []chart.Series{column("Prior", chart.Grey, prior.Low, prior.High, percent/bins)}
	for i, x := range fitted.X {
		if fitted.Y[i] > 0 {
			series = append(series, column(fitted.Name, setStyle, from(x-0.4*fitted.Width), from(x+0.4*fitted.Width), fitted.Y[i]))
			fitted.Name = ""
		}
	}
	return chart.Plot{Title: prior.Name, X: chart.Axis{Label: unit, Log: prior.Log, Min: prior.Low, Max: prior.High}, Y: chart.Axis{Label: "% of sets"}, Series: series, Small: true}
}
