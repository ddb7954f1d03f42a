package expected

import (
	"math/bits"

	"hpvmicro/agents"
	"hpvmicro/events"
)

const (
	// infectionYears are the whole years since infection that have rates of their own. The last stands for all later ones.
	infectionYears = int(agents.Persistent/events.Year) + 1
	// lesionYears are those in CIN3, likewise.
	lesionYears = agents.OldLesion + 1
	// deathYears are the calendar years that the time from a diagnosis to cure can touch.
	deathYears = int(agents.CureTime/events.Year) + 1
)

// Rates holds a natural history as the chances of a whole year. It is read-only once made.
type Rates struct {
	statuses []statusRates // by HIV status
	// lesionCells is lesionYears, or 1 where the time in CIN3 changes no rate.
	lesionCells int
}

type statusRates struct {
	early [Ages][agents.HighRiskGenotypes][infectionYears]*earlyMoves
	// invasion is the full yearly rate, in the year that a cohort begins at an age.
	invasion [Ages][agents.HighRiskGenotypes]float64
	// A CIN3 that is in its n-th year on New Year's Day has the n-th factor on invasion, and the n-th rate of regression.
	invasionFactor, regression [lesionYears]float64
	newInvasionFactor          float64 // of one that begins within the year

	cancer [agents.Stages][2 * agents.Stages]float64 // from a stage to each stage, and then to diagnosis at each
	// deathRates and deaths are by stage, without treatment and with it. deaths spreads a year's diagnoses over the years to come.
	deathRates [agents.Stages][2]float64
	deaths     [agents.Stages][2][deathYears]float64
}

// earlyMoves takes an infection from no lesion, CIN1 or CIN2 to those states or to CIN3. What is missing has cleared.
type earlyMoves [3][4]float64

// NewRates tabulates a natural history, with HIV or without.
func NewRates(history *agents.NaturalHistory, hiv bool) *Rates {
	r := &Rates{statuses: make([]statusRates, 1), lesionCells: 1}
	if hiv {
		r.statuses = make([]statusRates, agents.HIVStatuses)
	}
	if history.TimeInCIN3Matters() {
		r.lesionCells = lesionYears
	}
	for status := range r.statuses {
		own := history.Of(agents.HIVStatus(status))
		r.statuses[status].tabulateLesions(own)
		r.statuses[status].tabulateCancer(&own.Cancer)
	}
	return r
}

func (r *statusRates) tabulateLesions(h *agents.NaturalHistory) {
	for years := range lesionYears {
		invasion, regression := h.ByTimeInCIN3(years)
		nextInvasion, nextRegression := h.ByTimeInCIN3(years + 1)
		r.invasionFactor[years], r.regression[years] = (invasion+nextInvasion)/2, (regression+nextRegression)/2
	}
	var newRegression float64
	r.newInvasionFactor, newRegression = h.ByTimeInCIN3(0)
	for g := range agents.Genotype(agents.HighRiskGenotypes) {
		cin1, cin2 := h.LesionRates(1, g), h.LesionRates(2, g)
		known := map[[2]float64]*earlyMoves{}
		for age := range Ages {
			r.invasion[age][g] = (h.InvasionRate(g, age) + h.InvasionRate(g, min(age+1, Ages-1))) / 2
			for years := range infectionYears {
				clearance, progression := h.InfectionRates(g, age, years)
				key := [2]float64{clearance, progression}
				if known[key] == nil {
					year := yearOf(square{
						{0, progression},
						{cin1[agents.ToInfected], 0, cin1[agents.ToCIN2]},
						{0, cin2[agents.ToCIN1], 0, cin2[agents.ToCIN3]},
						{0, 0, newRegression},
					}, [4]float64{clearance, cin1[agents.Cleared] + cin1[agents.ClearedImmune], cin2[agents.Cleared] + cin2[agents.ClearedImmune]})
					known[key] = new(earlyMoves(year[:3]))
				}
				r.early[age][g][years] = known[key]
			}
		}
	}
}

func (r *statusRates) tabulateCancer(c *agents.CancerRates) {
	const diagnosed = agents.Stages // at the stage in hand
	for stage := range agents.Stages {
		rates, elsewhere := square{{0, c.Advance[0]}, {0, 0, c.Advance[1]}}, [4]float64{c.Symptoms[0], c.Symptoms[1], c.Symptoms[2]}
		rates[stage][diagnosed], elsewhere[stage] = elsewhere[stage], 0
		year := yearOf(rates, elsewhere)
		for from := range agents.Stages {
			r.cancer[from][stage], r.cancer[from][agents.Stages+stage] = year[from][stage], year[from][diagnosed]
		}
		r.deathRates[stage] = [2]float64{c.DeathUntreated[stage] * c.DeathFactor, c.Death[stage] * c.DeathFactor}
		for treated, rate := range r.deathRates[stage] {
			for week := range events.Year {
				spreadDeaths(rate, week, agents.CureTime, func(year int, share float64) { r.deaths[stage][treated][year] += share / float64(events.Year) })
			}
		}
	}
}

// spreadDeaths gives the chance of death from cancer in each calendar year from this one, for a woman who is alive in a week of it and is cured after some more.
func spreadDeaths(rate float64, week, untilCure events.Week, add func(year int, share float64)) {
	alive := 1.0
	for year := 0; year < deathYears && alive > 0; year++ {
		weeks := min(events.Week(year+1)*events.Year-1-week, untilCure)
		left := events.Exp(-rate * float64(weeks) / float64(events.Year))
		add(year, alive-left)
		if alive = left; weeks == untilCure {
			return
		}
	}
}

// square holds rates or chances, from each of four states to each.
type square [4][4]float64

// yearOf turns yearly rates, and those of leaving the four states, into the chances of a year. As in the engine, a week has one step at most.
func yearOf(week square, leaving [4]float64) square {
	for from, row := range week {
		total := row[0] + row[1] + row[2] + row[3] + leaving[from]
		stays := events.Exp(-total / float64(events.Year))
		for to := 0; to < len(row) && total > 0; to++ {
			week[from][to] *= (1 - stays) / total
		}
		week[from][from] = stays
	}
	year := week
	for bit := bits.Len(uint(events.Year)) - 2; bit >= 0; bit-- {
		if year = year.times(&year); events.Year>>bit&1 == 1 {
			year = year.times(&week)
		}
	}
	return year
}

func (a *square) times(b *square) (product square) {
	for i := range a {
		x := &a[i]
		for j := range x {
			product[i][j] = float64(x[0]*b[0][j]) + float64(x[1]*b[1][j]) + float64(x[2]*b[2][j]) + float64(x[3]*b[3][j])
		}
	}
	return product
}
