package binomial

import (
	"math"
	"slices"
)

// profileRise is half the 95th percentile of χ² with one degree of freedom.
const profileRise = 1.920729410347062

// profiler explores the region where the NLL is within profileRise of the best.
type profiler struct {
	*search
	best, deepest point
}

// profile gives each estimate its interval, and returns the lowest point that it saw.
//
// The region can have several lobes, say one of fast waning and one of slow, and
// a walk from the best point follows only one. So each end is tried again from
// the other ends and from the other valleys, until none moves.
func (s *search) profile(best point, valleys []point) (estimates []Estimate, deepest point) {
	p := &profiler{s, best, best}
	var bounds []float64
	var ends []point // the low and the high end of each coordinate in turn
	for j := range best.x {
		bounds = append(bounds, s.low[j], s.high[j])
		ends = append(ends, p.crossing(best, j, s.low[j]), p.crossing(best, j, s.high[j]))
	}
	valleys = slices.DeleteFunc(slices.Clone(valleys), func(v point) bool { return math.Abs(v.nll-best.nll) < 1e-4 || math.IsInf(v.nll, 0) })
	for pass, moved := 0, true; moved && pass < 5; pass++ {
		moved = false
		for i, bound := range bounds {
			j := i / 2
			for _, other := range slices.Concat(ends[:2*j], ends[2*j+2:], valleys) {
				if ends[i].x[j] == bound {
					break
				}
				beyond := math.Abs(bound-other.x[j]) < math.Abs(bound-ends[i].x[j])
				at := ends[i].x[j]
				if beyond && p.excess(other) < 1e-3 {
					at = other.x[j]
				}
				if inside := p.hold(other, j, at); p.excess(inside) < -1e-3 {
					ends[i], moved = p.crossing(inside, j, bound), true
				}
			}
		}
	}
	for j, u := range s.Unknowns {
		x, low, high := best.x[j], ends[2*j].x[j], ends[2*j+1].x[j]
		estimates = append(estimates, Estimate{
			Name: u.Name, Value: u.value(x), Low: u.value(low), High: u.value(high),
			LowOpen: low == s.low[j], HighOpen: high == s.high[j], OnBound: x-s.low[j] < 1e-6 || s.high[j]-x < 1e-6,
		})
	}
	return estimates, p.deepest
}

// hold finds the best point near another that has coordinate j at a given value.
func (p *profiler) hold(near point, j int, at float64) point {
	x := slices.Clone(near.x)
	x[j] = at
	end := p.descend(x, j)
	if end.nll < p.deepest.nll {
		p.deepest = end
	}
	return end
}

// excess is negative inside the region. As the root of the likelihood ratio, it
// is nearly linear in a coordinate, which suits interpolation.
func (p *profiler) excess(at point) float64 {
	return math.Sqrt(max(0, at.nll-p.best.nll)/profileRise) - 1
}

// crossing walks coordinate j from inside the region towards a bound, and
// returns where it leaves the region, or reaches the bound.
func (p *profiler) crossing(inside point, j int, bound float64) point {
	outside := inside
	for stride := 0.1; p.excess(outside) < 0; stride = min(2*stride, 1.5) {
		if inside = outside; inside.x[j] == bound {
			return inside
		}
		at := bound
		if gap := bound - inside.x[j]; math.Abs(gap) > stride {
			at = inside.x[j] + math.Copysign(stride, gap)
		}
		outside = p.hold(inside, j, at)
	}
	for round := 0; round < 40 && math.Abs(outside.x[j]-inside.x[j]) > 1e-7; round++ {
		share := p.excess(inside) / (p.excess(inside) - p.excess(outside))
		if round%3 == 2 || !(share > 0) {
			share = 0.5
		}
		trial := p.hold(inside, j, inside.x[j]+share*(outside.x[j]-inside.x[j]))
		switch e := p.excess(trial); {
		case math.Abs(e) < 1e-4:
			return trial
		case e < 0:
			inside = trial
		default:
			outside = trial
		}
	}
	// The bracket closed on a jump: a long stride had lost the valley. Walk on from close by.
	if again := p.hold(inside, j, outside.x[j]); p.excess(again) < -1e-3 {
		return p.crossing(again, j, bound)
	}
	return outside
}
