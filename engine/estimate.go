package engine

import (
	"math"

	"hpvmicro/agents"
	"hpvmicro/engine/internal/batch"
	"hpvmicro/engine/internal/expected"
	"hpvmicro/events"
)

// This file tells package expected what happens to a layer's women. A rule that ends or changes a
// woman's infections or cancer, other than by their natural course, calls leave before that and resume after it.

// estimator holds a layer's expected cancers.
type estimator struct {
	*expected.Model
	clocks  []clocks // of women, by ID/2
	newYear events.Week
}

// clocks are what the rates of a woman's infections and cancer depend on, beside her state.
type clocks struct {
	// infected is the quarter of a year in which each infection began, counted round in 64 years.
	infected  [agents.HighRiskGenotypes]uint8
	diagnosed uint16 // the week
	treated   bool
	status    agents.HIVStatus // at diagnosis
}

const quarter = events.Year / 4

func (l *layer) startEstimating(e *estimator) {
	l.estimator = e
	for _, s := range l.shards {
		s.ledger = new(expected.Ledger)
	}
}

// cohortOf is the whole age on New Year's Day of a woman who has an age now.
func (s *shard) cohortOf(age events.Week) int {
	return (age - (s.people.Now() - s.estimator.newYear) - 1).Years()
}

// noteEntry counts a woman into her cohort.
func (s *shard) noteEntry(woman agents.ID) {
	if s.ledger != nil {
		s.ledger.Entries[s.cohortOf(s.people.Age(woman))]++
	}
}

// noteDeath takes her out of it. A death from HIV goes with much HPV, so it takes her own infections along.
func (s *shard) noteDeath(id agents.ID) {
	if s.ledger == nil || agents.SexOf(id) != agents.Female {
		return
	}
	if age := s.people.Age(id); s.people.HasHIV() && age < s.people.AgeAtDeathWithoutHIV(id) {
		s.ledger.HIVDeaths[s.cohortOf(age)]++
		s.leave(id, agents.HighRisk)
	} else {
		s.ledger.OtherDeaths[s.cohortOf(age)]++
	}
}

// noteStart enters an infection that begins or reappears.
func (s *shard) noteStart(id agents.ID, g agents.Genotype, age events.Week) {
	if s.ledger == nil || agents.SexOf(id) != agents.Female || g >= agents.HighRiskGenotypes {
		return
	}
	if state := s.health[id].State; !state.Has(agents.HasCancer) {
		s.ledger.Starts[s.cohortOf(age)][state.HIV()][g]++
		s.backdate(id, g, 0)
	}
}

// noteStarts is noteStart for a week's new infections.
func (s *shard) noteStarts(fresh []batch.Infection, onsets []agents.Onset) {
	for _, i := range s.batch.WomensHighRisk(fresh) {
		s.noteStart(fresh[i].Person(), fresh[i].Genotype(), onsets[i].Age)
	}
}

// backdate says for how long an infection has lasted.
func (s *shard) backdate(woman agents.ID, g agents.Genotype, since events.Week) {
	if s.ledger != nil {
		s.estimator.clocks[woman/2].infected[g] = uint8((s.people.Now() - since) / quarter)
	}
}

// noteCare keeps what a diagnosed woman's survival depends on.
func (s *shard) noteCare(woman agents.ID, treated bool) {
	if s.ledger != nil {
		c := &s.estimator.clocks[woman/2]
		c.diagnosed, c.treated, c.status = uint16(s.people.Now()), treated, s.health[woman].State.HIV()
	}
}

// noteFound enters a cancer that screening is about to diagnose.
func (s *shard) noteFound(woman agents.ID) {
	if s.ledger != nil && !s.health[woman].State.Has(agents.Diagnosed) {
		s.leave(woman, 0)
		found := s.ledger.Jumps[len(s.ledger.Jumps)-1]
		found.Sign, found.State = 1, expected.Found
		s.ledger.Jumps = append(s.ledger.Jumps, found)
	}
}

// leave takes a woman's cancer out of the state that it is in, or if she has none, her infections with some genotypes.
func (s *shard) leave(id agents.ID, genotypes agents.Mask) {
	if s.ledger != nil {
		s.ledger.Jumps = s.appendJumps(s.ledger.Jumps, id, genotypes, -1)
	}
}

// resume puts them in.
func (s *shard) resume(id agents.ID, genotypes agents.Mask) {
	if s.ledger != nil {
		s.ledger.Jumps = s.appendJumps(s.ledger.Jumps, id, genotypes, 1)
	}
}

func (s *shard) appendJumps(jumps []expected.Jump, id agents.ID, genotypes agents.Mask, sign int8) []expected.Jump {
	if agents.SexOf(id) != agents.Female {
		return jumps
	}
	h, c, now := &s.health[id], &s.estimator.clocks[id/2], s.people.Now()
	j := expected.Jump{Cohort: uint8(s.cohortOf(s.people.Age(id))), Week: uint8(now - s.estimator.newYear), Sign: sign, HIV: h.State.HIV(), Stage: s.care[id/2].stage}
	switch lasted := now - events.Week(c.diagnosed); {
	case h.State.Has(agents.Diagnosed):
		if lasted < agents.CureTime {
			j.State, j.Lasted, j.Treated, j.HIVAtDiagnosis = expected.Diagnosed, int16(lasted), c.treated, c.status
			jumps = append(jumps, j)
		}
	case h.State.Has(agents.HasCancer):
		j.State = expected.Undiagnosed
		jumps = append(jumps, j)
	default:
		for m := h.State.Infected() & genotypes & agents.HighRisk; m != 0; m = m.Rest() {
			j.Genotype, j.State = m.First(), expected.State(h.Lesions.Of(m.First()))
			j.Lasted = int16(max(events.Week(uint8(now/quarter)-c.infected[j.Genotype])*quarter+now%quarter-quarter/2, 0))
			if j.State == expected.CIN3 {
				j.Lasted = int16(min(s.timeInCIN3(id, j.Genotype), agents.MaxAge*events.Year))
			}
			jumps = append(jumps, j)
		}
	}
	return jumps
}

// estimateYear ends a layer's year.
func (l *layer) estimateYear() {
	var treated expected.Treated
	for status := range treated {
		treated[status] = max(l.sim.model.cancerTreated, l.cancerCare[l.sim.year][status/HIVTreated])
	}
	ledgers := make([]*expected.Ledger, len(l.shards))
	for i, s := range l.shards {
		ledgers[i] = s.ledger
	}
	var year expected.Year
	l.estimator.Advance(ledgers, &treated, max(l.sim.config.Start-l.sim.year, 0), &year)
	if l.estimator.newYear += events.Year; l.counts == nil {
		return
	}
	// A millionth of a cancer is enough. Such numbers add up exactly, and pack well.
	round := func(n float64) float64 { return float64(float64(int64(math.Round(n*0x1p20))) * 0x1p-20) }
	for band := range year {
		for status, e := range &year[band] {
			cell := &l.counts.Expected[band][status]
			for stage := range e.Cases {
				cases, deaths := round(e.Cases[stage]), round(e.Deaths[stage])
				cared := round(cases * treated[status])
				cell.CasesByStage[stage], cell.DeathsByStage[stage], cell.FurtherTreated[stage] = cases, deaths, cared-round(cases*l.sim.model.cancerTreated)
				cell.Cases, cell.Deaths, cell.Treated = cell.Cases+cases, cell.Deaths+deaths, cell.Treated+cared
			}
			for g, n := range e.Invasions {
				l.counts.ExpectedInvasions[band][g] += n
			}
		}
	}
}
