package expected

import "hpvmicro/agents"

// A round of screening or therapy finds a few real lesions, and their number is as noisy as that of cancers. The expected lesions less the real
// ones have the mean 0, so any share p of that difference can be taken out as well. With p the share of real lesions that such a round
// removes, the expected ones then lose the share p, and all that is left of the real ones is how far their fate was from it.
// p is the round's coverage, times what earlier years removed for theirs, and so comes from other cohorts. A poor one costs precision, and leaves the mean alone.

// Met is a real lesion or cancer at a round. Its Weight multiplies p, and must have the mean 1 whatever its past.
type Met struct {
	Jump
	Weight float64
}

// The classes that have their own p.
const (
	lowGrade = iota
	highGrade
	invasive
	classes
)

func (j *Jump) class() int {
	return [...]int{1: lowGrade, 2: highGrade, CIN3: highGrade, Undiagnosed: invasive}[j.State]
}

// yield is the real lesions that rounds have met, times their coverage, and those that they removed.
type yield struct{ met, removed float64 }

const (
	// remembered is the weight of a year's yield against the next one's.
	remembered = 0.9
	// allAges is the weight in lesions that the yield of all ages has in that of one.
	allAges = 8
)

// shares holds each p of a year.
type shares [agents.HIVStatuses][classes]float64

// thin applies this year's rounds to the expected numbers, and then learns from them.
func (m *Model) thin(ledgers []*Ledger, treated *Treated, out *Year) {
	rounds := &ledgers[0].Rounds
	if *rounds == [Ages][agents.HIVStatuses]float64{} {
		return
	}
	var p [Ages]shares
	var all [agents.HIVStatuses][classes]yield
	each := func(visit func(age int, status agents.HIVStatus, class int, y *yield)) {
		for i := range Ages * len(m.rates.statuses) * classes {
			age, status, class := i%Ages, i/Ages/classes, i/Ages%classes
			visit(age, agents.HIVStatus(status), class, &m.Yields[age][status][class])
		}
	}
	// Rounds at an age that have never removed anything, as with a test that finds nothing, neither teach nor learn.
	var removes [Ages][agents.HIVStatuses]bool
	each(func(age int, status agents.HIVStatus, _ int, y *yield) {
		removes[age][status] = removes[age][status] || y.removed > 0
	})
	each(func(age int, status agents.HIVStatus, class int, y *yield) {
		if removes[age][status] {
			all[status][class].met += y.met
			all[status][class].removed += y.removed
		}
	})
	each(func(age int, status agents.HIVStatus, class int, y *yield) {
		if all := all[status][class]; rounds[age][status] > 0 && removes[age][status] {
			p[age][status][class] = min(rounds[age][status]*(y.removed+allAges*all.removed/(all.met+1))/(y.met+allAges), 1)
			m.thinClass(age, status, class, p[age][status][class], treated, out)
		}
		y.met, y.removed = y.met*remembered, y.removed*remembered
	})
	for _, l := range ledgers {
		for _, j := range l.Met {
			y := &m.Yields[j.Cohort][j.HIV][j.class()]
			if y.removed += float64(j.Sign); j.Sign < 0 {
				continue
			}
			y.met += rounds[j.Cohort][j.HIV]
			if share := p[j.Cohort][j.HIV][j.class()] * j.Weight; share > 0 {
				m.jump(&j.Jump, share, treated, out)
				if j.State == Undiagnosed {
					j.State = Found
					m.jump(&j.Jump, -share, treated, out)
				}
			}
		}
	}
}

// thinClass removes a share of a group's expected lesions of one class, or diagnoses that of its cancers.
func (m *Model) thinClass(age int, status agents.HIVStatus, class int, share float64, treated *Treated, out *Year) {
	g := &m.groups(age)[status]
	if class == invasive {
		for stage, n := range g.cancer {
			g.cancer[stage] *= 1 - share
			m.jump(&Jump{Cohort: uint8(age), Sign: 1, State: Found, HIV: status, Stage: agents.Stage(stage)}, n*share, treated, out)
		}
		return
	}
	for genotype := range g.early {
		for years := range infectionYears {
			g.early[genotype][years][1+class] *= 1 - share
		}
		for years := 0; years < lesionYears && class == highGrade; years++ {
			g.cin3[genotype][years] *= 1 - share
		}
	}
}
