package analysis

import (
	"context"
	"math"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"hpvmicro/configs"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/compute/machine"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/plan/prevention"
	"hpvmicro/internal/store/results"
)

// Summary holds the outcomes of every scenario. The first is the comparator.
type Summary struct {
	Study     *plan.Study
	Standard  configs.Standard
	Scenarios []Scenario
	// Estimated says that cancers and deaths are estimates, and not counts.
	Estimated bool
	// Rare1618 says that the comparator leaves too few infections for the outcomes of the herd effect.
	Rare1618 bool
	// Sets and Runs count what was summarised, which is less than the study asks for while runs are missing.
	Sets, Runs int
	// Warnings are the folder's. Cautions say which figures noise or the horizon make unreliable.
	Warnings, Cautions []string
	// Countries holds the summary of each that has any run, where this one is of their totals. Its Study then only stands for theirs.
	Countries []*Summary
	// Gaps are those Warnings that name the missing runs, or the countries that the totals lack.
	Gaps     []string
	Decision Decision
	// Changes says how the analysis departs from the stored study, or is empty.
	Changes string

	isTotal          bool
	kept             *keptSets
	outcomes, series []Measure
	notBegun         int // the runs of the countries that have none
}

// runCounts returns the runs that are done and those that are missing, in all countries.
func (s *Summary) runCounts() (done, missing int) {
	if !s.IsTotal() {
		return s.Runs, s.Study.Sets*s.Study.Replicates - s.Runs
	}
	missing = s.notBegun
	for _, c := range s.Countries {
		own, lacking := c.runCounts()
		done, missing = done+own, missing+lacking
	}
	return done, missing
}

// Scenario holds one scenario's results.
type Scenario struct {
	Name            string
	Outcomes        map[string]Estimate   // by the names of [Measures]
	Series          map[string][]Estimate // for each recorded year
	SetsEliminating int
	Efficiency      Efficiency
	Verdicts        Verdicts
	// HasHerdEffect is false where the herd measures do not exist.
	HasHerdEffect bool
	Coverage      []prevention.Coverage
	Pathways      []Pathway
	Worth         Worth
	// LifetimeRisk is that of a cervical cancer, for each of the study's [Cohorts].
	LifetimeRisk []Estimate
	// BySet holds each set's own cases, deaths and dalys.
	BySet map[string][]float64
}

// Has reports whether the study has a measure.
func (s *Summary) Has(measure string) bool {
	_, has := s.Scenarios[0].Outcomes[measure]
	return has
}

// Any reports whether an outcome is other than zero in some scenario.
func (s *Summary) Any(measure string) bool {
	return slices.ContainsFunc(s.Scenarios, func(r Scenario) bool { return math.Abs(r.Outcomes[measure].Mean) > 0 })
}

// Summarise reads the complete runs in a results folder.
func Summarise(ctx context.Context, folder *results.Folder, options Options) (*Summary, error) {
	v, err := options.view(folder)
	if err != nil {
		return nil, err
	}
	if len(folder.Complete) == 0 {
		return nil, usererr.New("%s has no complete run yet: %s", folder.Dir, strings.Join(folder.Gaps(), "; "))
	}
	v.keepsAges = options.KeepSets
	s, sets, err := v.read(ctx, options)
	if err == nil && options.KeepSets {
		s.kept = &keptSets{v.accounts, sets}
	}
	return s, err
}

func (v *viewed) read(ctx context.Context, options Options) (*Summary, []*setTallies, error) {
	sets, err := v.tallySets(ctx, v.folder.Runs(), v.readYears)
	if err != nil {
		return nil, nil, err
	}
	s := v.summarise(sets)
	s.Warnings, s.Gaps, s.Changes = v.warnings, v.folder.Gaps(), options.changes(v.study)
	return s, sets, nil
}

func (a *accounts) summarise(sets []*setTallies) *Summary {
	s := &Summary{Study: a.study, Standard: a.standard, Estimated: a.estimated, Rare1618: rare1618(a.study, sets), Sets: len(sets), outcomes: a.outcomes, series: a.series, isTotal: a.isTotal, Decision: newDecision(a.study)}
	for _, set := range sets {
		s.Runs += len(set.runs)
	}
	flows, setting := meanFlows(sets), a.study.Setting()
	var options []option
	for i, scenario := range a.study.Scenarios {
		r := Scenario{Name: scenario.Name, Outcomes: map[string]Estimate{}, HasHerdEffect: hasHerdEffect(a.study, sets, i)}
		if r.Series = seriesOf(sets, i, r.HasHerdEffect, a.series); !a.isTotal {
			_, r.Coverage, _ = scenario.Programmes.Plan(setting) // a study that has runs was planned without error
			r.Pathways = flows.pathways(i, scenario.Programmes.Pathways(setting))
		}
		for _, m := range s.outcomes {
			switch {
			case m.Name == eliminationName:
				r.Outcomes[m.Name], r.SetsEliminating = elimination(a.study.Start, sets, i)
			case m.herd && (!r.HasHerdEffect || s.Rare1618) && i > 0:
				r.Outcomes[m.Name] = noEstimate()
			default:
				r.Outcomes[m.Name] = m.estimate(sets, i)
			}
		}
		r.LifetimeRisk, r.BySet = lifetimeRisks(sets, i), map[string][]float64{}
		for _, set := range sets {
			t := set.mean(i, allYears)
			for name, q := range map[string]quantity{"cases": cases, "deaths": deaths, "dalys": dalys} {
				r.BySet[name] = append(r.BySet[name], t[q])
			}
		}
		s.judgeElimination(&r, sets, i)
		s.Scenarios = append(s.Scenarios, r)
		options = append(options, option{r.Name, r.Outcomes["extra_cost"].Mean, r.Outcomes["dalys_averted"].Mean})
	}
	for i, place := range frontier(options) {
		s.Scenarios[i].Efficiency = place
	}
	s.judgeEconomics(options, sets)
	s.decide(sets)
	s.Cautions = s.cautions(sets)
	return s
}

// setTallies holds one parameter set.
type setTallies struct {
	number int
	years  [][]tally    // by scenario and year: the mean of the replicates
	runs   [][]totals   // by replicate and scenario
	noise  pairNoise    // the sum of the replicates
	flows  flows        // likewise
	ages   [][]ageTally // likewise, by scenario and year, where they are kept
}

// mean averages a scenario's tallies over the replicates.
func (s *setTallies) mean(scenario int, over span) *tally {
	mean := new(tally)
	for _, run := range s.runs {
		mean.add(&run[scenario].tallies[over], 1/float64(len(s.runs)))
	}
	return mean
}

const mostReaders = 8

// tallySets reads a few runs at a time and adds them up in order, so that memory does not
// grow with replicates and no sum depends on which run was read first.
func (a *accounts) tallySets(ctx context.Context, runs []plan.Run, read yearReader) ([]*setTallies, error) {
	var sets []*setTallies
	bySet := map[int]*setTallies{}
	for chunk := range slices.Chunk(runs, min(machine.CPUs(), mostReaders)) {
		tallies := make([]runTallies, len(chunk))
		group, ctx := errgroup.WithContext(ctx)
		for i, run := range chunk {
			group.Go(func() (err error) {
				tallies[i], err = a.tallyRun(ctx, run, read)
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return nil, err
		}
		for i, run := range chunk {
			if bySet[run.Set] == nil {
				bySet[run.Set] = &setTallies{number: run.Set}
				sets = append(sets, bySet[run.Set])
			}
			bySet[run.Set].include(tallies[i])
		}
	}
	return sets, nil
}

// include updates the running mean with one more replicate.
func (s *setTallies) include(r runTallies) {
	s.runs = append(s.runs, r.totals)
	if s.years == nil {
		s.years, s.noise, s.flows, s.ages = r.years, r.noise, r.flows, r.ages
		return
	}
	s.noise.add(r.noise)
	s.flows.addAll(r.flows, 1)
	for scenario, years := range r.ages {
		for year := range years {
			for i := range years[year] {
				s.ages[scenario][year][i].add(&years[year][i])
			}
		}
	}
	for scenario, years := range r.years {
		for year := range years {
			mean := &s.years[scenario][year]
			years[year].add(mean, -1)
			mean.add(&years[year], 1/float64(len(s.runs)))
		}
	}
}
