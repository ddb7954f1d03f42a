package analysis

import (
	"cmp"
	"hash/fnv"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/plan"
)

// Decision says how sure the choice among the scenarios is, given the parameter sets and the ranges of the prices and weights.
type Decision struct {
	// GDPPerHead and Threshold, the most that is paid for a DALY, are in US dollars, and NaN where they are not known.
	GDPPerHead, Threshold float64
	// Thresholds are those of the acceptability curves, from 0.
	Thresholds []float64
	Ranges     []string // the names of those that change any result
	Draws      int
	// Best is the scenario with the highest mean net benefit at the threshold, or -1 where there is no choice or no threshold.
	Best   int
	Doubts Doubts // about that
}

// Worth is a scenario's part of a [Decision].
type Worth struct {
	// Acceptability is the share of the draws in which it has the highest net benefit, at each threshold, and AtThreshold the same at the country's.
	Acceptability []float64
	AtThreshold   float64
	Tornado       []Swing // the widest first
	BreakEven     []BreakEven
	Drivers       []Driver
}

// Swing is the cost per DALY against the comparator at each end of a range, with every other input at its value. NaN is no gain.
type Swing struct {
	Input         string
	AtLow, AtHigh float64
}

// BreakEven holds prices of a dose, the same in every year, with other vaccines' prices as they are.
type BreakEven struct {
	Vaccine string
	// Price is the discounted mean of what the extra doses cost now.
	Price float64
	// Saving is the price up to which the scenario costs no more than the comparator, and AtThreshold that up to which it is worth its cost.
	// Either is below 0 where not even a free vaccine will do.
	Saving, AtThreshold float64
}

const (
	curveSteps = 100
	leastDraws = 4000 // where there are ranges
)

func newDecision(s *plan.Study) Decision {
	d := Decision{GDPPerHead: cmp.Or(s.GDPPerHead(), math.NaN())}
	if d.Threshold = d.GDPPerHead; s.Catalogue.Threshold != nil {
		d.Threshold = cmp.Or(s.Catalogue.Threshold.Dollars, s.Catalogue.Threshold.ShareOfGDP*d.GDPPerHead)
	}
	return d
}

// meanStakes gives a scenario's less the comparator's, as the mean of a set's replicates.
func (s *setTallies) meanStakes(scenario int) (mean stakes) {
	var own, other stakes
	for _, run := range s.runs {
		own.add(run[scenario].stakes, 1/float64(len(s.runs)))
		other.add(run[0].stakes, 1/float64(len(s.runs)))
	}
	mean.add(own, 1)
	mean.add(other, -1)
	return mean
}

func (s *Summary) decide(sets []*setTallies) {
	d := &s.Decision
	if len(s.Scenarios) == 1 {
		s.Scenarios[0].Worth.AtThreshold = math.NaN()
		return
	}
	bySet, ranges := make([][]stakes, len(sets)), map[string]bool{}
	for i := range s.Scenarios {
		var mean stakes
		for k, set := range sets {
			bySet[k] = append(bySet[k], set.meanStakes(i))
			mean.add(bySet[k][i], 1/float64(len(sets)))
		}
		r := &s.Scenarios[i]
		r.Worth.Tornado = r.tornado(mean)
		for _, swing := range r.Worth.Tornado {
			ranges[swing.Input] = true
		}
		r.Worth.BreakEven = r.breakEven(mean, sets[0].runs[0][i].stakes, d.Threshold)
		if i > 0 && !s.IsTotal() {
			r.Worth.Drivers = drivers(s.Study, sets, i)
		}
	}
	d.Ranges, d.Thresholds = slices.Sorted(maps.Keys(ranges)), floats.Span(make([]float64, curveSteps+1), 0, s.highestThreshold())
	s.accept(sets, bySet)
}

// highestThreshold is a round number that shows the frontier's dearest step, and lies between the country's threshold and three times it.
func (s *Summary) highestThreshold() float64 {
	highest := 100.0
	for _, r := range s.Scenarios {
		if icer := r.Efficiency.ICER; 2*icer > highest {
			highest = min(2*icer, 1e9)
		}
	}
	if t := s.Decision.Threshold; !math.IsNaN(t) {
		highest = min(max(highest, 1.1*t), 3*t)
	}
	unit := math.Pow(10, math.Floor(math.Log10(highest))) / 2
	return unit * math.Ceil(highest/unit)
}

// places returns where some draws fall in a range: from -1 at its low end, through 0 at its value, to 1. They are even, in an order that only its name sets.
func places(name string, draws int) []float64 {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	at := make([]float64, draws)
	for i, rank := range rand.New(rand.NewPCG(hash.Sum64(), 1)).Perm(draws) {
		at[i] = (2*float64(rank)+1)/float64(draws) - 1
	}
	return at
}

// accept counts, at each threshold λ, the draws in which each scenario has the highest net benefit, λ × dalys_averted − extra_cost. The earlier one wins a tie.
func (s *Summary) accept(sets []*setTallies, bySet [][]stakes) {
	d, each := &s.Decision, 1
	if len(d.Ranges) > 0 {
		each = (leastDraws + len(sets) - 1) / len(sets)
	}
	d.Draws = each * len(sets)
	at := make([][]float64, len(d.Ranges))
	for i, name := range d.Ranges {
		at[i] = places(name, d.Draws)
	}
	thresholds := append(slices.Clone(d.Thresholds), d.Threshold)
	wins := make([][]float64, len(s.Scenarios))
	costs, gains := make([][]float64, len(s.Scenarios)), make([][]float64, len(s.Scenarios))
	for k, set := range sets {
		for i := range s.Scenarios {
			t := set.mean(i, allYears)
			costs[i], gains[i] = slices.Repeat([]float64{t[extraCost]}, each), slices.Repeat([]float64{t[dalysAverted]}, each)
			for j, name := range d.Ranges {
				own := bySet[k][i]
				ends := [2][2]float64{{own[stake{name, costAtLow}], own[stake{name, dalysAtLow}]}, {own[stake{name, costAtHigh}], own[stake{name, dalysAtHigh}]}}
				for draw, place := range at[j][k*each:][:each] {
					end := ends[0]
					if place > 0 {
						end = ends[1]
					}
					costs[i][draw], gains[i][draw] = costs[i][draw]+math.Abs(place)*end[0], gains[i][draw]-math.Abs(place)*end[1]
				}
			}
			if k == 0 {
				wins[i] = make([]float64, len(thresholds))
			}
		}
		for draw := range each {
			for j, threshold := range thresholds {
				best, most := 0, 0.0
				for i := range s.Scenarios {
					if benefit := threshold*gains[i][draw] - costs[i][draw]; benefit > most {
						best, most = i, benefit
					}
				}
				wins[best][j]++
			}
		}
	}
	for i, own := range wins {
		for j := range own {
			own[j] /= float64(d.Draws)
		}
		w := &s.Scenarios[i].Worth
		if w.Acceptability, w.AtThreshold = own[:len(d.Thresholds)], own[len(d.Thresholds)]; math.IsNaN(d.Threshold) {
			w.AtThreshold = math.NaN()
		}
	}
}

func (d *Decision) bestOf(options []option) int {
	best, most := -1, math.Inf(-1)
	for i, o := range options {
		if benefit := d.Threshold*o.effect - o.cost; benefit > most && len(options) > 1 {
			best, most = i, benefit
		}
	}
	return best
}

// changesIn counts the worlds that have another best.
func (d *Decision) changesIn(worlds [][]option) (n float64) {
	for _, world := range worlds {
		if d.bestOf(world) != d.Best {
			n++
		}
	}
	return n
}

func (r *Scenario) tornado(extra stakes) (swings []Swing) {
	cost, gain := r.Outcomes["extra_cost"].Mean, r.Outcomes["dalys_averted"].Mean
	names := map[string]bool{}
	for key, sum := range extra {
		// What is left of a general cost, where specific ones take its place, is rounding.
		if size := [...]float64{r.Outcomes["cost"].Mean, r.Outcomes["dalys"].Mean, math.Inf(1)}[key.part/2]; math.Abs(sum) > 1e-12*math.Abs(size) {
			names[key.name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		at := func(end stakePart) float64 {
			if gain := gain - extra[stake{name, dalysAtLow + end}]; gain > 0 {
				return (cost + extra[stake{name, costAtLow + end}]) / gain
			}
			return math.NaN()
		}
		swings = append(swings, Swing{name, at(0), at(1)})
	}
	slices.SortStableFunc(swings, func(a, b Swing) int { return cmp.Compare(math.Abs(b.AtHigh-b.AtLow), math.Abs(a.AtHigh-a.AtLow)) })
	return swings
}

// breakEven solves extra_cost = λ × dalys_averted for the price of each vaccine of which the scenario buys clearly more than the comparator.
func (r *Scenario) breakEven(extra, own stakes, threshold float64) (prices []BreakEven) {
	const beyondChance = 0.02 // of its own doses
	for key, doses := range extra {
		if key.part == dosesOfVaccine && doses > beyondChance*own[key] && doses > 0 {
			paid := extra[stake{key.name, paidForVaccine}]
			saving := (paid - r.Outcomes["extra_cost"].Mean) / doses
			prices = append(prices, BreakEven{key.name, paid / doses, saving, saving + threshold*r.Outcomes["dalys_averted"].Mean/doses})
		}
	}
	slices.SortFunc(prices, func(a, b BreakEven) int { return cmp.Compare(a.Vaccine, b.Vaccine) })
	return prices
}
