package main

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/engine"
)

// checkTutorial looks at what the commands of docs/own-data.md left in the working folder.
func checkTutorial(t *testing.T) {
	t.Helper()
	for file, want := range map[string]string{
		"validation/report.html": "borrowed from Benin", "results/report.html": "borrowed from Benin",
	} {
		if text, err := os.ReadFile(file); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q (%v)", file, want, err)
		}
	}
	if c, err := configs.LoadCountry("my-nigeria-fitted"); err != nil || !c.Calibrated || len(c.Sets) != 2 {
		t.Errorf("the fitted folder should hold 2 calibrated sets (%v)", err)
	}
}

// keepEasyTargets leaves a country only the targets and free priors of first sex, which a search meets in seconds.
// The manual's test is of the path from files to a report; a real fit takes minutes.
func keepEasyTargets(t *testing.T, dir string) {
	t.Helper()
	c, err := configs.LoadCountry(dir)
	if err != nil {
		t.Fatal(err)
	}
	c.Targets = slices.DeleteFunc(c.Targets, func(target configs.Target) bool { return target.Measure != configs.EverHadSex })
	for i, p := range c.Priors {
		if !slices.ContainsFunc(engine.Parameters(), func(d engine.Parameter) bool { return d.Name == p.Name && d.Part == "debut" }) {
			middle := (p.Low + p.High) / 2
			c.Priors[i].Low, c.Priors[i].High = middle, middle
		}
	}
	if err := c.Save(dir); err != nil {
		t.Fatal(err)
	}
}

func TestAFlagNamesTheColumn(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("union.csv", []byte("Age,Percent urban,Percent rural\n20-24,45.5,70.5\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	args := strings.Fields("country new ghana --name Ghana --like benin --marriage union.csv")
	var printed bytes.Buffer
	if status := execute(t.Context(), args, &printed, &printed); status != 2 || !strings.Contains(printed.String(), `--marriage-column "Percent rural"`) {
		t.Fatalf("without the flag: exit status %d\n%s", status, &printed)
	}
	const said = "  columns: age from \"Age\"; values from \"Percent rural\"\n  columns left out: \"Percent urban\"\n"
	if status := execute(t.Context(), append(args, "--marriage-column", "percent rural"), &printed, &printed); status != 0 || !strings.Contains(printed.String(), said) {
		t.Fatalf("with the flag: exit status %d\n%s", status, &printed)
	}
	c, err := configs.LoadCountry("ghana")
	if err != nil {
		t.Fatal(err)
	}
	if got := *c.Observed(configs.InStablePartnership)[0].Value; got != 70.5 {
		t.Errorf("got %v, want 70.5", got)
	}
}
