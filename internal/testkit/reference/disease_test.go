package reference

import (
	"math"
	"slices"
)

// state is that of one genotype in one person, in order of severity.
type state uint8

const (
	susceptible state = iota
	immune
	infected
	cin1
	cin2
	cin3
	invasive
)

type infection struct {
	state state
	since int32 // week of infection
	cin3  int32 // week in which it last became CIN3
}

type cancer struct {
	present, diagnosed, treated bool
	// byProgramme says that today's care would not treat her, and reprieved that she would by now have died for that.
	byProgramme, reprieved bool
	genotype, stage        int
	byHIV                  float64 // the factor on death
	curedAt                int     // week
}

func (s *simulation) seedInfections(p *person) {
	probability := 0.03
	if p.level == 3 {
		probability = 0.3
	}
	for g := range p.hpv {
		if age := s.age(p); 15 <= age && age <= 49 && s.chance(probability) {
			p.hpv[g] = infection{state: infected, since: -1}
		}
	}
}

func (s *simulation) haveSex(woman, man *person, acts float64) {
	if woman.ghost {
		return
	}
	for g := range s.genotypes {
		switch hers, his := woman.hpv[g], man.hpv[g]; {
		case hers.state == susceptible && s.infectious(his):
			s.expose(woman, g, acts)
		case his.state == susceptible && s.infectious(hers):
			s.expose(man, g, acts)
		}
	}
}

// meetInPassing is a casual or paid contact.
func (s *simulation) meetInPassing(woman, man *person, acts float64) {
	s.haveSex(woman, man, acts)
	for g := 0; g < len(s.genotypes) && s.outside > 0; g++ {
		if p := [...]*person{woman, man}[s.random.IntN(2)]; s.chance(s.outside) && p.hpv[g].state == susceptible && !p.ghost && !s.chance(s.protection(p, g)) {
			s.infect(p, g)
		}
	}
}

func (s *simulation) infectious(i infection) bool {
	return i.state >= infected && int(i.since) < s.week
}

func (s *simulation) expose(p *person, g int, acts float64) {
	perAct := min(1, s.genotypes[g].perAct[p.sex]*s.effect("acquisition", p)) * (1 - s.protection(p, g))
	if s.chance(1 - math.Pow(1-perAct, acts)) {
		s.infect(p, g)
	}
}

func (s *simulation) infect(p *person, g int) {
	genotype := &s.genotypes[g]
	if genotype.highRisk && p.cancer.diagnosed {
		return
	}
	p.hpv[g] = infection{state: infected, since: int32(s.week)}
	s.genotypeCell(p, g).Infections++
	count(&s.genotypeCell(p, g).VaccinatedInfections, p.vaccination.doses > 0)
	count(&s.cell(p).WartCases, !genotype.highRisk && s.chance(s.warts[p.sex]))
}

// progress is one week of natural history.
func (s *simulation) progress(p *person) {
	if p.cancer.present {
		s.progressCancer(p)
	}
	p.latent = slices.DeleteFunc(p.latent, func(g int) bool {
		if !s.happens(1 / s.reappearanceYears) {
			return false
		}
		if p.hpv[g].state < infected && !p.cancer.diagnosed {
			p.hpv[g] = infection{state: infected, since: int32(s.week - 1)}
			s.counts.Reappearances[bandOf(s.age(p))][g]++
		}
		return true
	})
	for g := range p.hpv {
		// It changes no sooner than the end of its first infectious week.
		if i := p.hpv[g]; i.state >= infected && int(i.since)+1 < s.week {
			s.progressInfection(p, g)
		}
	}
}

func (s *simulation) progressInfection(p *person, g int) {
	rates, i := &s.genotypes[g], &p.hpv[g]
	worse, better := s.effect("progression", p), s.effect("regression", p)
	switch i.state {
	case infected:
		clearance, progression := s.clearance[p.sex][s.age(p)]*rates.clearance, 0.0
		if p.sex == female && rates.highRisk {
			stage := [...]int{0, 1, 2, 2, 3}[min(4, (s.week-2-int(i.since))/weeksPerYear)]
			clearance *= s.stageClearance[stage]
			progression = rates.toCIN1 * s.stageProgression[stage]
		}
		switch s.first(clearance*s.effect("clearance", p), progression*worse) {
		case 0:
			s.clear(p, g)
		case 1:
			i.state = cin1
		}
	case cin1:
		switch s.first(better*rates.cin1Regression*s.cin1ClearShare, better*rates.cin1Regression*(1-s.cin1ClearShare), worse*rates.toCIN2) {
		case 0:
			s.clear(p, g)
		case 1:
			i.state = infected
		case 2:
			i.state = cin2
		}
	case cin2:
		switch s.first(better*rates.cin2Clearance, better*rates.cin2Regression, worse*rates.toCIN3) {
		case 0:
			s.clear(p, g)
		case 1:
			i.state = cin1
		case 2:
			i.state, i.cin3 = cin3, int32(s.week)
		}
	case cin3:
		switch s.first(better*s.cin3Regression*math.Pow(s.regressionDecline, s.yearsInCIN3(p, g)/10), s.invasionRate(p, g)) {
		case 0:
			i.state = cin2
		case 1:
			if !p.cancer.present {
				i.state, p.cancer = invasive, cancer{present: true, genotype: g}
			}
		}
	}
}

// yearsInCIN3 is the middle of the lesion's present year.
func (s *simulation) yearsInCIN3(p *person, g int) float64 {
	return float64(min((s.week-1-int(p.hpv[g].cin3))/weeksPerYear, 40)) + 0.5
}

func (s *simulation) invasionRate(p *person, g int) float64 {
	return s.effect("invasion", p) * s.genotypes[g].invasion * s.invasionByAge[s.age(p)] / (1 + math.Pow(s.invasionDelay/s.yearsInCIN3(p, g), 2))
}

func (s *simulation) clear(p *person, g int) {
	p.hpv[g].state = susceptible
	if p.sex == female && s.chance(s.immunity) {
		p.hpv[g].state = immune
	}
	if p.sex == female && s.genotypes[g].highRisk && s.chance(s.reappearanceShare) {
		p.latent = append(p.latent, g)
	}
}

func (s *simulation) progressCancer(p *person) {
	c := &p.cancer
	if c.diagnosed {
		rate := s.untreatedDeath[c.stage]
		if c.treated {
			rate = s.cancerDeath[c.stage]
		}
		if s.week <= c.curedAt && s.happens(rate*c.byHIV) {
			p.ghost = true
			s.cell(p).CancerDeaths++
			s.hivCell(p).CancerDeaths++
			*[...]*int64{&s.cell(p).CancerDeathsLocal, &s.cell(p).CancerDeathsRegional, &s.cell(p).CancerDeathsDistant}[c.stage]++
		}
		c.reprieved = c.reprieved || c.byProgramme && s.week <= c.curedAt && s.happens((s.untreatedDeath[c.stage]-rate)*c.byHIV)
		return
	}
	switch s.first(s.advance[c.stage], s.symptoms[c.stage]) {
	case 0:
		c.stage++
	case 1:
		s.diagnose(p)
	}
}

func (s *simulation) diagnose(p *person) {
	p.cancer.diagnosed, p.cancer.curedAt = true, s.week+10*weeksPerYear
	need, coverage := s.random.Float64(), s.cancerTreated
	for _, offer := range s.scenario.CancerTreatment {
		if offer.Year == s.year && s.inGroup(p, offer.HIV, 0) {
			coverage = max(coverage, offer.Coverage)
		}
	}
	p.cancer.treated, p.cancer.byProgramme, p.cancer.byHIV = need < coverage, need < coverage && need >= s.cancerTreated, s.effect("cancer_death", p)
	cell, given := s.cell(p), &s.counts.Programme[female][s.age(p)]
	count(&cell.CancerCasesTreated, p.cancer.treated)
	count([...]*int64{&given.CancersTreatedLocal, &given.CancersTreatedRegional, &given.CancersTreatedDistant}[p.cancer.stage], p.cancer.byProgramme)
	cell.CancerCases++
	s.hivCell(p).CancerCases++
	*[...]*int64{&cell.CancerCasesLocal, &cell.CancerCasesRegional, &cell.CancerCasesDistant}[p.cancer.stage]++
	s.genotypeCell(p, p.cancer.genotype).CancerCases++
	for g := range p.hpv {
		if s.genotypes[g].highRisk && p.hpv[g].state >= infected {
			p.hpv[g].state = susceptible
		}
	}
}

// worstState is over the high-risk genotypes.
func (s *simulation) worstState(p *person) (worst state) {
	for g, i := range p.hpv {
		if s.genotypes[g].highRisk {
			worst = max(worst, i.state)
		}
	}
	return worst
}

// carries reports whether p is infected with any of some HPV types.
func (s *simulation) carries(p *person, numbers []int) bool {
	for g, i := range p.hpv {
		if i.state >= infected && slices.Contains(numbers, s.genotypes[g].number) {
			return true
		}
	}
	return false
}
