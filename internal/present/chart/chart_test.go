package chart

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"hpvmicro/internal/testkit/theorytest"
)

// texts parses an SVG strictly and returns what its text elements say.
func texts(t rapid.TB, svg string) (out []string) {
	d := xml.NewDecoder(strings.NewReader(svg))
	for {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return out
		} else if err != nil {
			t.Fatalf("not XML: %v", err)
		}
		switch e := token.(type) {
		case xml.CharData:
			out = append(out, string(e))
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "rect", "text", "path", "circle", "polygon"}, e.Name.Local) {
				t.Fatalf("unexpected element %s", e.Name.Local)
			}
			for _, a := range e.Attr {
				if strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf") || strings.Contains(a.Value, "%!") {
					t.Fatalf("%s has %s=%q", e.Name.Local, a.Name.Local, a.Value)
				}
			}
		}
	}
}

func TestAnyDataGiveValidSVG(t *testing.T) {
	value := rapid.OneOf(rapid.Float64Range(-1e12, 1e12), rapid.SampledFrom([]float64{0, 1, 1e-294, 5e-324, math.NaN(), math.Inf(1), math.Inf(-1)}))
	values := rapid.SliceOfN(value, 0, 4)
	theorytest.Check(t, 100, func(t *rapid.T) {
		name := rapid.String().Draw(t, "name")
		s := Series{
			Name: name, Mark: Mark(rapid.IntRange(0, int(Dots)).Draw(t, "mark")), Labels: []string{name},
			X: values.Draw(t, "x"), Y: values.Draw(t, "y"), Low: values.Draw(t, "low"), High: values.Draw(t, "high"),
			Curves: [][]float64{values.Draw(t, "curve")},
		}
		a := Axis{Label: name, Log: rapid.Bool().Draw(t, "log"), Zero: rapid.Bool().Draw(t, "zero"), CutSpikes: rapid.Bool().Draw(t, "cut")}
		reference := Reference{name, value.Draw(t, "at"), rapid.Bool().Draw(t, "vertical")}
		texts(t, Plot{Title: name, X: a, Y: a, Series: []Series{s}, References: []Reference{reference}}.SVG())
		texts(t, Bars{Title: name, Axis: a, Categories: []string{name, "b"}, Series: []Series{s}}.SVG())
		to := rapid.IntRange(-1, 3)
		box := func() Box {
			return Box{Heading: name, Value: name, Rows: []Row{{name, name, to.Draw(t, "to")}, {To: to.Draw(t, "to")}}}
		}
		texts(t, Flow{Title: name, Boxes: []Box{box(), box(), box()}}.SVG())
	})
}

func TestMarkupStaysText(t *testing.T) {
	const name = "<b>=1+1</b>"
	if got := texts(t, Plot{Series: []Series{{Name: name}}}.SVG()); !slices.Contains(got, name) {
		t.Errorf("the legend says %q", got)
	}
}

func TestPointsLieAtTheirValues(t *testing.T) {
	svg := Plot{
		X: Axis{Min: 0, Max: 10}, Y: Axis{Min: 1, Max: 100, Log: true},
		Series: []Series{{Mark: Points, Style: Ink, X: []float64{0, 2.5, 10}, Y: []float64{1, 10, 100}}},
	}.SVG()
	var x, y [3]float64
	for i, circle := range strings.Split(svg, "<circle ")[1:] {
		if _, err := fmt.Sscanf(circle, `cx="%f" cy="%f"`, &x[i], &y[i]); err != nil {
			t.Fatal(err)
		}
	}
	across, up := (x[1]-x[0])/(x[2]-x[0]), (y[1]-y[0])/(y[2]-y[0])
	if !(math.Abs(across-0.25) < 0.001 && math.Abs(up-0.5) < 0.001 && x[2] > x[0] && y[2] < y[0]) {
		t.Errorf("points at x %v, y %v", x, y)
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []float64
		want   string
	}{
		{Axis{Zero: true}, []float64{3, 47}, "0 10 20 30 40 50"},
		{Axis{}, []float64{-0.09, 0.3}, "-0.1 0 0.1 0.2 0.3"},
		{Axis{}, []float64{0, 2.4e6}, "0 0.5M 1.0M 1.5M 2.0M 2.5M"},
		{Axis{Plain: true}, []float64{2025, 2026}, "2025 2026"},
		{Axis{Log: true}, []float64{0.02, 0, 900}, "0.01 0.1 1 10 100 1,000"},
	} {
		var labels []string
		for _, tick := range c.axis.fit(c.values, 5, true).ticks {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("ticks for %v: %s, want %s", c.values, got, c.want)
		}
	}
}

func TestFortySeriesAllDiffer(t *testing.T) {
	seen := map[[2]string]bool{}
	for i := range 40 {
		s := styleOf(0, i)
		seen[[2]string{s.colour, s.dash}] = true
	}
	if len(seen) != 40 {
		t.Errorf("%d different styles", len(seen))
	}
}

func TestLongNamesKeepTheirEnds(t *testing.T) {
	lines := wrap(strings.Repeat("girls-", 40)+"80%", 200, 3)
	if len(lines) != 3 || !strings.HasSuffix(lines[2], "80%") || !strings.HasSuffix(lines[1], "…") {
		t.Errorf("lines %q", lines)
	}
}

func TestHistogram(t *testing.T) {
	s := Histogram("", []float64{0, 0.4, 1, 7}, 0, 1, 2)
	if !slices.Equal(s.X, []float64{0.25, 0.75}) || !slices.Equal(s.Y, []float64{50, 25}) {
		t.Errorf("x %v, y %v", s.X, s.Y)
	}
}

func TestAFlowChartPutsEachStepBelowThoseThatLeadToIt(t *testing.T) {
	box := func(name string, to ...int) Box {
		b := Box{Heading: name}
		for _, i := range to {
			b.Rows = append(b.Rows, Row{To: i})
		}
		return b
	}
	svg := Flow{Boxes: []Box{box("screen", 1, 2, -1), box("treat", 3), box("triage", 1), box("wait", 0)}}.SVG()
	if got := texts(t, svg); !slices.Equal(got, []string{"screen", "triage", "treat", "wait"}) || strings.Count(svg, "<circle") != 5 || strings.Count(svg, "-4v8z") != 4 {
		t.Errorf("the boxes are %q, or five rows do not lead to four arrowheads:\n%s", got, svg)
	}
}

func TestALoneSpikeGoesOffTheScaleAndIsWrittenOut(t *testing.T) {
	years := func(value func(year int) float64) Plot {
		s := Series{Name: "girls"}
		for year := 2025; year < 2125; year++ {
			s.X, s.Y = append(s.X, float64(year)), append(s.Y, value(year))
		}
		return Plot{X: Axis{Plain: true}, Y: Axis{Zero: true, CutSpikes: true}, Series: []Series{s}}
	}
	byYear := func(values map[int]float64, otherwise float64) Plot {
		return years(func(year int) float64 { return max(values[year], otherwise) })
	}
	bars := func(values ...float64) Bars {
		return Bars{Axis: Axis{CutSpikes: true}, Categories: make([]string, len(values)), Series: []Series{{Y: values}}}
	}
	for name, c := range map[string]struct {
		chart       Chart
		says, lacks []string
	}{
		"a catch-up":       {byYear(map[int]float64{2025: 700}, 100), []string{"100", "Off the scale: 700 in 2025", "girls (700 in 2025)"}, []string{"200"}},
		"a longer one":     {byYear(map[int]float64{2030: 300, 2031: 700}, 100), []string{"girls (up to 700 in 2031)"}, []string{"200"}},
		"a campaign alone": {byYear(map[int]float64{2025: 700}, 0), []string{"600", "girls"}, nil},
		"waves":            {years(func(year int) float64 { return []float64{700, 100, 100, 100, 100}[year%5] }), []string{"600", "girls"}, nil},
		"growth":           {years(func(year int) float64 { return 7 * float64(year-2025) }), []string{"600", "girls"}, nil},
		"one long bar":     {bars(100, 200, 90_000), []string{"150", "90,000"}, []string{"20,000"}},
		"unequal bars":     {bars(100, 200, 900), []string{"800"}, nil},
	} {
		said := texts(t, c.chart.SVG())
		if slices.ContainsFunc(c.says, func(s string) bool { return !slices.Contains(said, s) }) || slices.ContainsFunc(c.lacks, func(s string) bool { return slices.Contains(said, s) }) {
			t.Errorf("%s: the chart says %q", name, said)
		}
	}
}
