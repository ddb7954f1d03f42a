package chart

import (
	"math"
	"strconv"
	"strings"

	"hpvmicro/internal/base/number"
)

// Axis says how values map to positions.
type Axis struct {
	Label string // with the unit
	Zero  bool   // reach to zero
	Log   bool   // values that are not positive leave gaps
	Plain bool   // whole numbers without separators, for years
	// CutSpikes lets a few values that stand far above the rest go off the scale, where they are marked and written out.
	CutSpikes bool
	// Min and Max fix the range where Min < Max. Data outside it are cut off.
	Min, Max float64
	// Categories name the positions 0, 1, 2, ...
	Categories []string
}

type tick struct {
	value float64
	label string
}

// scale is an axis fitted to its data and to a stretch of the canvas.
type scale struct {
	log       bool
	low, high float64 // logarithms on a log axis
	from, to  float64
	ticks     []tick
}

func (s scale) position(v float64) float64 {
	if s.log {
		v = math.Log10(v)
	}
	return s.from + (v-s.low)/(s.high-s.low)*(s.to-s.from)
}

// base is where bars start.
func (s scale) base() float64 {
	if s.log {
		return s.from
	}
	return s.position(min(max(0, s.low), s.high))
}

// fit covers values with about count round ticks. With outward, it ends on ticks.
func (a Axis) fit(values []float64, count int, outward bool) scale {
	if len(a.Categories) > 0 {
		s := scale{low: -0.5, high: float64(len(a.Categories)) - 0.5}
		for i, name := range a.Categories {
			s.ticks = append(s.ticks, tick{float64(i), name})
		}
		return s
	}
	if a.Min < a.Max {
		values, outward = []float64{a.Min, a.Max}, false
	} else if a.Zero {
		values = append(values, 0)
	}
	s := scale{log: a.Log, low: math.Inf(1), high: math.Inf(-1)}
	for _, v := range values {
		if math.Abs(v) < 1e-100 { // the ticks' arithmetic would underflow
			v = 0
		}
		if a.Log {
			v = math.Log10(v)
		}
		if finite(v) {
			s.low, s.high = min(s.low, v), max(s.high, v)
		}
	}
	switch {
	case s.low > s.high, s.low == 0 && s.high == 0:
		s.low, s.high = 0, 1
	case s.high-s.low <= 1e-9*math.Abs(s.high):
		pad := math.Abs(s.high) / 10
		if a.Plain {
			pad = 1
		}
		s.low, s.high = s.low-pad, s.high+pad
	}
	if a.Log {
		s.logTicks(count, outward)
	} else {
		s.linearTicks(count, outward, a.Plain)
	}
	return s
}

func (s *scale) linearTicks(count int, outward, plain bool) {
	rough := (s.high - s.low) / float64(count)
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	step := 10 * power
	for _, m := range []float64{5, 2, 1} {
		if m*power >= rough*0.85 {
			step = m * power
		}
	}
	if plain {
		step = max(step, 1)
	}
	const slack = 1e-9
	if outward {
		if s.low >= 0 || s.low < -step/10 { // a slight dip below zero is not worth a whole step
			s.low = math.Floor(s.low/step+slack) * step
		}
		s.high = math.Ceil(s.high/step-slack) * step
	}
	unit, suffix := number.Magnitude(max(-s.low, s.high))
	decimals := max(0, -int(math.Floor(math.Log10(step/unit)+slack)))
	for i := math.Ceil(s.low/step - slack); i*step <= s.high+step*slack; i++ {
		t := tick{i * step, number.Grouped(i*step/unit, decimals) + suffix}
		switch {
		case i == 0:
			t.label = "0"
		case plain:
			t.label = strconv.Itoa(int(t.value))
		case decimals > 6:
			t.label = strconv.FormatFloat(t.value, 'g', 6, 64)
		}
		s.ticks = append(s.ticks, t)
	}
}

func (s *scale) logTicks(count int, outward bool) {
	if outward {
		s.low, s.high = math.Floor(s.low), math.Ceil(s.high)
	}
	multiples := []float64{1}
	switch decades := s.high - s.low; {
	case decades < 0.7:
		multiples = []float64{1, 1.5, 2, 3, 4, 5, 7}
	case decades*3 <= float64(count)+2:
		multiples = []float64{1, 2, 5}
	}
	stride := math.Ceil((s.high - s.low) / float64(count+2))
	for e := math.Floor(s.low); e <= s.high+1e-9; e += stride {
		for _, m := range multiples {
			if l := e + math.Log10(m); l >= s.low-1e-9 && l <= s.high+1e-9 {
				v := m * math.Pow(10, e)
				label := number.Format(v)
				if v < 1000 && strings.Contains(label, ".") {
					label = strconv.FormatFloat(v, 'g', 3, 64)
				}
				s.ticks = append(s.ticks, tick{v, label})
			}
		}
	}
}

// horizontalAxis draws the grid between top and the canvas's bottom, then the ticks and label below.
func (c *canvas) horizontalAxis(a Axis, s scale, top float64, grid bool) {
	c.line(s.from, c.bottom, s.to, c.bottom, softColour, 1, "")
	lines := 1
	for _, t := range s.ticks {
		x := s.position(t.value)
		if grid {
			c.line(x, top, x, c.bottom, gridColour, 1, "")
		}
		c.line(x, c.bottom, x, c.bottom+4, softColour, 1, "")
		label := []string{t.label}
		if n := len(a.Categories); n > 0 {
			label = wrap(t.label, max((s.to-s.from)/float64(n), 40), 3)
		}
		for i, line := range label {
			c.text(x, c.bottom+float64(i+1)*lineHeight, line, `text-anchor="middle" font-size="12"`)
		}
		lines = max(lines, len(label))
	}
	c.bottom += float64(lines)*lineHeight + 5
	c.paragraph((s.from+s.to)/2, s.to-s.from, a.Label, "middle")
}
