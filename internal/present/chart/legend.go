package chart

// legend lists the named series under the chart, in as many columns as their names allow.
func (c *canvas) legend(series []Series) {
	const keyWidth, gap = 40, 14
	var named []int
	widest := 0.0
	for i, s := range series {
		if s.Name != "" {
			named = append(named, i)
			widest = max(widest, textWidth(s.Name))
		}
	}
	if len(named) == 0 {
		return
	}
	room := c.width - 2*margin
	columns := max(1, int(room/(widest+keyWidth+gap)))
	if len(named) > 6 && c.width == fullWidth {
		columns = max(columns, 2)
	}
	columnWidth := min(room/float64(columns), widest+keyWidth+2*gap)
	c.bottom += 8
	for ; len(named) > 0; named = named[min(columns, len(named)):] {
		height := 1
		for column, i := range named[:min(columns, len(named))] {
			x := margin + float64(column)*columnWidth
			c.key(x, c.bottom+9, series[i], styleOf(series[i].Style, i))
			lines := wrap(series[i].Name, columnWidth-keyWidth-gap, 3)
			for j, line := range lines {
				c.text(x+keyWidth, c.bottom+13+float64(j)*lineHeight, line, "")
			}
			height = max(height, len(lines))
		}
		c.bottom += float64(height)*lineHeight + 2
	}
}

func (c *canvas) key(x, y float64, s Series, st style) {
	switch s.Mark {
	case Line:
		c.line(x, y, x+34, y, st.colour, 2.2, st.dash)
	case Curves:
		c.line(x, y, x+34, y, st.colour, 1, "")
	case Points:
		c.marker(x+17, y, st, s.Hollow)
	case Dots:
		c.dot(x+17, y, st)
	default:
		c.box(x+8, y-6, x+26, y+6, st.colour, s.fillOpacity())
	}
}

func (s Series) fillOpacity() float64 {
	switch {
	case s.Hollow:
		return 0
	case s.Mark == Ranges:
		return 0.2
	case s.Style == Grey:
		return 0.35
	}
	return 0.7
}
