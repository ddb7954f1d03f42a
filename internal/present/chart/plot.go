package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Plot draws series against two axes, later ones on top.
type Plot struct {
	Title      string
	X, Y       Axis
	Series     []Series
	References []Reference
	Small      bool // half the width, for a grid of plots
	Short      bool // the full width, with the height of a small one
}

// Heading returns the title.
func (p Plot) Heading() string { return p.Title }

// SVG draws the plot.
func (p Plot) SVG() string {
	c := newCanvas(p.Title, p.Small)
	c.paragraph(margin, c.width-2*margin, p.Y.Label, "start")
	height, xTicks, yTicks := 300.0, 8, 6
	if p.Small {
		height, xTicks, yTicks = 160, 4, 4
	}
	if p.Short {
		height, yTicks = 160, 4
	}
	xs, ys, hasPoints := p.extent()
	if p.Y.CutSpikes {
		ys = withoutSpikes(ys, tops(p.Series, func(s Series, i int) float64 { return at(s.X, i) }))
	}
	f := frame{canvas: c, x: p.X.fit(xs, xTicks, false), y: p.Y.fit(ys, yTicks, true)}
	if hasPoints && len(p.X.Categories) == 0 && p.X.Min >= p.X.Max {
		pad := (f.x.high - f.x.low) * 0.04
		f.x.low, f.x.high = f.x.low-pad, f.x.high+pad
	}
	top := c.bottom + 14
	c.bottom = top + height
	f.y.from, f.y.to = c.bottom, top
	f.x.from, f.x.to = 30, c.width-28
	for _, t := range f.y.ticks {
		f.x.from = max(f.x.from, margin+textWidth(t.label)+6)
	}
	for i := 1; i < len(p.X.Categories); i += 2 {
		c.box(f.x.position(float64(i)-0.5), top, f.x.position(float64(i)+0.5), c.bottom, "#f3f5f7", 1)
	}
	for _, t := range f.y.ticks {
		y, colour := f.y.position(t.value), gridColour
		if t.value == 0 {
			colour = softColour
		}
		c.line(f.x.from, y, f.x.to, y, colour, 1, "")
		c.text(f.x.from-6, y+4, t.label, `text-anchor="end" font-size="12"`)
	}
	c.horizontalAxis(p.X, f.x, top, false)

	// An inner svg clips without a clip path, whose id could clash with another chart's in a page.
	const spill = 6
	c.printf(`<svg x="%.1f" y="%.1f" width="%.1f" height="%.1f" viewBox="%.1[1]f %.1[2]f %.1[3]f %.1[4]f">`,
		f.x.from-spill, top-spill, f.x.to-f.x.from+2*spill, height+2*spill)
	for i, s := range p.Series {
		if s.Mark == Line {
			f.band(s, styleOf(s.Style, i))
		}
	}
	for i, s := range p.Series {
		f.series(s, styleOf(s.Style, i))
	}
	for _, r := range p.References {
		f.reference(r)
	}
	c.printf("</svg>")
	for _, s := range p.Series {
		f.labels(s)
	}
	if p.Y.CutSpikes {
		p.Series = f.markSpikes(p.Series, p.X)
	}
	c.legend(p.Series)
	return c.document()
}

// extent gathers every value that the axes must cover.
func (p Plot) extent() (xs, ys []float64, hasPoints bool) {
	for _, s := range p.Series {
		xs = append(xs, s.X...)
		ys = slices.Concat(ys, s.Y, s.Low, s.High, slices.Concat(s.Curves...))
		hasPoints = hasPoints || s.Mark == Points
		if s.Mark == Columns || s.Mark == Ranges {
			half := s.width() / 2
			for _, x := range s.X {
				xs = append(xs, x-half, x+half)
			}
		}
		if s.Mark == Columns {
			ys = append(ys, 0)
		}
	}
	for _, r := range p.References {
		if r.Vertical {
			xs = append(xs, r.At)
		} else {
			ys = append(ys, r.At)
		}
	}
	return xs, ys, hasPoints
}

func (s Series) width() float64 {
	if s.Width > 0 {
		return s.Width
	}
	spacing := math.Inf(1)
	for i := 1; i < len(s.X); i++ {
		if d := math.Abs(s.X[i] - s.X[i-1]); d > 0 {
			spacing = min(spacing, d)
		}
	}
	if !finite(spacing) {
		spacing = 1
	}
	return 0.8 * spacing
}

// frame is the area between a plot's axes.
type frame struct {
	*canvas
	x, y    scale
	written [][4]float64 // left, top, right and bottom of each label so far
}

func (f *frame) series(s Series, st style) {
	switch s.Mark {
	case Line:
		f.stroke(f.path(s.X, s.Y), st.colour, 2.2, st.dash, 1)
		if len(s.X) == 1 { // a line of one point would be invisible
			s.Mark = Points
			f.series(s, st)
		}
	case Curves:
		for _, curve := range s.Curves {
			f.stroke(f.path(s.X, curve), st.colour, 0.9, "", max(0.3, 1.8/math.Sqrt(float64(len(s.Curves)))))
		}
	default:
		half := s.width() / 2
		for i := range s.X {
			f.item(s, i, half, st)
		}
	}
}

// item draws one point, column or range.
func (f *frame) item(s Series, i int, halfWidth float64, st style) {
	x, y := f.x.position(s.X[i]), f.y.position(at(s.Y, i))
	low, high := f.y.position(at(s.Low, i)), f.y.position(at(s.High, i))
	left, right := f.x.position(s.X[i]-halfWidth), f.x.position(s.X[i]+halfWidth)
	switch s.Mark {
	case Points:
		if finite(x, low, high) {
			f.stroke(fmt.Sprintf("M%.1f %.1fh6m-3 0V%.1fm-3 0h6", x-3, low, high), st.colour, 1.2, "", 1)
		}
		if finite(x, y) {
			f.marker(x, y, st, s.Hollow)
		}
	case Dots:
		if finite(x, y) {
			f.dot(x, y, st)
		}
	case Columns:
		if finite(left, right, y) {
			f.box(left, f.y.base(), right, y, st.colour, s.fillOpacity())
		}
		if finite(x, low, high) {
			f.line(x, low, x, high, inkColour, 1.2, "")
		}
	case Ranges:
		if finite(left, right, low, high) {
			f.box(left, low, right, high, st.colour, s.fillOpacity())
		}
		if finite(left, right, y) {
			f.line(left, y, right, y, st.colour, 2, "")
		}
	}
}

func (f *frame) path(xs, ys []float64) string {
	var b strings.Builder
	pen := 'M'
	for i := range xs {
		x, y := f.x.position(xs[i]), f.y.position(at(ys, i))
		if !finite(x, y) {
			pen = 'M'
			continue
		}
		fmt.Fprintf(&b, "%c%.1f %.1f", pen, x, y)
		pen = 'L'
	}
	return b.String()
}

// band shades each unbroken stretch between Low and High.
func (f *frame) band(s Series, st style) {
	var xs, ys []float64
	for i := 0; i <= len(s.X); i++ {
		if finite(f.x.position(at(s.X, i)), f.y.position(at(s.Low, i)), f.y.position(at(s.High, i))) {
			xs = append(slices.Insert(xs, 0, s.X[i]), s.X[i])
			ys = append(slices.Insert(ys, 0, s.Low[i]), s.High[i])
		} else if len(xs) > 0 {
			f.printf(`<path d="%sz" fill="%s" fill-opacity="0.14"/>`, f.path(xs, ys), st.colour)
			xs, ys = nil, nil
		}
	}
}

func (f *frame) reference(r Reference) {
	if x := f.x.position(r.At); r.Vertical && finite(x) {
		f.line(x, f.y.from, x, f.y.to, inkColour, 1.1, "4 4")
		if x+textWidth(r.Label)+5 < f.x.to {
			f.overText(x+5, f.y.to+12, r.Label, "start")
		} else {
			f.overText(x-5, f.y.to+12, r.Label, "end")
		}
	} else if y := f.y.position(r.At); !r.Vertical && finite(y) {
		f.line(f.x.from, y, f.x.to, y, inkColour, 1.1, "4 4")
		baseline := y - 5
		if baseline < f.y.to+8 {
			baseline = y + 14
		}
		f.overText(f.x.from+5, baseline, r.Label, "start")
	}
}

// labels writes each point's label beside it, in the nearest place that no other label has taken.
func (f *frame) labels(s Series) {
	for i, label := range s.Labels {
		x, y := f.x.position(at(s.X, i)), f.y.position(at(s.Y, i))
		if !finite(x, y) || label == "" {
			continue
		}
		label = strings.Join(wrap(label, fullWidth/5, 2), " ")
		width := textWidth(label)
		left, anchor, end := x+8, "start", x+8
		if left+width > f.width-margin {
			left, anchor, end = x-8-width, "end", x-8
		}
		for _, shift := range []float64{-5, 13, -19, 27, -33, 41, -47, -61} {
			box := [4]float64{left, y + shift - 11, left + width, y + shift + 2}
			if box[1] < f.y.to-14 || box[3] > f.y.from || slices.ContainsFunc(f.written, func(o [4]float64) bool {
				return box[0] < o[2] && o[0] < box[2] && box[1] < o[3] && o[1] < box[3]
			}) {
				continue
			}
			if math.Abs(shift) > 13 {
				f.line(x, y, end, y+shift-4, softColour, 0.6, "")
			}
			f.overText(end, y+shift, label, anchor)
			f.written = append(f.written, box)
			break
		}
	}
}
