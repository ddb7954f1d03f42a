package reference

import (
	"math"
	"math/rand/v2"
	"slices"

	"hpvmicro/engine"
)

const (
	weeksPerYear = 52
	entryAge     = 10
	oldestAge    = 110 // nobody reaches it
	female       = engine.Female
	male         = engine.Male
	never        = math.MaxInt32 // a week that does not come
)

type person struct {
	sex, level int
	born       int // week
	dead       bool
	// A ghost has died of cancer. She keeps her place in the network, and is in no count.
	ghost bool

	neverSex, hadSex   bool
	firstSearch        int // week; only for women who begin the burn-in past their first sex
	spouse             *person
	workFrom, workTill int // weeks of her spell of sex work

	hpv    [engine.Genotypes]infection
	latent []int // the genotypes of cleared infections that will reappear
	cancer cancer
	hiv    hiv

	vaccination vaccination
	screening   screening
	therapy     therapy
}

// simulation is one scenario of one run. Week 0 is the first of the burn-in.
type simulation struct {
	*model
	random   *rand.Rand
	scenario engine.Scenario

	start         int // the first recorded year
	week, year    int
	people        []*person
	entrants      float64 // of each sex, due but not yet entered
	men           [engine.Levels][engine.Bands]menOfCell
	seekingCasual []*person // this week
	counts        *engine.Year
	hivCohorts    map[[2]int]*hivCohort
	recalls       map[int][]recall // by week
	unread        engine.HIVCounts
}

// simulate is the counterpart of engine.Run.
// Each scenario is simulated from the start of the burn-in, with random numbers of its own.
func simulate(c engine.Config, record func(*engine.Year)) {
	scenarios := c.Scenarios
	if len(scenarios) == 0 {
		scenarios = []engine.Scenario{{}}
	}
	burnIn := c.BurnIn
	if burnIn == 0 {
		burnIn = engine.DefaultBurnIn
	}
	for i, scenario := range scenarios {
		scenario.Vaccination = slices.Concat(c.History, scenario.Vaccination)
		stream := uint64(c.Set)<<40 | uint64(c.Replicate)<<16 | uint64(i)
		s := &simulation{model: newModel(c), scenario: scenario, start: c.Start, hivCohorts: map[[2]int]*hivCohort{}, recalls: map[int][]recall{}, random: rand.New(rand.NewPCG(uint64(c.Seed), stream))}
		s.populate()
		for s.year = c.Start - burnIn; s.year <= c.End; s.year++ {
			s.counts = &engine.Year{Scenario: i, Year: s.year}
			for range weeksPerYear {
				s.step()
			}
			if s.year >= c.Start {
				record(s.counts)
			}
		}
	}
}

func (s *simulation) step() {
	s.dieAndEnter()
	for _, p := range s.people {
		if !p.ghost {
			s.cell(p).PersonYears += 1.0 / weeksPerYear
			s.hivCell(p).PersonYears += 1.0 / weeksPerYear
			if p.cancer.reprieved {
				s.cell(p).PersonYearsGained += 1.0 / weeksPerYear
				s.hivCell(p).PersonYearsGained += 1.0 / weeksPerYear
			}
			s.progress(p)
			s.vaccinate(p)
			s.screen(p)
		}
	}
	s.recallWomen()
	if s.week%weeksPerYear == weeksPerYear/2 {
		s.census()
	}
	s.listMen()
	for _, p := range s.people {
		if p.sex == female {
			s.sexualWeek(p)
		}
	}
	for _, woman := range s.seekingCasual {
		s.pair(woman, false)
	}
	s.seekingCasual = s.seekingCasual[:0]
	s.week++
}

func (s *simulation) chance(probability float64) bool { return s.random.Float64() < probability }

// happens reports whether an event with a yearly rate falls in this week.
func (s *simulation) happens(rate float64) bool {
	return s.random.ExpFloat64() < rate/weeksPerYear
}

// first returns which of some competing events, with yearly rates, falls in this week, or -1.
func (s *simulation) first(rates ...float64) int {
	if !s.happens(sum(rates)) {
		return -1
	}
	return s.pick(rates)
}

// pick returns an index in proportion to its weight, or -1 if all are 0.
func (s *simulation) pick(weights []float64) int {
	left, last := s.random.Float64()*sum(weights), -1
	for i, weight := range weights {
		if weight > 0 {
			last = i
			if left -= weight; left < 0 {
				break
			}
		}
	}
	return last
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}

// age is in whole years.
func (s *simulation) age(p *person) int { return (s.week - p.born) / weeksPerYear }

// cohortAge is 9 in the year of entry.
func (s *simulation) cohortAge(p *person) int {
	endOfYear := s.week - s.week%weeksPerYear + weeksPerYear - 1
	return (endOfYear-p.born)/weeksPerYear - 1
}

func bandOf(age int) int { return min((age-entryAge)/5, engine.Bands-1) }

func (s *simulation) cell(p *person) *engine.PopulationCounts {
	return &s.counts.Population[p.sex][bandOf(s.age(p))][p.level]
}

func (s *simulation) genotypeCell(p *person, genotype int) *engine.GenotypeCounts {
	return &s.counts.Genotypes[p.sex][bandOf(s.age(p))][genotype]
}

func (s *simulation) programmeCell(p *person) *engine.ProgrammeCounts {
	return &s.counts.Programme[p.sex][s.cohortAge(p)]
}

// populate fills each week of age from the life table.
func (s *simulation) populate() {
	for sex := range engine.Sexes {
		due := s.random.Float64()
		for i, survivors := range s.survivors[sex] {
			for due += s.weeklyEntries * survivors; due >= 1; due-- {
				p := s.newPerson(sex, -1-entryAge*weeksPerYear-i)
				s.recallFirstSex(p)
				s.seedInfections(p)
			}
		}
	}
	s.entrants = s.random.Float64()
}

func (s *simulation) newPerson(sex, born int) *person {
	p := &person{sex: sex, born: born, firstSearch: never, workFrom: never}
	if sex == female && s.chance(s.neverSex) {
		p.neverSex, p.level = true, 2
	} else {
		p.level = s.pick(s.levelShares[sex][:])
	}
	s.planSmears(p)
	s.people = append(s.people, p)
	return p
}

func (s *simulation) dieAndEnter() {
	for _, p := range s.people {
		if age := s.age(p); age >= oldestAge || s.happens(s.mortality[p.sex][bandOf(age)]) || s.diesOfHIV(p) {
			p.dead = true
			if !p.ghost {
				s.cell(p).OtherDeaths++
			}
			if p.spouse != nil {
				p.spouse.spouse = nil
			}
		}
	}
	s.people = slices.DeleteFunc(s.people, func(p *person) bool { return p.dead })
	for s.entrants += s.weeklyEntries; s.entrants >= 1; s.entrants-- {
		for sex := range engine.Sexes {
			s.cell(s.newPerson(sex, s.week-entryAge*weeksPerYear)).Entries++
		}
	}
}

func (s *simulation) census() {
	for _, p := range s.people {
		if p.ghost {
			continue
		}
		var highRisk int64
		for g, infection := range p.hpv {
			count(&highRisk, infection.state >= infected && s.genotypes[g].highRisk)
			count(&s.genotypeCell(p, g).Infected, infection.state >= infected)
			count(&s.genotypeCell(p, g).Immune, infection.state == immune)
		}
		cell, worst := s.cell(p), s.worstState(p)
		cell.Alive++
		s.hivCell(p).Alive++
		count(&s.hivCell(p).HPVHighRisk, worst >= infected)
		count(&s.hivCell(p).CIN2, worst == cin2)
		count(&s.hivCell(p).CIN3, worst == cin3)
		count(&cell.EverHadSex, p.hadSex)
		count(&cell.InStablePartnership, p.spouse != nil && !p.spouse.ghost)
		count(&cell.InSexWork, s.inSexWork(p))
		count(&cell.HPVHighRisk, worst >= infected)
		count(&cell.HPVHighRiskMultiple, highRisk > 1)
		count(&s.counts.Undiagnosed[bandOf(s.age(p))], p.cancer.present && !p.cancer.diagnosed)
		count(&cell.HPV1618, s.carries(p, []int{16, 18}))
		count(&cell.CIN1, worst == cin1)
		count(&cell.CIN2, worst == cin2)
		count(&cell.CIN3, worst == cin3)
		count(&cell.Vaccinated, p.vaccination.doses > 0)
		for g, infection := range p.hpv {
			if infection.state == cin3 && worst != invasive {
				s.counts.InvasionHazard[bandOf(s.age(p))][g] += s.invasionRate(p, g)
			}
		}
	}
}

func count(counter *int64, condition bool) {
	if condition {
		*counter++
	}
}
