package search

import (
	"context"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

var gridRuns = flag.String("grids", "", "run the grids of testdata in full, and keep their runs in this `folder`")

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// replay searches among plans whose outcomes are all known.
func replay(full *Search) *Search {
	s := New(full.Search, full.expected, false)
	for wanted := s.Next(); wanted != nil; wanted = s.Next() {
		for country, plans := range wanted {
			for _, i := range plans {
				s.Record(country, i, full.known[country][i])
			}
		}
	}
	return s
}

// trial is how a search fares at every limit that parts two plans.
type trial struct {
	limits, misses, mostRun int
	worst                   float64 // shortfall, as a share of the best
}

func tryEveryLimit(full *Search) (r trial) {
	points := full.simulated(0)
	var peaks []float64
	for _, p := range points {
		peaks = append(peaks, allocation{p}.peak())
	}
	slices.Sort(peaks)
	for i, peak := range peaks[1 : len(peaks)-1] {
		if next := peaks[i+2]; next > 1.0001*peak && peak > peaks[0] {
			full.Limit.Amount = (peak + next) / 2
			s, best := replay(full), 0.0
			for _, p := range points {
				if (allocation{p}).peak() <= full.Limit.Amount {
					best = max(best, p.gain)
				}
			}
			short := 1 - s.Result().Best.Averted/best
			if r.limits++; short > 0.01 {
				r.misses++
			}
			r.worst, r.mostRun = max(r.worst, short), max(r.mostRun, s.Simulated()+Confirmed)
		}
	}
	return r
}

func simulateAll(t *testing.T, s *Search, dir string) {
	var plans []int
	for i := range s.Plans {
		plans = append(plans, i)
	}
	study, err := s.Trial(0, plans)
	must(t, err)
	folder, err := results.Prepare(dir, study)
	must(t, err)
	workers, err := ensemble.New(0, study)
	must(t, err)
	missing := folder.Missing
	must(t, workers[0].Each(t.Context(), missing, nil, func(ctx context.Context, i int, config engine.Config, _ func()) error {
		w, err := folder.NewWriter(missing[i])
		if err != nil {
			return err
		}
		defer w.Discard()
		outcome, err := engine.Run(ctx, config, w.Add)
		if err != nil {
			return err
		}
		return w.Commit(outcome)
	}))
	must(t, folder.Gather())
	summary, err := analysis.Summarise(t.Context(), folder, analysis.Options{})
	must(t, err)
	for i := range plans {
		s.Record(0, i, OutcomeOf(&summary.Scenarios[i]))
	}
}

// make check-search runs it, in some minutes.
func TestSearchAgainstWholeGrids(t *testing.T) {
	if *gridRuns == "" {
		t.Skip("needs -grids")
	}
	files, _ := filepath.Glob("testdata/*.yaml")
	for _, file := range append(files, "../../../examples/best-use-of-doses.yaml") {
		root, err := yamlfile.Load(file)
		must(t, err)
		resolved, err := plan.ResolveSearch(configs.NewestEdition(), root, plan.Overrides{"sets": "4"})
		must(t, err)
		expected, err := Expect(t.Context(), resolved)
		must(t, err)
		full := New(resolved, expected, true)
		simulateAll(t, full, filepath.Join(*gridRuns, filepath.Base(file)))
		r := tryEveryLimit(full)
		fmt.Printf("%s: within 1%% at %d of %d limits, and %.1f%% short at worst, with at most %d runs for %d plans\n", filepath.Base(file), r.limits-r.misses, r.limits, 100*r.worst, r.mostRun, len(full.Plans))
		if r.misses > 0 || 3*r.mostRun > len(full.Plans) {
			t.Errorf("%s misses the target", file)
		}
	}
}
