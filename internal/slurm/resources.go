package slurm

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"hpvmicro/internal/usererr"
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
}

// MemoryFor returns what to ask for a task whose runs need the given bytes at once. It is empty
// for up to 1 GiB: clusters give that much unasked, and those that do not track memory refuse any request.
func MemoryFor(bytes int64) string {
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
	optionForm = regexp.MustCompile(`^--([a-z][a-z-]*)(=[^\x00-\x1f\x7f]+)?$`)
)

// directives returns the script's #SBATCH options.
func (r Resources) directives(tasks int, log string) ([]string, error) {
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
	array := fmt.Sprintf("--array=1-%d", tasks)
	if r.MaxRunning > 0 {
		array += fmt.Sprintf("%%%d", r.MaxRunning)
	}
	lines := []string{
		"--job-name=hpvmicro", array, "--ntasks=1", fmt.Sprintf("--cpus-per-task=%d", r.CPUs),
		directive("output", log), "--open-mode=append", "--requeue",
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
		lines = append(lines, directive(o.name, o.value))
	}
	for _, option := range r.Options {
		parts := optionForm.FindStringSubmatch(option)
		switch {
		case parts == nil:
			return nil, usererr.New("--sbatch: expected one long option of sbatch on one line, such as --sbatch=--qos=long, found %q", option)
		case slices.Contains([]string{"array", "wrap"}, parts[1]):
			return nil, usererr.New("--sbatch: --%s would change which slices run; use --tasks and --max-running", parts[1])
		}
		lines = append(lines, directive(parts[1], strings.TrimPrefix(parts[2], "=")))
	}
	return lines, nil
}

// directive writes one option. No shell reads it: sbatch itself splits the line at spaces, and
// ends it at #, outside quotes.
func directive(name, value string) string {
	switch {
	case value == "":
		return "--" + name
	case strings.ContainsAny(value, ` "'#\`):
		value = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(value) + `"`
	}
	return "--" + name + "=" + value
}
