package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"hpvmicro/configs"
	"hpvmicro/internal/analysis"
	"hpvmicro/internal/analysis/search"
	"hpvmicro/internal/base/atomicfile"
	"hpvmicro/internal/compute/ensemble"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/present/report"
	"hpvmicro/internal/store/results"
)

// Optimisation seeks the best of the plans that a study file's key optimise lists. docs/optimise.md describes it.
type Optimisation struct {
	Path      string // of the study file
	Overrides Overrides
	// All simulates every plan.
	All bool
}

// Optimum is what an [Optimisation] found.
type Optimum struct {
	// StudyFile and Report are the paths of the best plan's study and of the search's page.
	StudyFile, Report string

	result *search.Result
}

// Plans names the best plan of each country, by its code.
func (o *Optimum) Plans() map[string]string { return maps.Clone(o.result.Best.Plans) }

// WriteTable writes what hpvmicro optimise prints.
func (o *Optimum) WriteTable(w io.Writer) error { return o.result.WriteTable(w) }

// WriteJSON writes what hpvmicro optimise --json prints, which is in result.json too.
func (o *Optimum) WriteJSON(w io.Writer) error { return o.result.WriteJSON(w) }

// Run searches into dir, which must be new, empty, or hold the same search. It simulates only what that lacks, and takes no slice.
func (z Optimisation) Run(ctx context.Context, dir string, o Options) (*Optimum, error) {
	if dir == "" {
		return nil, errNoFolder
	}
	if o.Slice != "" {
		return nil, errNoSlices
	}
	root, err := yamlfile.Load(z.Path)
	if err != nil {
		return nil, err
	}
	edition := configs.NewestEdition()
	if results.IsSearch(dir) {
		edition = results.EditionOf(dir)
	}
	resolved, err := plan.ResolveSearch(edition, root, plan.Overrides(z.Overrides))
	if err != nil {
		return nil, err
	}
	expected, err := search.Expect(ctx, resolved)
	if err != nil {
		return nil, err
	}
	j := &searchJob{Search: search.New(resolved, expected, z.All), dir: dir, options: o}
	if err := j.claim(z.All); err != nil {
		return nil, err
	}
	warnings := new(Study).warningsOf(resolved.Studies)
	o.warn(warnings...)
	r, err := j.run(ctx)
	if err != nil {
		return nil, err
	}
	o.warn(r.Warnings...)
	r.Warnings = append(warnings, r.Warnings...)
	return j.write(r)
}

// searchJob is a search with its folder.
type searchJob struct {
	*search.Search
	dir     string
	options Options

	mutex    sync.Mutex
	progress Progress
}

// mostAtOnce bounds the plans of one trial, and so its memory and what a kill loses.
const mostAtOnce = 50

// claim refuses a search that the memory or the disk cannot hold, before it writes anything.
func (j *searchJob) claim(all bool) error {
	largest, err := j.Trial(0, make([]int, min(max(j.Most, search.Confirmed), mostAtOnce)))
	if err == nil {
		_, err = ensemble.New(j.options.Workers, largest)
	}
	if err == nil && !results.IsSearch(j.dir) {
		runs := len(j.Studies) * largest.Sets * largest.Replicates
		err = results.CheckRoom(j.dir, results.RunBytes(largest)/int64(len(largest.Scenarios))*int64(runs*(j.Most+search.Confirmed)), true)
	}
	if err != nil {
		return err
	}
	return results.ClaimSearch(j.dir, j.Search.Search, all)
}

// during returns options for a part of the work, which is worth some plans.
func (j *searchJob) during(plans int, note string) Options {
	o, done := j.options, int64(0)
	o.Progress = func(p Progress) {
		j.mutex.Lock()
		defer j.mutex.Unlock()
		now := max(done, int64(plans)*stepsPerRun*(p.Done+1)/(p.Total+1))
		j.progress.Done, done = j.progress.Done+now-done, now
		j.progress.Note = fmt.Sprintf("%d%%: %s", 100*j.progress.Done/j.progress.Total, note)
		j.options.report(j.progress)
	}
	return o
}

func (j *searchJob) run(ctx context.Context) (*search.Result, error) {
	most := len(j.Studies) * j.Most
	j.progress = Progress{Task: "searching", Total: int64(most+len(j.Studies)*search.Confirmed) * stepsPerRun}
	cache := cmp.Or(j.options.Cache, filepath.Join(j.dir, ".burn-ins")) // every round needs them
	for wanted := j.Next(); wanted != nil; wanted = j.Next() {
		note := fmt.Sprintf("simulating plans %d to %d of at most %d, among %d", j.Simulated()+1, j.Simulated()+len(slices.Concat(wanted...)), most, len(j.Studies)*len(j.Plans))
		if err := j.round(ctx, wanted, cache, note); err != nil {
			return nil, err
		}
	}
	if j.options.Cache == "" {
		_ = os.RemoveAll(cache) // leftovers do no harm
	}
	r := j.Result()
	file := j.File(j.Finalists(r)...)
	finalists, err := newStudy(file, Overrides{"seed": strconv.FormatInt(r.FreshSeed, 10), "keep": "outcomes"})
	if err != nil {
		return nil, err
	}
	j.progress.Done = int64(most) * stepsPerRun
	o := j.during(len(j.Studies)*search.Confirmed, "confirming the best plan on a fresh seed")
	o.Warn, o.Cache = nil, ""
	folder, err := finalists.Run(ctx, filepath.Join(j.dir, "confirmation"), o)
	if err != nil {
		return nil, err
	}
	return r, j.Confirm(r, func(comparator string) (*analysis.Summary, error) {
		s, err := folder.summarise(ctx, analysis.Options{Comparator: comparator})
		if err != nil {
			return nil, err
		}
		return s.outcomes, nil
	})
}

// round simulates each country's plans, and records them.
func (j *searchJob) round(ctx context.Context, wanted [][]int, cache, note string) error {
	type trial struct {
		country int
		plans   []int
	}
	var trials []trial
	var studies []*plan.Study
	for country, plans := range wanted {
		for some := range slices.Chunk(plans, mostAtOnce) {
			study, err := j.Trial(country, some)
			if err != nil {
				return err
			}
			trials, studies = append(trials, trial{country, some}), append(studies, study)
		}
	}
	ensembles, err := ensemble.New(j.options.Workers, studies...)
	if err != nil {
		return err
	}
	running, ctx := errgroup.WithContext(ctx)
	running.SetLimit(ensembles[0].Beside())
	for i, t := range trials {
		_ = ensembles[i].KeepBurnIns(cache) // without them it is only slower
		running.Go(func() error {
			summary, err := j.simulate(ctx, studies[i], ensembles[i], j.during(len(t.plans), note))
			if err != nil {
				return err
			}
			j.mutex.Lock()
			defer j.mutex.Unlock()
			for k, plan := range t.plans {
				j.Record(t.country, plan, search.OutcomeOf(&summary.Scenarios[k]))
			}
			return nil
		})
	}
	return running.Wait()
}

func (j *searchJob) simulate(ctx context.Context, trial *plan.Study, workers *ensemble.Ensemble, o Options) (*analysis.Summary, error) {
	dir, err := results.TrialDir(j.dir, trial)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	folder, err := results.Prepare(dir, trial)
	if err == nil {
		err = runCountry(ctx, workers, folder, nil, nil, true, o)
	}
	if err != nil {
		return nil, err
	}
	return analysis.Summarise(ctx, folder, analysis.Options{})
}

// write leaves alone a best.yaml that has been edited since.
func (j *searchJob) write(r *search.Result) (*Optimum, error) {
	found := &Optimum{filepath.Join(j.dir, "best.yaml"), filepath.Join(j.dir, report.FileName), r}
	text := fmt.Sprintf("# %s\n#   %s\n%s", r.Question(), strings.Join(r.BestPlans(), "\n#   "), j.File(r.Chosen(j.Unused("best"))).Document())
	there, err := os.ReadFile(found.StudyFile)
	if errors.Is(err, os.ErrNotExist) {
		err = atomicfile.WriteFile(found.StudyFile, []byte(text))
	} else if err == nil && string(there) != text {
		j.options.warn(found.StudyFile + " has been edited, and is left as it is; remove it to get the best plan's own")
	}
	if err := errors.Join(err, atomicfile.Write(filepath.Join(j.dir, "plans.csv"), r.WriteRanking),
		report.WriteSearch(found.Report, r), atomicfile.Write(filepath.Join(j.dir, "result.json"), r.WriteJSON)); err != nil {
		return nil, err
	}
	return found, nil
}
