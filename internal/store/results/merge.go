package results

import (
	"errors"
	"iter"
	"slices"

	"hpvmicro/engine"
)

// Simulator runs some of a study's scenarios, given by their indices, and gives their years as [engine.Run] does.
type Simulator func(scenarios []int, record func(*engine.Year) error) (engine.Outcome, error)

// ErrNoOldRun says that a run has to be simulated whole.
var ErrNoOldRun = errors.New("there is no sound run to add scenarios to")

// Merge adds the run's years, and simulates only the scenarios that the folder from [Folder.Inherit] lacks. After [ErrNoOldRun] the writer is spent.
func (w *Writer) Merge(simulate Simulator) (engine.Outcome, error) {
	old, names := w.folder.old, w.folder.Study.Names()
	stored := old.records[w.run]
	var added []int
	for i, name := range names {
		if !slices.Contains(old.Study.Names(), name) {
			added = append(added, i)
		}
	}
	var failure error
	next, stop := iter.Pull(func(yield func(*engine.Year) bool) {
		failure = old.ReadYears(w.run, func(y *engine.Year) error {
			if !yield(y) {
				return ErrNoOldRun
			}
			return nil
		})
	})
	defer stop()
	// The rows go by year, and then by scenario. Each new one waits for the old ones before it.
	written := 0
	copyUpTo := func(place int) error {
		for ; written < place; written++ {
			y, more := next()
			if !more {
				return ErrNoOldRun
			}
			y.Scenario = written % len(names)
			if err := w.Add(y); err != nil {
				return err
			}
		}
		return nil
	}
	outcome, err := simulate(added, func(y *engine.Year) error {
		own := *y
		own.Scenario = added[y.Scenario]
		if err := copyUpTo((y.Year-old.Study.Start)*len(names) + own.Scenario); err != nil {
			return err
		}
		written++
		return w.Add(&own)
	})
	if err == nil {
		err = copyUpTo(old.Study.Years() * len(names))
	}
	if err != nil {
		return outcome, err
	}
	if _, more := next(); more || failure != nil { // the digests are checked at the end
		return outcome, ErrNoOldRun
	}
	if added[0] > 0 { // they go by the first scenario
		outcome.LostGenotypes = stored.LostGenotypes
	}
	return outcome, nil
}

// CanMerge reports whether the folder from [Folder.Inherit] has some of the run's scenarios, and not all.
func (w *Writer) CanMerge() bool {
	old := w.folder.old
	return old != nil && !old.lends(w.folder.Study) && old.IsComplete(w.run)
}
