package chart

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"hpvmicro/internal/base/number"
)

// withoutSpikes drops the values that stand so far above the rest that they would flatten them.
// tops has the highest mean at each place along the chart, such as each year or each category.
func withoutSpikes(values, tops []float64) []float64 {
	tops = slices.DeleteFunc(slices.Clone(tops), func(v float64) bool { return !finite(v) })
	slices.Sort(tops)
	// A catch-up takes a few years of many. Among a few places a wide spread is itself the finding, so more is asked of a spike.
	few, times := max(2, len(tops)/10), 1.25
	if len(tops) < 10 {
		few, times = min(1, len(tops)/3), 5
	}
	if len(tops) == 0 || tops[len(tops)-1-few] <= 0 { // the spike is all there is to see
		return values
	}
	limit := times * tops[len(tops)-1-few]
	return slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v > limit })
}

// tops returns the highest Y at each of the places that place gives to the series' points.
func tops(series []Series, place func(s Series, i int) float64) []float64 {
	highest := map[float64]float64{}
	for _, s := range series {
		for i, y := range s.Y {
			if x := place(s, i); finite(x, y) {
				highest[x] = max(highest[x], y)
			}
		}
	}
	return slices.Collect(maps.Values(highest))
}

func (f *frame) cutsOff(s Series, i int) bool {
	x, y := f.x.position(at(s.X, i)), f.y.position(s.Y[i])
	return finite(x, y) && y < f.y.to-0.1
}

// peak returns the position of a series' highest point above the frame, or -1, and how many lie above.
func (f *frame) peak(s Series) (highest, above int) {
	highest = -1
	for i, y := range s.Y {
		if f.cutsOff(s, i) {
			if above++; highest < 0 || y > s.Y[highest] {
				highest = i
			}
		}
	}
	return highest, above
}

// markSpikes points up at whatever the frame cuts off, and writes the highest. It returns the series with their own peaks in their names.
func (f *frame) markSpikes(series []Series, x Axis) []Series {
	series = slices.Clone(series)
	highest, label, where := math.Inf(-1), "", 0.0
	for k, s := range series {
		i, above := f.peak(s)
		if above == 0 {
			continue
		}
		for j := range s.Y {
			if f.cutsOff(s, j) {
				f.arrowhead(f.x.position(s.X[j]), f.y.to-1, 0, -1, styleOf(s.Style, k).colour)
			}
		}
		text := number.Format(s.Y[i])
		if above > 1 {
			text = "up to " + text
		}
		if x.Plain && s.X[i] > 1000 { // a year
			text += fmt.Sprintf(" in %.0f", s.X[i])
		}
		if s.Name != "" {
			series[k].Name += " (" + text + ")"
		}
		if s.Y[i] > highest {
			highest, label, where = s.Y[i], "Off the scale: "+text, f.x.position(s.X[i])
		}
	}
	if width := textWidth(label); label != "" && where+8+width < f.width-margin {
		f.overText(where+8, f.y.to-2, label, "start")
	} else if label != "" {
		f.overText(max(where-8, f.x.from+width), f.y.to-2, label, "end")
	}
	return series
}

// arrowhead has its base at x and y, and points along dx and dy.
func (c *canvas) arrowhead(x, y, dx, dy float64, colour string) {
	const half, length = 5, 8
	c.printf(`<path d="M%.1f %.1fL%.1f %.1fL%.1f %.1fz" fill="%s"/>`, x-half*dy, y-half*dx, x+length*dx, y+length*dy, x+half*dy, y+half*dx, colour)
}
