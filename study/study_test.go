package study_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"hpvmicro/configs"
	"hpvmicro/study"
)

const twoScenarios = `country: benin
agents: 2000
sets: 2
burn_in: 5
end: 2030
scenarios:
  - name: today
  - name: girls
    vaccination: [{vaccine: bivalent, ages: 9-14, coverage: 80%}]
`

func parse(overrides study.Overrides) *study.Study {
	return must(study.Parse("study.yaml", []byte(twoScenarios), overrides))
}

func wantBadInput(t *testing.T, err error, want string) {
	t.Helper()
	if !study.IsBadInput(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want bad input with %q", err, want)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestAFileItsBytesAndItsManifestAreOneStudy(t *testing.T) {
	file, first := filepath.Join(t.TempDir(), "study.yaml"), t.TempDir()
	check(os.WriteFile(file, []byte(twoScenarios), 0o666))
	must(parse(nil).Run(t.Context(), first, study.Options{}))
	for _, path := range []string{file, filepath.Join(first, "manifest.json")} {
		dir := t.TempDir()
		if must(must(study.Load(path, nil)).Run(t.Context(), dir, study.Options{})); manifest(dir) != manifest(first) {
			t.Errorf("%s gives another manifest than the bytes", path)
		}
	}
}

func TestBadInputIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	wantBadInput(t, errorOf(study.Parse("typed", []byte("country: benin\nagnets: 5\n"), nil)), `typed:2`)
	// The file has these keys, but an override of them would be passed over.
	for key, want := range map[string]string{"discount": "can be overridden", "scenarios": "can be overridden", "burn-in": `did you mean "burn_in"`} {
		wantBadInput(t, errorOf(study.Load("", study.Overrides{"country": "benin", key: "0"})), want)
	}
	ctx, dir := t.Context(), filepath.Join(t.TempDir(), "out")
	wantBadInput(t, errorOf(parse(nil).Run(ctx, dir, study.Options{Slice: "3/2"})), "I/N")
	wantBadInput(t, errorOf(parse(nil).Run(ctx, dir, study.Options{Workers: -1})), "workers")
	wantBadInput(t, errorOf(parse(nil).Run(ctx, "", study.Options{})), "empty")
	wantBadInput(t, errorOf(new(study.Study).Run(ctx, dir, study.Options{})), "Load or Parse")
	wantBadInput(t, errorOf(study.NewCalibration("benin").Run(ctx, "", study.Options{})), "empty")
	wantBadInput(t, errorOf(study.NewValidation("benin").Run(ctx, dir, study.Options{Slice: "1/2"})), "slices")
	if outline := must(parse(nil).Check(dir)); outline.Parts != 2 || outline.RunBytes < 1<<20 || len(outline.Warnings) == 0 {
		t.Errorf("the outline is %+v", outline)
	}
	wantBadInput(t, errorOf(study.Open(dir)), "no such file")
}

func TestAStudyGoesOnWithItsFoldersEdition(t *testing.T) {
	old, fresh, s := t.TempDir(), t.TempDir(), parse(nil)
	must(parse(study.Overrides{"edition": "1"}).Run(t.Context(), old, study.Options{Slice: "1/2"}))
	var group sync.WaitGroup
	for _, dir := range []string{old, old, fresh} {
		group.Go(func() { must(s.Run(t.Context(), dir, study.Options{})) })
	}
	group.Wait()
	if !strings.Contains(manifest(old), `"complete": true`) || !strings.Contains(manifest(old), `"edition": 1`) || strings.Contains(manifest(fresh), `"edition": 1`) {
		t.Error("the old folder was not finished with edition 1, or the new one has that edition")
	}
	wantBadInput(t, errorOf(parse(study.Overrides{"edition": "2"}).Check(old)), "the edition is 1 there and 2 here")
}

func TestOutcomesAndSeriesAreThoseOfTheJSON(t *testing.T) {
	summary := must(must(parse(nil).Run(t.Context(), t.TempDir(), study.Options{})).Summary(t.Context(), study.View{Standard: "segi"}))
	var text bytes.Buffer
	var printed struct {
		Units     map[string]string
		Cautions  []string
		Scenarios []struct {
			Name     string
			Outcomes map[string]struct{ Mean, Low, High *float64 }
			Verdict  struct{ Reason string } `json:"icer_verdict"`
		}
	}
	check(summary.WriteJSON(&text))
	check(json.Unmarshal(text.Bytes(), &printed))
	if !slices.Equal(summary.Scenarios(), []string{"today", "girls"}) || len(printed.Cautions) == 0 || !slices.Equal(summary.Cautions(), printed.Cautions) {
		t.Fatalf("the scenarios are %q, and the cautions %q", summary.Scenarios(), summary.Cautions())
	}
	same := func(got float64, want *float64) bool {
		return want == nil && math.IsNaN(got) || want != nil && got == *want
	}
	for _, scenario := range printed.Scenarios {
		for measure, want := range scenario.Outcomes {
			got := must(summary.Outcome(scenario.Name, measure))
			if !same(got.Mean, want.Mean) || !same(got.Low, want.Low) || !same(got.High, want.High) || got.Unit != printed.Units[measure] {
				t.Errorf("%s of %s is %+v", measure, scenario.Name, got)
			}
		}
	}
	if got, want := must(summary.Outcome("girls", "icer")).Unsettled, printed.Scenarios[1].Verdict.Reason; got != want || want == "" {
		t.Errorf("the ICER of six years is unsettled by %q, and in the JSON by %q", got, want)
	}
	years, sum := must(summary.Series("girls", "doses")), 0.0
	for _, point := range years {
		sum += point.Mean
	}
	if total := must(summary.Outcome("girls", "doses")).Mean; len(years) != 6 || years[5].Year != 2030 || !(math.Abs(sum/total-1) < 1e-9) {
		t.Errorf("the series %+v does not sum to %g doses", years, total)
	}
	wantBadInput(t, errorOf(summary.Outcome("girl", "doses")), `did you mean "girls"`)
	wantBadInput(t, errorOf(summary.Outcome("girls", "incidence")), "incidence_end")
	wantBadInput(t, errorOf(summary.Series("girls", "incidense")), `did you mean "incidence"`)
}

func TestVerifyNamesTheRunThatDiffers(t *testing.T) {
	dir, other := t.TempDir(), t.TempDir()
	must(parse(nil).Run(t.Context(), dir, study.Options{}))
	must(parse(study.Overrides{"seed": "2"}).Run(t.Context(), other, study.Options{}))
	const table = "population/set-0002-rep-0001.arrow"
	check(os.Rename(filepath.Join(other, table), filepath.Join(dir, table)))
	if v := must(study.Verify(t.Context(), dir, "1", study.Options{})); v.Repeated != 1 || v.All != 2 || len(v.Differences) > 0 {
		t.Errorf("the sound run gives %+v", v)
	}
	if v := must(study.Verify(t.Context(), dir, "", study.Options{})); v.Repeated != 2 || len(v.Differences) != 1 || !strings.HasPrefix(v.Differences[0], "set 2, replicate 1: table population") {
		t.Errorf("both runs give %+v", v)
	}
}

func TestAValidationGoesOnAfterACancellation(t *testing.T) {
	country, unfitted := must(configs.LoadCountry("benin")), t.TempDir()
	country.Calibrated, country.Calibration = false, nil
	check(country.Save(unfitted))
	v, dir := study.NewValidation(unfitted), t.TempDir()
	v.Sets, v.Agents, v.Years, v.Replicates = 3, 1000, 1, 1
	// What a file manager leaves in an empty folder stops no kind of job.
	check(os.WriteFile(filepath.Join(dir, ".DS_Store"), nil, 0o666))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := v.Run(ctx, dir, study.Options{Workers: 1, Progress: func(p study.Progress) {
		if p.Done == 1 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), "the finished sets are kept") {
		t.Fatalf("got %v", err)
	}
	for range 2 { // the second time it is only read
		if a := must(v.Run(t.Context(), dir, study.Options{})); len(a.Lost) != 3 || a.Country.Edition < 2 {
			t.Errorf("%d sets of edition %d", len(a.Lost), a.Country.Edition)
		}
	}
	if path, warnings, err := study.WriteReport(t.Context(), dir, study.View{}); err != nil || len(warnings) == 0 || !bytes.Contains(must(os.ReadFile(path)), []byte("Benin")) {
		t.Errorf("the report: %v", err)
	}
	_, _, err = study.WriteReport(t.Context(), dir, study.View{Standard: "segi"})
	wantBadInput(t, err, "--standard is for a run")
}
