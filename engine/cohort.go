package engine

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/internal/base/usererr"
)

// Cohort is people of one sex who enter a state of one genotype on the same birthday. They are neither screened nor
// infected again, and nobody dies. An infection counts as cleared whether or not it reappears.
type Cohort struct {
	Sex      int // Female or Male
	Genotype int // the HPV type, such as 16
	Grade    int // of CIN, or 0 for a new infection
	Age      int
	Years    int // for which they are followed
}

// CohortCurves are shares of a cohort, at its start and after each month.
type CohortCurves struct {
	Years   []float64 `json:"years"`
	Cleared []float64 `json:"cleared"`
	// Regressed is the share who are then cleared, or in a lower grade than at the start. The others are cumulative.
	Regressed     []float64 `json:"regressed"`
	ReachedCIN2   []float64 `json:"reached_cin2"`
	ReachedCIN3   []float64 `json:"reached_cin3"`
	ReachedCancer []float64 `json:"reached_cancer"` // invasion, whether or not it is diagnosed yet
}

// Validate returns an error that names the first thing wrong with c.
func (c Cohort) Validate() error {
	numbers := GenotypeNumbers()
	switch g := slices.Index(numbers[:], c.Genotype); {
	case g < 0:
		return usererr.New("unknown genotype %d; the model has %v", c.Genotype, slices.Sorted(slices.Values(numbers[:])))
	case c.Sex != Female && c.Sex != Male, c.Grade < 0 || c.Grade > 3:
		return usererr.New("a cohort's sex is Female or Male, and its grade is from 0 to 3")
	case c.Grade > 0 && c.Sex == Male:
		return usererr.New("men have no CIN; their only state is infection")
	case c.Grade > 0 && g >= agents.HighRiskGenotypes:
		return usererr.New("HPV%d causes no CIN; its only state is infection", c.Genotype)
	case c.Age < agents.EntryAge || c.Age >= agents.MaxAge:
		return usererr.New("age: %d is outside %d to %d", c.Age, agents.EntryAge, agents.MaxAge-1)
	case c.Years < 1 || c.Years > agents.MaxAge-c.Age:
		return usererr.New("years: %d is outside 1 to %d, since nobody lives to %d", c.Years, agents.MaxAge-c.Age, agents.MaxAge)
	}
	return nil
}

// NaturalHistory gives expectations under one set of parameters. They follow from the rates that a run draws from, and have no noise.
type NaturalHistory struct {
	history *agents.NaturalHistory
}

// NewNaturalHistory takes values that replace the defaults of [Parameters].
func NewNaturalHistory(parameters map[string]float64) (*NaturalHistory, error) {
	m := &model{}
	if err := m.set(parameters); err != nil {
		return nil, err
	}
	return &NaturalHistory{history: agents.NewNaturalHistory(&m.biology)}, nil
}

// Follow takes a cohort through the weeks.
func (n *NaturalHistory) Follow(c Cohort) (CohortCurves, error) {
	if err := c.Validate(); err != nil {
		return CohortCurves{}, err
	}
	numbers, start := GenotypeNumbers(), agents.Grade(c.Grade)
	follow := func(stopAt agents.Grade, each func(*agents.Course)) {
		course := n.history.NewCourse(agents.Sex(c.Sex), agents.Genotype(slices.Index(numbers[:], c.Genotype)), c.Age, 1, stopAt)
		course.Add(start, 1)
		each(course)
		for range c.Years * int(events.Year) {
			course.Advance()
			each(course)
		}
	}
	reached := func(grade agents.Grade) (weekly []float64) {
		if start >= grade {
			return slices.Repeat([]float64{1}, 12*c.Years+1)
		}
		follow(grade, func(course *agents.Course) { weekly = append(weekly, course.In(grade)) })
		return monthly(weekly)
	}
	var cleared, regressed, invaded []float64
	follow(0, func(course *agents.Course) {
		lower := course.Cleared
		for grade := range start {
			lower += course.In(grade)
		}
		cleared, regressed, invaded = append(cleared, course.Cleared), append(regressed, lower), append(invaded, course.Invaded)
	})
	curves := CohortCurves{Cleared: monthly(cleared), Regressed: monthly(regressed), ReachedCIN2: reached(2), ReachedCIN3: reached(3), ReachedCancer: monthly(invaded)}
	for month := range curves.Cleared {
		curves.Years = append(curves.Years, float64(month)/12)
	}
	return curves, nil
}

// monthly interpolates between weeks.
func monthly(weekly []float64) (months []float64) {
	for twelfths := 0; twelfths <= 12*(len(weekly)-1); twelfths += int(events.Year) {
		value := weekly[twelfths/12]
		if part := twelfths % 12; part > 0 {
			value += (weekly[twelfths/12+1] - value) * float64(part) / 12
		}
		months = append(months, min(value, 1))
	}
	return months
}

// NewCIN2 returns the yearly rate per woman, by band, at which the genotype of index g would reach CIN2 for the first time, if
// women's infections with it began or reappeared at the given yearly rates for ever. It leaves out screening.
func (n *NaturalHistory) NewCIN2(g int, infections [Bands]float64) (rates [Bands]float64) {
	const step = 4 // weeks
	course := n.history.NewCourse(agents.Female, agents.Genotype(g), agents.EntryAge, step, 2)
	for band, rate := range infections {
		from, to := agents.Band(band).Ages()
		before := course.In(2)
		for range (to - from) / step {
			course.Advance()
			course.Add(0, rate*step/float64(events.Year))
		}
		rates[band] = (course.In(2) - before) / inYears(to-from)
	}
	return rates
}
