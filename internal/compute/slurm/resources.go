package slurm

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"hpvmicro/internal/base/usererr"
)

// DefaultMaxArraySize is Slurm's own default. The highest index of an array is one less.
const DefaultMaxArraySize = 1001

// Resources are what a job asks of the cluster. What is empty is left to the cluster's defaults.
type Resources struct {
	CPUs         int // of each task
	MaxRunning   int // tasks at once; 0 for no limit
	MaxArraySize int // the cluster's setting of that name

	Memory, Time, Partition, Account string
	// Options are further #SBATCH lines, such as --qos=long.
	Options []string

	// RunBytes is the memory of one run, for the estimate that stands in where none is asked for.
	// A task has one run going on each CPU, or at most Runs if that is not 0.
	RunBytes int64
	Runs     int
}

// memoryFor returns what to ask for a task whose runs need the given bytes at once. It is empty
// for up to 1 GiB: clusters give that much unasked, and those that do not track memory refuse any request.
func memoryFor(bytes int64) string {
	const mebibyte, program = 1 << 20, 256
	mebibytes := bytes*3/2/mebibyte + program // the collector frees memory some time after its last use
	if mebibytes <= 1024 {
		return ""
	}
	return fmt.Sprintf("%dM", mebibytes)
}

// The forms that sbatch(1) gives.
var (
	timeForm   = regexp.MustCompile(`^(\d+-)?\d+(:\d+){0,2}$`)
	memoryForm = regexp.MustCompile(`^(?i)\d+([KMGT]B?)?$`)
	nameForm   = regexp.MustCompile(`^[\w.,@+:/-]+$`)
)

// directives returns the script's #SBATCH options: those that were asked for, and its own for the settings that are left.
func (r Resources) directives(tasks int, log string) (options []option, warnings []string, err error) {
	asked, err := r.asked(tasks)
	if err != nil {
		return nil, nil, err
	}
	if asked, warnings, err = settle(asked); err != nil {
		return nil, nil, err
	}
	array := fmt.Sprintf("1-%d", tasks)
	if r.MaxRunning > 0 {
		array += fmt.Sprintf("%%%d", r.MaxRunning)
	}
	oneCPU, cpus := option{"cpus-per-task", "1"}, 1
	if i := oneCPU.rival(asked); i >= 0 && asked[i].fullName() == oneCPU.name {
		if cpus, err = strconv.Atoi(asked[i].value); err != nil || cpus < 1 {
			return nil, nil, usererr.New("--sbatch: expected a number of CPUs from 1, found %s", asked[i])
		}
	}
	own := []option{{"job-name", "hpvmicro"}, {"array", array}, {"ntasks", "1"}, oneCPU, {"output", log}, {"open-mode", "append"}, {"requeue", ""}}
	if memory := memoryFor(r.RunBytes * int64(min(cpus, cmp.Or(r.Runs, cpus)))); memory != "" {
		own = append(own, option{"mem", memory})
	}
	return append(slices.DeleteFunc(own, func(o option) bool { return o.rival(asked) >= 0 }), asked...), warnings, nil
}

// asked checks what the user gave, and returns it as options, with those of --sbatch last.
func (r Resources) asked(tasks int) (asked []option, err error) {
	switch {
	case tasks < 1:
		return nil, usererr.New("--tasks: %d is below 1", tasks)
	case tasks >= r.MaxArraySize:
		return nil, usererr.New("--tasks: %d tasks do not fit a job array, whose highest index is %d; ask for fewer, which each do more runs, "+
			"or give your cluster's MaxArraySize (see scontrol show config) with --max-array-size", tasks, r.MaxArraySize-1)
	case r.CPUs < 1:
		return nil, usererr.New("--cpus: %d is below 1", r.CPUs)
	case r.MaxRunning < 0:
		return nil, usererr.New("--max-running: %d is below 0", r.MaxRunning)
	}
	if r.CPUs > 1 {
		asked = append(asked, option{"cpus-per-task", strconv.Itoa(r.CPUs)})
	}
	for _, o := range []struct {
		name, value string
		form        *regexp.Regexp
		expected    string
	}{
		{"mem", r.Memory, memoryForm, "a whole number with its unit, such as 500M or 4G"},
		{"time", r.Time, timeForm, "minutes, hours:minutes:seconds or days-hours, such as 90, 1:30:00 or 2-12"},
		{"partition", r.Partition, nameForm, "a name without spaces or quotes"},
		{"account", r.Account, nameForm, "a name without spaces or quotes"},
	} {
		if o.value == "" {
			continue
		}
		if !o.form.MatchString(o.value) {
			return nil, usererr.New("--%s: expected %s, found %q", o.name, o.expected, o.value)
		}
		asked = append(asked, option{o.name, o.value})
	}
	for _, text := range r.Options {
		o, err := parseOption(text)
		if err != nil {
			return nil, err
		}
		asked = append(asked, o)
	}
	return asked, nil
}
