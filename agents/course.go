package agents

import "hpvmicro/events"

// Course follows very many infections of one genotype at once. It holds their expected numbers in each state, and moves
// them on by the rates from which FromInfected and FromLesion draw. Nobody is screened or dies, and what clears stays cleared.
type Course struct {
	// Cleared and Invaded are totals so far.
	Cleared, Invaded float64

	history *NaturalHistory
	g       Genotype
	rates   *infectionRates
	age     events.Week
	step    events.Week
	stopAt  Grade

	// early holds infection, CIN1 and CIN2 by the steps since infection. The last is for all from Persistent on.
	early [][3]float64
	cin3  []float64 // by the step in which it began, or 0 for those that were there at the start
	*moves
}

// moves are the chances of a step at an age.
type moves struct {
	atAge    int
	infected [5]chances // by whole years since infection
	lesions  [2]chances // CIN1 and CIN2
	fromCIN3 [OldLesion + 1]chances
}

// chances are those of each Step within one step of a Course, and then that of none.
type chances [ToCancer + 2]float64

const stays = ToCancer + 1

func (c *Course) chancesOf(rates chances) chances {
	total := 0.0
	for _, rate := range rates {
		total += rate
	}
	if total == 0 {
		return chances{stays: 1}
	}
	rates[stays] = events.Exp(-total * float64(c.step) / float64(events.Year))
	for i := range rates[:stays] {
		rates[i] *= (1 - rates[stays]) / total
	}
	return rates
}

// NewCourse starts with no infections, at a birthday. step divides a year, and a single week gives the engine's own chances.
// An infection that reaches the grade stopAt stays in it; 0 stops none.
func (h *NaturalHistory) NewCourse(sex Sex, g Genotype, age int, step events.Week, stopAt Grade) *Course {
	c := &Course{
		history: h, g: g, rates: h.infection[sex][g], age: events.Week(age) * events.Year, step: step, stopAt: stopAt,
		early: make([][3]float64, Persistent/step+1), cin3: make([]float64, 1), moves: &moves{atAge: -1},
	}
	for i := range c.lesions {
		var rates chances
		if grade := Grade(i + 1); grade != stopAt {
			own := h.LesionRates(grade, g)
			copy(rates[:], own[:])
		}
		c.lesions[i] = c.chancesOf(rates)
	}
	return c
}

// Add starts a number of infections that are new, in a grade of lesion or in none.
func (c *Course) Add(grade Grade, number float64) {
	if grade == 3 {
		c.cin3[len(c.cin3)-1] += number
	} else {
		c.early[0][grade] += number
	}
}

// In returns the number of infections with a grade of lesion, or with none.
func (c *Course) In(grade Grade) (number float64) {
	if grade == 3 {
		for _, n := range c.cin3 {
			number += n
		}
		return number
	}
	for i := range c.early {
		number += c.early[i][grade]
	}
	return number
}

// birthday works out the chances that change with age.
func (c *Course) birthday(age int) {
	c.atAge = age
	for year := range c.infected {
		c.infected[year] = c.chancesOf(chances{Cleared: c.rates.clearance[age] * c.rates.clearanceFactor[year], ToCIN1: c.rates.progression[year]})
	}
	for years := range min(len(c.fromCIN3), len(c.cin3)*int(c.step)/int(events.Year)+2) {
		var rates chances
		if c.stopAt != 3 && c.g < HighRiskGenotypes {
			rates[ToCancer], rates[ToCIN2] = c.history.CIN3Rates(c.g, age, years)
		}
		c.fromCIN3[years] = c.chancesOf(rates)
	}
}

// Advance moves on by one step, which must not pass MaxAge.
func (c *Course) Advance() {
	if c.atAge != c.age.Years() {
		c.birthday(c.age.Years())
	}
	c.age += c.step

	var regressed, progressed float64
	perYear := int(events.Year / c.step)
	for end, years := len(c.cin3), 0; end > 0; end, years = end-perYear, years+1 {
		of, sum := &c.fromCIN3[min(years, OldLesion)], 0.0
		lesions := c.cin3[max(end-perYear, 0):end]
		for i, n := range lesions {
			sum, lesions[i] = sum+n, n*of[stays]
		}
		regressed += float64(sum * of[ToCIN2])
		c.Invaded += float64(sum * of[ToCancer])
	}

	last, cin1, cin2 := len(c.early)-1, &c.lesions[0], &c.lesions[1]
	for i := last; i >= 0; i-- {
		n, none := c.early[i], &c.infected[i/perYear]
		c.early[i] = [3]float64{}
		next := &c.early[min(i+1, last)]
		next[0] += float64(n[0]*none[stays]) + float64(n[1]*cin1[ToInfected])
		next[1] += float64(n[1]*cin1[stays]) + float64(n[0]*none[ToCIN1]) + float64(n[2]*cin2[ToCIN1])
		next[2] += float64(n[2]*cin2[stays]) + float64(n[1]*cin1[ToCIN2])
		progressed += float64(n[2] * cin2[ToCIN3])
		c.Cleared += float64(n[0]*none[Cleared]) + float64(n[1]*(cin1[Cleared]+cin1[ClearedImmune])) + float64(n[2]*(cin2[Cleared]+cin2[ClearedImmune]))
	}
	// A CIN3 that regresses is taken to be of an infection as old as the course, which it is in a cohort.
	c.early[min(len(c.cin3), last)][2] += regressed
	c.cin3 = append(c.cin3, progressed)
}
