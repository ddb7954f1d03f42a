package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hpvmicro/internal/store/results"
	"hpvmicro/study"
)

const (
	extendedSize = "agents: 2000\nburn_in: 20\nend: 2044\nhistory: reported\n"
	oldScenarios = "  - {name: none}\n  - {name: girls, vaccination: [{vaccine: bivalent, ages: 9-14, coverage: 80%}]}\n"
	newScenario  = "  - {name: screen, screening: [{algorithm: who-2, ages: 35, coverage: 70%}], vaccination: [{vaccine: own, ages: 20, coverage: 50%}]}\n"
	newProduct   = "vaccines: {own: {like: nonavalent, price: 1}}\n"
)

// wantSameRuns compares two folders' manifests, which have the digest of every table, and reads every table against them.
func wantSameRuns(t *testing.T, extended, fresh string) {
	t.Helper()
	manifests, _ := filepath.Glob(fresh + "/*/manifest.json")
	if results.IsRun(fresh) {
		manifests = []string{fresh + "/manifest.json"}
	}
	for _, path := range manifests {
		if textOf(t, path) != textOf(t, extended+strings.TrimPrefix(path, fresh)) {
			t.Errorf("%s differs from a fresh run's", strings.TrimPrefix(path, fresh))
		}
	}
	if !slices.Equal(succeed(t, "summary", extended, "--json"), succeed(t, "summary", fresh, "--json")) {
		t.Error("the summaries differ")
	}
	if hidden, _ := filepath.Glob(extended + "/.*"); len(hidden) > 0 || len(manifests) == 0 {
		t.Errorf("%q is left, or there is no manifest", hidden)
	}
}

func TestAnExtensionEqualsAFreshRun(t *testing.T) {
	first, girls, _ := strings.Cut(oldScenarios, "\n")
	for name, c := range map[string]struct{ old, more, scenarios string }{
		"sets and replicates":     {"country: uganda\nsets: 1\n", "country: uganda\nsets: 2\nreplicates: 2\n", oldScenarios},
		"a scenario and a set":    {"country: uganda\nsets: 1\n", "country: uganda\nsets: 2\n" + newProduct, first + "\n" + newScenario + girls},
		"a comparator, condensed": {"country: uganda\nsets: 1\nkeep: outcomes\n", "country: uganda\nsets: 1\nkeep: outcomes\n" + newProduct, newScenario + oldScenarios},
		"a country":               {"countries: [KEN, UGA]\nsets: 1\n", "countries: [KEN, IND, UGA]\nsets: 1\n" + newProduct, oldScenarios + newScenario},
		"a precision":             {"country: uganda\nsets: 1\n", "country: uganda\nsets: 1\nprecision: 1%\nmax_replicates: 3\n", oldScenarios},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			larger := studyFileOf(t, extendedSize+c.more+"scenarios:\n"+c.scenarios)
			succeed(t, "run", studyFileOf(t, extendedSize+c.old+"scenarios:\n"+oldScenarios), "--out=old")
			must(t, os.WriteFile("old/notes.txt", []byte("mine"), 0o666))
			succeed(t, "run", larger, "--out=fresh")
			for range 2 {
				succeed(t, "run", larger, "--out=old", "--extend")
				wantSameRuns(t, "old", "fresh")
			}
			if textOf(t, "old/notes.txt") != "mine" {
				t.Error("the notes changed")
			}
		})
	}
}

func TestAnExtensionSimulatesOnlyWhatIsNew(t *testing.T) {
	t.Chdir(t.TempDir())
	file := studyFileOf(t, extendedSize+"country: uganda\nscenarios:\n"+oldScenarios)
	succeed(t, "run", file, "--out=old", "--sets=3")
	before := digestOfFolder(t, "old")
	wantMessage(t, 2, "sets is 3 there and 4 here.*--extend", "run", file, "--out=old", "--sets=4")
	for flags, message := range map[string]string{
		"--sets=2": "sets is 3 there and only 2 here", "--sets=4 --seed=2": "seed is 1 there and 2 here", "--sets=4 --slice=1/2": "cannot be done in slices",
		"--sets=3 --countries=uganda,kenya": "other layouts", "--sets=3 --out=absent": "holds no results to extend",
	} {
		wantMessage(t, 2, message, append([]string{"run", file, "--out=old", "--extend"}, strings.Fields(flags)...)...)
	}
	for text, message := range map[string]string{
		"scenarios:\n" + strings.Replace(oldScenarios, "80%", "90%", 1):  `"girls" has changed`,
		"scenarios:\n" + strings.Replace(oldScenarios, "none", "nil", 1): `"none" is missing`,
		"discount: 0\nscenarios:\n" + oldScenarios:                       "--economics",
	} {
		wantMessage(t, 2, message, "run", studyFileOf(t, extendedSize+"country: uganda\nsets: 4\n"+text), "--out=old", "--extend")
	}
	if digestOfFolder(t, "old") != before {
		t.Fatal("a refusal changed the folder")
	}

	larger, err := study.Load(file, study.Overrides{"sets": "5"})
	must(t, err)
	summary, years := succeed(t, "summary", "old", "--json"), int64(0)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = larger.Extend(ctx, "old", study.Options{Workers: 1, Progress: func(p study.Progress) {
		if years = p.Total; p.Done > p.Total*3/4 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || years != 2*40 || !slices.Equal(summary, succeed(t, "summary", "old", "--json")) {
		t.Fatalf("%v, with %d years to simulate; the old results must be whole", err, years)
	}
	_, err = larger.Extend(t.Context(), "old", study.Options{Progress: func(p study.Progress) { years = p.Total }})
	if must(t, err); years != 40 {
		t.Errorf("%d years were left to simulate, and not one run's", years)
	}
	wantStatus(t, 0, "verify", "old", "--runs=1,5")
}

// A kill while the files are moved in leaves some of each study's.
func TestAnExtensionThatWasHalfMovedIn(t *testing.T) {
	for _, countries := range []string{"uganda", "uganda,kenya"} {
		t.Chdir(t.TempDir())
		flags := []string{"--countries", countries, "--sets=2"}
		larger := studyFileOf(t, extendedSize+newProduct+"scenarios:\n"+oldScenarios+newScenario)
		succeed(t, append([]string{"run", studyFileOf(t, extendedSize+"scenarios:\n"+oldScenarios), "--out=old"}, flags...)...)
		succeed(t, append([]string{"run", larger, "--out=fresh"}, flags...)...)
		must(t, os.CopyFS("old/.extended", os.DirFS("fresh")))
		within := map[bool]string{true: "/uga"}[countries != "uganda"]
		for _, file := range []string{"/population/set-0001-rep-0001.arrow", "/runs/set-0002-rep-0001.json"} {
			must(t, os.WriteFile("old"+within+file, []byte(textOf(t, "fresh"+within+file)), 0o666))
		}
		for _, dir := range []string{"", within} {
			if !slices.Equal(succeed(t, "summary", "old"+dir, "--json"), succeed(t, "summary", "fresh"+dir, "--json")) {
				t.Errorf("%s: old%s does not read as the larger study", countries, dir)
			}
		}
		succeed(t, append([]string{"run", larger, "--out=old", "--extend"}, flags...)...)
		wantSameRuns(t, "old", "fresh")
	}
}

func TestARelease1FolderIsExtendedAroundItsDamage(t *testing.T) {
	enterRelease1(t)
	needAMD64(t)
	larger := studyFileOf(t, textOf(t, "inputs/study.yaml")+"  - {name: more, vaccination: [{vaccine: bivalent, ages: 9, coverage: 1}]}\n")
	path := "finished/genotypes/set-0002-rep-0001.arrow"
	damaged := []byte(textOf(t, path))
	damaged[len(damaged)/2] ^= 0xff
	must(t, os.WriteFile(path, damaged, 0o666))
	succeed(t, "run", larger, "--out=finished", "--extend")
	succeed(t, "run", larger, "--out=fresh", "--edition=1")
	wantSameRuns(t, "finished", "fresh")
	wantMessage(t, 2, "format version 1", "run", larger, "--out=finished", "--extend", "--precision=5%")
}
