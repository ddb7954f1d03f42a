package slurm

import (
	"crypto/sha256"
	_ "embed" // for the template
	"fmt"
	"io"
	"path"
	"strings"
	"text/template"
	"unicode"
)

//go:embed script.sh.tmpl
var scriptTemplate string

// Job is work that can be done in slices into one shared folder, and then finished.
type Job struct {
	Program string // the executable, as the nodes see it
	WorkDir string // absolute; it gets the logs, and relative paths in Args start from it
	Out     string // the shared folder; jobs that have the same one finish one at a time

	// Args run the whole job. A task adds --slice, and the last job adds FinishArgs.
	Args, FinishArgs []string
	Tasks            int
	Resources        Resources
}

// WriteScript checks the job and prints its script. It prints nothing if the job is refused.
func (j Job) WriteScript(w io.Writer) (warnings []string, err error) {
	// Slurm replaces % in the whole of a log's path, even in the folder that a relative one stands in.
	// A backslash or a line break it cannot take at all, and there the script opens its own log.
	ownLog := strings.ContainsFunc(j.WorkDir, func(r rune) bool { return r == '\\' || unicode.IsControl(r) })
	log := func(name string) string {
		if ownLog {
			return "/dev/null"
		}
		return path.Join(strings.ReplaceAll(j.WorkDir, "%", "%%"), name)
	}
	directives, warnings, err := j.Resources.directives(j.Tasks, log("hpvmicro-%A_%a.log"))
	if err != nil {
		return nil, err
	}
	command := words(append([]string{j.Program}, j.Args...))
	folder := sha256.Sum256([]byte(j.Out))
	script := template.Must(template.New("script").Parse(scriptTemplate))
	return warnings, script.Execute(w, map[string]any{
		"Directives": directives,
		"Tasks":      j.Tasks,
		"FinishName": fmt.Sprintf("hpvmicro-finish-%x", folder[:4]),
		"FinishLog":  quote(log("hpvmicro-%A_finish.log")),
		"OwnLog":     ownLog,
		"LineBreaks": strings.ContainsAny(j.Program+j.WorkDir+strings.Join(j.Args, ""), "\r\n"),
		"WorkDir":    quote(j.WorkDir),
		"Command":    command,
		"Finish":     words(j.FinishArgs),
	})
}

func words(args []string) string {
	quoted := make([]string, len(args))
	for i, arg := range args {
		quoted[i] = quote(arg)
	}
	return strings.Join(quoted, " ")
}

// quote makes any text one word of a POSIX shell. Line breaks come from the script's variables:
// sbatch refuses a script that holds CR LF, and reads lines that start with #PBS as options.
func quote(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.NewReplacer(`'`, `'\''`, "\n", `'"$lf"'`, "\r", `'"$cr"'`).Replace(text) + "'"
}
