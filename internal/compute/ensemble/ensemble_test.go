package ensemble

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func smallStudy(replicates, end string) *plan.Study {
	return must(plan.Load("", plan.Overrides{
		"country": "uganda", "agents": "1000", "sets": "1", "replicates": replicates, "burn_in": "2", "end": end,
	}))
}

func simulateInto(ctx context.Context, dir string, s *plan.Study, workers int, part string, step func()) error {
	folder, err := results.Prepare(dir, s)
	if err != nil {
		return err
	}
	pending, _, err := folder.Pending(ctx, must(s.Slice(part)))
	if err != nil {
		return err
	}
	return must(NewPool(s, workers)).Simulate(ctx, folder, pending, step)
}

func manifest(dir string) string {
	return string(must(os.ReadFile(filepath.Join(dir, results.ManifestFile))))
}

func TestWorkersGoToRunsAndThenToShards(t *testing.T) {
	for _, c := range []struct {
		pool Pool
		want []int
	}{
		{Pool{workers: 2, fit: 2, shards: 4}, []int{1, 1, 1, 1}},
		{Pool{workers: 2, fit: 2, shards: 4}, []int{1, 1, 2}},
		{Pool{workers: 8, fit: 2, shards: 16}, []int{4, 4, 8}},
		{Pool{workers: 8, fit: 1, shards: 2}, []int{2}},
	} {
		var got []int
		for i := range c.want {
			got = append(got, c.pool.threads(i, len(c.want)))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v gives %v", c, got)
		}
	}
}

func TestSlicesAtOnceGiveTheSameManifest(t *testing.T) {
	s, whole, sliced := smallStudy("6", "2027"), t.TempDir(), t.TempDir()
	var steps atomic.Int64
	if err := simulateInto(t.Context(), whole, s, 1, "1/1", func() { steps.Add(1) }); err != nil {
		t.Fatal(err)
	}
	if want := must(NewPool(s, 1)).Steps(6); steps.Load() != want {
		t.Errorf("progress took %d steps of %d", steps.Load(), want)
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
	if err == nil || !strings.Contains(err.Error(), "interrupted; 1 of 3 runs are kept") {
		t.Fatalf("got %v", err)
	}
	if left := must(os.ReadDir(filepath.Join(dir, ".unfinished"))); len(left) > 0 {
		t.Errorf("%v were left behind", left)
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

func TestALargeRunCollectsItsGarbageSooner(t *testing.T) {
	percent := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	before := percent()
	for _, c := range []struct {
		agents  int
		setting string
		want    uint64
	}{{1000, "", before}, {largeRun, "", largeRunGarbage}, {largeRun, "100", before}} {
		t.Setenv("GOGC", c.setting)
		s := smallStudy("1", "2025")
		s.Agents = c.agents
		var during atomic.Uint64
		if err := simulateInto(t.Context(), t.TempDir(), s, 1, "1/1", func() { during.Store(percent()) }); err != nil {
			t.Fatal(err)
		}
		if during.Load() != c.want || percent() != before {
			t.Errorf("%+v: %d%% during the run, and %d%% after it", c, during.Load(), percent())
		}
	}
}
