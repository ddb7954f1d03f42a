package study_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"hpvmicro/study"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func smallStudy(replicates, end string) *study.Study {
	return must(study.Load("", study.Overrides{
		"country": "uganda", "agents": "1000", "sets": "1", "replicates": replicates, "burn_in": "2", "end": end,
	}))
}

// simulateInto calls step for each simulated year.
func simulateInto(ctx context.Context, dir string, s *study.Study, workers int, slice string, step func()) error {
	_, err := s.Run(ctx, dir, study.Options{Workers: workers, Slice: slice, Progress: func(p study.Progress) {
		if step != nil && p.Done > 0 {
			step()
		}
	}})
	return err
}

func manifest(dir string) string {
	return string(must(os.ReadFile(filepath.Join(dir, "manifest.json"))))
}

func TestSlicesAtOnceGiveTheSameManifest(t *testing.T) {
	s, whole, sliced := smallStudy("6", "2027"), t.TempDir(), t.TempDir()
	var seen []study.Progress
	must(s.Run(t.Context(), whole, study.Options{Workers: 2, Progress: func(p study.Progress) { seen = append(seen, p) }}))
	for i, p := range seen {
		if want := (study.Progress{Task: "simulating Uganda", Done: int64(i), Total: 30}); p != want || len(seen) != 31 {
			t.Fatalf("report %d of %d is %+v", i, len(seen), p)
		}
	}
	var group sync.WaitGroup
	for _, part := range []string{"1/3", "2/3", "3/3", "3/3", "1/2"} { // overlapping, as after a requeue
		group.Go(func() {
			if err := simulateInto(t.Context(), sliced, s, 2, part, nil); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if manifest(sliced) != manifest(whole) || !strings.Contains(manifest(whole), `"complete": true`) {
		t.Error("the manifests differ, or are incomplete")
	}
}

func TestResumingDoesOnlyTheMissingRuns(t *testing.T) {
	s, dir := smallStudy("3", "2027"), t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var steps atomic.Int64
	err := simulateInto(ctx, dir, s, 1, "1/1", func() {
		if steps.Add(1) == 8 { // within the second run, since each takes five
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), "; 1 of 3 runs are kept") {
		t.Fatalf("got %v", err)
	}
	if left := must(os.ReadDir(filepath.Join(dir, ".unfinished"))); len(left) > 0 {
		t.Errorf("%v were left behind", left)
	}
	if done, all, missing := must(study.Open(dir)).Runs(); done != 1 || all != 3 || missing != "set 1 (replicates 2-3)" {
		t.Errorf("the folder has %d of %d runs, and lacks %s", done, all, missing)
	}
	steps.Store(0)
	if err := simulateInto(t.Context(), dir, s, 1, "1/1", func() { steps.Add(1) }); err != nil || steps.Load() != 10 {
		t.Errorf("resuming took %d steps, want 10: %v", steps.Load(), err)
	}
}

func TestMemoryDoesNotGrowWithYearsOrRuns(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under the race detector")
	}
	const years = 302
	var step int
	var live []int64
	err := simulateInto(t.Context(), t.TempDir(), smallStudy("4", "2324"), 1, "1/1", func() {
		if step++; step == 40 || step == years-1 || step == 4*years-1 {
			var stats runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&stats)
			live = append(live, int64(stats.HeapAlloc))
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	// Keeping each year would add 15 MB, and keeping each run's writers as much.
	if growth := slices.Max(live) - live[0]; growth > 1<<20 {
		t.Errorf("live bytes early in the first run, at its end and at the end of the fourth: %v", live)
	}
}
