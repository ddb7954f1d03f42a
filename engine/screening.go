package engine

import (
	"hash/crc32"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
)

// screening is a scenario's offers, on top of today's screening.
type screening struct {
	offers []ScreeningOffer
	calendar
	assays map[*Test]assay
	visits []visit // of women, by ID/2; nil without offers or OneVisit
}

// assay is a Test, ready for use.
type assay struct {
	detects agents.Mask
	key     uint32 // keys its draws
}

func newScreening(scenario *Scenario, women int) screening {
	offers := scenario.Screening
	s := screening{
		offers:   offers,
		calendar: newCalendar(len(offers), func(i int) (int, int) { return offers[i].Year, offers[i].Age }),
		assays:   map[*Test]assay{},
	}
	if scenario.OneVisit && len(offers) > 0 {
		s.visits = make([]visit, women)
	}
	for _, offer := range offers {
		for _, test := range []*Test{offer.Pathway.Test, offer.Pathway.Triage} {
			if _, known := s.assays[test]; test != nil && !known {
				s.assays[test] = newAssay(test)
			}
		}
	}
	return s
}

func newAssay(test *Test) assay {
	a := assay{key: crc32.ChecksumIEEE([]byte(test.Name)) % (1 << events.IndexBits)}
	for g, number := range GenotypeNumbers() {
		if slices.Contains(test.Detects, number) {
			a.detects |= agents.Genotype(g).Mask()
		}
	}
	return a
}

// finding is a woman's worst state, as an index into Test.Positive.
type finding int

const (
	healthy finding = iota
	infected
	cin1
	cin2
	cin3
	cancer
)

func findingOf(h *agents.Health) finding {
	switch {
	case h.State.Has(agents.HasCancer):
		return cancer
	case h.State.Infected()&agents.HighRisk == 0:
		return healthy
	}
	return infected + finding(h.Lesions.Worst())
}

func (s *shard) positive(woman agents.ID, test *Test, purpose events.Purpose) bool {
	h, a := &s.health[woman], s.screening.assays[test]
	found := findingOf(h)
	switch {
	case a.detects == 0:
	case h.State.Infected()&a.detects == 0:
		found = healthy
	default:
		found = max(found, infected)
	}
	return s.visitDraw(woman, purpose, a.key).Uniform() < test.Positive[found]
}

// attends reports whether an offer reaches a woman.
func (s *shard) attends(woman agents.ID, offer *ScreeningOffer) bool {
	among := func(draw int, coverage float64) bool {
		return s.people.LifeDraw(events.Attendance, woman, uint32(draw)).Uniform() < coverage
	}
	for group := offer.Except; group != nil; group = group.Next {
		if among(group.Draw, group.Coverage) {
			return false
		}
	}
	if offer.Draw == 0 && offer.Independent {
		return among(offer.Age, offer.Coverage)
	}
	return among(offer.Draw, offer.Coverage)
}

// offerScreening takes a woman through a round, if she attends. Women with a diagnosed cancer do not.
func (s *shard) offerScreening(woman agents.ID, index int) {
	offer := &s.screening.offers[index]
	if s.health[woman].State.Has(agents.Diagnosed) || !s.attends(woman, offer) {
		return
	}
	pathway, counts := offer.Pathway, s.services(woman)
	if pathway.Management == CytologyGuideline {
		s.firstSmear(woman, uint32(index)+1, pathway.Loss)
		return
	}
	counts.screens++
	counts.testCost += dollars(pathway.Test.Cost)
	if !s.positive(woman, pathway.Test, events.TestResult) || !s.goesOn(woman, pathway.Loss) {
		return
	}
	if pathway.Triage != nil {
		counts.triage++
		counts.testCost += dollars(pathway.Triage.Cost)
		if !s.positive(woman, pathway.Triage, events.TriageResult) {
			return
		}
	}
	switch {
	case pathway.Management == Colposcopy:
		s.colposcopy(woman)
	case s.health[woman].State.Has(agents.HasCancer):
		s.diagnose(woman)
	default:
		s.treat(woman)
	}
}

// goesOn reports whether a positive result is followed up. It is not if she is lost, or has just been treated.
func (s *shard) goesOn(woman agents.ID, loss float64) bool {
	return !s.hasHad(woman, events.TreatmentOutcome) && s.visitDraw(woman, events.FollowUp, 0).Uniform() >= loss
}

// treat treats precancer. One outcome applies to all her high-risk genotypes. It leaves no
// immunity, does nothing for a cancer, and an infection that outlasts its lesion is persistent.
func (s *shard) treat(woman agents.ID) {
	h, c, m := &s.health[woman], &s.care[woman/2], s.sim.model
	s.services(woman).treatments++
	d := s.visitDraw(woman, events.TreatmentOutcome, 0)
	carried, lesions := h.State.Infected()&agents.HighRisk, h.Lesions.Any()
	if carried == 0 || h.State.Has(agents.HasCancer) || d.Uniform() < m.treatmentFails {
		return
	}
	h.State |= agents.Treated
	h.Lesions = 0
	c.treatments[1]++
	if d.Other().Uniform() < m.treatmentClears {
		c.treatments[0]++
		h.State.Clear(carried, 0)
		s.expose(h.Partner, woman, carried)
		return
	}
	for ; lesions != 0; lesions = lesions.Rest() {
		s.followInfection(woman, lesions.First(), agents.Persistent)
	}
}
