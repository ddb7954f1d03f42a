package engine

import (
	"hpvmicro/agents"
	"hpvmicro/events"
)

// route is an Algorithm, ready for use.
type route struct {
	first   *stop
	withHIV *route
}

// stop is a Step, ready for use.
type stop struct {
	*Step
	algorithm *Algorithm
	next      [Results]*stop
	assay     assay
	course    int    // its index among the layer's vaccine offers
	recall    uint32 // a wait's index in screening.recalls
	counted   int    // its index in screening.counted, or −1
}

// routeOf prepares an algorithm, once.
func (l *layer) routeOf(a *Algorithm) *route {
	s := &l.screening
	if a == nil || s.routes[a] != nil {
		return s.routes[a]
	}
	stops := make([]stop, len(a.Steps))
	for i := range stops {
		at := &stops[i]
		*at = stop{Step: &a.Steps[i], algorithm: a, counted: -1}
		for result, next := range at.Next {
			at.next[result] = &stops[next]
		}
		switch at.Kind {
		case TestStep:
			at.assay = newAssay(at.Test)
		case DoseStep:
			at.course = l.vaccination.add(at.Course)
		case WaitStep:
			at.recall, s.recalls = uint32(len(s.recalls)), append(s.recalls, at)
		}
		if a.Name != "" {
			at.counted, s.counted = len(s.counted), append(s.counted, at)
		}
	}
	s.routes[a] = &route{&stops[0], l.routeOf(a.WithHIV)}
	return s.routes[a]
}

// passage is what a woman has been through since she came for a screen, or came back after a wait.
type passage struct {
	recalled               bool
	seen, tested, examined bool
	// What another pathway had done to her earlier in the week.
	examinedBefore, treatedBefore bool
}

// walk takes a woman from a step to the end of her pathway, or to a wait. All steps between two waits fall in one week. Source: ours.
func (s *shard) walk(woman agents.ID, at *stop, recalled bool) {
	p := passage{recalled: recalled, examinedBefore: s.hasHad(woman, events.ColposcopyResult), treatedBefore: s.hasHad(woman, events.TreatmentOutcome)}
	for at != nil {
		counts := s.stepTally(woman, at)
		counts.entered++
		result := s.arrive(woman, at, &p)
		if result == Done && at.Kind == WaitStep {
			if s.wait(woman, at) {
				return
			}
			result = Withdrawn
		} else if result == Done {
			result = s.take(woman, at, &p)
		}
		counts.left[result]++
		at = at.next[result]
	}
}

// arrive gives Done if a woman gets to a step, and counts her visit. She gets no second colposcopy or
// treatment in a week from another pathway, and once that has treated her, nothing from which she could be lost.
func (s *shard) arrive(woman agents.ID, at *stop, p *passage) Result {
	switch {
	case p.treatedBefore && (at.Loss != nil || at.Kind == ColposcopyStep || at.Kind == TreatmentStep):
		return Withdrawn
	case at.Loss != nil && s.visitDraw(woman, events.FollowUp, 0).Uniform() < *at.Loss:
		return Lost
	case p.examinedBefore && at.Kind == ColposcopyStep:
		return Withdrawn
	case at.Kind == WaitStep:
	case !p.seen:
		p.seen = true
		s.countAttendance(woman)
	case at.Visit:
		s.services(woman).visits++
	}
	return Done
}

// take does what a step says. The first test after she comes is a screen, and any further one a triage.
func (s *shard) take(woman agents.ID, at *stop, p *passage) Result {
	switch at.Kind {
	case ColposcopyStep:
		p.examined = true
		return s.colposcopy(woman)
	case TreatmentStep:
		return s.offerTreatment(woman, at.Step, p.examined)
	case DoseStep:
		return s.offerAtVisit(woman, at.course)
	}
	counts, purpose := s.services(woman), events.TestResult
	counts.testCost += s.supply(woman, at.Test.Item, at.Test.Cost)
	if p.tested {
		counts.triage++
		purpose = events.TriageResult
	} else {
		counts.screens++
	}
	if p.tested = true; at.Kind == SmearStep {
		return s.smear(woman, p.recalled)
	}
	return s.test(woman, at, purpose)
}

// wait files a woman's recall, and reports whether that falls within the longest life. Until then she is in follow-up.
func (s *shard) wait(woman agents.ID, at *stop) bool {
	weeks := events.Week(at.Weeks)
	if !s.file(s.people.Age(woman), weeks, events.NewEvent(woman, recall, at.recall)) {
		return false
	}
	if !at.algorithm.short {
		v := s.visitOf(woman)
		v.recall = max(v.recall, uint16(s.people.Now()+weeks))
	}
	return true
}

// recall ends a wait, also that of a woman who has died.
func (s *shard) recall(woman agents.ID, index uint32) {
	at := s.screening.recalls[index]
	if s.health[woman].State.Has(agents.Gone | agents.Diagnosed) {
		s.stepTally(woman, at).left[Withdrawn]++
		return
	}
	s.stepTally(woman, at).left[Done]++
	s.walk(woman, at.next[Done], true)
}

// stepTally holds one band's flows at one step.
type stepTally struct {
	entered int32
	left    [Results]int32
}

func (s *shard) stepTally(woman agents.ID, at *stop) *stepTally {
	if at.counted < 0 {
		return &s.uncounted
	}
	return &s.steps[at.counted][agents.BandOf(events.Week(max(s.cohortAge(woman), agents.EntryAge))*events.Year)]
}

// takeSteps adds up the year's flows at each step, and starts the next year's.
func (l *layer) takeSteps() *[]StepCounts {
	if len(l.screening.counted) == 0 {
		return nil
	}
	var cells []StepCounts
	for i, at := range l.screening.counted {
		for band := range Bands {
			var cell StepCounts
			for _, s := range l.shards {
				if t := &s.steps[i][band]; *t != (stepTally{}) {
					cell.Pathway, cell.Step, cell.Band = at.algorithm.Name, at.Name, band
					cell.Entered += int64(t.entered)
					for result, n := range t.left {
						cell.Left[result] += int64(n)
					}
					*t = stepTally{}
				}
			}
			if cell.Pathway != "" {
				cells = append(cells, cell)
			}
		}
	}
	return &cells
}
