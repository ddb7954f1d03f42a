package search

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
)

// Outcome is what a plan comes to in one country.
type Outcome struct {
	// BySet holds each parameter set's cases, deaths and dalys.
	BySet map[string][]float64
	Cost  float64 // of everything, discounted
	prevention.Use
}

// OutcomeOf takes one from a summary's scenario.
func OutcomeOf(s *analysis.Scenario) Outcome {
	o := Outcome{BySet: s.BySet, Cost: s.Outcomes["cost"].Mean}
	for year, doses := range s.Series["doses_bought"] {
		o.Doses, o.Dollars = append(o.Doses, doses.Mean), append(o.Dollars, s.Series["spending_government_programmes"][year].Mean)
	}
	return o
}

func (o Outcome) mean(measure string) float64 {
	return floats.Sum(o.BySet[measure]) / float64(len(o.BySet[measure]))
}

// Search is one under way. What it asks for depends only on what it has been told.
type Search struct {
	*plan.Search
	// Most is the number of plans that it may simulate in each country.
	Most int

	expected []Expectation
	known    []map[int]Outcome // by country
}

// Confirmed is the most scenarios that are run again on fresh seeds: the base, the best plan, and its nearest rivals.
const Confirmed = 4

// New begins a search, given what each plan is expected to use in each country. With all it simulates every plan.
func New(s *plan.Search, expected []Expectation, all bool) *Search {
	const fewest, most = 12, 80
	search := &Search{Search: s, expected: expected, Most: cmp.Or(s.MostSimulated, max(min(len(s.Plans)/3-Confirmed, most), fewest, 2*len(s.Options)+2))}
	if all || search.Most > len(s.Plans) {
		search.Most = len(s.Plans)
	}
	for range s.Studies {
		search.known = append(search.known, map[int]Outcome{})
	}
	return search
}

// Measure names the objective among the outcomes.
func (s *Search) Measure() string {
	return map[string]string{"cancers": "cases", "deaths": "deaths", "dalys": "dalys"}[s.Objective]
}

// Record takes a plan's outcome in a country.
func (s *Search) Record(country, plan int, o Outcome) { s.known[country][plan] = o }

// Simulated counts the plans that have been, in all countries.
func (s *Search) Simulated() (n int) {
	for _, known := range s.known {
		n += len(known)
	}
	return n
}

func (s *Search) pointOf(plan int, gain float64, use, base prevention.Use) point {
	yearly := s.Limit.Yearly(use, base)
	return point{plan, gain, floats.Sum(yearly), s.Limit.Loads(yearly)}
}

// simulated returns a country's known plans, from the base.
func (s *Search) simulated(country int) (points []point) {
	known := s.known[country]
	for _, i := range slices.Sorted(maps.Keys(known)) {
		points = append(points, s.pointOf(i, known[0].mean(s.Measure())-known[i].mean(s.Measure()), known[i].Use, known[0].Use))
	}
	return points
}

// Next returns the plans to simulate now in each country, or nil once the search is over.
func (s *Search) Next() (wanted [][]int) {
	// A gain of less than this share of the best so far is not worth a run.
	const worthwhile = 0.002
	wanted = make([][]int, len(s.known))
	if s.Simulated() == 0 {
		for country := range wanted {
			for i := 0; i == 0 || i < s.Most && s.Most == len(s.Plans); i++ {
				wanted[country] = append(wanted[country], i)
			}
		}
		return wanted
	}
	points, likely, hoped := s.allSimulated(), make([][]point, len(wanted)), make([][]point, len(wanted))
	open := make([][]point, len(wanted))
	for country := range wanted {
		if len(s.known[country]) < s.Most {
			likely[country], hoped[country] = s.foresee(country)
		}
		open[country] = slices.Concat(points[country], hoped[country])
	}
	// No option is given up on the static model's word alone, so runs are kept for those that have had none.
	want := func(country, plan int) {
		more := append(slices.Clip(wanted[country]), plan)
		if _, done := s.known[country][plan]; !done && !slices.Contains(wanted[country], plan) && len(s.known[country])+len(more)+len(s.untried(country, more...)) <= s.Most {
			wanted[country] = more
		}
	}
	// First what could be the best within the limit, and then what most changes the order.
	if could := allocate(open, s.amount()); could.gain() > (1+worthwhile)*allocate(points, s.amount()).gain() {
		for country, p := range could {
			want(country, p.plan)
		}
	}
	for country := range wanted {
		now, highest := hull(points[country]), 0
		for i, foreseen := range [][]point{likely[country], hoped[country]} {
			height := float64(i) * worthwhile * now[len(now)-1].gain
			for _, p := range hull(slices.Concat(points[country], foreseen)) {
				if _, done := s.known[country][p.plan]; !done && above(now, p) > height && !slices.Contains(wanted[country], p.plan) {
					highest, height = p.plan, above(now, p)
				}
			}
			if highest > 0 {
				want(country, highest)
				break
			}
		}
		if untried := s.untried(country); len(wanted[country]) == 0 && len(untried) > 0 {
			want(country, untried[0])
		}
	}
	if len(slices.Concat(wanted...)) == 0 {
		return nil
	}
	return wanted
}

// untried returns a plan for each option that is in none of a country's known plans, or of some more: the nearest to the known one that gains the most.
func (s *Search) untried(country int, more ...int) (plans []int) {
	tried := slices.AppendSeq(slices.Clone(more), maps.Keys(s.known[country]))
	for option := range s.Options {
		if slices.ContainsFunc(tried, func(i int) bool { return s.Plans[i][option] > 0 }) {
			continue
		}
		best := s.Plans[slices.MaxFunc(s.simulated(country), func(a, b point) int { return cmp.Compare(a.gain, b.gain) }).plan]
		nearest, fewest := 0, math.MaxInt
		for i, p := range s.Plans {
			changes := 0
			for other := range p {
				if p[other] != best[other] {
					changes++
				}
			}
			if p[option] > 0 && changes < fewest {
				nearest, fewest = i, changes
			}
		}
		plans = append(plans, nearest)
	}
	return plans
}

func (s *Search) allSimulated() (points [][]point) {
	for country := range s.known {
		points = append(points, s.simulated(country))
	}
	return points
}

func (s *Search) amount() float64 {
	if s.Limit.Key == "" {
		return math.Inf(1)
	}
	return s.Limit.Amount
}
