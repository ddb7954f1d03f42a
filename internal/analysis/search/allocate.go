package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// point is a plan in one country, as it was simulated or is foreseen.
type point struct {
	plan  int
	gain  float64   // of the objective, over the base
	use   float64   // of what is limited, in all years
	loads []float64 // see [plan.Limit.Loads]
}

// hull returns the points that are the best at some price for what they use, from the base, which is the first. Each step along it buys less for the same.
func hull(points []point) []point {
	kept := []point{points[0]}
	others := slices.Clone(points[1:])
	slices.SortStableFunc(others, func(a, b point) int {
		return cmp.Or(cmp.Compare(max(a.use, points[0].use), max(b.use, points[0].use)), cmp.Compare(b.gain, a.gain))
	})
	for _, p := range others {
		if p.gain <= kept[len(kept)-1].gain {
			continue
		}
		for n := len(kept); n > 1 && price(kept[n-1], p) < price(kept[n-2], kept[n-1]); n-- {
			kept = kept[:n-1]
		}
		kept = append(kept, p)
	}
	return kept
}

// price is what a step uses for each unit that it gains.
func price(from, to point) float64 { return max(to.use-from.use, 0) / (to.gain - from.gain) }

// above returns how much more a point gains than a hull does for the same use.
func above(hull []point, p point) float64 {
	for i, to := range hull[1:] {
		if from := hull[i]; p.use < to.use && to.use > from.use {
			return p.gain - from.gain - (to.gain-from.gain)*max(p.use-from.use, 0)/(to.use-from.use)
		}
	}
	return p.gain - hull[len(hull)-1].gain
}

// allocation is one point for each country.
type allocation []point

func (a allocation) gain() (sum float64) {
	for _, p := range a {
		sum += p.gain
	}
	return sum
}

func (a allocation) loads() []float64 {
	sum := make([]float64, len(a[0].loads))
	for _, p := range a {
		floats.Add(sum, p.loads)
	}
	return sum
}

// peak is the greatest load, or 0 without a limit.
func (a allocation) peak() float64 {
	if loads := a.loads(); len(loads) > 0 {
		return floats.Max(loads)
	}
	return 0
}

// move gives a country another point.
type move struct {
	country int
	to      point
}

// fits reports whether an allocation with some loads is within an amount after some moves.
func (a allocation) fits(loads []float64, amount float64, moves ...move) bool {
	for i, load := range loads {
		for _, m := range moves {
			load += m.to.loads[i] - a[m.country].loads[i]
		}
		if load > amount {
			return false
		}
	}
	return true
}

// allocate gives each country the point by which all gain the most within an amount. It takes the best buys in turn, and then
// makes any change in one country or two that gains more, or as much for less. With one or two countries that is the very best.
func allocate(points [][]point, amount float64) (a allocation) {
	var moves []move
	for country, own := range points {
		a = append(a, own[0])
		for _, p := range own {
			moves = append(moves, move{country, p})
		}
	}
	for loads := a.loads(); ; loads = a.loads() {
		best, least := move{country: -1}, math.Inf(1)
		for _, m := range moves {
			if from := a[m.country]; m.to.gain > from.gain && price(from, m.to) < least && a.fits(loads, amount, m) {
				best, least = m, price(from, m.to)
			}
		}
		if best.country < 0 {
			break
		}
		a[best.country] = best.to
	}
	for changed, loads := true, a.loads(); changed; {
		changed = false
		try := func(moves ...move) {
			var gain, use, size float64
			for _, m := range moves {
				gain, use, size = gain+m.to.gain-a[m.country].gain, use+m.to.use-a[m.country].use, size+math.Abs(m.to.gain)
			}
			if (gain > 1e-12*size || len(moves) == 1 && moves[0].to.gain == a[moves[0].country].gain && use < 0) && a.fits(loads, amount, moves...) {
				for _, m := range moves {
					a[m.country] = m.to
				}
				changed, loads = true, a.loads()
			}
		}
		for i, first := range moves {
			try(first)
			for _, second := range moves[:i] {
				if second.country == first.country {
					break
				}
				try(first, second)
			}
		}
	}
	return a
}
