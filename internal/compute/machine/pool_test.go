package machine

import (
	"context"
	"errors"
	"os"
	"runtime"
	"runtime/metrics"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"hpvmicro/engine"
)

func TestMemoryBoundsTheRunsThatGoAtOnce(t *testing.T) {
	for gigabytes, want := range map[int64]int{1: 8, 4: 2, 9: 1} {
		if fit, err := fitting(8, gigabytes*1e9, 10e9); err != nil || fit != want {
			t.Errorf("runs of %d GB: got %d, %v", gigabytes, fit, err)
		}
	}
	if _, err := fitting(8, 9.5e9, 10e9); err == nil || !strings.Contains(err.Error(), "needs about 9.5 GB") {
		t.Errorf("a run too large gives %v", err)
	}
}

func TestWorkersGoToRunsAndThenToShards(t *testing.T) {
	for _, c := range []struct {
		pool Pool
		want []int
	}{
		{Pool{workers: 2, fit: 2, Shards: 4}, []int{1, 1, 1, 1}},
		{Pool{workers: 2, fit: 2, Shards: 4}, []int{1, 1, 2}},
		{Pool{workers: 8, fit: 2, Shards: 16}, []int{4, 4, 8}},
		{Pool{workers: 8, fit: 1, Shards: 2}, []int{2}},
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

func poolOf(t *testing.T, agents, workers int) *Pool {
	t.Helper()
	p, err := NewPool(engine.Config{Agents: agents}, workers)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestCallersShareTheWorkersAndGiveThemBack(t *testing.T) {
	p := poolOf(t, 1000, 2)
	var busy, done atomic.Int64
	var callers sync.WaitGroup
	for caller := range 4 {
		callers.Go(func() {
			err := p.Each(t.Context(), 5, func(context.Context, int, int, func()) error {
				defer busy.Add(-1)
				if now := busy.Add(1); now > 2 {
					t.Errorf("%d runs at once on two workers", now)
				}
				if runtime.Gosched(); caller == 0 {
					return os.ErrClosed
				}
				done.Add(1)
				return nil
			})
			if (caller == 0) != errors.Is(err, os.ErrClosed) {
				t.Errorf("caller %d: %v", caller, err)
			}
		})
	}
	if callers.Wait(); done.Load() != 15 || !p.memory.TryAcquire(2) || !p.idle.TryAcquire(2) {
		t.Errorf("%d of 15 runs were done, or the pool is still held", done.Load())
	}
}

func garbagePercent() uint64 {
	sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func TestALargeRunCollectsItsGarbageSooner(t *testing.T) {
	before := garbagePercent()
	for _, c := range []struct {
		agents  int
		setting string
		want    uint64
	}{{1000, "", before}, {largeRun, "", largeRunGarbage}, {largeRun, "100", before}} {
		t.Setenv("GOGC", c.setting)
		var during uint64
		err := poolOf(t, c.agents, 1).Each(t.Context(), 1, func(context.Context, int, int, func()) error { during = garbagePercent(); return nil })
		if err != nil || during != c.want || garbagePercent() != before {
			t.Errorf("%+v: %d%% during the run, and %d%% after it; %v", c, during, garbagePercent(), err)
		}
	}

	// Two jobs of one program may overlap.
	endFirst, endSecond := collectSooner(), collectSooner()
	endFirst()
	between := garbagePercent()
	if endSecond(); between != largeRunGarbage || garbagePercent() != before {
		t.Errorf("%d%% once the first job has ended, and %d%% after both", between, garbagePercent())
	}
}
