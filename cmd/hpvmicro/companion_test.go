package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"hpvmicro/internal/store/arrowfile"
	check "hpvmicro/internal/testkit/companiontest"
)

func runCompanion(t *testing.T, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := execute(t.Context(), append([]string{"companion"}, args...), &stdout, &stderr); status != 0 || stdout.Len() == 0 {
		t.Fatalf("companion %v: status %d\n%s", args, status, &stderr)
	}
	return stdout.Bytes()
}

// A block of YAML or CSV in the docs names its file in a comment on its first line.
func TestCompanionDocsRun(t *testing.T) {
	pages, err := filepath.Glob("../../docs/companion-*.md")
	if err != nil || len(pages) == 0 {
		t.Fatal("no pages", err)
	}
	for _, page := range pages {
		t.Run(filepath.Base(page), func(t *testing.T) {
			text, err := os.ReadFile(page)
			check.OK(t, err)
			t.Chdir(t.TempDir())
			for _, file := range regexp.MustCompile("(?s)```(?:yaml|csv)\r?\n(# (\\S+).*?)```").FindAllSubmatch(text, -1) {
				check.OK(t, os.WriteFile(string(file[2]), file[1], 0o600))
			}
			commands := regexp.MustCompile(`(?m)^hpvmicro companion (.*)`).FindAllSubmatch(text, -1)
			if len(commands) == 0 {
				t.Error("the page shows no command")
			}
			for _, command := range commands {
				runCompanion(t, strings.Fields(string(command[1]))...)
			}
		})
	}
}

func TestCompanionTablesHoldWhatIsPrinted(t *testing.T) {
	survey := check.File(t, "s.csv", "age,positive,tested\n20,30,100\n")
	for _, c := range []struct {
		args          []string
		path          []any // through the JSON
		table, column string
		row           int
		want          float64
	}{
		{[]string{"assortativity"}, []any{"adjusted_odds_ratio"}, "summary", "adjusted_odds_ratio", 0, 1.3257},
		{[]string{"duration"}, []any{"age_groups", 1, "prevalence"}, "age_groups", "prevalence", 1, 0.0403},
		{[]string{"ode", "--scenarios", "1"}, []any{"scenarios", 0, "reduction", "20"}, "years", "reduction", 20, 0.342},
		{[]string{"serology", survey}, []any{"models", 0, "parameters", "lambda"}, "estimates", "estimate", 0, 0.03504}, // 1 − 0.7^(1/10)
	} {
		dir := t.TempDir()
		var value any
		check.OK(t, json.Unmarshal(runCompanion(t, append(c.args, "--json", "--out", dir)...), &value))
		for _, step := range c.path {
			if key, ok := step.(string); ok {
				value = value.(map[string]any)[key]
			} else {
				value = value.([]any)[step.(int)]
			}
		}
		check.Near(t, c.args[0], value.(float64), c.want, 0.002*c.want)
		stored := 0.0
		_, err := arrowfile.Read(filepath.Join(dir, c.table+".arrow"), func(b arrowfile.Batch) error {
			stored = b.Column(c.column).Number(c.row)
			return nil
		})
		check.OK(t, err)
		check.Near(t, c.args[0]+" in Arrow", stored, value.(float64), 0)
	}
}
