package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// manualPage is the README or a page under docs/.
type manualPage struct {
	name   string // its path from the repository's root
	prose  string // without the blocks
	blocks []codeBlock
}

type codeBlock struct{ language, text string }

// repository is its root, wherever a test has gone since.
var repository, _ = filepath.Abs("../..")

func manualPages(t *testing.T) (pages []manualPage) {
	t.Helper()
	names := []string{"README.md"}
	must(t, fs.WalkDir(os.DirFS(repository), "docs", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".md" {
			names = append(names, name)
		}
		return err
	}))
	for _, name := range names {
		pages = append(pages, readPage(t, name))
	}
	return pages
}

func readPage(t *testing.T, name string) manualPage {
	t.Helper()
	text := strings.ReplaceAll(textOf(t, filepath.Join(repository, name)), "\r\n", "\n")
	fence := regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	page := manualPage{name: name, prose: fence.ReplaceAllString(text, "")}
	if strings.Contains(page.prose, "```") || strings.Contains(page.prose, "~~~") {
		t.Errorf("%s has a block that is indented, unclosed or oddly fenced, and so is not tested", name)
	}
	for _, m := range fence.FindAllStringSubmatch(text, -1) {
		page.blocks = append(page.blocks, codeBlock{m[1], m[2]})
	}
	return page
}

// claim says which other test runs an example: a page's blocks in one language, or every command that starts so.
type claim struct{ page, language, command, file, test string }

func claims() []claim {
	return []claim{
		{page: "docs/output.md", language: "python", file: "cmd/hpvmicro/run_test.go", test: "func TestPyArrowReadsTheTables"},
		{page: "docs/python-and-r.md", language: "python", file: "python/tests/common.py", test: "python-and-r.md"},
		{page: "docs/python-and-r.md", language: "r", file: "r/tests/testthat/test-run.R", test: "python-and-r.md"},
		{command: "hpvmicro serve", file: "cmd/hpvmicro/serve_test.go", test: "func TestServe"},
		{command: "sbatch job.sh", file: "cmd/hpvmicro/slurm_test.go", test: "func TestSlurmMatchesALocalRun"},
	}
}

func claimed(t *testing.T, matches func(claim) bool) bool {
	t.Helper()
	i := slices.IndexFunc(claims(), matches)
	if i >= 0 {
		if c := claims()[i]; !strings.Contains(textOf(t, filepath.Join(repository, c.file)), c.test) {
			t.Errorf("%s lacks %q, which is said to run an example", c.file, c.test)
		}
	}
	return i >= 0
}

// Each page's blocks are run in order, in a folder that holds the examples and the tutorial's tables.
//
//   - A block of YAML or CSV whose first line is a comment with a file's name is written to that file, which a command must use.
//   - Any other block of YAML is a study, and is run.
//   - In a block of sh, hpvmicro is run on small populations. Make's targets and Go's commands are only looked up.
//   - A block of text must have been printed, and one of Go must be part of study/example_test.go.
//   - Anything else needs a [claim].
func TestTheManualsExamplesRun(t *testing.T) {
	help := helpPages(t)
	for _, page := range manualPages(t) {
		if page.blocks == nil {
			continue
		}
		t.Run(page.name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			must(t, os.CopyFS(".", os.DirFS(filepath.Join(repository, "docs", "tutorial"))))
			must(t, os.CopyFS("examples", os.DirFS(filepath.Join(repository, "examples"))))
			var printed bytes.Buffer
			for i, b := range page.blocks {
				file := regexp.MustCompile(`^# (\S+\.(?:yaml|csv))`).FindStringSubmatch(b.text)
				switch {
				case claimed(t, func(c claim) bool { return c.page == page.name && c.language == b.language }):
				case file != nil && (b.language == "yaml" || b.language == "csv"):
					must(t, os.WriteFile(file[1], []byte(b.text), 0o666))
					if !slices.ContainsFunc(page.blocks[i:], func(later codeBlock) bool {
						return later.language == "sh" && slices.Contains(strings.Fields(later.text), file[1])
					}) {
						t.Errorf("no command uses %s", file[1])
					}
				case b.language == "yaml":
					runShrunk(t, &printed, []string{"run", studyFileOf(t, b.text), "--out", fmt.Sprint("study-", i)})
				case b.language == "sh":
					for line := range strings.Lines(strings.ReplaceAll(b.text, "\\\n", "")) {
						runLine(t, help, &printed, line)
					}
				case b.language == "text":
					if !strings.Contains(printed.String(), b.text) {
						t.Errorf("no command printed\n%s", b.text)
					}
				case b.language == "go":
					if !strings.Contains(strings.NewReplacer("\t", "", "\r", "").Replace(textOf(t, filepath.Join(repository, "study", "example_test.go"))), b.text) {
						t.Errorf("study/example_test.go lacks\n%s", b.text)
					}
				default:
					t.Errorf("no test runs this block of %q:\n%s", b.language, b.text)
				}
			}
			if page.name == "docs/own-data.md" {
				checkTutorial(t)
			}
		})
	}
}

func runLine(t *testing.T, help []helpPage, printed *bytes.Buffer, line string) {
	t.Helper()
	line, _, _ = strings.Cut(strings.Replace(line, "go run ./cmd/hpvmicro", "hpvmicro", 1), "#")
	line, file, _ := strings.Cut(line, " > ")
	words := strings.Fields(line)
	if len(words) == 0 {
		return
	}
	known, problem := lookUp(t, help, words)
	switch {
	case problem != "":
		t.Errorf("%s: %s", line, problem)
	case claimed(t, func(c claim) bool { return c.command != "" && strings.HasPrefix(line, c.command) }):
	case words[0] == "hpvmicro":
		before := printed.Len()
		runShrunk(t, printed, words[1:])
		if file != "" {
			must(t, os.WriteFile(strings.TrimSpace(file), printed.Bytes()[before:], 0o666))
		}
	case !known:
		t.Errorf("no test runs %s", line)
	}
}

// runShrunk runs a command with further flags that make it take a moment. A later flag wins.
func runShrunk(t *testing.T, printed *bytes.Buffer, args []string) {
	t.Helper()
	line, smaller, want := strings.Join(args, " "), "", 0
	switch {
	case args[0] == "run" && path.Base(args[1]) != "manifest.json", args[0] == "optimise":
		smaller = "--agents=1000 --burn-in=10 --end=2034"
		if !strings.Contains(line+" ", "--sets 2 ") { // which a slice or an extension needs
			smaller += " --sets=1"
		}
		if strings.Contains(line, "global-elimination") {
			smaller += " --countries=benin,uganda"
		}
		if text, _ := os.ReadFile(args[1]); bytes.Contains(text, []byte("\nprecision:")) {
			smaller += " --max-replicates=2"
		}
	case strings.HasPrefix(line, "calibrate --country my-nigeria "):
		keepEasyTargets(t, "my-nigeria")
		smaller = "--sets=2 --agents=2000"
	case args[0] == "calibrate": // a fit from the priors takes hundreds of runs at any size, so it stops after one
		smaller, want = "--sets=1 --agents=5000 --budget=1", exitFailure
	case args[0] == "validate":
		smaller = "--sets=1 --agents=5000 --years=10 --replicates=1"
	case strings.HasPrefix(line, "biology fit"): // likewise
		smaller, want = "--countries=benin --agents=5000 --budget=1", exitFailure
	}
	var errs bytes.Buffer
	status := execute(t.Context(), append(args, strings.Fields(smaller)...), printed, &errs)
	if status != want || want != 0 && !strings.Contains(errs.String(), "budget of 1 evaluations ran out") {
		t.Fatalf("hpvmicro %s %s: exit status %d\n%s", line, smaller, status, &errs)
	}
}

// lookUp checks, without running it, that a command of hpvmicro, make or go names only what exists. known is false for any other program.
func lookUp(t *testing.T, help []helpPage, words []string) (known bool, problem string) {
	t.Helper()
	switch words[0] {
	case "hpvmicro":
		return true, lookUpOurs(help, words[1:])
	case "make":
		for _, target := range words[1:] {
			if !strings.Contains(target, "=") && !strings.Contains(textOf(t, filepath.Join(repository, "Makefile")), "\n"+target+":") {
				return true, "the Makefile lacks " + target
			}
		}
	case "go":
		topic := words[1:min(2, len(words))]
		if slices.Equal(topic, []string{"mod"}) {
			topic = words[1:3]
		}
		if out, err := exec.Command("go", append([]string{"help"}, topic...)...).CombinedOutput(); err != nil {
			return true, string(out)
		}
		for _, word := range words {
			if found, _ := filepath.Glob(filepath.Join(repository, word, "*.go")); strings.HasPrefix(word, "./") && word != "./..." && found == nil {
				return true, word + " is no package"
			}
		}
	default:
		return false, ""
	}
	return true, ""
}

// lookUpOurs takes a command with its flags, or flags alone, which any command may have.
func lookUpOurs(help []helpPage, words []string) (problem string) {
	if len(words) > 0 && !strings.HasPrefix(words[0], "--") {
		line := strings.Join(words, " ") + " "
		help = slices.DeleteFunc(slices.Clone(help), func(p helpPage) bool {
			return !strings.HasPrefix(line, p.name+" ") && !strings.HasPrefix(p.name, line)
		})
		if len(help) == 0 {
			return "there is no such command"
		}
	}
	for _, word := range words {
		name, _, _ := strings.Cut(word, "=")
		if strings.HasPrefix(name, "--") && name != "--help" && !slices.ContainsFunc(help, func(p helpPage) bool {
			return slices.ContainsFunc(p.flags, func(f helpFlag) bool { return f.name == name })
		}) {
			return "there is no flag " + name
		}
	}
	return ""
}

func TestTheManualNamesOnlyCommandsAndFilesThatExist(t *testing.T) {
	help := helpPages(t)
	source := regexp.MustCompile(`^(\./(agents|engine|partnerships)$|(\.ci|agents|bench|calibration|cmd|configs|docs|engine|events|examples|internal|partnerships|study|world)/\S*$)`)
	for _, page := range manualPages(t) {
		for _, m := range regexp.MustCompile("`([^`\n]+)`").FindAllStringSubmatch(page.prose, -1) {
			words := strings.Fields(m[1])
			if strings.HasPrefix(m[1], "--") || len(words) > 1 && slices.ContainsFunc(commands(), func(c command) bool { return c.name == words[0] }) {
				words = append([]string{"hpvmicro"}, words...)
			}
			if _, problem := lookUp(t, help, words); problem != "" {
				t.Errorf("%s has %s: %s", page.name, m[0], problem)
			}
			if found, _ := filepath.Glob(filepath.Join(repository, m[1])); source.MatchString(m[1]) && found == nil {
				t.Errorf("%s names %s, which does not exist", page.name, m[0])
			}
		}
	}
}

// anchors returns those that GitHub gives a page's headings.
func (p manualPage) anchors() (anchors []string) {
	for _, m := range regexp.MustCompile(`(?m)^#+ (.+)`).FindAllStringSubmatch(p.prose, -1) {
		anchors = append(anchors, strings.ReplaceAll(regexp.MustCompile(`[^\pL\pN _-]`).ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-"))
	}
	return anchors
}

func TestTheManualsLinksResolve(t *testing.T) {
	pages := manualPages(t)
	inREADME := map[string]bool{"README.md": true}
	for _, page := range pages {
		for _, m := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`).FindAllStringSubmatch(page.prose, -1) {
			target := page.name
			if m[1] != "" {
				target = path.Join(path.Dir(page.name), m[1])
			}
			if _, err := os.Stat(filepath.Join(repository, target)); err != nil {
				t.Errorf("%s links to %s, which does not exist", page.name, target)
			} else if m[2] != "" && !slices.Contains(readPage(t, target).anchors(), m[2]) {
				t.Errorf("%s links to %s#%s, which is no heading there", page.name, target, m[2])
			}
			inREADME[target] = inREADME[target] || page.name == "README.md"
		}
		if !inREADME[page.name] {
			t.Errorf("the README does not link to %s", page.name)
		}
	}
}

func TestThePagesThatCodeAndDataNameExist(t *testing.T) {
	named := regexp.MustCompile(`(?:^|[^\w/]|\.\./)(docs/[\w/.-]*\w)`)
	must(t, fs.WalkDir(os.DirFS(repository), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (name != "." && name != ".ci" && entry.Name()[0] == '.' || slices.Contains([]string{"dist", "release1", "edition1"}, entry.Name()) || strings.HasSuffix(name, "-runs")):
			return fs.SkipDir
		case entry.IsDir(), !slices.Contains([]string{"", ".go", ".py", ".R", ".Rd", ".csv", ".yaml", ".yml", ".toml", ".html", ".js", ".md"}, path.Ext(name)), name == "hpvmicro":
			return nil
		}
		text := textOf(t, filepath.Join(repository, name))
		if !strings.Contains(text, "docs/") {
			return nil
		}
		for _, m := range named.FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(repository, m[1])); err != nil {
				t.Errorf("%s names %s, which does not exist", name, m[1])
			}
		}
		return nil
	}))
}

// To make room, move a method to the comment beside its code, or a long table to a CSV file.
func TestTheManualStaysShort(t *testing.T) {
	const most = 160_000
	size := 0
	for _, page := range manualPages(t)[1:] {
		size += len(strings.ReplaceAll(textOf(t, filepath.Join(repository, page.name)), "\r\n", "\n"))
	}
	if size > most {
		t.Errorf("the pages under docs/ have %d bytes, and may have %d", size, most)
	}
}
