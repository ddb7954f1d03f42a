package agents

import "hpvmicro/events"

// hivCohort holds the expected shares of a birth cohort in each state, which sum to 1 at the start of a year.
// Deaths from other causes take the same share of each, and so play no part.
type hivCohort struct {
	negative           float64
	untreated, treated [HIVStages]float64
}

func total(stages *[HIVStages]float64) float64 { return stages[0] + stages[1] + stages[2] + stages[3] }

func (c *hivCohort) alive() float64 { return c.negative + total(&c.untreated) + total(&c.treated) }

// The hazards of ART that a series can ask for. Within a year they take coverage from 0 to nearly all, or back to a seventh.
const mostStarts, mostStops = 12, 2

// hivMoves are a cohort's hazards of one year, in the form that halfYear takes.
type hivMoves struct {
	negative           exit
	untreated, treated [HIVStages]exit
}

// exit holds the share of a state that leaves it in a step, and the part of those who start or stop ART.
type exit struct{ leave, switching float64 }

const stepsInHalfYear = 4

func newExit(worsens, switches float64) exit {
	x := float64((worsens + switches) * (0.5 / stepsInHalfYear))
	return exit{x / (1 + float64(x*0.5)), switches / max(worsens+switches, 1e-300)}
}

// take returns what leaves a state in a step in which some arrive, by the trapezoid rule.
func (e exit) take(state *float64, arriving float64) (worsened, switched float64) {
	left := float64(e.leave * (*state + float64(arriving*0.5)))
	*state += arriving - left
	return left - float64(left*e.switching), float64(left * e.switching)
}

func (e *Epidemic) moves(sex Sex, year, age int, start, stop float64) (m hivMoves) {
	m.negative = newExit(e.Incidence(sex, year, age), 0)
	for stage := range HIVStages {
		m.untreated[stage], m.treated[stage] = newExit(HIVStageRate(age), ARTStartRate(start, stage)), newExit(ARTDeathRate(stage, year), stop)
	}
	return m
}

// halfYear is the expectation of hivLife.
func (c *hivCohort) halfYear(m *hivMoves) {
	for range stepsInHalfYear {
		arriving, _ := m.negative.take(&c.negative, 0)
		for stage := range HIVStages {
			if m.treated[stage].switching > 0 { // and so nobody starts
				_, stopped := m.treated[stage].take(&c.treated[stage], 0)
				arriving, _ = m.untreated[stage].take(&c.untreated[stage], arriving+stopped)
			} else {
				var started float64
				arriving, started = m.untreated[stage].take(&c.untreated[stage], arriving)
				m.treated[stage].take(&c.treated[stage], started)
			}
		}
	}
}

// expectedHIV is all the cohorts at the start of a year, by sex and age.
type expectedHIV struct {
	*Epidemic
	people  func(year, sex, age int) float64
	cohorts [Sexes][MaxAge]hivCohort
}

func newExpectedHIV(e *Epidemic, s *HIVSeries) *expectedHIV {
	x := &expectedHIV{Epidemic: e, people: s.People}
	e.deaths, e.lived = [Sexes][Bands]float64{}, [Sexes][Bands]float64{}
	for i := range Sexes * MaxAge {
		x.cohorts[i%Sexes][i/Sexes].negative = 1
	}
	return x
}

// weights returns how many real people of each cohort are from 15 to an age in mid-year.
func (x *expectedHIV) weights(year, sex, oldest int) (weights [MaxAge]float64) {
	for age := youngestInfected; age <= oldest; age++ {
		half := float64(x.people(year, sex, age) * 0.5)
		weights[age-1], weights[age] = weights[age-1]+half, half
	}
	return weights
}

// advance sets a year's hazards, and takes the cohorts through it.
func (x *expectedHIV) advance(year int, wanted HIVYear) {
	y := x.in(year)
	var adults [Sexes][MaxAge]float64
	var negative, exposed [Sexes]float64
	for sex := range Sexes {
		adults[sex] = x.weights(year, sex, 49)
		for age, weight := range adults[sex] {
			n := float64(weight * x.cohorts[sex][age].negative)
			negative[sex], exposed[sex] = negative[sex]+n, exposed[sex]+float64(n*x.byAge[sex][age])
		}
	}
	ofMen := wanted.Incidence * (negative[Female] + negative[Male]) / (float64(wanted.WomenToMen*negative[Female]) + negative[Male])
	var positive, all float64
	for sex := range Sex(Sexes) {
		y.incidence[sex], y.start[sex], y.stop[sex] = 0, 0, 0
		if exposed[sex] > 0 {
			y.incidence[sex] = ofMen * [Sexes]float64{wanted.WomenToMen, 1}[sex] * negative[sex] / exposed[sex]
		}
		x.findART(sex, year, wanted.ART[sex])
		for age := MaxAge - 2; age >= youngestInfected-1; age-- {
			c, moves := x.cohorts[sex][age], x.moves(sex, year, age, y.start[sex], y.stop[sex])
			c.halfYear(&moves)
			lived := c.alive()
			positive, all = positive+float64(adults[sex][age]*(1-c.negative/lived)), all+adults[sex][age]
			c.halfYear(&moves)
			x.noteDeaths(sex, year, age, &c, lived)
			x.cohorts[sex][age+1] = c.survivors()
		}
	}
	y.prevalence = positive / max(all, 1e-300)
}

func (c hivCohort) survivors() hivCohort {
	alive := c.alive()
	c.negative /= alive
	for stage := range HIVStages {
		c.untreated[stage], c.treated[stage] = c.untreated[stage]/alive, c.treated[stage]/alive
	}
	return c
}

// noteDeaths keeps a cohort's deaths in the years of the life tables.
func (x *expectedHIV) noteDeaths(sex Sex, year, age int, c *hivCohort, lived float64) {
	for _, exact := range [...]int{age, age + 1} {
		if band := BandOf(events.Week(exact) * events.Year); year >= lifeTableFrom && year <= lifeTableTo {
			x.deaths[sex][band] += (1 - c.alive()) / lived
			x.lived[sex][band]++
		}
	}
}

// findART sets the hazard that brings the treated to a share of the real people with HIV by the year's end.
func (x *expectedHIV) findART(sex Sex, year int, coverage float64) {
	y, weights := x.in(year), x.weights(year, int(sex), 99)
	if coverage == 0 && x.in(year - 1).start[sex] == 0 && total(&x.cohorts[sex][50].treated) == 0 {
		return
	}
	reached := func(start, stop float64) float64 {
		var treated, positive float64
		for age := youngestInfected; age < 100; age++ {
			c, moves := x.cohorts[sex][age], x.moves(sex, year, age, start, stop)
			for range 2 {
				c.halfYear(&moves)
			}
			weight := weights[age] / c.alive()
			treated, positive = treated+float64(weight*total(&c.treated)), positive+float64(weight*(total(&c.untreated)+total(&c.treated)))
		}
		return treated / max(positive, 1e-300)
	}
	// One number stands for both hazards: it is that of starting, or below 0 that of stopping.
	before := x.in(year - 1)
	net := solve(before.start[sex]-before.stop[sex], -mostStops, mostStarts, coverage, 5e-4, func(net float64) float64 { return reached(max(net, 0), max(-net, 0)) })
	y.start[sex], y.stop[sex] = max(net, 0), max(-net, 0)
}
