package main

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hpvmicro/internal/plan"
	"hpvmicro/internal/testkit/manual"
)

var renew = flag.Bool("renew", false, "rewrite docs/reference/commands.md")

// helpPage is what --help prints for a command that has no commands of its own.
type helpPage struct {
	name, usage, summary string
	flags                []helpFlag
}

type helpFlag struct{ name, value, text string }

// helpPages walks the commands, in the order of the help.
func helpPages(t *testing.T) []helpPage {
	t.Helper()
	var pages []helpPage
	var walk func(name, summary string)
	walk = func(name, summary string) {
		help := wantStatus(t, 0, append(strings.Fields(name), "--help")...)
		if _, list, ok := strings.Cut(help, "\nCommands:\n"); ok {
			for _, m := range regexp.MustCompile(`(?m)^  (\S+) +(.+)`).FindAllStringSubmatch(list, -1) {
				walk(strings.TrimSpace(name+" "+m[1]), m[2])
			}
			return
		}
		usage, _, _ := strings.Cut(strings.TrimPrefix(help, "Usage: "), "\n")
		page := helpPage{name: name, usage: strings.TrimSuffix(usage, " [flags]"), summary: summary}
		_, flags, _ := strings.Cut(help, "\nFlags:\n")
		unwrapped := regexp.MustCompile(`\n {8,}`).ReplaceAllString(flags, " ")
		for _, m := range regexp.MustCompile(`(?m)^ +(?:-\w, )?(--\S+)( \S+)?  +(.+)`).FindAllStringSubmatch(unwrapped, -1) {
			page.flags = append(page.flags, helpFlag{m[1], m[2], m[3]})
		}
		if len(page.flags) != strings.Count(unwrapped, "\n") {
			t.Fatalf("%s: could not read the flags in\n%s", name, flags)
		}
		pages = append(pages, page)
		if name == "slurm" { // which lists no commands, since it is one itself
			walk("slurm calibrate", "the same for a calibration")
		}
	}
	walk("", "")
	return pages
}

const commandsPage = manual.Written + `# Commands and flags

Each command's ` + "`--help`" + ` says more. Results go to standard output, and progress, warnings and errors to standard error.
The exit status is 0 for success; 1 for a failure, an interruption or a difference; and 2 for bad input, which is refused before any work starts.
`

// A flag is described where it first has its meaning. Those that the usage line shows, and the keys of a study, are only named.
func TestCommandsReference(t *testing.T) {
	text, seen := commandsPage, map[helpFlag]bool{}
	for _, page := range helpPages(t) {
		text += fmt.Sprintf("\n## %s\n\n`%s`: %s.", page.name, page.usage, page.summary)
		var list string
		var keys, twins, above []string
		for _, f := range page.flags {
			quoted := "`" + f.name + "`"
			switch {
			case strings.Contains(page.usage, f.name+" "):
			case strings.Contains(page.usage, "STUDY.yaml") && slices.Contains(plan.Keys(), strings.ReplaceAll(f.name[2:], "-", "_")):
				keys = append(keys, quoted)
			case strings.HasSuffix(f.name, "-column"):
				twins = append(twins, quoted)
			case seen[f] || f.name == "--country" && !strings.HasPrefix(page.name, "companion"):
				above = append(above, quoted)
			default:
				list, seen[f] = list+fmt.Sprintf("- `%s%s`: %s\n", f.name, f.value, f.text), true
			}
		}
		if keys != nil {
			text += " Each of these overrides [the study's key](../study-file.md#keys): " + strings.Join(keys, ", ") + "."
		}
		if above != nil {
			text += " As above: " + strings.Join(above, ", ") + "."
		}
		if twins != nil {
			list += "- " + strings.Join(twins, ", ") + ": the heading of the column to use, where several could be\n"
		}
		if text += "\n"; list != "" {
			text += "\n" + list
		}
	}
	manual.Match(t, "../../docs/reference/commands.md", text, *renew)
}
