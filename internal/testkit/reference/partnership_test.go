package reference

import (
	"math"
	"slices"

	"hpvmicro/engine"
)

// menOfCell are the men of one level and age band.
type menOfCell struct{ single, married []*person }

func (s *simulation) listMen() {
	for level := range s.men {
		for band, cell := range s.men[level] {
			s.men[level][band] = menOfCell{cell.single[:0], cell.married[:0]}
		}
	}
	for _, p := range s.people {
		if p.sex == male {
			cell := &s.men[p.level][bandOf(s.age(p))]
			if p.spouse == nil {
				cell.single = append(cell.single, p)
			} else {
				cell.married = append(cell.married, p)
			}
		}
	}
}

// sexualWeek is all that a woman does with men in one week.
func (s *simulation) sexualWeek(woman *person) {
	age := s.age(woman)
	switch {
	case woman.spouse != nil:
		s.haveSex(woman, woman.spouse, s.stableActs)
		if woman.level == 1 && s.happens(s.separation[age]) {
			s.separate(woman)
		}
	case woman.neverSex || age > lastSearchAge:
	case woman.firstSearch != never:
		if s.week == woman.firstSearch {
			woman.firstSearch = never
			s.findPartner(woman)
		}
	case !woman.hadSex:
		if s.happens(s.debut[woman.level][age]) {
			s.firstSex(woman, s.week)
			s.findPartner(woman)
		}
	case s.happens(s.formation[woman.level][age]):
		s.findPartner(woman)
	}
	if s.inSexWork(woman) {
		s.seeClients(woman)
	}
}

// separate frees the man for the rest of this week too.
func (s *simulation) separate(woman *person) {
	man := woman.spouse
	man.spouse, woman.spouse = nil, nil
	cell := &s.men[man.level][bandOf(s.age(man))]
	cell.married = slices.DeleteFunc(cell.married, func(p *person) bool { return p == man })
	cell.single = append(cell.single, man)
}

// recallFirstSex lives through the past of a woman who is there when the burn-in starts.
func (s *simulation) recallFirstSex(p *person) {
	if p.sex == male || p.neverSex || s.age(p) > lastSearchAge {
		return
	}
	for week := p.born + entryAge*weeksPerYear; week < 0; week++ {
		if s.happens(s.debut[p.level][(week-p.born)/weeksPerYear]) {
			s.firstSex(p, week)
			p.firstSearch = s.random.IntN(weeksPerYear)
			return
		}
	}
}

func (s *simulation) firstSex(woman *person, week int) {
	woman.hadSex = true
	if woman.level != 3 {
		return
	}
	// Ages at the start of sex work: BMC Public Health 5:87, table 1.
	bounds := []int{12, 16, 20, 25, 30, 40}
	group := s.pick([]float64{8.7, 20.9, 30.3, 26.5, 13.5})
	age := bounds[group]*weeksPerYear + s.random.IntN((bounds[group+1]-bounds[group])*weeksPerYear)
	woman.workFrom = max(week+1, woman.born+age)
	woman.workTill = woman.workFrom + int(s.random.ExpFloat64()*s.sexWorkYears*weeksPerYear+0.5)
}

func (s *simulation) inSexWork(p *person) bool {
	return p.workFrom <= s.week && s.week < p.workTill && s.age(p) <= lastSearchAge
}

// findPartner leaves a casual partner until the week's weddings are over. The order shows where single men are so few that each is soon married.
func (s *simulation) findPartner(woman *person) {
	if s.chance(s.stableProbability[woman.level][s.age(woman)]) {
		s.pair(woman, true)
	} else {
		s.seekingCasual = append(s.seekingCasual, woman)
	}
}

func (s *simulation) pair(woman *person, stable bool) {
	man := s.chooseMan(woman, stable)
	if man == nil {
		return
	}
	man.hadSex = true
	for _, p := range []*person{woman, man} {
		count(&s.cell(p).StablePartnerships, stable && !woman.ghost)
		count(&s.cell(p).CasualPartnerships, !stable && !woman.ghost)
	}
	if !stable {
		s.meetInPassing(woman, man, s.casualActs)
		return
	}
	woman.spouse, man.spouse = man, woman
	cell := &s.men[man.level][bandOf(s.age(man))]
	cell.single = slices.DeleteFunc(cell.single, func(p *person) bool { return p == man })
	cell.married = append(cell.married, man)
}

// chooseMan draws a cell in proportion to Ω = Γ·Θ·Λ, among those with an eligible man,
// and then one of those men.
func (s *simulation) chooseMan(woman *person, stable bool) *person {
	ages := &s.casualAges
	if stable {
		ages = &s.spouseAges
	} else if woman.level < 2 {
		ages = &s.affairAges
	}
	eligible := func(level, band int) (single, married float64) {
		if stable && level == 2 {
			return 0, 0
		}
		if !stable && level == 1 {
			married = s.marriedMenWeight * float64(len(s.men[level][band].married))
		}
		return float64(len(s.men[level][band].single)), married
	}
	var omega [engine.Levels * engine.Bands]float64
	for i := range omega {
		level, band := i/engine.Bands, i%engine.Bands
		if single, married := eligible(level, band); single+married > 0 {
			omega[i] = s.levelMixing[woman.level][level] * s.menByAge[band] * ages[bandOf(s.age(woman))][band]
		}
	}
	i := s.pick(omega[:])
	if i < 0 {
		return nil
	}
	level, band := i/engine.Bands, i%engine.Bands
	for {
		men := s.men[level][band].single
		if single, married := eligible(level, band); s.chance(married / (single + married)) {
			men = s.men[level][band].married
		}
		man := men[s.random.IntN(len(men))]
		if band > 1 || s.teenGrowth == 1 || s.chance(math.Pow(s.teenGrowth, float64(s.age(man)%5-4))) {
			return man
		}
	}
}

func (s *simulation) seeClients(woman *person) {
	weights := s.clientsByAge
	for band, cell := range s.men[3] {
		if len(cell.single)+len(cell.married) == 0 {
			weights[band] = 0
		}
	}
	// The arrivals of a Poisson process, until the week is over.
	for t := s.random.ExpFloat64(); t < s.clientRate/weeksPerYear; t += s.random.ExpFloat64() {
		band := s.pick(weights[:])
		if band < 0 {
			return
		}
		var client *person
		cell := s.men[3][band]
		if i := s.random.IntN(len(cell.single) + len(cell.married)); i < len(cell.single) {
			client = cell.single[i]
		} else {
			client = cell.married[i-len(cell.single)]
		}
		client.hadSex = true
		count(&s.cell(woman).PaidPartnerships, !woman.ghost)
		count(&s.cell(client).PaidPartnerships, !woman.ghost)
		s.meetInPassing(woman, client, 1)
	}
}
