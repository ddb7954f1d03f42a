package study

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"golang.org/x/sync/errgroup"

	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// countryJob is one country's part in a run of several.
type countryJob struct {
	study   *plan.Study
	workers *ensemble.Ensemble
	dir     string
	old     *results.Folder // that it extends, or nil
	runs    []plan.Run
	whole   bool // it is no slice
}

// countryJobs leaves out the countries in which a slice has nothing to do.
func countryJobs(studies []*plan.Study, ensembles []*ensemble.Ensemble, dirs []string, old []*results.Folder, part, parts int) (jobs []countryJob) {
	for i, runs := range plan.Slices(studies, part, parts) {
		if len(runs) > 0 {
			jobs = append(jobs, countryJob{studies[i], ensembles[i], dirs[i], old[i], runs, parts == 1})
		}
	}
	return jobs
}

// runCountries keeps a few countries going at once. A failure ends only its own country.
func runCountries(ctx context.Context, group *results.Group, jobs []countryJob, o Options) (*Folder, error) {
	progress := newTracker(jobs, o)
	failures := make([]error, len(jobs))
	var running errgroup.Group
	for i, job := range jobs {
		if i == 0 {
			running.SetLimit(job.workers.Beside())
		}
		if ctx.Err() != nil {
			break
		}
		running.Go(func() error {
			folder, err := results.Prepare(job.dir, job.study)
			if err == nil {
				err = runCountry(ctx, job.workers, folder, job.old, job.runs, job.whole, progress.options(i))
			}
			if progress.finish(i); err != nil {
				failures[i] = fmt.Errorf("%s: %v", job.study.Country.Name, err) //nolint:errorlint // the study is sound, whatever was wrong with one folder
			}
			return nil
		})
	}
	_ = running.Wait() // the failures are kept by country
	if ctx.Err() != nil {
		return nil, fmt.Errorf("%w; the finished runs are kept in %s, and the same command will do the rest", ctx.Err(), group.Dir)
	}
	if err := errors.Join(failures...); err != nil {
		return nil, fmt.Errorf("%w\nThe other countries' runs are kept in %s, and the same command will do the rest", err, group.Dir)
	}
	return &Folder{group: group}, nil
}

// tracker makes one progress of several countries'. Each counts by its runs.
type tracker struct {
	Options
	jobs []countryJob

	mutex    sync.Mutex
	progress Progress
	done     []int64
	finished int
}

// stepsPerRun is the resolution of a tracker.
const stepsPerRun = 100

func newTracker(jobs []countryJob, o Options) *tracker {
	t := &tracker{Options: o, jobs: jobs, done: make([]int64, len(jobs)), progress: Progress{Task: fmt.Sprintf("simulating %d countries", len(jobs))}}
	for _, job := range jobs {
		t.progress.Total += stepsPerRun * int64(len(job.runs))
	}
	o.report(t.progress)
	return t
}

// advance never goes back, as a further round of replicates would.
func (t *tracker) advance(job int, share float64, note string) {
	done := max(int64(share*stepsPerRun*float64(len(t.jobs[job].runs))), t.done[job])
	t.progress.Done, t.progress.Note, t.done[job] = t.progress.Done+done-t.done[job], note, done
	t.report(t.progress)
}

func (t *tracker) options(job int) Options {
	return Options{
		Stored: t.Stored,
		Progress: func(p Progress) {
			t.mutex.Lock()
			defer t.mutex.Unlock()
			t.advance(job, float64(p.Done)/float64(max(p.Total, 1)), "")
		},
		Warn: func(warning string) {
			t.mutex.Lock()
			defer t.mutex.Unlock()
			t.of(t.jobs[job].study.Country.Name).warn(warning)
		},
	}
}

func (t *tracker) finish(job int) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.finished++
	t.advance(job, 1, fmt.Sprintf("%d of %d countries", t.finished, len(t.jobs)))
}
