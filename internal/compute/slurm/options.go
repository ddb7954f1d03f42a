package slurm

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"hpvmicro/internal/base/usererr"
)

// option is one long option of sbatch.
type option struct{ name, value string }

// settings gives what each option decides, for the options that the script writes and their rivals.
var settings = map[string]string{
	"mem": "mem", "mem-per-cpu": "mem", "mem-per-gpu": "mem",
	"cpus-per-task": "cpus", "cpus-per-gpu": "cpus",
	"requeue": "requeue", "no-requeue": "requeue",
	"job-name": "job-name", "ntasks": "ntasks", "output": "output", "open-mode": "open-mode",
	"time": "time", "partition": "partition", "account": "account",
	"array": "slices", "wrap": "slices", "wait": "wait",
}

var optionForm = regexp.MustCompile(`^--([a-z][a-z-]*)(?:=([^\x00-\x1f\x7f]+))?$`)

// parseOption reads a value of --sbatch.
func parseOption(text string) (option, error) {
	parts := optionForm.FindStringSubmatch(text)
	if parts == nil {
		return option{}, usererr.New("--sbatch: expected one long option of sbatch on one line, such as --sbatch=--qos=long, found %q", text)
	}
	o := option{parts[1], parts[2]}
	if o.setting() == "slices" {
		return o, usererr.New("--sbatch: --%s would change which slices run; use --tasks and --max-running", o.fullName())
	}
	return o, nil
}

// fullName undoes an abbreviation, which sbatch accepts, of a name in [settings].
func (o option) fullName() string {
	var candidates []string
	for name := range settings {
		if strings.HasPrefix(name, o.name) {
			candidates = append(candidates, name)
		}
	}
	if len(candidates) == 1 {
		return candidates[0]
	}
	return o.name
}

// setting is "" for an option that has no bearing on the script's.
func (o option) setting() string { return settings[o.fullName()] }

// rival returns the place in options of the one that decides the same as o, or -1.
func (o option) rival(options []option) int {
	return slices.IndexFunc(options, func(other option) bool { return o.setting() != "" && other.setting() == o.setting() })
}

// settle keeps one option for each setting. As in sbatch, the last wins, and two ways to ask for memory are refused.
func settle(asked []option) (options []option, warnings []string, err error) {
	for _, o := range asked {
		if i := o.rival(options); i >= 0 {
			earlier := options[i]
			if o.setting() == "mem" && o.fullName() != earlier.fullName() {
				return nil, nil, usererr.New("sbatch takes only one of %s and %s", earlier, o)
			} else if o.fullName() != earlier.fullName() || o.value != earlier.value {
				warnings = append(warnings, fmt.Sprintf("%s takes the place of %s", o, earlier))
			}
			options = slices.Delete(options, i, i+1)
		}
		if o.setting() == "wait" {
			warnings = append(warnings, "with --wait, submit the script with sh and not sbatch: its first task would wait for the last job, which waits for it")
		}
		options = append(options, o)
	}
	return options, warnings, nil
}

// String writes the option for a #SBATCH line. No shell reads it: sbatch itself splits the line at spaces, and
// ends it at #, outside quotes.
func (o option) String() string {
	switch {
	case o.value == "":
		return "--" + o.name
	case strings.ContainsAny(o.value, ` "'#\`):
		o.value = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(o.value) + `"`
	}
	return "--" + o.name + "=" + o.value
}
