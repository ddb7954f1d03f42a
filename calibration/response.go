package calibration

import (
	"math"

	"hpvmicro/agents"
	"hpvmicro/configs"
)

const (
	// leastCarriers is the percentage of people that the search wants each genotype to infect, so that chance does not lose it.
	leastCarriers = 0.6
	// fewestCarriers is the percentage below which no genotype may fall in any year of an accepted set's run.
	fewestCarriers = 0.2
)

// response is something that the search steers: a target, mean prevalence, a group's carriers, or
// multiple infection. Its intervals are on a scale on which it is close to linear in the parameters' logarithms.
type response struct {
	part  int
	read  func(*evaluation) float64
	scale func(float64) float64
	// aim is where the search puts a set, near is close enough to try for acceptance,
	// and tolerance is how far outside aim costs as much as moving a parameter by one score.
	aim, near interval
	tolerance float64
	// goals, where set, is where each set draws an aim of its own, so that the ensemble is
	// spread around the central value and does not crowd the range's nearer edge.
	goals *interval
}

func logit(percent float64) float64 { return math.Log((percent + 0.5) / (100.5 - percent)) }

func (i interval) scaled(scale func(float64) float64) interval {
	if !math.IsInf(i.low, 0) {
		i.low = scale(i.low)
	}
	if !math.IsInf(i.high, 0) {
		i.high = scale(i.high)
	}
	return i
}

func targetPart(t configs.Target) int {
	switch t.Measure {
	case configs.EverHadSex:
		return partOf("debut")
	case configs.InStablePartnership:
		return partOf("partnerships")
	case configs.MortalityToIncidence:
		return partOf("cancer")
	}
	return partOf("infection")
}

func newResponses(country *configs.Country, mostMultiple float64) (responses []response) {
	targets := country.Targets
	for i, t := range targets {
		r := response{part: targetPart(t), read: func(e *evaluation) float64 { return e.targets[i] }, scale: logit}
		if !isPercent(t) {
			r.scale = func(v float64) float64 { return math.Log(v + 0.02*t.Upper) }
		}
		aim := inside(t, country, 0.14, 0.4)
		r.aim, r.near = aim.scaled(r.scale), inside(t, country, -0.08, 0).scaled(func(v float64) float64 { return r.scale(within(t, v)) })
		r.tolerance = min(0.04*(r.scale(t.Upper)-r.scale(t.Lower)), 0.05)
		if isSegi(t) {
			r.goals = goalsAround(t.Central, aim)
		}
		responses = append(responses, r)
	}
	if central := meanOf(targets, inPrevalenceMean, func(i int) float64 { return targets[i].Central }); central > 0 {
		aim := func(i int) interval { return inside(targets[i], country, 0.14, 0.4) }
		responses = append(responses, response{
			part: partOf("infection"), scale: logit, tolerance: 0.08,
			read: func(e *evaluation) float64 {
				return meanOf(targets, inPrevalenceMean, func(i int) float64 { return e.targets[i] })
			},
			goals: goalsAround(central, interval{
				meanOf(targets, inPrevalenceMean, func(i int) float64 { return aim(i).low }),
				meanOf(targets, inPrevalenceMean, func(i int) float64 { return aim(i).high }),
			}),
			aim: interval{math.Inf(-1), math.Inf(1)}, near: interval{math.Inf(-1), math.Inf(1)},
		})
	}
	for group := range agents.Groups {
		scale := func(v float64) float64 { return math.Log(v + leastCarriers/3) }
		responses = append(responses, response{
			part: partOf("infection"), scale: scale, tolerance: 0.05,
			read: func(e *evaluation) float64 { return e.carriers[group] },
			aim:  interval{scale(leastCarriers), math.Inf(1)}, near: interval{scale(0.6 * leastCarriers), math.Inf(1)},
		})
	}
	// No target bounds the prevalence of the minor genotypes. Unchecked, sets fit by passing
	// them all at once from sex workers to clients and wives, and a vaccine then does too little.
	return append(responses, response{
		part: partOf("infection"), scale: logit, tolerance: 0.1,
		read: func(e *evaluation) float64 { return e.multiple },
		aim:  interval{math.Inf(-1), logit(mostMultiple)}, near: interval{math.Inf(-1), math.Inf(1)},
	})
}

// within keeps a value among those that a target's measure can take.
func within(t configs.Target, value float64) float64 {
	if isPercent(t) {
		value = min(value, 100)
	}
	return max(value, 0)
}

// goalsAround returns an interval centred on central: as wide as aim allows, from 5% to 25% each way.
func goalsAround(central float64, aim interval) *interval {
	half := min(max(min(central-aim.low, aim.high-central), 0.05*central), 0.25*central)
	return &interval{central - half, central + half}
}

// drawAims returns one set's aim for each response.
func drawAims(responses []response, r stream) []interval {
	aims := make([]interval, len(responses))
	for j, response := range responses {
		aims[j] = response.aim
		if g := response.goals; g != nil {
			goal := response.scale(g.low + r.Float64()*(g.high-g.low))
			goal -= response.aim.excess(goal)
			aims[j] = interval{max(goal-0.03, response.aim.low), min(goal+0.03, response.aim.high)}
		}
	}
	return aims
}

// observe returns an evaluation's responses, on their scales.
func observe(responses []response, e *evaluation) []float64 {
	y := make([]float64, len(responses))
	for j, r := range responses {
		y[j] = r.scale(r.read(e))
	}
	return y
}
