package analysis

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"hpvmicro/engine"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
)

// WindowYears is the length of the first and last windows, such as those of incidence_start and incidence_end.
const WindowYears = 10

// span is a stretch of the recorded years.
type span int

const (
	allYears   span = iota // a sum
	firstYears             // a mean
	lastYears              // a mean
	spans
)

// totals is what one scenario came to in one run.
type totals struct {
	tallies [spans]tally
	// lastCancers is the number of simulated cancers behind incidence_end, and lastWorth the Poisson count that would be as precise.
	lastCancers, lastWorth float64
	cancers                bothWays
	benefits               [services]benefit
	stakes                 stakes
	cohorts                []lifetime
}

// runTallies holds one run, by scenario.
type runTallies struct {
	years  [][]tally
	totals []totals
	noise  pairNoise
	flows  flows
	ages   [][]ageTally
}

// yearReader gives a run's years in order, and within each year its scenarios in order.
type yearReader func(plan.Run, func(*engine.Year) error) error

func (a *accounts) tallyRun(ctx context.Context, run plan.Run, read yearReader) (runTallies, error) {
	scenarios, years := len(a.study.Scenarios), a.study.Years()
	window := min(WindowYears, years)
	r := runTallies{make([][]tally, scenarios), make([]totals, scenarios), newPairNoise(scenarios), flows{}, make([][]ageTally, scenarios)}
	tills := make([]till, scenarios)
	for i := range tills {
		tills[i].tariffs, r.totals[i].cohorts = map[engine.ItemName]*prevention.Tariff{}, make([]lifetime, len(a.cohorts))
	}
	happened, lasting := make([]events, scenarios), make([]drifts, scenarios)
	pairs := make([]pairDrift, pair(scenarios, 0))
	pooled := make([][spans]struct {
		groupCounts
		groups [hivGroups]groupCounts
		noise  yearNoise
	}, scenarios)
	var comparator, current scenarioYear
	seen := 0
	err := read(run, func(y *engine.Year) error {
		year := y.Year - a.study.Start
		if year >= years || year != seen/scenarios || y.Scenario != seen%scenarios {
			return fmt.Errorf("set %d, replicate %d: the year %d is out of place", run.Set, run.Replicate, y.Year)
		}
		seen++
		if err := a.scale(y, &tills[y.Scenario], &current); err != nil {
			return err
		}
		if a.follow(r.totals[y.Scenario].cohorts, &current); a.keepsAges {
			r.ages[y.Scenario] = append(r.ages[y.Scenario], current.byAge())
		}
		if y.Scenario == 0 {
			comparator = current
		}
		a.compare(&current, &comparator)
		a.applyRule(&current, &comparator, &lasting[y.Scenario])
		r.totals[y.Scenario].cancers.add(y)
		r.flows.addYear(y, &current.weights[engine.Female])
		a.addBenefits(&r.totals[y.Scenario].benefits, y, &current)
		if happened[y.Scenario] = a.eventsOf(y, &current, &comparator); y.Scenario == scenarios-1 {
			a.addYear(&r.noise, pairs, happened, &comparator)
		}

		total := &r.totals[y.Scenario].tallies
		total[allYears].add(&current.tally, 1)
		for s, inside := range [spans]bool{firstYears: year < window, lastYears: year >= years-window} {
			if inside {
				total[s].add(&current.tally, 1/float64(window))
				pooled[y.Scenario][s].cases.add(&current.counts[engine.Female].cases)
				pooled[y.Scenario][s].deaths.add(&current.counts[engine.Female].deaths)
				pooled[y.Scenario][s].personYears.add(&current.counts[engine.Female].personYears)
				pooled[y.Scenario][s].noise.ofCases += current.noise.ofCases / float64(window)
				pooled[y.Scenario][s].noise.ofDeaths += current.noise.ofDeaths / float64(window)
				for group := range current.groups {
					pooled[y.Scenario][s].groups[group].cases.add(&current.groups[group].cases)
					pooled[y.Scenario][s].groups[group].personYears.add(&current.groups[group].personYears)
				}
			}
		}
		current.tally[casesAvertedSoFar] = total[allYears][casesAverted]
		current.tally[deathsAvertedSoFar] = total[allYears][deathsAverted]
		if year == 0 {
			r.years[y.Scenario] = make([]tally, years)
		}
		r.years[y.Scenario][year] = current.tally
		return ctx.Err()
	})
	if err != nil {
		return r, err
	}
	if seen != scenarios*years {
		return r, fmt.Errorf("set %d, replicate %d: the tables end before the last year", run.Set, run.Replicate)
	}

	for i := range r.totals {
		smooth(r.years[i])
		r.totals[i].stakes = tills[i].stakes
		// A window's incidence comes from its pooled counts, which leave fewer old ages empty than one year's.
		for _, s := range []span{firstYears, lastYears} {
			t, p := &r.totals[i].tallies[s], &pooled[i][s]
			w := standardWeights(a.standard, &p.personYears)
			t[incidence], t[incidenceVariance] = w.total(&p.cases), w.variance(&p.cases)*overWindow(window, a.rule.fresh, p.noise.ofCases)
			t[comparatorIncidence] = r.totals[0].tallies[s][incidence]
			t[incidenceAverted] = t[comparatorIncidence] - t[incidence]
			t[mortality], t[mortalityVariance] = w.total(&p.deaths), w.variance(&p.deaths)*overWindow(window, a.rule.fresh, p.noise.ofDeaths)
			t[comparatorMortality] = r.totals[0].tallies[s][mortality]
			t[mortalityAverted] = t[comparatorMortality] - t[mortality]
			for group := range p.groups {
				a.setGroupIncidence(t, quantity(group), &p.groups[group])
			}
		}
		last := &pooled[i][lastYears]
		r.totals[i].lastCancers = floats.Sum(last.cases[:])
		r.totals[i].lastWorth = r.totals[i].lastCancers / overWindow(window, a.rule.fresh, last.noise.ofCases)
	}
	return r, nil
}
