package events

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"hpvmicro/internal/testkit/theorytest"
)

const sampleSize = 200_000

// distribution returns the share of draws whose value is at most each of the points.
func distribution(points []float64, value func(Draw) float64) []theorytest.Share {
	shares, draws := make([]theorytest.Share, len(points)), NewKey(1, 1, 1).Stream(Course, 7)
	for person := range uint32(sampleSize) {
		v := value(draws.Draw(person, 0))
		for i, point := range points {
			shares[i].Add(v <= point)
		}
	}
	return shares
}

func TestDrawsFollowTheirDistributions(t *testing.T) {
	weights := []float64{0, 3, 0.01, 0, 7, 1, 0}
	weighted := func(x, scale float64) float64 {
		scaled := append([]float64{}, weights...)
		scaled[1] *= scale
		return floats.Sum(scaled[:int(x)+1]) / floats.Sum(scaled)
	}
	alias, few, many := NewAlias(weights), NewPoisson(2.9, 250), NewPoisson(57, 250)
	indices := []float64{0, 1, 2, 3, 4, 5, 6}
	for _, c := range []struct {
		name   string
		points []float64
		value  func(Draw) float64
		cdf    func(x, scale float64) float64
	}{
		{"Uniform", []float64{0.001, 0.1, 0.5, 0.9}, Draw.Uniform, func(x, scale float64) float64 { return x * scale }},
		{"Index", indices[:6], func(d Draw) float64 { return float64(d.Index(7)) }, func(x, scale float64) float64 { return (x + 1) / 7 * scale }},
		{"Hit", []float64{0}, func(d Draw) float64 { return float64(d.Hit(ChanceOf(0.2))) }, func(_, scale float64) float64 { return 1 - 0.2*scale }},
		{"Exponential", []float64{0.001, 0.1, 1, 3, 8}, Draw.Exponential, func(x, scale float64) float64 { return 1 - math.Exp(-x*scale) }},
		{"Normal", []float64{-3, -1, 0, 0.3, 2, 3.5}, Draw.Normal, func(x, scale float64) float64 { return distuv.UnitNormal.CDF(x * scale) }},
		{"Choose", indices, func(d Draw) float64 { return float64(d.Choose(weights)) }, weighted},
		{"Alias", indices, func(d Draw) float64 { return float64(alias.Choose(d)) }, weighted},
		{"Poisson of 2.9", indices, func(d Draw) float64 { return float64(few.Choose(d)) },
			func(x, scale float64) float64 { return distuv.Poisson{Lambda: 2.9 * scale}.CDF(x) }},
		{"Poisson of 57", []float64{35, 50, 57, 70, 85}, func(d Draw) float64 { return float64(many.Choose(d)) },
			func(x, scale float64) float64 { return distuv.Poisson{Lambda: 57 * scale}.CDF(x) }},
	} {
		theorytest.Match(t, c.name, distribution(c.points, c.value), func(scale float64) []float64 {
			return theorytest.Each(len(c.points), func(i int) float64 { return c.cdf(c.points[i], scale) })
		})
	}
}

func TestCertainAndImpossibleChances(t *testing.T) {
	for _, d := range []Draw{0, 1 << 32, 1 << 63, math.MaxUint64} {
		if d.Below(ChanceOf(0)) || d.Hit(ChanceOf(0)) != 0 || !d.Below(ChanceOf(1)) || d.Hit(ChanceOf(1)) != 1 {
			t.Errorf("the draw %#x breaks a probability of 0 or 1", uint64(d))
		}
		if got := d.Choose([]float64{0, 0}); got != -1 {
			t.Errorf("the draw %#x chooses %d among weights of 0", uint64(d), got)
		}
		if got, want := d.Exponential(), -math.Log(d.Uniform()+0x1p-33); math.Abs(got-want) > 2e-6 {
			t.Errorf("the draw %#x gives the exponential %v, want %v", uint64(d), got, want)
		}
	}
}

// Draws whose keys differ in one field fall evenly on a 4 × 4 grid.
func TestNeighbouringDrawsAreIndependent(t *testing.T) {
	draw := func(seed int64, set, replicate int, purpose Purpose, week Week, person, index uint32) Draw {
		return NewKey(seed, set, replicate).Stream(purpose, week).Draw(person, index)
	}
	for name, neighbour := range map[string]func(w Week, p uint32) Draw{
		"seed":                  func(w Week, p uint32) Draw { return draw(2, 1, 2, Debut, w, p, 0) },
		"set":                   func(w Week, p uint32) Draw { return draw(1, 2, 2, Debut, w, p, 0) },
		"replicate":             func(w Week, p uint32) Draw { return draw(1, 1, 3, Debut, w, p, 0) },
		"set swapped with rep.": func(w Week, p uint32) Draw { return draw(1, 2, 1, Debut, w, p, 0) },
		"purpose":               func(w Week, p uint32) Draw { return draw(1, 1, 2, Debut+1, w, p, 0) },
		"week":                  func(w Week, p uint32) Draw { return draw(1, 1, 2, Debut, w+1, p, 0) },
		"person":                func(w Week, p uint32) Draw { return draw(1, 1, 2, Debut, w, p+1, 0) },
		"highest person bit":    func(w Week, p uint32) Draw { return draw(1, 1, 2, Debut, w, p+1<<(PersonBits-1), 0) },
		"index":                 func(w Week, p uint32) Draw { return draw(1, 1, 2, Debut, w, p, 1) },
		"highest index bit":     func(w Week, p uint32) Draw { return draw(1, 1, 2, Debut, w, p, 1<<(IndexBits-1)) },
		"other half":            func(w Week, p uint32) Draw { return draw(1, 1, 2, Debut, w, p, 0).Other() },
	} {
		grid := make([]theorytest.Share, 16)
		for i := range uint32(sampleSize) {
			week, person := Week(i%400*2), i/400*2
			cell := 4*draw(1, 1, 2, Debut, week, person, 0).Index(4) + neighbour(week, person).Index(4)
			for j := range grid {
				grid[j].Add(j == cell)
			}
		}
		theorytest.Match(t, name, grid, func(scale float64) []float64 {
			return theorytest.Each(len(grid), func(int) float64 { return scale / 16 })
		})
	}
}

func TestWaitsFollowTheHazard(t *testing.T) {
	rates := []float64{9, 0.2, 0, 1.5, 0.05, 0.4}
	hazard := NewHazard(len(rates), func(age int) float64 { return rates[age] })
	const from = Year + 20
	waits := []float64{0, 1, 2, 32, 84, 85, 100, 200, 240, 5000}
	observed := distribution(waits, func(d Draw) float64 { return float64(hazard.Wait(from, d)) })
	theorytest.Match(t, "hazard", observed, func(scale float64) []float64 {
		return theorytest.Each(len(waits), func(i int) float64 {
			sum := 0.0
			for age := from; age < from+Week(waits[i]) && age.Years() < len(rates); age++ {
				sum += rates[age.Years()] / 52
			}
			return 1 - math.Exp(-scale*sum)
		})
	})
}

func TestPortableFunctionsMatchTheStandardLibrary(t *testing.T) {
	check := func(name string, x, got, want float64) {
		t.Helper()
		if !(math.Abs(got-want) <= 1e-12*math.Abs(want)) {
			t.Fatalf("%s at %v is %v, want %v", name, x, got, want)
		}
	}
	draws := NewKey(1, 1, 1).Stream(Course, 0)
	for i := range uint32(20_000) {
		u, v := draws.Draw(i, 0).Uniform(), draws.Draw(i, 1).Uniform()
		x := 1400*u - 700
		check("Exp", x, Exp(x), math.Exp(x))
		check("Log", math.Exp(x), Log(math.Exp(x)), math.Log(math.Exp(x)))
		check("Log", 2*u, Log(2*u), math.Log(2*u))
		check("Pow", 10*u, Pow(10*u, 30*v-10), math.Pow(10*u, 30*v-10))
	}
	for _, edge := range [][2]float64{{0, 0}, {0, 2.5}, {1, 1000}, {0.3, 0}, {1e-9, 1000}} {
		check("Pow", edge[0], Pow(edge[0], edge[1]), math.Pow(edge[0], edge[1]))
	}
}
