package agents

import "hpvmicro/events"

// HIVStatus is what the model knows of a person's HIV.
type HIVStatus uint8

// The statuses.
const (
	HIVNegative  HIVStatus = iota
	HIVUntreated           // has HIV, and is not on antiretroviral therapy (ART)
	HIVTreated

	HIVStatuses = 3
)

// HIVStages is the number of stages of untreated HIV. They stand for CD4 counts of over 500, 350-500, 200-350 and under 200.
// A stage decides death and the start of ART, and nothing about HPV.
const HIVStages = 4

// HIVStageRate is the yearly rate at which untreated HIV leaves each stage, at a cohort's age. To leave the last is to die.
// People infected at 20, 30, 40 and 50 then live 13.8, 11.7, 9.8 and 8.7 years on average. Source: fitted to those means of Spectrum's adult model.
func HIVStageRate(age int) float64 { return 0.238 + float64(0.0065*float64(min(max(age, 19), 59)-20)) }

// ARTStartRate is the yearly rate at which ART starts in a stage, given that in the first. It is four times as high in each
// later one, since the sickest were treated first, and is at most one a month. Source: assumed, with UNAIDS's deaths in view.
func ARTStartRate(first float64, stage int) float64 {
	return min(first*float64(int(1)<<(2*stage)), mostStarts)
}

// ARTDeathRate is the yearly rate of deaths from HIV on ART, by the stage at which that began.
// Source: rounded from Spectrum's rates for East Africa, with the first year's excess spread over fifteen, and from its trend.
func ARTDeathRate(stage, year int) float64 {
	early, late := float64(min(max(2010-year, 0), 9)), float64(min(max(2021-year, 0), 11))
	return float64([HIVStages]float64{0.002, 0.007, 0.007, 0.018}[stage] * (0.9 + float64(late*0.3/11) + float64(early*1.5/9)))
}

// riskSteps and riskPerStep are the grid of hivRisk.withstood. Nobody meets a cumulative hazard beyond its end.
const riskSteps, riskPerStep = 1024, 1.0 / 256

// hivRisk deals an epidemic's infections to the activity levels.
type hivRisk struct {
	*Epidemic
	yearOfWeek0 int
	ratios      [Sexes][Levels]float64
	// A cohort in which L0 has met the cumulative hazard b has, as a whole, met −ln Σ share × exp(−ratio × b).
	// withstood tabulates that, so that the cohort's incidence is the epidemic's whatever the levels' shares and ratios are.
	withstood [Sexes][riskSteps + 1]float64
}

func newHIVRisk(d *Demography) *hivRisk {
	if d.HIV == nil {
		return nil
	}
	r := &hivRisk{Epidemic: d.HIV, yearOfWeek0: d.FirstYear - FirstWeek.Years(), ratios: d.HIVRisk}
	for sex, shares := range d.LevelShares {
		r.ratios[sex][L0] = 1
		never, total := [Sexes]float64{Female: d.NeverSex}[sex], shares[L0]+shares[L1]+shares[L2]+shares[L3]
		for step := 1; step <= riskSteps; step++ {
			negative := never
			for level, share := range shares {
				negative += float64((1 - never) * share / total * events.Exp(-r.ratios[sex][level]*float64(step)*riskPerStep))
			}
			r.withstood[sex][step] = -events.Log(max(negative, 1e-300))
		}
	}
	return r
}

// HasHIV reports whether the population has an epidemic.
func (c *Cohorts) HasHIV() bool { return c.hiv != nil }

// HIVChange is a step in a person's HIV.
type HIVChange struct {
	Age    events.Week
	Status HIVStatus
}

// Life appends to changes those of a person's HIV, at most one a week, and returns the age at death: the first not lived.
// It all follows from the person's own draws, and so is the same in every scenario.
func (c *Cohorts) Life(id ID, changes []HIVChange) ([]HIVChange, events.Week) {
	death := c.AgeAtDeathWithoutHIV(id)
	if c.hiv == nil {
		return changes, death
	}
	born, entered := c.Entered(id)-entryAge, c.Entered(id).Years()
	life := hivLife{Epidemic: c.hiv.Epidemic, sex: SexOf(id), cohort: c.hiv.yearOfWeek0 + entered - (EntryAge - 1)}
	if life.cohort+oldestInfected < life.firstYear || !life.infect(c.withstands(id)) {
		return changes, death
	}
	age := events.Week(0)
	for draw, status := uint32(1), HIVNegative; ; draw++ {
		if life.status != status {
			status, age = life.status, max(events.After(life.now+float64(entered-(EntryAge-1)))-born, age+1)
			if life.status == diedOfHIV || age >= death {
				return changes, min(age, death)
			}
			changes = append(changes, HIVChange{age, status})
		}
		if !life.step(c.LifeDraw(events.HIV, id, draw)) {
			return changes, death
		}
	}
}

// withstands draws the cumulative hazard that the person's cohort has met when the person is infected. A level's
// risk is its ratio times L0's, for life. Women who never have sex have none, but nobody else's first sex is waited for. Source: ours.
func (c *Cohorts) withstands(id ID) float64 {
	sex := SexOf(id)
	steps := c.LifeDraw(events.HIV, id, 0).Exponential() / (c.hiv.ratios[sex][c.Level(id)] * riskPerStep)
	if !(steps < riskSteps) || sex == Female && c.NeverHasSex(id) {
		return 1e300
	}
	low, high := c.hiv.withstood[sex][int(steps)], c.hiv.withstood[sex][int(steps)+1]
	return low + float64((high-low)*(steps-float64(int(steps))))
}

const diedOfHIV = HIVStatus(HIVStatuses)

// hivLife is one person on the way through an epidemic. Rates hold for a calendar year.
type hivLife struct {
	*Epidemic
	sex    Sex
	cohort int     // the year in which the person's cohort has the age 0
	now    float64 // years since that one began
	status HIVStatus
	stage  int
}

func (l *hivLife) infect(hazard float64) bool {
	if lifetime := l.lifetime[l.sex]; hazard > lifetime[min(l.cohort+oldestInfected-l.firstYear, len(lifetime)-1)] {
		return false
	}
	for age := max(youngestInfected, l.firstYear-l.cohort); age <= oldestInfected; age++ {
		rate := l.Incidence(l.sex, l.cohort+age, age)
		if hazard < rate {
			l.now, l.status = float64(age)+hazard/rate, HIVUntreated
			return true
		}
		hazard -= rate
	}
	return false
}

// step goes on to the next stage, the start or the end of ART, or death. ART holds a person in the stage at which it began.
func (l *hivLife) step(d events.Draw) (inLife bool) {
	for hazard := d.Exponential(); l.now < MaxAge; {
		age := int(l.now)
		start, stop := l.ART(l.sex, l.cohort+age)
		worsens, switches := HIVStageRate(age), ARTStartRate(start, l.stage)
		if l.status == HIVTreated {
			worsens, switches = ARTDeathRate(l.stage, l.cohort+age), stop
		}
		if spent := float64((worsens + switches) * (float64(age+1) - l.now)); hazard >= spent {
			hazard, l.now = hazard-spent, float64(age+1)
			continue
		}
		switch l.now += hazard / (worsens + switches); {
		case d.Other().Uniform()*(worsens+switches) < switches:
			l.status = HIVUntreated + HIVTreated - l.status
		case l.status == HIVTreated || l.stage == HIVStages-1:
			l.status = diedOfHIV
		default:
			l.stage++
		}
		return true
	}
	return false
}
