package chart

import (
	"fmt"
	"html"
	"math"
	"strings"
	"unicode"
)

// Sizes in SVG units, which are pixels at full size.
const (
	fullWidth  = 820
	smallWidth = 400
	margin     = 10
	fontSize   = 13
	lineHeight = 17
)

// canvas gathers a chart from the top down, so its height is known only at the end.
type canvas struct {
	body          strings.Builder
	width, bottom float64
	title         string
}

func newCanvas(title string, small bool) *canvas {
	c := &canvas{width: fullWidth, bottom: 6, title: title}
	if small {
		c.width = smallWidth
	}
	const titleSize, bold = 15, 1.15
	for _, line := range wrap(title, (c.width-2*margin)*fontSize/titleSize/bold, 3) {
		c.bottom += 20
		c.text(margin, c.bottom-4, line, fmt.Sprintf(`font-size="%d" font-weight="bold"`, titleSize))
	}
	return c
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(&c.body, format, args...) }

func (c *canvas) text(x, y float64, s, attributes string) {
	c.printf(`<text x="%.1f" y="%.1f" %s>%s</text>`, x, y, attributes, escape(s))
}

// overText writes on top of the data, with a white edge that keeps it legible.
func (c *canvas) overText(x, y float64, s, anchor string) {
	c.text(x, y, s, `text-anchor="`+anchor+`" font-size="12" stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke"`)
}

// paragraph adds wrapped lines of soft text at the bottom.
func (c *canvas) paragraph(x, width float64, s, anchor string) {
	for _, line := range wrap(s, width, 3) {
		c.bottom += lineHeight
		c.text(x, c.bottom-3, line, `text-anchor="`+anchor+`" fill="`+softColour+`"`)
	}
}

func (c *canvas) line(x1, y1, x2, y2 float64, colour string, width float64, dash string) {
	c.stroke(fmt.Sprintf("M%.1f %.1fL%.1f %.1f", x1, y1, x2, y2), colour, width, dash, 1)
}

func (c *canvas) stroke(path, colour string, width float64, dash string, opacity float64) {
	if path == "" {
		return
	}
	c.printf(`<path d="%s" fill="none" stroke="%s" stroke-width="%g" stroke-linejoin="round"`, path, colour, width)
	if dash != "" {
		c.printf(` stroke-dasharray="%s"`, dash)
	}
	if opacity < 1 {
		c.printf(` opacity="%.2f"`, opacity)
	}
	c.printf("/>")
}

// box fills the rectangle between two corners.
func (c *canvas) box(x1, y1, x2, y2 float64, colour string, opacity float64) {
	c.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s" fill-opacity="%g" stroke="%s" stroke-width="0.8"/>`,
		min(x1, x2), min(y1, y2), math.Abs(x2-x1), math.Abs(y2-y1), colour, opacity, colour)
}

func (c *canvas) document() string {
	height := math.Ceil(c.bottom + margin)
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 %g %g" width="%[1]g" height="%[2]g" `+
		`font-family="Helvetica, Arial, sans-serif" font-size="%d" fill="%s"><title>%s</title>`+
		`<rect width="%[1]g" height="%[2]g" fill="#fff"/>%[6]s</svg>`,
		c.width, height, fontSize, inkColour, escape(c.title), c.body.String())
}

// escape also blanks the characters that XML forbids, which would make a saved chart unreadable.
func escape(s string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, s))
}

// textWidth errs on the wide side, since the reader's font is unknown. Its bounds are
// those of DejaVu Sans, a wide font that Linux often shows in place of Helvetica.
func textWidth(s string) (width float64) {
	for _, r := range s {
		switch {
		case unicode.Is(unicode.Mn, r):
		case strings.ContainsRune(" .,:;'|/-ijlI", r):
			width += 0.37
		case strings.ContainsRune("!()[]ftr", r):
			width += 0.42
		case strings.ContainsRune("mMW%@æœÆŒ", r) || r > unicode.MaxASCII && !unicode.Is(unicode.Latin, r):
			width += 1.1
		case strings.ContainsRune("w&#+<=>^~", r):
			width += 0.84
		case unicode.IsUpper(r):
			width += 0.8
		default:
			width += 0.64
		}
	}
	return width * fontSize
}

// wrap breaks s after spaces or hyphens where it can. Text that needs more than maxLines
// loses its middle, since long names tend to differ at their ends.
func wrap(s string, width float64, maxLines int) []string {
	var lines []string
	for rest := []rune(strings.TrimSpace(s)); len(rest) > 0; {
		end, lastBreak := 0, 0
		for used := 0.0; end < len(rest); end++ {
			if used += textWidth(string(rest[end])); used > width+1e-6 && end > 0 {
				break
			}
			if strings.ContainsRune(" -_/", rest[end]) {
				lastBreak = end + 1
			}
		}
		if end < len(rest) && lastBreak > 0 {
			end = lastBreak
		}
		lines = append(lines, strings.TrimSpace(string(rest[:end])))
		rest = rest[end:]
	}
	if len(lines) > maxLines {
		lines = append(lines[:maxLines-1], lines[len(lines)-1])
		lines[maxLines-2] += "…"
	}
	return lines
}

// at returns values[i], or NaN where there is none.
func at(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}

func finite(values ...float64) bool {
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return false
		}
	}
	return true
}
