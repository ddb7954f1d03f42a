// Package manual helps the tests that write docs/reference from the code's declarations, and hold it to them.
package manual

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"hpvmicro/internal/testkit/testenv"
)

// Written is the first line of every generated page.
const Written = "<!-- `make reference` writes this page from the code. -->\n"

// Match fails unless the file at path holds text. With renew it first writes the file.
func Match(t *testing.T, path, text string, renew bool) {
	t.Helper()
	testenv.MatchFile(t, path, text, renew, "Run `make reference`.")
}

// Row returns a row of a Markdown table.
func Row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// Heading returns a section's title, and the head of its table.
func Heading(title string, columns ...string) string {
	return fmt.Sprintf("\n## %s\n\n%s%s|\n", title, Row(columns...), strings.Repeat("|---", len(columns)))
}

// Fold gives the name that stands for a family of columns or measures, with STAGE for a cancer's stage and N for a genotype.
// first is false for a family's later members, which need no row of their own.
func Fold(name, meaning string) (family, itsMeaning string, first bool) {
	if m := regexp.MustCompile(`^(.+)_(local|regional|distant)$`).FindStringSubmatch(name); m != nil {
		return m[1] + "_STAGE", strings.NewReplacer("local", "STAGE", "Local", "STAGE").Replace(meaning), m[2] == "local"
	}
	if m := regexp.MustCompile(`^(women_infected_|hpv_)(\d+)(_prevalence)?$`).FindStringSubmatch(name); m != nil {
		return m[1] + "N" + m[3], meaning, m[2] == "16"
	}
	return name, meaning, true
}
