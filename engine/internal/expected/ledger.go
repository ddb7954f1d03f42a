package expected

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// Ledger holds what one shard's women did in a year. It is by cohort: the whole age on New Year's Day.
type Ledger struct {
	// Starts are the infections that began or reappeared in women without cancer.
	Starts [Ages][agents.HIVStatuses][agents.HighRiskGenotypes]int32
	// Entries, and deaths from HIV and from all else but cervical cancer. A woman who has died of that is counted when she would have died.
	Entries, HIVDeaths, OtherDeaths [Ages]int32
	Jumps                           []Jump
	// Rounds has the coverage of the screening or therapy that each cohort is offered on New Year's Day. Met has their lesions and undiagnosed
	// cancers, with the sign 1 before the offers and −1 after them.
	Rounds [Ages][agents.HIVStatuses]float64
	Met    []Met
}

// Jump is a real infection or cancer that comes into a state or leaves it, other than by its natural course.
type Jump struct {
	// Lasted is the time since infection, since CIN3 began, or since diagnosis, as the state has it.
	Lasted   int16
	Cohort   uint8
	Week     uint8 // of the year
	Sign     int8  // 1 into the state, and −1 out of it
	State    State
	HIV      agents.HIVStatus
	Genotype agents.Genotype
	Stage    agents.Stage
	// Of Diagnosed.
	Treated        bool
	HIVAtDiagnosis agents.HIVStatus
}

// State is where a Jump is. The first four are the grades of lesion.
type State uint8

// The states.
const (
	CIN3 State = 3 + iota
	Undiagnosed
	Found // is diagnosed by screening now
	Diagnosed
)

// Clear starts the next year.
func (l *Ledger) Clear() { *l = Ledger{Jumps: l.Jumps[:0], Met: l.Met[:0]} }

// jump adds a share of a jump to a cohort, as it stands on New Year's Day. Only a death keeps its week.
func (m *Model) jump(j *Jump, share float64, treated *Treated, out *Year) {
	c, n := &m.Cohorts[m.place(int(j.Cohort))], float64(share*float64(j.Sign))
	g := &m.groups(int(j.Cohort))[j.HIV]
	dying := func(status agents.HIVStatus, treated int, n float64) {
		spreadDeaths(m.rates.statuses[status].deathRates[j.Stage][treated], events.Week(j.Week), agents.CureTime-events.Week(j.Lasted),
			func(year int, share float64) { g.dying[year][j.Stage] += float64(n * share) })
	}
	c.Reached[j.HIV] = true
	switch lasted := events.Week(j.Lasted); j.State {
	case CIN3:
		g.cin3[j.Genotype][min(lasted.Years(), m.rates.lesionCells-1)] += n
	case Undiagnosed:
		g.cancer[j.Stage] += n
	case Found:
		older := float64(j.Week) / float64(events.Year) // the share of the cohort that has had its birthday
		for i, band := range bandsOf(int(j.Cohort)) {
			out[band][j.HIV].Cases[j.Stage] += float64(n * [...]float64{1 - older, older}[i])
		}
		dying(j.HIV, 0, n*(1-treated[j.HIV]))
		dying(j.HIV, 1, n*treated[j.HIV])
	case Diagnosed:
		dying(j.HIVAtDiagnosis, map[bool]int{true: 1}[j.Treated], n)
	default: // it is shared between the whole years on either side
		lasted = min(lasted, agents.Persistent)
		later, early := float64(n*float64(lasted%events.Year))/float64(events.Year), &g.early[j.Genotype]
		early[lasted.Years()][j.State] += n - later
		early[min(lasted.Years()+1, infectionYears-1)][j.State] += later
	}
}
