package main

import (
	"bytes"
	"encoding/json"
	"path/filepath"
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
