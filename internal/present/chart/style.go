package chart

// Styles outside the palette.
const (
	Ink  = -1 // near black, for observations and comparators
	Grey = -2 // for backgrounds such as priors and target ranges
)

const (
	inkColour  = "#1c2530"
	softColour = "#566270"
	gridColour = "#e2e6ea"
)

type style struct {
	colour, dash string
	marker       int
}

// styleOf gives 42 different pairs of colour and dash. The colours are those of Okabe and Ito
// for colour-blind readers, with Tol's indigo for their yellow, which is faint on white.
func styleOf(chosen, position int) style {
	colours := [...]string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288"}
	dashes := [...]string{"", "9 4", "2 3", "10 3 2 3", "5 3", "14 3 2 3 2 3"}
	switch {
	case chosen == Ink:
		return style{colour: inkColour}
	case chosen < 0:
		return style{colour: "#8b96a2", marker: 1}
	case chosen > 0:
		position = chosen - 1
	}
	return style{colours[position%len(colours)], dashes[position%len(dashes)], (position + 1) % markers}
}

const markers = 4

// marker draws a circle, square, triangle or diamond.
func (c *canvas) marker(x, y float64, s style, hollow bool) {
	fill := s.colour
	if hollow {
		fill = "#fff"
	}
	switch s.marker {
	case 0:
		c.printf(`<circle cx="%.1f" cy="%.1f" r="4"`, x, y)
	case 1:
		c.printf(`<path d="M%.1f %.1fh7.4v7.4h-7.4z"`, x-3.7, y-3.7)
	case 2:
		c.printf(`<path d="M%.1f %.1fl4.8 8.4h-9.6z"`, x, y-5)
	default:
		c.printf(`<path d="M%.1f %.1fl5 5-5 5-5-5z"`, x, y-5)
	}
	c.printf(` fill="%s" stroke="%s" stroke-width="1.4"/>`, fill, s.colour)
}

func (c *canvas) dot(x, y float64, s style) {
	c.printf(`<circle cx="%.1f" cy="%.1f" r="3" fill="%s" fill-opacity="0.7"/>`, x, y, s.colour)
}
