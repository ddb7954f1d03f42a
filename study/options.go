package study

import (
	"sync"

	"hpvmicro/internal/base/usererr"
)

var (
	errNoFolder = usererr.New("the name of the output folder is empty")
	errNoSlices = usererr.New("an extension or a search cannot be done in slices")
)

// Options say how a job is run. None changes a result, and the zero value does all of it on every processor.
type Options struct {
	Workers int
	// Slice, such as "2/8", does only the second of eight parts. Parts may run at once, on machines that share the folder.
	Slice string
	// Progress, if not nil, is called as the work or a further round of it begins and after each step, by one goroutine at a time.
	Progress func(Progress)
	// Warn, if not nil, gets what is known to limit the results, before the work begins.
	Warn func(string)
	// Stored, if not nil, is called after each run of [Study.Run], once [Open] can find it. Goroutines may call it at once.
	Stored func()
	// Cache, if not empty, is a folder in which [Study.Run] keeps burnt-in states for later studies, up to 1 GB.
	Cache string
}

// Progress is the state of a job.
type Progress struct {
	Task        string // such as "simulating Uganda"
	Done, Total int64  // in steps of the job's own
	Note        string // often empty
}

// Outline is the size of a job.
type Outline struct {
	Parts    int   // the most slices that have something to do
	RunBytes int64 // a generous estimate of one run's memory
	Warnings []string
}

func (o Options) warn(warnings ...string) {
	for _, warning := range warnings {
		if o.Warn != nil {
			o.Warn(warning)
		}
	}
}

// of makes warnings name a country.
func (o Options) of(country string) Options {
	warn := o.warn
	o.Warn = func(warning string) { warn("in " + country + ", " + warning) }
	return o
}

func (o Options) report(p Progress) {
	if o.Progress != nil {
		o.Progress(p)
	}
}

// begin reports the start of a job, and returns a function that goroutines call after each step.
func (o Options) begin(p Progress) (step func()) {
	o.report(p)
	var mutex sync.Mutex
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		p.Done, p.Note = p.Done+1, ""
		o.report(p)
	}
}
