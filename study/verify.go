package study

import (
	"context"
	"fmt"

	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/store/results"
)

// Verification is the result of repeating a stored study.
type Verification struct {
	Repeated, All int // runs
	// Differences holds the first of each run that has any.
	Differences []string
}

// Verify simulates a stored study again, and compares every value with its folder's tables, or with the digests of a
// manifest.json alone. It writes nothing. runs is a list such as "1,4-6", or "" for all that were finished.
func Verify(ctx context.Context, path, runs string, o Options) (*Verification, error) {
	if o.Slice != "" {
		return nil, usererr.New("a verification takes a list of runs, and no slice")
	}
	baseline, err := results.OpenBaseline(path)
	if err != nil {
		return nil, err
	}
	chosen, err := baseline.Choose(runs)
	if err != nil {
		return nil, err
	}
	e, err := ensemble.New(baseline.Study, o.Workers)
	if err != nil {
		return nil, err
	}
	o.warn(baseline.Warnings()...)
	differences, step := make([]error, len(chosen)), o.begin(Progress{Task: "verifying", Total: e.Steps(len(chosen))})
	err = e.Each(ctx, chosen, step, func(ctx context.Context, i int, config engine.Config, _ func()) error {
		comparison, err := baseline.Compare(chosen[i])
		if err == nil {
			defer comparison.Close()
			if _, err = engine.Run(ctx, config, comparison.Add); err == nil {
				err = comparison.Finish()
			}
		}
		differences[i] = err
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	v := &Verification{Repeated: len(chosen), All: len(baseline.Study.Runs())}
	for i, difference := range differences {
		if difference != nil {
			v.Differences = append(v.Differences, fmt.Sprintf("%s: %v", chosen[i], difference))
		}
	}
	return v, nil
}
