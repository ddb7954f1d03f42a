package serve

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"hpvmicro/study"
)

const (
	// mostKept is how many studies' runs stay on the disk, so that going back to one is quick.
	mostKept = 8
	// patience is how long a job goes on with no page to watch it. A page that changes a price is back sooner.
	patience = 2 * time.Second
)

var errReplaced = errors.New("stopped, since another tab began a study")

// runner simulates one study at a time.
type runner struct {
	ctx     context.Context
	root    string
	options study.Options

	mutex   sync.Mutex
	current *job
	kept    []string // folders, the latest last
}

// job is one study on its way into a folder.
type job struct {
	dir    string
	ctx    context.Context
	cancel context.CancelCauseFunc
	ended  chan struct{}
	err    error // set before ended is closed

	// These are under the runner's mutex.
	stored   chan struct{} // is closed and replaced after each run
	watchers int
	unseen   *time.Timer
}

// folder goes by a digest, so nothing that a request says is part of a path.
func (r *runner) folder(simulation []byte) string {
	return filepath.Join(r.root, fmt.Sprintf("%.12x", sha256.Sum256(simulation)))
}

// watch returns the job of a simulation. If that is not the current one, it stops that and begins this, with the study that load gives.
// The caller must call leave.
func (r *runner) watch(simulation []byte, load func() (*study.Study, error)) (j *job, leave func()) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if dir := r.folder(simulation); r.current == nil || r.current.dir != dir || r.current.ctx.Err() != nil {
		r.begin(dir, load)
	}
	j = r.current
	if j.watchers++; j.unseen != nil {
		j.unseen.Stop()
	}
	return j, func() {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		if j.watchers--; j.watchers == 0 {
			j.unseen = time.AfterFunc(patience, func() { r.abandon(j) })
		}
	}
}

func (r *runner) abandon(j *job) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	select {
	case <-j.ended: // its results stay at hand
	default:
		if j.watchers == 0 {
			j.cancel(nil)
		}
	}
}

// begin needs the mutex.
func (r *runner) begin(dir string, load func() (*study.Study, error)) {
	before, j := r.current, &job{dir: dir, ended: make(chan struct{}), stored: make(chan struct{})}
	j.ctx, j.cancel = context.WithCancelCause(r.ctx)
	r.current, r.kept = j, append(slices.DeleteFunc(r.kept, func(kept string) bool { return kept == dir }), dir)
	var stale string
	if len(r.kept) > mostKept {
		stale, r.kept = r.kept[0], r.kept[1:]
	}
	options := r.options
	options.Stored = func() {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		close(j.stored)
		j.stored = make(chan struct{})
	}
	if before != nil {
		before.cancel(errReplaced)
	}
	go func() {
		defer close(j.ended)
		if before != nil {
			<-before.ended
		}
		_ = os.RemoveAll(stale) // what is left goes with the root
		s, err := load()
		if err == nil && j.ctx.Err() == nil {
			_, err = s.Run(j.ctx, dir, options)
		}
		if j.ctx.Err() != nil {
			err = context.Cause(j.ctx)
		}
		if j.err = err; err != nil {
			j.cancel(err) // so that the next request tries again
		}
	}()
}

// next returns a channel that is closed when the job has stored another run.
func (r *runner) next(j *job) <-chan struct{} {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return j.stored
}

// stop ends any job, and waits for it.
func (r *runner) stop() {
	r.mutex.Lock()
	j := r.current
	r.mutex.Unlock()
	if j != nil {
		j.cancel(nil)
		<-j.ended
	}
}
