package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/present/chart"
)

// variations draws the outcomes against each key that a scenario varies.
func (r runReport) variations() {
	var names []string
	families := map[string][]int{}
	for i, s := range r.Study.Scenarios {
		if s.Varied != nil {
			if families[s.Varied.Of] = append(families[s.Varied.Of], i); len(families[s.Varied.Of]) == 1 {
				names = append(names, s.Varied.Of)
			}
		}
	}
	if len(names) > 0 {
		r.page.Section("What each choice changes")
	}
	for _, name := range names {
		// The comparator was moved to the front, and goes back among its own.
		stored := r.Study.Stored().Names()
		slices.SortFunc(families[name], func(a, b int) int {
			return slices.Index(stored, r.Scenarios[a].Name) - slices.Index(stored, r.Scenarios[b].Name)
		})
		for key, setting := range r.Study.Scenarios[families[name][0]].Varied.Settings {
			caption := fmt.Sprintf("“%s” by %s, against “%s”.", name, r.Study.Scenarios[families[name][0]].Varied.Label(setting), r.comparator().Name)
			cases, many := r.against(families[name], key, "Cancers averted", "cases_averted")
			icer, _ := r.against(families[name], key, "US$ per DALY averted", "icer")
			if many {
				caption += " Each line is one combination of the other values."
			}
			r.page.Grid(caption+r.whiskers(), cases, icer)
		}
	}
}

// against has a line for each combination of the other keys' values. It says whether those are too many to name.
func (r runReport) against(family []int, key int, title, measure string) (plot chart.Plot, many bool) {
	settings := func(scenario int) []plan.Setting { return r.Study.Scenarios[scenario].Varied.Settings }
	var values, lines []string
	members := map[string][]int{}
	for _, i := range family {
		if value := settings(i)[key].Value; !slices.Contains(values, value) {
			values = append(values, value)
		}
		var others []string
		for _, s := range slices.Delete(slices.Clone(settings(i)), key, key+1) {
			others = append(others, r.Study.Scenarios[i].Varied.Label(s)+" "+s.Value)
		}
		line := strings.Join(others, ", ")
		if members[line] = append(members[line], i); len(members[line]) == 1 {
			lines = append(lines, line)
		}
	}
	name := r.Study.Scenarios[family[0]].Varied.Label(settings(family[0])[key])
	axis, at := axisOf(name, values)
	plot, many = chart.Plot{Title: title + ", by " + name, X: axis, Y: chart.Axis{Zero: true, CutSpikes: measure == "icer"}, Small: true}, len(lines) > mostFindings
	for style, line := range lines {
		slices.SortFunc(members[line], func(a, b int) int { return cmp.Compare(at[settings(a)[key].Value], at[settings(b)[key].Value]) })
		var estimates []analysis.Estimate
		var xs []float64
		for _, i := range members[line] {
			estimates, xs = append(estimates, r.Scenarios[i].Outcomes[measure]), append(xs, at[settings(i)[key].Value])
		}
		points := seriesOf("", estimates, 1)
		points.X, points.Mark, points.Style = xs, chart.Points, style+1
		joined := chart.Series{Name: line, X: xs, Y: points.Y, Style: style + 1}
		if many {
			joined.Name, joined.Style = "", chart.Grey
			plot.Series = append(plot.Series, joined)
		} else {
			plot.Series = append(plot.Series, joined, points)
		}
	}
	return plot, many
}

// axisOf places values by their size if they are all numbers or all percentages, and otherwise in their order.
func axisOf(key string, values []string) (chart.Axis, map[string]float64) {
	at, percent, numeric, whole := map[string]float64{}, strings.HasSuffix(values[0], "%"), true, true
	for _, value := range values {
		digits, isPercent := strings.CutSuffix(value, "%")
		x, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
		at[value], numeric, whole = x, numeric && err == nil && isPercent == percent, whole && x == float64(int(x)) && x < 10_000
	}
	if numeric && len(values) > 2 {
		return chart.Axis{Label: key + map[bool]string{true: ", %"}[percent], Plain: whole}, at
	}
	for i, value := range values {
		at[value] = float64(i)
	}
	return chart.Axis{Label: key, Categories: values}, at
}
