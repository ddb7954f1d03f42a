package agents

import "hpvmicro/events"

// Demography holds the rates that make a population.
type Demography struct {
	Mortality   [Sexes][Bands]float64  // deaths a year from other causes
	LevelShares [Sexes][Levels]float64 // weights, rescaled to sum to 1
	NeverSex    float64                // share of women who never have sex; they join L2

	// HIV is nil where there is none. Its deaths come on top of Mortality.
	HIV       *Epidemic
	HIVRisk   [Sexes][Levels]float64 // each level's incidence, against L0's; that of L0 is not read
	FirstYear int                    // the calendar year that begins with FirstWeek

	// Stratified spreads the levels, and the luck of women in L3, evenly over the entrants. It changes nobody's chances.
	Stratified bool
}

// BandYears returns the life table's years lived in each band per entrant: the
// stationary age structure.
func (d *Demography) BandYears(sex Sex) (years [Bands]float64) {
	survivors := 1.0
	for band, rate := range d.Mortality[sex] {
		from, to := Band(band).Ages()
		width := float64((to - from).Years())
		survival := events.Exp(float64(-rate * width))
		if rate*width < 1e-6 {
			years[band] = survivors * width
		} else {
			years[band] = survivors * (1 - survival) / rate
		}
		survivors *= survival
	}
	return years
}

// Places returns how many people enter in 100 years, as many girls as boys, to balance
// the deaths in a population of the given expected size.
func (d *Demography) Places(size int) int {
	couple := 0.0 // years lived by one girl and one boy
	for sex := range Sex(Sexes) {
		for _, years := range d.BandYears(sex) {
			couple += years
		}
	}
	return 2 * int(float64(size)*(MaxAge-EntryAge)/couple+0.5)
}

func (d *Demography) deathHazard(sex Sex) events.Hazard {
	return events.NewHazard(MaxAge, func(age int) float64 {
		return d.Mortality[sex][BandOf(events.Week(max(age, EntryAge))*events.Year)]
	})
}
