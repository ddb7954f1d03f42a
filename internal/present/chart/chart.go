// Package chart draws standalone SVG charts. It knows nothing of the model.
//
// Every string is escaped, a value that is not finite leaves a gap, and no series is
// told apart by colour alone: each also has its own dash and marker.
package chart

// Chart is anything that can be drawn.
type Chart interface {
	// SVG returns a whole SVG document, which can also stand inside HTML.
	SVG() string
	// Heading returns the chart's title.
	Heading() string
}

// Mark is how a series is drawn.
type Mark int

// The marks of a [Plot].
const (
	// Line joins X and Y, over a band from Low to High.
	Line Mark = iota
	// Curves draws each of Series.Curves against X as a thin line.
	Curves
	// Points marks X and Y, with whiskers from Low to High.
	Points
	// Columns rise from zero to Y.
	Columns
	// Ranges are boxes from Low to High, with a stroke at Y.
	Ranges
	// Dots are small, faint points, for a cloud of many.
	Dots
)

// Series is one set of values. Slices other than X may be left out.
type Series struct {
	Name            string // empty keeps it out of the legend
	Mark            Mark
	X, Y, Low, High []float64
	Curves          [][]float64
	Width           float64  // of Columns and Ranges, in units of X; 0 is four fifths of the spacing
	Labels          []string // written beside Points
	// Style picks the colour, dash and marker: from 1, or [Ink] or [Grey]. 0 goes by position.
	Style  int
	Hollow bool // outlines Points and Columns
}

// Reference is a dashed line across a plot, such as a threshold.
type Reference struct {
	Label    string
	At       float64
	Vertical bool
}

// Histogram returns the percentage of values in each of bins equal parts of [low, high].
// Values outside it count in the total and in no bin.
func Histogram(name string, values []float64, low, high float64, bins int) Series {
	s := Series{Name: name, Mark: Columns}
	if bins < 1 || !(high > low) {
		return s
	}
	s.Width = (high - low) / float64(bins)
	s.X, s.Y = make([]float64, bins), make([]float64, bins)
	for i := range s.X {
		s.X[i] = low + (float64(i)+0.5)*s.Width
	}
	for _, v := range values {
		if v >= low && v <= high {
			s.Y[min(int((v-low)/s.Width), bins-1)] += 100 / float64(len(values))
		}
	}
	return s
}
