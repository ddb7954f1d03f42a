package agents

import "hpvmicro/events"

// HIVSeries is what is known of a country's HIV. Adults are those of 15-49.
type HIVSeries struct {
	FirstYear       int
	FirstPrevalence float64   // share of adults, in the middle of FirstYear
	Years           []HIVYear // from FirstYear; the hazards of the last hold after it
	// AgeRatios are incidence by band, against any one band of the same sex.
	AgeRatios [Sexes][Bands]float64
	// People returns the real population of a whole age, which weights the cohorts.
	People func(year, sex, age int) float64
}

// HIVYear is one year of an [HIVSeries].
type HIVYear struct {
	Incidence  float64        // infections per adult without HIV
	WomenToMen float64        // the ratio of their incidences
	ART        [Sexes]float64 // share of those with HIV who are on ART at the year's end
}

// An epidemic's ages are those of birth cohorts: the age on the first of January, which in mid-year half of them have passed.
const youngestInfected, oldestInfected = 15, 79

// earlyYears is how long before its series an epidemic begins.
const earlyYears = 20

// The life tables are taken to be of these years.
const lifeTableFrom, lifeTableTo = 2015, 2019

// Epidemic holds the hazards under which a population's expected HIV follows an [HIVSeries]. It is imposed, and
// not transmitted. It is read-only once made.
type Epidemic struct {
	firstYear int
	byAge     [Sexes][MaxAge]float64
	years     []epidemicYear
	// lifetime is a little above the cumulative hazard of each cohort, from the first that meets any to the last that differs.
	lifetime [Sexes][]float64
	// Deaths from HIV, and years lived, in the years of the life tables.
	deaths, lived [Sexes][Bands]float64
}

type epidemicYear struct {
	incidence, start, stop [Sexes]float64
	prevalence             float64
}

func (e *Epidemic) in(year int) *epidemicYear {
	return &e.years[min(max(year-e.firstYear, 0), len(e.years)-1)]
}

// Incidence returns the yearly hazard of a cohort's people without HIV, of all levels together.
func (e *Epidemic) Incidence(sex Sex, year, age int) float64 {
	return float64(e.in(year).incidence[sex] * e.byAge[sex][age])
}

// ART returns the yearly hazards of starting it, in the first stage, and of stopping. One of them is 0.
func (e *Epidemic) ART(sex Sex, year int) (start, stop float64) {
	y := e.in(year)
	return y.start[sex], y.stop[sex]
}

// Prevalence returns the expected share of the real adults who have HIV in mid-year.
func (e *Epidemic) Prevalence(year int) float64 { return e.in(year).prevalence }

// OtherMortality takes the deaths from HIV out of a life table, since people die of it in the simulation.
// At least a fifth of each rate stays, where the two sources disagree.
func (e *Epidemic) OtherMortality(allCauses [Sexes][Bands]float64) [Sexes][Bands]float64 {
	for sex := range Sexes {
		for band, rate := range allCauses[sex] {
			if e.lived[sex][band] > 0 {
				allCauses[sex][band] = max(rate-e.deaths[sex][band]/e.lived[sex][band], rate/5)
			}
		}
	}
	return allCauses
}

// NewEpidemic follows the expected cohorts through the series. Each year it finds the hazards that give that year's incidence
// and coverage of ART in the real population. Of prevalence it reads only the first.
func NewEpidemic(s *HIVSeries) *Epidemic {
	e := &Epidemic{firstYear: s.FirstYear - earlyYears, years: make([]epidemicYear, earlyYears+len(s.Years))}
	for sex := range Sexes {
		for age := youngestInfected; age <= oldestInfected; age++ {
			// The ratios are joined from the middle of one band to the next, and rise from 0 before that of 15-19.
			ratios, place := s.AgeRatios[sex], (float64(age+1)-12.5)/5
			band, along := int(place), place-float64(int(place))
			if band == 0 {
				ratios[0], along = 0, float64(age+1-youngestInfected)/2.5
			}
			e.byAge[sex][age] = ratios[band] + float64(along*(ratios[band+1]-ratios[band]))
		}
	}
	// Early incidence, k years before the series, is its first × exp(a k − k² / 30): a wave, whose a is fitted to the first prevalence.
	early := func(a float64) *expectedHIV {
		x, first := newExpectedHIV(e, s), s.Years[0]
		for k := float64(earlyYears - 1); k > 0; k-- {
			rate := max(first.Incidence, s.FirstPrevalence/20) * events.Exp(float64(a*k)-float64(k*k/30))
			x.advance(s.FirstYear-int(k), HIVYear{Incidence: min(rate, 1), WomenToMen: first.WomenToMen})
		}
		x.advance(s.FirstYear, first)
		return x
	}
	x := early(solve(0, -3, 1, s.FirstPrevalence, s.FirstPrevalence/1000, func(a float64) float64 { early(a); return e.Prevalence(s.FirstYear) }))
	for i, year := range s.Years[1:] {
		x.advance(s.FirstYear+1+i, year)
	}
	for sex := range Sex(Sexes) {
		for cohort := e.firstYear - oldestInfected; cohort < e.firstYear+len(e.years); cohort++ {
			hazard := 0.0
			for age := youngestInfected; age <= oldestInfected; age++ {
				hazard += e.Incidence(sex, cohort+age, age)
			}
			e.lifetime[sex] = append(e.lifetime[sex], hazard+1e-9)
		}
	}
	return e
}

// solve returns where a rising function has a value, or the end of the range at which it comes nearest. It is the secant
// method, from a guess, and halves what is left of the range where a step would leave it.
func solve(guess, low, high, wanted, tolerance float64, f func(float64) float64) float64 {
	x, xBefore, missBefore := guess, 0.0, 0.0
	for i := range 30 {
		miss := f(x) - wanted
		if max(miss, -miss) <= tolerance || high-low < 1e-3*max(x, -x) {
			break
		} else if miss < 0 {
			low = x
		} else {
			high = x
		}
		next := x - miss
		if i > 0 {
			next = x - miss*(x-xBefore)/(miss-missBefore)
		}
		if !(next > low && next < high) {
			next = float64((low + high) * 0.5)
		}
		x, xBefore, missBefore = next, x, miss
	}
	return x
}
