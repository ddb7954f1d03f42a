package chart

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"hpvmicro/internal/base/number"
)

// withoutSpikes drops the values that stand so far above the rest that they would flatten them.
// tops has the highest mean at each place along the chart, such as each year or each category, in rising order.
func withoutSpikes(values, tops []float64) []float64 {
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

// tops returns the highest Y at each of the places that place gives to the series' points, in rising order.
func tops(series []Series, place func(s Series, i int) float64) []float64 {
	highest := map[float64]float64{}
	for _, s := range series {
		for i, y := range s.Y {
			if x := place(s, i); finite(x, y) {
				highest[x] = max(highest[x], y)
			}
		}
	}
	return slices.Sorted(maps.Values(highest))
}

// pointUp marks each point of a series that lies above the frame. It returns the position of the highest, and how many there are.
func (f *frame) pointUp(s Series, colour string) (highest, above int) {
	for i, y := range s.Y {
		if x, top := f.x.position(at(s.X, i)), f.y.position(y); finite(x, top) && top < f.y.to-0.1 {
			f.arrowhead(x, f.y.to-1, 0, -1, colour)
			if above++; above == 1 || y > s.Y[highest] {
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
		i, above := f.pointUp(s, styleOf(s.Style, k).colour)
		if above == 0 {
			continue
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
