package expected

import (
	"slices"

	"hpvmicro/agents"
	"hpvmicro/events"
)

// Ages bounds a cohort's whole age on New Year's Day. The year's entrants are 9.
const Ages, entrants = agents.MaxAge, agents.EntryAge - 1

// Model holds one scenario's expected numbers.
type Model struct {
	rates *Rates
	// Cohorts is a ring, which Years turns. Groups has one for each cohort and HIV status.
	Cohorts [Ages - entrants]cohort
	Groups  []group
	Years   int
	Yields  [Ages][agents.HIVStatuses][classes]yield
}

type cohort struct {
	Women   int // alive, or dead only of cervical cancer
	Reached [agents.HIVStatuses]bool
}

// group is the women of one cohort and HIV status.
type group struct {
	early  [agents.HighRiskGenotypes][infectionYears][3]float64 // by years since infection, and grade
	cin3   [agents.HighRiskGenotypes][lesionYears]float64       // by years in it
	cancer [agents.Stages]float64                               // undiagnosed
	dying  [deathYears][agents.Stages]float64                   // deaths to come, if nothing else kills first
}

// New returns a model of nobody.
func New(rates *Rates) *Model {
	return &Model{rates: rates, Groups: make([]group, (Ages-entrants)*len(rates.statuses))}
}

// Clone returns an independent copy.
func (m *Model) Clone() *Model {
	c := *m
	c.Groups = slices.Clone(m.Groups)
	return &c
}

func (m *Model) place(age int) int { return (m.Years + Ages - 1 - age) % len(m.Cohorts) }

func (m *Model) groups(age int) []group {
	n := len(m.rates.statuses)
	return m.Groups[m.place(age)*n:][:n]
}

// Advance takes the model through the year that the ledgers tell of, and clears them. Nobody asks about
// the next unseen years, so a cohort that cannot outlive those is passed over.
func (m *Model) Advance(ledgers []*Ledger, treated *Treated, unseen int, out *Year) {
	*out = Year{}
	jumps := func(share func(u float64) float64) {
		for _, l := range ledgers {
			for i := range l.Jumps {
				if share := share(float64(l.Jumps[i].Week) / float64(events.Year)); share > 0 {
					m.jump(&l.Jumps[i], share, treated, out)
				}
			}
		}
	}
	m.thin(ledgers, treated, out)
	jumps(func(u float64) float64 { return 1 - u })
	var natural [agents.HIVStatuses][Ages + 1]cohortYear
	for age := entrants; age < Ages; age++ {
		m.advanceCohort(age, ledgers, treated, age+unseen < Ages, &natural)
	}
	jumps(func(u float64) float64 { return u })
	for age := entrants; age < Ages; age++ {
		c, groups := &m.Cohorts[m.place(age)], m.groups(age)
		for status := range groups {
			if g := &groups[status]; c.Reached[status] {
				copy(natural[status][age][deathsAt:], g.dying[0][:])
				copy(g.dying[:], g.dying[1:])
				g.dying[deathYears-1] = [agents.Stages]float64{}
				if c.Women == 0 {
					*g, c.Reached[status] = group{}, false
				}
			}
		}
	}
	for status := range m.rates.statuses {
		out.add(agents.HIVStatus(status), &natural[status])
	}
	m.Years++
	for _, l := range ledgers {
		l.Clear()
	}
}

// advanceCohort thins a cohort by the share of its real women who died of other causes than HIV, since those deaths take no notice of HPV.
func (m *Model) advanceCohort(age int, ledgers []*Ledger, treated *Treated, seen bool, out *[agents.HIVStatuses][Ages + 1]cohortYear) {
	var starts [agents.HIVStatuses][agents.HighRiskGenotypes]float64
	var hivDeaths, otherDeaths int
	c, groups := &m.Cohorts[m.place(age)], m.groups(age)
	for _, l := range ledgers {
		c.Women, hivDeaths, otherDeaths = c.Women+int(l.Entries[age]), hivDeaths+int(l.HIVDeaths[age]), otherDeaths+int(l.OtherDeaths[age])
		for status := range groups {
			for g, n := range l.Starts[age][status] {
				starts[status][g] += float64(n)
				c.Reached[status] = c.Reached[status] || n > 0
			}
		}
	}
	survival := 1 - float64(2*otherDeaths)/float64(max(2*c.Women-hivDeaths, 1))
	c.Women -= hivDeaths + otherDeaths
	for status := range groups {
		if !c.Reached[status] || !seen {
			continue
		}
		g, r := &groups[status], &m.rates.statuses[status]
		year, invaded, meanSurvival := &out[status][age], 0.0, (1+survival)/2
		for genotype, starts := range &starts[status] {
			n := g.advanceLesions(r, genotype, age, min(m.rates.lesionCells, age-entrants+2), starts, survival)
			year[invasionsAt+genotype], invaded = n*meanSurvival, invaded+n
		}
		for stage, n := range g.advanceCancers(r, invaded, treated[status], survival) {
			year[stage] = n * meanSurvival
		}
	}
}

// advanceLesions moves one genotype on, and returns what invades. cells is how many of its years in CIN3 can be in use by the year's end.
func (g *group) advanceLesions(r *statusRates, genotype, age, cells int, starts, survival float64) (invaded float64) {
	cin3, invasion, regressed := g.cin3[genotype][:cells], r.invasion[age][genotype], 0.0
	factors, regressions, older := r.invasionFactor[:cells], r.regression[:cells], 0.0
	for years, n := range cin3 {
		rate := float64(invasion * factors[years])
		leaving := rate + regressions[years]
		time := n * timeLived(leaving)
		invaded, regressed = invaded+float64(time*rate), regressed+float64(time*regressions[years])
		cin3[years], older = older, float64((n-float64(time*leaving))*survival)
	}
	cin3[cells-1] += older

	// An infection whose CIN3 regresses is taken to be past its early stages.
	const last = infectionYears - 1
	early, moves, progressed := &g.early[genotype], &r.early[age][genotype], 0.0
	early[0][0] += float64(starts / 2)
	early[last][2] += float64(regressed / 2)
	before := *early
	*early = [infectionYears][3]float64{0: {starts / 2}, last: {2: regressed / 2 * survival}}
	for years, n := range &before {
		p, next := moves[years], &early[min(years+1, last)]
		for to := range next {
			next[to] += float64(survival * (float64(n[0]*p[0][to]) + float64(n[1]*p[1][to]) + float64(n[2]*p[2][to])))
		}
		progressed += float64(n[0]*p[0][3]) + float64(n[1]*p[1][3]) + float64(n[2]*p[2][3])
	}
	rate := invasion * r.newInvasionFactor / 2
	soon := float64(progressed * rate * timeLived(rate))
	cin3[0] += float64((progressed - soon) * survival)
	return invaded + soon
}

// timeLived is (1 − e⁻ˣ) / x, the mean time of a year that is spent in a state which is left at the rate x. Four terms stand for eˣ.
func timeLived(x float64) float64 {
	series := 1 + float64(x*(0.5+float64(x*(1.0/6))))
	return series / (1 + float64(x*series))
}

// advanceCancers returns the year's diagnoses by symptoms, if nobody died of other causes.
func (g *group) advanceCancers(r *statusRates, invaded, treated, survival float64) (diagnosed [agents.Stages]float64) {
	before := g.cancer
	before[0] += float64(invaded / 2)
	g.cancer = [agents.Stages]float64{invaded / 2 * survival}
	for from, n := range before {
		for stage := range agents.Stages {
			g.cancer[stage] += float64(n * r.cancer[from][stage] * survival)
			diagnosed[stage] += float64(n * r.cancer[from][agents.Stages+stage])
		}
	}
	for year := range g.dying {
		alive := survival
		if year == 0 {
			alive = (1 + survival) / 2
		}
		for stage, n := range diagnosed {
			deaths := float64((1-treated)*r.deaths[stage][0][year]) + float64(treated*r.deaths[stage][1][year])
			g.dying[year][stage] = (g.dying[year][stage] + float64(n*deaths)) * alive
		}
	}
	return diagnosed
}
