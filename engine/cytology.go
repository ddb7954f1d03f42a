package engine

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// lastScreenAge is the last whole age at which today's screening gives a routine smear.
const lastScreenAge = 65

// cytologyResults gives the percentages read as normal, ASC-US, LSIL, HSIL and cancer, from
// the HPV-ADVISE LMIC appendix. Rows that do not sum to 100 are rescaled when drawn from.
func cytologyResults(f finding) [5]float64 {
	switch f {
	case cin1:
		return [...]float64{41, 12, 29, 18, 0}
	case cin2, cin3:
		return [...]float64{20, 5, 20, 53, 2}
	case cancer:
		return [...]float64{0, 6, 9, 54, 31}
	}
	return [...]float64{98, 1.5, 1, 0.45, 0.05}
}

// colposcopyResults gives the percentages read as normal, CIN1, CIN2, CIN3 and cancer, likewise.
func colposcopyResults(f finding) [5]float64 {
	switch f {
	case cin1:
		return [...]float64{22, 62, 15, 1, 0}
	case cin2:
		return [...]float64{10, 10, 47, 35, 0}
	case cin3:
		return [...]float64{10, 10, 16, 56, 10}
	case cancer:
		return [...]float64{0, 0, 0, 5, 95}
	}
	return [...]float64{88, 7, 3, 2, 0}
}

// smearInterval returns the time between a woman's routine smears in today's screening, and
// false if she never has one. Levels S0 to S3 are equally common: 3, 5 and 10 years, and once.
func (s *shard) smearInterval(woman agents.ID) (events.Week, bool) {
	d := s.people.LifeDraw(events.ScreeningLevel, woman, 0)
	intervals := [...]events.Week{3 * events.Year, 5 * events.Year, 10 * events.Year, events.Never}
	return intervals[d.Other().Index(len(intervals))], d.Uniform() < s.sim.model.everScreened
}

// planFirstSmear files it for a random week within a year of the starting age.
func (s *shard) planFirstSmear(woman agents.ID) {
	if _, ever := s.smearInterval(woman); ever {
		first := events.After(s.sim.model.firstScreenAge + s.people.LifeDraw(events.ScreeningLevel, woman, 1).Uniform())
		if age := s.people.Age(woman); first > age {
			s.file(age, first-age, events.NewEvent(woman, routineSmear, 0))
		}
	}
}

func (s *shard) routineSmear(woman agents.ID) {
	if s.health[woman].State.Has(agents.Diagnosed) {
		return
	}
	s.walk(woman, s.screening.today.first, false)
	interval, _ := s.smearInterval(woman)
	if age := s.people.Age(woman); (age + interval).Years() <= lastScreenAge {
		s.file(age, interval, events.NewEvent(woman, routineSmear, 0))
	}
}

// smear reads a smear. One that follows a wait has a draw of its own, since a first smear can fall in the same week.
func (s *shard) smear(woman agents.ID, recalled bool) Result {
	var index uint32
	if recalled {
		index = 1
	}
	results := cytologyResults(findingOf(&s.health[woman]))
	return [...]Result{Negative, ASCUS, LSIL, Positive, Positive}[s.visitDraw(woman, events.Smear, index).Choose(results[:])]
}

// colposcopy is positive where it reads CIN2 or worse. A false "cancer" is taken for precancer, and is no case.
func (s *shard) colposcopy(woman agents.ID) Result {
	const readCIN2, readCancer = 2, 4
	s.services(woman).colposcopies++
	truth := findingOf(&s.health[woman])
	results := colposcopyResults(truth)
	switch read := s.visitDraw(woman, events.ColposcopyResult, 0).Choose(results[:]); {
	case read == readCancer && truth == cancer:
		s.findCancer(woman)
		return CancerFound
	case read >= readCIN2:
		return Positive
	}
	return Negative
}
