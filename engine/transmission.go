package engine

import (
	"hpvmicro/agents"
	"hpvmicro/events"
	"hpvmicro/partnerships"
)

// transmission holds the parameters of how HPV passes between partners. declarations.go has their values and sources.
type transmission struct {
	hpv16                  [Sexes]float64         // transmission_to_woman and transmission_to_man
	ratio                  [agents.Groups]float64 // transmission_ratio_*
	stableActs, casualActs float64
}

// perAct is the probability that one act passes a genotype to a woman or to a man: p = min(1, p₁₆ × ratio).
// Source: the HPV-ADVISE LMIC appendix. The cap at 1 is ours.
func (t *transmission) perAct(to agents.Sex, g agents.Genotype) float64 {
	p := agents.ByGroup{HPV16: t.hpv16[to], Ratio: t.ratio}
	return min(p.Of(g), 1)
}

// acts is n: the acts in a week of a stable partnership, in all of a casual one, or in a paid contact.
func (t *transmission) acts(kind partnerships.Kind) float64 {
	return [...]float64{partnerships.Stable: t.stableActs, partnerships.Casual: t.casualActs, partnerships.Paid: 1}[kind]
}

// risk is the probability that those n acts pass a genotype, where a vaccine cuts each act's risk
// by the degree d: 1 − (1 − p(1−d))ⁿ. Source: ours, from acts that are independent.
func (t *transmission) risk(kind partnerships.Kind, to agents.Sex, g agents.Genotype, degree float64) float64 {
	p := float64(t.perAct(to, g) * (1 - degree))
	return 1 - events.Pow(1-p, t.acts(kind))
}

// passed returns the genotypes that go from one partner to the other in a contact, or in a week of a stable
// partnership. Each that the one carries and the other can get is rolled on its own. A lesion or an undiagnosed
// cancer changes nothing, and a vaccine that leaks acts on arrival: vaccineStops, in vaccination.go.
//
// Runs take its batched form, in transmit.
func (t *transmission) passed(kind partnerships.Kind, from, to agents.State, sex agents.Sex, happens func(agents.Genotype, float64) bool) (genotypes agents.Mask) {
	for g := range agents.Genotype(Genotypes) {
		if from.Infected().Has(g) && to.Susceptible().Has(g) && happens(g, t.risk(kind, sex, g, 0)) {
			genotypes |= g.Mask()
		}
	}
	return genotypes
}

// transmit applies passed, in both directions, to this week's contacts and to the couples. A couple is
// looked at only once it has been given to Expose, so any rule that lets a genotype pass between spouses calls that.
func (s *shard) transmit(contacts []partnerships.Contact) {
	if anyDead := s.batch.Transmit(contacts, s.sim.odds); anyDead {
		s.discountContacts(contacts)
	}
}
