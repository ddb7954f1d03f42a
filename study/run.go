package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/store/results"
)

// Run simulates the study into dir, which must be new, empty, or hold the same study. It does only the runs that are
// missing or damaged. After an error or a cancellation the folder keeps those that were finished.
func (s *Study) Run(ctx context.Context, dir string, o Options) (*Folder, error) {
	resolved, err := s.into(dir)
	if err != nil {
		return nil, err
	}
	runs, err := resolved.Slice(cmp.Or(o.Slice, "1/1"))
	if err != nil {
		return nil, err
	}
	workers, err := ensemble.New(resolved, o.Workers)
	if err != nil {
		return nil, err
	}
	folder, err := results.Prepare(dir, resolved)
	if err != nil {
		return nil, err
	}
	o.warn(slices.Concat(s.warnings, resolved.Warnings())...)
	pending, harmed, err := folder.Pending(ctx, runs)
	if err != nil {
		return nil, err
	}
	if len(harmed) > 0 {
		o.warn("files were deleted or changed after they were written, so these runs are done again: " + resolved.Describe(harmed))
	}
	progress := Progress{Task: "simulating " + resolved.Country.Name, Total: workers.Steps(len(pending))}
	if done := len(runs) - len(pending); done > 0 {
		progress.Note = fmt.Sprintf("%d of %d runs are already done", done, len(runs))
	}
	if err := folder.Simulate(ctx, workers, pending, o.begin(progress)); err != nil {
		return nil, err
	}
	return &Folder{folder}, nil
}
