package chart

import (
	"slices"
	"strings"

	"hpvmicro/internal/base/number"
)

// Bars draws horizontal bars, which leave room for long names. Each series has one Y,
// and perhaps a Low and a High, for each category.
type Bars struct {
	Title      string
	Axis       Axis
	Categories []string
	Series     []Series
	// From, where set, makes a tornado: the bars start there and not at zero, and a category's share one row.
	From *float64
}

// Heading returns the title.
func (b Bars) Heading() string { return b.Title }

// SVG draws the bars, with each one's value written in a column at the right.
func (b Bars) SVG() string {
	const barHeight, gap, widestName = 16, 10, 270
	c := newCanvas(b.Title, false)
	values, rows, valueWidth := []float64{0}, len(b.Series), 80.0
	if b.From != nil {
		values[0], rows, valueWidth = *b.From, 1, 130
	}
	series := slices.Clone(b.Series)
	for i, s := range series {
		values = slices.Concat(values, s.Y, s.Low, s.High)
		series[i].Mark = Columns
	}
	if b.Axis.CutSpikes {
		values = withoutSpikes(values, tops(series, func(_ Series, i int) float64 { return float64(i) }))
	}
	x := b.Axis.fit(values, 5, true)
	nameWidth := 20.0
	for _, name := range b.Categories {
		nameWidth = min(max(nameWidth, textWidth(name)), widestName)
	}
	x.from, x.to = margin+nameWidth+10, c.width-margin-valueWidth

	names := make([][]string, len(b.Categories))
	edges := []float64{c.bottom + 8}
	for i, name := range b.Categories {
		names[i] = wrap(name, nameWidth, 3)
		edges = append(edges, edges[i]+float64(max(rows*barHeight, len(names[i])*lineHeight)+gap))
	}
	c.bottom = edges[len(edges)-1]
	c.horizontalAxis(b.Axis, x, edges[0], true)
	base := x.base()
	if b.From != nil {
		base = x.position(*b.From)
	}
	c.line(base, edges[0], base, edges[len(edges)-1], softColour, 1, "")

	for i, lines := range names {
		middle := (edges[i] + edges[i+1]) / 2
		for j, line := range lines {
			c.text(x.from-8, middle+4+(float64(j)-float64(len(lines)-1)/2)*lineHeight, line, `text-anchor="end"`)
		}
		written := make([][]string, rows)
		for j, s := range series {
			y := middle + (float64(j%rows)-float64(rows-1)/2)*barHeight
			if end := x.position(at(s.Y, i)); finite(end) {
				c.box(base, y-barHeight/2+1, min(end, x.to), y+barHeight/2-1, styleOf(s.Style, j).colour, s.fillOpacity())
			}
			if x.position(at(s.Y, i)) > x.to+0.1 || x.position(at(s.High, i)) > x.to+0.1 {
				c.arrowhead(x.to, y, 1, 0, inkColour)
			}
			if low, high := x.position(at(s.Low, i)), x.position(at(s.High, i)); finite(low, high) && low != high && low < x.to {
				high = min(high, x.to)
				c.line(low, y, high, y, inkColour, 1.2, "")
				c.line(low, y-3, low, y+3, inkColour, 1.2, "")
				c.line(high, y-3, high, y+3, inkColour, 1.2, "")
			}
			if written[j%rows] = append(written[j%rows], number.Format(at(s.Y, i))); j+rows >= len(series) {
				c.text(c.width-margin, y+4, strings.Join(written[j%rows], " to "), `text-anchor="end" font-size="12"`)
			}
		}
	}
	c.legend(series)
	return c.document()
}
