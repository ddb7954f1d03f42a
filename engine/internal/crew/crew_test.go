package crew

import (
	"slices"
	"testing"
)

func TestWorkersDoEachItemOnceBeforeTheNextPhase(t *testing.T) {
	for _, workers := range []int{0, 1, 2, 4} {
		c, done := New(workers, 4), make([]int, 19)
		for phase := 1; phase <= 5; phase++ {
			c.Share(len(done), func(item int) { done[item]++ })
			if slices.Min(done) != phase || slices.Max(done) != phase {
				t.Errorf("%d workers, after phase %d: %v", workers, phase, done)
			}
		}
		c.Dismiss()
	}
}
