package study_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hpvmicro/study"
)

func studyWith(keys string) *study.Study {
	return must(study.Parse("s.yaml", fmt.Appendf(nil, `{country: india, agents: 2000, sets: 2, burn_in: 12, end: 2044, %s,
scenarios: [{name: none}, {name: screen, screening: [{test: hpv, ages: 30-49, every: 5, coverage: 0.8}]}, {name: care, cancer_treatment: {coverage: 1}}]}`, keys), nil))
}

func cautionsOf(f *study.Folder) string {
	return strings.Join(must(f.Summary(context.Background(), study.View{})).Cautions(), "\n")
}

func TestPrecisionAddsTheSameReplicatesHoweverItIsRun(t *testing.T) {
	s, whole, broken := studyWith("precision: 7%"), t.TempDir(), t.TempDir()
	folder := must(s.Run(t.Context(), whole, study.Options{}))
	done, all, _ := folder.Runs()
	averted := must(must(folder.Summary(t.Context(), study.View{})).Outcome("screen", "cases_averted"))
	if share := averted.MonteCarloSE / averted.Mean; done != all || done <= 10 || share > 0.07 || share < 0.035 || strings.Contains(cautionsOf(folder), "precision") {
		t.Errorf("%d of %d runs give an error of %.3f", done, all, share)
	}

	// Slices do the first round, and then a run of the whole is cut short in a later one.
	for _, slice := range []string{"1/2", "2/2"} {
		folder = must(s.Run(t.Context(), broken, study.Options{Slice: slice}))
	}
	if !strings.Contains(cautionsOf(folder), "without --slice, adds more") || !strings.Contains(manifest(broken), `"complete": false`) {
		t.Errorf("after the slices: %s", cautionsOf(folder))
	}
	ctx, cancel := context.WithCancel(t.Context())
	steps := 0
	if simulateInto(ctx, broken, s, 1, "", func() {
		if steps++; steps == 9*32 {
			cancel()
		}
	}) == nil {
		t.Fatal("the run was not cut short")
	}
	must(s.Run(t.Context(), broken, study.Options{Workers: 2}))
	if manifest(broken) != manifest(whole) || !strings.Contains(manifest(whole), `"complete": true`) {
		t.Error("the manifests differ, or are not complete")
	}
	if v := must(study.Verify(t.Context(), filepath.Join(whole, "manifest.json"), fmt.Sprint(done), study.Options{})); v.All != done || len(v.Differences) > 0 {
		t.Errorf("%+v", v)
	}
}

func TestASlowSliceLeavesTheAddedReplicatesAlone(t *testing.T) {
	s, dir, whole := studyWith("precision: 0.1%, max_replicates: 2"), t.TempDir(), ""
	err := simulateInto(t.Context(), dir, s, 1, "1/2", func() {
		if whole == "" {
			must(s.Run(t.Context(), dir, study.Options{}))
			whole = manifest(dir)
		}
	})
	if err != nil || manifest(dir) != whole || !strings.Contains(whole, `"complete": true`) {
		t.Errorf("the slice changed the manifest: %v", err)
	}
}

func TestPrecisionStopsAtItsLimit(t *testing.T) {
	folder := must(studyWith("precision: 0.1%, max_replicates: 3").Run(t.Context(), t.TempDir(), study.Options{}))
	if done, _, _ := folder.Runs(); done != 6 || !strings.Contains(cautionsOf(folder), "that is the limit") {
		t.Errorf("%d runs: %s", done, cautionsOf(folder))
	}
	early := must(study.Parse("s.yaml", []byte(`{country: india, agents: 1000, sets: 1, burn_in: 1, end: 2026, estimator: off, precision: 5%, max_replicates: 2,
scenarios: [{name: none}, {name: girls, vaccination: [{vaccine: bivalent, ages: 9, coverage: 1}]}]}`), nil))
	if cautions := cautionsOf(must(early.Run(t.Context(), t.TempDir(), study.Options{}))); !strings.Contains(cautions, "averted by girls is over 100%") {
		t.Errorf("where no cancer differs yet: %s", cautions)
	}
	for keys, want := range map[string]string{
		"precision: 2": "write 0.02 or 2%", "precision: 0": "above 0", "max_replicates: 5": "give a precision too",
		"precision: 2%, replicates: 4, max_replicates: 3": "below the 4 replicates", "estimator: sometimes": "true or false",
	} {
		if _, err := study.Parse("s.yaml", []byte("{country: india, "+keys+"}"), nil); !study.IsBadInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", keys, err)
		}
	}
}

func TestTheCacheChangesNoValue(t *testing.T) {
	cache := t.TempDir()
	states := func() []string { return must(filepath.Glob(filepath.Join(cache, "*"))) }
	run := func(s *study.Study, cache string) string {
		dir := t.TempDir()
		must(s.Run(t.Context(), dir, study.Options{Cache: cache}))
		return manifest(dir)
	}
	run(must(study.Load("", study.Overrides{"country": "india", "agents": "2000", "sets": "2", "burn_in": "12", "end": "2025"})), cache)
	first, s := states(), studyWith("discount: 5%")
	want := run(s, "")
	if run(s, cache) != want || !slices.Equal(states(), first) || len(first) != 2 {
		t.Errorf("other scenarios, prices and years give other values, or left the states %q", states())
	}
	// One is damaged, and takes the other's place too.
	state := must(os.ReadFile(first[0]))
	_ = must(0, os.WriteFile(first[1], state, 0o600))
	state[len(state)/2] ^= 1
	if _ = must(0, os.WriteFile(first[0], state, 0o600)); run(s, cache) != want {
		t.Error("damaged states give other values")
	}
	for i, keys := range []string{"seed: 2", "start: 2026", "estimator: off", "parameters: {stable_acts: 2}", "edition: 1"} {
		if s := studyWith(keys); run(s, cache) != run(s, "") || len(states()) != 4+2*i {
			t.Errorf("%s gives other values, or leaves %d states", keys, len(states()))
		}
	}
}
