package prevention

import (
	"slices"

	"hpvmicro/engine"
)

// firstDoseDue returns the index of the first of an offer's later doses that anyone is due in a year, or -1.
func firstDoseDue(offer *engine.VaccineOffer, year int) int {
	earliest := offer.Year * weeksPerYear
	spread := 0
	if offer.Age == entryAge {
		spread = weeksPerYear - 1
	}
	for i, dose := range offer.LaterDoses {
		earliest += dose.DelayWeeks
		if earliest/weeksPerYear <= year && year <= (earliest+spread)/weeksPerYear {
			return i
		}
	}
	return -1
}

// record is what decides the doses that a member of a cohort will yet take.
type record struct {
	doses int // so far, counted up to maxDoses

	// pending are the later doses to come, soonest first. Each follows a dose, and none is given
	// after the third, so there is room for all.
	pending [maxDoses - 1]appointment

	// The person's draw at the age of the latest offer lies in [low, high).
	// Offers at one age share that draw.
	low, high float64
}

// appointment is a later dose of a course, due in a week. The zero value is none.
type appointment struct {
	course     *engine.VaccineOffer
	dose, week int // dose indexes the course's LaterDoses
}

// group is the share of a cohort that has one record.
type group struct {
	record
	share float64
}

// groups partition a cohort.
type groups []group

func (gs *groups) add(r record, share float64) {
	if share <= 0 {
		return
	}
	if i := slices.IndexFunc(*gs, func(g group) bool { return g.record == r }); i >= 0 {
		(*gs)[i].share += share
		return
	}
	*gs = append(*gs, group{r, share})
}

// expectedDoses returns the doses per person that one cohort takes in a year, by the engine's rules.
func expectedDoses(offers []*engine.VaccineOffer, year int) float64 {
	// Nine-year-olds enter all through the year. Split them at each week of entry from which a
	// later dose slips into the next calendar year.
	cuts := []int{0, weeksPerYear}
	for _, offer := range offers {
		delay := 0
		for _, dose := range offer.LaterDoses {
			delay += dose.DelayWeeks
			if offer.Age == entryAge {
				cuts = append(cuts, weeksPerYear-delay%weeksPerYear)
			}
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)

	total := 0.0
	for i, week := range cuts[:len(cuts)-1] {
		u := uptake{year: year, groups: groups{{record{high: 1}, 1}}}
		for j, offer := range offers {
			now := offer.Year * weeksPerYear
			if offer.Age == entryAge {
				now += week
			}
			u.laterDosesUntil(now)
			u.offer(offer, now, j+1 < len(offers) && offers[j+1].Age == offer.Age)
			u.reached = u.reached.with(takers{keyOf(offer), offer.Coverage})
		}
		u.laterDosesUntil((year+1)*weeksPerYear - 1)
		total += u.doses * float64(cuts[i+1]-week) / weeksPerYear
	}
	return total
}

// uptake follows a cohort through its offers, and counts the doses per person of one year.
type uptake struct {
	year    int
	doses   float64
	groups  groups
	reached reach // by the offers so far
}

// give records a dose of a course in a week, and returns the record after it.
func (u *uptake) give(r record, share float64, course *engine.VaccineOffer, next, week int) record {
	if week/weeksPerYear == u.year {
		u.doses += share
	}
	r.doses = min(r.doses+1, maxDoses)
	pending := append(make([]appointment, 0, maxDoses), r.pending[:]...)
	if next < len(course.LaterDoses) {
		pending = append(pending, appointment{course, next, week + course.LaterDoses[next].DelayWeeks})
	}
	pending = slices.DeleteFunc(pending, func(a appointment) bool {
		return a.course == nil || r.doses > len(a.course.LaterDoses) || a.week/weeksPerYear > u.year
	})
	slices.SortStableFunc(pending, func(a, b appointment) int { return a.week - b.week })
	clear(r.pending[copy(r.pending[:], pending):])
	return r
}

// offer makes an offer in a week. It forgets what that shows of the draw, unless the next offer shares it.
func (u *uptake) offer(offer *engine.VaccineOffer, now int, keepDraw bool) {
	var after groups
	add := func(r record, share float64) {
		if !keepDraw {
			r.low, r.high = 0, 1
		}
		after.add(r, share)
	}
	for _, g := range u.groups {
		if g.doses > 0 && !offer.Everyone {
			add(g.record, g.share)
			continue
		}
		if offer.DrawAge != 0 {
			// A top-up uses the draw of an earlier age, which in the unvaccinated is above every offer made with it.
			floor := u.reached.below(offer.DrawAge)
			accept := g.share * max(offer.Coverage-floor, 0) / (1 - floor)
			add(u.give(g.record, accept, offer, 0, now), accept)
			add(g.record, g.share-accept)
			continue
		}
		cut := min(max(offer.Coverage, g.low), g.high)
		accept := g.share * (cut - g.low) / (g.high - g.low)
		willing, others := g.record, g.record
		willing.high, others.low = cut, cut
		add(u.give(willing, accept, offer, 0, now), accept)
		add(others, g.share*(g.high-cut)/(g.high-g.low))
	}
	u.groups = after
}

// laterDosesUntil keeps the appointments up to and in a week, which come before that week's offers.
func (u *uptake) laterDosesUntil(week int) {
	isDue := func(g group) bool { return g.pending[0].course != nil && g.pending[0].week <= week }
	for slices.ContainsFunc(u.groups, isDue) {
		var after groups
		for _, g := range u.groups {
			if !isDue(g) {
				after.add(g.record, g.share)
				continue
			}
			due := g.pending[0]
			clear(g.pending[copy(g.pending[:], g.pending[1:]):])
			coverage := due.course.LaterDoses[due.dose].Coverage
			after.add(u.give(g.record, g.share*coverage, due.course, due.dose+1, due.week), g.share*coverage)
			after.add(g.record, g.share*(1-coverage))
		}
		u.groups = after
	}
}
