package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/internal/analysis"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/plan"
)

// FormatVersion is that of a [Result] in JSON.
const FormatVersion = 1

// Result is what a search found. Every figure in it was simulated.
type Result struct {
	FormatVersion int         `json:"format_version"`
	Edition       int         `json:"edition"`
	Countries     []string    `json:"countries"`
	Start         int         `json:"start"`
	End           int         `json:"end"`
	Sets          int         `json:"sets"`
	Agents        int         `json:"agents"`
	Base          string      `json:"base"`
	Objective     string      `json:"objective"`
	Limit         *plan.Limit `json:"limit"`
	// These count plans over all the countries. Confirmed ones are run a second time.
	Plans     int `json:"plans"`
	Simulated int `json:"plans_simulated"`
	Confirmed int `json:"plans_confirmed"`

	Steps []Step `json:"steps"`
	// Idle names the options that are in no step, since they gained nothing beside the others.
	Idle   []string `json:"options_in_no_step"`
	Best   Choice   `json:"best"`
	Rivals []Choice `json:"rivals"`
	// Overturned says that the fresh seed put a rival clearly first, which is then Best.
	Overturned bool     `json:"overturned"`
	Seed       int64    `json:"seed"`
	FreshSeed  int64    `json:"fresh_seed"`
	Ranking    []Ranked `json:"ranking"`
	Warnings   []string `json:"warnings"`
}

// Difference is what one plan adds to another, over all the years. A ratio that does not exist is nil.
type Difference struct {
	Doses    float64 `json:"extra_doses"`    // with wastage
	Spending float64 `json:"extra_spending"` // by the government on programmes, not discounted
	Cost     float64 `json:"extra_cost"`     // as in a summary
	Cases    float64 `json:"cases_averted"`
	Deaths   float64 `json:"deaths_averted"`
	DALYs    float64 `json:"dalys_averted"`
	// Averted is the objective's, and Low and High are its 10th and 90th percentiles over the sets.
	Averted      float64  `json:"averted"`
	Low          float64  `json:"averted_low"`
	High         float64  `json:"averted_high"`
	DosesPerCase *float64 `json:"doses_per_case"`
	CostPerCase  *float64 `json:"spending_per_case"`
	ICER         *float64 `json:"icer"`
}

// Step is one of the order in which to add the options.
type Step struct {
	Country string `json:"country"`
	Change  string `json:"change"`
	Plan    string `json:"plan"` // the country's after it
	Difference
	// Within says whether the limit holds after this step and those before it.
	Within bool `json:"within_limit"`
}

// Ranked is a plan that was simulated, against its country's base.
type Ranked struct {
	Country string `json:"country"`
	Plan    string `json:"plan"`
	Difference
	Load     float64 `json:"use_of_limit"` // of this country alone
	Frontier bool    `json:"on_frontier"`
}

// Choice is a plan for each country, against the base.
type Choice struct {
	Plans map[string]string `json:"plans"` // by the countries' codes
	Difference
	Load float64 `json:"use_of_limit"`
	// Fresh is nil for one that was not run again.
	Fresh *Fresh `json:"on_fresh_seed"`
	// Apart says that a rival is worse than the best by more than twice the Monte Carlo error.
	Apart bool `json:"told_apart"`

	chosen plan.Chosen
	points allocation
}

// Fresh is a choice on the fresh seed.
type Fresh struct {
	Averted float64 `json:"averted"`
	Load    float64 `json:"use_of_limit"`
	// Behind is how much less it averts than the best, and Error the Monte Carlo error of that.
	Behind float64 `json:"behind_best"`
	Error  float64 `json:"monte_carlo_se"`
}

// difference adds up what some countries' plans add to others.
func (s *Search) difference(from, to []Outcome) (d Difference) {
	bySet := make([]float64, len(from[0].BySet[s.Measure()]))
	for i, a := range from {
		b := to[i]
		d.Doses, d.Spending, d.Cost = d.Doses+floats.Sum(b.Doses)-floats.Sum(a.Doses), d.Spending+floats.Sum(b.Dollars)-floats.Sum(a.Dollars), d.Cost+b.Cost-a.Cost
		d.Cases, d.Deaths, d.DALYs = d.Cases+a.mean("cases")-b.mean("cases"), d.Deaths+a.mean("deaths")-b.mean("deaths"), d.DALYs+a.mean("dalys")-b.mean("dalys")
		floats.Add(bySet, a.BySet[s.Measure()])
		floats.Sub(bySet, b.BySet[s.Measure()])
	}
	slices.Sort(bySet)
	d.Averted, d.Low, d.High = floats.Sum(bySet)/float64(len(bySet)), number.Percentile(bySet, 0.1), number.Percentile(bySet, 0.9)
	per := func(value, gain float64) *float64 {
		if gain <= 0 {
			return nil
		}
		return new(value / gain)
	}
	d.DosesPerCase, d.CostPerCase, d.ICER = per(d.Doses, d.Cases), per(d.Spending, d.Cases), per(d.Cost, d.DALYs)
	return d
}

func (s *Search) between(country, from, to int) Difference {
	return s.difference([]Outcome{s.known[country][from]}, []Outcome{s.known[country][to]})
}

func (s *Search) code(country int) string { return plan.Code(s.Studies[country].Country) }

func (s *Search) choice(a allocation) Choice {
	c := Choice{Plans: map[string]string{}, Load: a.peak(), points: a}
	var from, to []Outcome
	for country, p := range a {
		c.Plans[s.code(country)], c.chosen.Plans = s.Name(s.Plans[p.plan]), append(c.chosen.Plans, p.plan)
		from, to = append(from, s.known[country][0]), append(to, s.known[country][p.plan])
	}
	c.Difference = s.difference(from, to)
	return c
}

// Result gives what the search has found, before it is confirmed.
func (s *Search) Result() *Result {
	const freshSeeds, mostRivals = 1_000_000, 20
	first, points := s.Studies[0], s.allSimulated()
	r := &Result{FormatVersion: FormatVersion, Edition: first.Edition.Number(), Start: first.Start, End: first.End, Sets: first.Sets, Agents: first.Agents, Base: first.Scenarios[0].Name,
		Objective: s.Objective, Plans: len(s.Plans) * len(s.Studies), Simulated: s.Simulated(), Seed: first.Seed, FreshSeed: (first.Seed + freshSeeds) & math.MaxInt64,
		Steps: s.steps(points), Idle: s.idle(points), Rivals: []Choice{}, Warnings: []string{}}
	if s.Limit.Key != "" {
		r.Limit = &s.Limit
	}
	best := allocate(points, s.amount())
	var rivals []allocation
	for country, own := range points {
		r.Countries = append(r.Countries, s.Studies[country].Country.Name)
		frontier, loads := hull(own), best.loads()
		slices.SortStableFunc(own, func(a, b point) int { return cmp.Or(cmp.Compare(b.gain, a.gain), cmp.Compare(a.use, b.use)) })
		for _, p := range own {
			r.Ranking = append(r.Ranking, Ranked{s.code(country), s.Name(s.Plans[p.plan]), s.between(country, 0, p.plan), allocation{p}.peak(),
				slices.ContainsFunc(frontier, func(other point) bool { return other.plan == p.plan })})
			if p.plan != best[country].plan && best.fits(loads, s.amount(), move{country, p}) {
				rivals = append(rivals, slices.Replace(slices.Clone(best), country, country+1, p))
			}
		}
	}
	slices.SortStableFunc(rivals, func(a, b allocation) int { return cmp.Compare(b.gain(), a.gain()) })
	for _, a := range rivals[:min(len(rivals), mostRivals)] {
		r.Rivals = append(r.Rivals, s.choice(a))
	}
	r.Best = s.choice(best)
	return r
}

func (s *Search) idle(points [][]point) []string {
	var used []point
	for _, own := range points {
		used = append(used, hull(own)...)
	}
	idle := []string{}
	for i, option := range s.Options {
		if !slices.ContainsFunc(used, func(p point) bool { return s.Plans[p.plan][i] > 0 }) {
			idle = append(idle, option.Name)
		}
	}
	return idle
}

// steps merges the countries' own orders, from the best buy.
func (s *Search) steps(points [][]point) []Step {
	type step struct {
		move
		from point
	}
	var all []step
	var a allocation
	for country, own := range points {
		frontier := hull(own)
		for i, to := range frontier[1:] {
			all = append(all, step{move{country, to}, frontier[i]})
		}
		a = append(a, own[0])
	}
	slices.SortStableFunc(all, func(a, b step) int { return cmp.Compare(price(a.from, a.to), price(b.from, b.to)) })
	steps := []Step{}
	for _, one := range all {
		from, to := s.Plans[one.from.plan], s.Plans[one.to.plan]
		a[one.country] = one.to
		steps = append(steps, Step{s.code(one.country), s.Change(from, to), s.Name(to), s.between(one.country, one.from.plan, one.to.plan), a.peak() <= s.amount()})
	}
	return steps
}

// Finalists names the best plan and its nearest rivals, which are to be run on the fresh seed after the base.
func (s *Search) Finalists(r *Result) (chosen []plan.Chosen) {
	for i, c := range r.finalists() {
		c.chosen.Name = s.Unused([...]string{"first", "second", "third"}[i])
		chosen = append(chosen, c.chosen)
	}
	r.Confirmed = (1 + len(chosen)) * len(s.Studies)
	return chosen
}

func (r *Result) finalists() []*Choice {
	all := []*Choice{&r.Best}
	for i := range min(len(r.Rivals), Confirmed-2) {
		all = append(all, &r.Rivals[i])
	}
	return all
}

// Confirm judges the finalists by the summary of their run, which it asks for against one of them.
func (s *Search) Confirm(r *Result, against func(comparator string) (*analysis.Summary, error)) error {
	summary, err := against(r.Best.chosen.Name)
	if err != nil {
		return err
	}
	find := func(name string) *analysis.Scenario {
		return &summary.Scenarios[slices.Index(summary.Study.Names(), name)]
	}
	base, widest, ahead := OutcomeOf(find(r.Base)), 0.0, &r.Best
	for _, c := range r.finalists() {
		own := find(c.chosen.Name)
		o, e := OutcomeOf(own), own.Outcomes[s.Measure()+"_averted"]
		c.Fresh = &Fresh{base.mean(s.Measure()) - o.mean(s.Measure()), allocation{s.pointOf(0, 0, o.Use, base.Use)}.peak(), 0 - e.Mean, e.MonteCarloSE}
		c.Apart, widest = c.Fresh.Behind > 2*e.MonteCarloSE, max(widest, e.MonteCarloSE)
		if c.Fresh.Behind < min(-2*e.MonteCarloSE, ahead.Fresh.Behind) {
			ahead = c
		}
	}
	if ahead != &r.Best {
		r.Best, *ahead, r.Overturned = *ahead, r.Best, true
		return s.Confirm(r, against)
	}
	// The others are judged on the search's own runs, by the widest of those errors.
	r.Rivals = slices.DeleteFunc(r.Rivals, func(c Choice) bool { return c.Fresh == nil && r.Best.Averted-c.Averted > 2*widest })
	r.Warnings = append(r.Warnings, summary.Cautions...)
	return nil
}

// Chosen returns the best plan under a name.
func (r *Result) Chosen(name string) plan.Chosen {
	return plan.Chosen{Name: name, Plans: r.Best.chosen.Plans}
}
