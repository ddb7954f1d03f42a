package analysis

import (
	"context"
	"math"
	"slices"

	"hpvmicro/engine"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// SetRow is one parameter set's value of a measure in one year, for the real population, as the mean of its replicates. NaN is a value that does not exist.
type SetRow struct {
	Scenario  string
	Set, Year int
	Age       int // the lower end of a five-year band, in the rows by age
	Measure   string
	Value     float64
}

// ageTally holds real women's cancers, deaths and time.
type ageTally [len(ageMeasures)]byAge

var ageMeasures = [...]string{"cases", "deaths", "person_years"}

func (s *scenarioYear) byAge() (t ageTally) {
	women := &s.counts[engine.Female]
	for band, w := range s.weights[engine.Female] {
		t[0][band], t[1][band], t[2][band] = w*women.cases[band], w*women.deaths[band], w*women.personYears[band]
	}
	return t
}

// CountSetRows returns how many rows [Summary.SetRows] gives.
func CountSetRows(folder *results.Folder, byAge bool) int64 {
	_, series := measuresOf(folder.Study)
	each := len(series)
	if byAge {
		each = len(ageMeasures) * engine.Bands
	}
	return int64(len(runsBySet(folder.Runs()))) * int64(len(folder.Study.Scenarios)*folder.Study.Years()*each)
}

func runsBySet(runs []plan.Run) (sets [][]plan.Run) {
	for i, run := range runs {
		if i == 0 || run.Set != runs[i-1].Set {
			sets = append(sets, nil)
		}
		sets[len(sets)-1] = append(sets[len(sets)-1], run)
	}
	return sets
}

// keptSets are tallies with the accounts that made them.
type keptSets struct {
	*accounts
	sets []*setTallies
}

// SetRows calls visit with the yearly series of each set and scenario of one of the summary's folders, or else with its women's cancers,
// deaths and time by age. The rows are reused. It reads the folder again, with the summary's options, unless [Options.KeepSets] kept it.
func (s *Summary) SetRows(ctx context.Context, folder *results.Folder, options Options, byAge bool, visit func([]SetRow) error) error {
	if s.kept != nil {
		return s.kept.rows(byAge, visit)
	}
	v, err := options.view(folder)
	if err != nil {
		return err
	}
	v.keepsAges = byAge
	for some := range slices.Chunk(runsBySet(folder.Runs()), mostReaders) {
		sets, err := v.tallySets(ctx, slices.Concat(some...), v.readYears)
		if err == nil {
			err = keptSets{v.accounts, sets}.rows(byAge, visit)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (k keptSets) rows(byAge bool, visit func([]SetRow) error) error {
	var rows []SetRow
	for _, set := range k.sets {
		for scenario := range k.study.Scenarios {
			if rows = k.appendSet(rows[:0], set, scenario, byAge); len(rows) > 0 {
				if err := visit(rows); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (a *accounts) appendSet(rows []SetRow, set *setTallies, scenario int, byAge bool) []SetRow {
	row := SetRow{Scenario: a.study.Scenarios[scenario].Name, Set: set.number}
	noHerd := scenario > 0 && !hasHerdEffect(a.study, []*setTallies{set}, scenario)
	for year := range set.years[scenario] {
		row.Year = a.study.Start + year
		if !byAge {
			for _, m := range a.series {
				if row.Measure, row.Value = m.Name, m.of(&set.years[scenario][year]); m.herd && noHerd {
					row.Value = math.NaN()
				}
				rows = append(rows, row)
			}
			continue
		}
		for band := range engine.Bands {
			for i, name := range ageMeasures {
				row.Age, row.Measure, row.Value = entryAge+band*bandYears, name, set.ages[scenario][year][i][band]/float64(len(set.runs))
				rows = append(rows, row)
			}
		}
	}
	return rows
}
