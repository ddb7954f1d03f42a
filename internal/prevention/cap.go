package prevention

import (
	"slices"

	"hpvmicro/engine"
)

// supply keeps a scenario's offers within a cap on real doses a year. It works from the
// doses that the offers are expected to use in the projected population, so the plan is
// the same for every parameter set and any number of agents.
type supply struct {
	limit    Series
	people   population
	cohorts  []*cohortOffers
	byCohort map[cohort]*cohortOffers
}

type cohortOffers struct {
	cohort
	offers []*engine.VaccineOffer // in the order in which they are made
}

// laterDosesFit cuts the coverage of the later doses that fall due in a year, all in the same
// proportion, if they alone are more than the cap. It says whether they fitted without a cut.
func (s *supply) laterDosesFit(year int) bool {
	var due []*engine.LaterDose
	var wanted []float64
	for _, c := range s.cohorts {
		for _, offer := range c.offers {
			// A cut in one dose carries on to the next, so only the first that is due is cut.
			if i := firstDoseDue(offer, year); i >= 0 {
				due = append(due, &offer.LaterDoses[i])
				wanted = append(wanted, offer.LaterDoses[i].Coverage)
			}
		}
	}
	return s.fit(year, func(share float64) {
		for i, dose := range due {
			dose.Coverage = share * wanted[i]
		}
	}) == 1
}

// admit takes one entry's offers of one year, and cuts their coverage to what is left of the cap.
// It returns the share of their coverage that remains.
func (s *supply) admit(year int, offers []*engine.VaccineOffer) float64 {
	wanted := make([]float64, len(offers))
	for i, offer := range offers {
		wanted[i] = offer.Coverage
		key := cohortOf(offer)
		if s.byCohort[key] == nil {
			s.byCohort[key] = &cohortOffers{cohort: key}
			s.cohorts = append(s.cohorts, s.byCohort[key])
		}
		s.byCohort[key].offers = append(s.byCohort[key].offers, offer)
	}
	share := s.fit(year, func(share float64) {
		for i, offer := range offers {
			offer.Coverage = share * wanted[i]
		}
	})
	if share == 0 {
		for _, offer := range offers {
			c := s.byCohort[cohortOf(offer)]
			c.offers = c.offers[:len(c.offers)-1]
		}
	}
	return share
}

// shareSteps is the grid on which a cut is sought. A grid keeps the last bits of the
// arithmetic, which differ between processors, out of the plan.
const shareSteps = 1 << 16

// fit finds by bisection the largest share, passed to set, at which the year's demand is within the cap.
func (s *supply) fit(year int, set func(share float64)) float64 {
	var active []*cohortOffers
	for _, c := range s.cohorts {
		if slices.ContainsFunc(c.offers, func(o *engine.VaccineOffer) bool { return o.Year == year || firstDoseDue(o, year) >= 0 }) {
			active = append(active, c)
		}
	}
	demand := func(step int) float64 {
		set(float64(step) / shareSteps)
		total := 0.0
		for _, c := range active {
			total += expectedDoses(c.offers, year) * s.people(year, c.sex, year-c.born)
		}
		return total
	}
	limit := s.limit.at(year) * (1 + 1e-12)
	if demand(shareSteps) <= limit {
		return 1
	}
	fits, exceeds := 0, shareSteps
	for exceeds-fits > 1 {
		if mid := (fits + exceeds) / 2; demand(mid) <= limit {
			fits = mid
		} else {
			exceeds = mid
		}
	}
	// What an earlier cut left over is a crumb of the grid, and must not use up a cohort's one offer.
	const crumb = 0.001
	share := float64(fits) / shareSteps
	if share < crumb {
		share = 0
	}
	set(share)
	return share
}
