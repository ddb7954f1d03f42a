package engine

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/engine/internal/expected"
)

// noteRounds lists, for the estimator, the lesions and undiagnosed cancers of the cohorts that some offers may treat: with the sign 1 before those, and −1 after.
func (s *shard) noteRounds(offers []offer, sign int8) {
	if s.ledger == nil || len(offers) == 0 {
		return
	}
	var rounds [expected.Ages][HIVStatuses]reach
	for _, o := range offers {
		t, draw, fresh := o.target(), -1, false
		if screen, ok := o.programme.(*ScreeningOffer); ok {
			draw, fresh = screen.draw(), s.screening.rounds[o.index].fresh
		} else if o.programme.(*VaccineOffer).Vaccine.Therapeutic == nil {
			continue
		}
		for status := range agents.HIVStatus(HIVStatuses) {
			if t.coverage > 0 && t.hiv.holds(status) {
				rounds[t.age][status].add(draw, t.coverage, fresh)
			}
		}
	}
	for age := range rounds {
		shares := &s.ledger.Rounds[age]
		for status := range shares {
			shares[status] = rounds[age][status].share()
		}
		if *shares == [HIVStatuses]float64{} {
			continue
		}
		s.eachInCohort(age, Female, func(woman agents.ID) {
			if h := &s.health[woman]; h.Lesions != 0 {
				for _, j := range s.appendJumps(nil, woman, h.Lesions.Any(), sign) {
					s.ledger.Met = append(s.ledger.Met, expected.Met{Jump: j, Weight: s.weight(woman, &rounds[age][h.State.HIV()])})
				}
			}
		})
	}
}

// reach is whom a cohort's offers of a year may reach: those with some draw below its coverage.
type reach struct {
	groups []Attenders
	used   bool // some draw has decided their past, or is not one of attendance
}

func (r *reach) add(draw int, coverage float64, fresh bool) {
	r.used = r.used || !fresh
	if i := slices.IndexFunc(r.groups, func(g Attenders) bool { return g.Draw == draw }); i >= 0 {
		r.groups[i].Coverage = max(r.groups[i].Coverage, coverage)
	} else {
		r.groups = append(r.groups, Attenders{Draw: draw, Coverage: coverage})
	}
}

func (r *reach) share() (share float64) {
	for _, g := range r.groups {
		share += float64((1 - share) * g.Coverage)
	}
	return share
}

// weight has the mean 1, and follows a woman's attendance where her lesions cannot yet have done so.
func (s *shard) weight(woman agents.ID, r *reach) float64 {
	switch {
	case r.used || len(r.groups) == 0:
		return 1
	case slices.ContainsFunc(r.groups, func(g Attenders) bool { return s.among(woman, g.Draw, g.Coverage) }):
		return 1 / r.share()
	}
	return 0
}
