// Package study is the way into hpvmicro for Go programs, and the one that its commands take.
//
// [Load] or [Parse] reads a study, [Study.Run] simulates it into a folder, and [Open] finds that folder again.
// [Folder.Summary] then gives its outcomes, yearly series and report. [Verify] repeats a stored study.
// A [Calibration] and a [Validation] run into a folder as a study does. All three can be cancelled, and go on where they stopped.
package study

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/number"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan"
	"hpvmicro/internal/store/results"
)

// Study is a study that has been read and checked. Goroutines may share it.
type Study struct {
	resolved *plan.Study
	warnings []string // about how it was read
	// resolve reads it again, with the edition to use if it names none. It is nil for a manifest's study.
	resolve func(configs.Edition) (*plan.Study, error)
}

// Overrides replace values of a study file, as the flags of hpvmicro run do. The keys are country,
// agents, sets, replicates, seed, start, end, burn_in, edition, estimator, precision and max_replicates, and the values are written as in the file.
type Overrides map[string]string

// Load reads a study file, or the study in a manifest.json. With the path "" the overrides are the whole study.
func Load(path string, overrides Overrides) (*Study, error) {
	if _, err := os.Stat(path); err != nil && slices.Contains(configs.Countries(), strings.ToLower(path)) {
		return nil, usererr.New("there is no study file %s; did you mean --country %[1]s?", path)
	}
	if path == "" {
		return newStudy(&yamlfile.Node{}, overrides)
	}
	if results.IsManifest(path) {
		return loadManifest(path, overrides)
	}
	root, err := yamlfile.Load(path)
	if err != nil {
		return nil, err
	}
	return newStudy(root, overrides)
}

// Parse reads the text of a study file. Errors call it name, and a country's folder is sought beside that name first.
func Parse(name string, text []byte, overrides Overrides) (*Study, error) {
	root, err := yamlfile.Parse(name, text)
	if err != nil {
		return nil, err
	}
	return newStudy(root, overrides)
}

func newStudy(root *yamlfile.Node, overrides Overrides) (*Study, error) {
	own := plan.Overrides(maps.Clone(overrides))
	resolve := func(edition configs.Edition) (*plan.Study, error) { return plan.Resolve(edition, root, own) }
	resolved, err := resolve(configs.NewestEdition())
	if err != nil {
		return nil, err
	}
	return &Study{resolved: resolved, resolve: resolve}, nil
}

func loadManifest(path string, overrides Overrides) (*Study, error) {
	m, warnings, err := results.ReadStudy(path)
	switch {
	case err != nil:
		return nil, err
	case len(overrides) > 0:
		return nil, usererr.New("the study in %s is already resolved, so flags cannot override it; use a study file", filepath.Base(path))
	case m.ModelVersion != engine.ModelVersion:
		return nil, usererr.New("%s is of model version %d, and this program has version %d and would give other values; use hpvmicro %s",
			path, m.ModelVersion, engine.ModelVersion, m.Program.Version)
	}
	return &Study{resolved: m.Study, warnings: warnings}, nil
}

// into returns the study as it runs into a folder. One that names no edition takes
// that with which the folder was begun, so that the same call goes on after an upgrade.
func (s *Study) into(dir string) (*plan.Study, error) {
	if s.resolved == nil {
		return nil, usererr.New("the study is empty; get one from Load or Parse")
	}
	if dir == "" {
		return nil, errNoFolder
	}
	if s.resolve == nil {
		return s.resolved, nil
	}
	if edition := results.EditionOf(dir); edition != configs.NewestEdition() && edition != s.resolved.Edition {
		return s.resolve(edition)
	}
	return s.resolved, nil
}

// Check returns what [Study.Run] would have to do, or why the folder cannot take it. It writes nothing.
func (s *Study) Check(dir string) (Outline, error) {
	resolved, err := s.into(dir)
	if err != nil {
		return Outline{}, err
	}
	if folder, err := results.Check(dir, resolved); err != nil {
		return Outline{}, err
	} else if folder != nil {
		resolved = resolved.WithReplicates(folder.Study.Replicates)
	}
	config, err := resolved.Configs()
	if err != nil {
		return Outline{}, err
	}
	runs, warnings := resolved.Runs(), slices.Concat(s.warnings, resolved.Warnings())
	if resolved.Precision != nil {
		warnings = append(warnings, fmt.Sprintf("slices share only the %s planned so far, and one process then does all that the precision adds; start with replicates near the number that it will need",
			number.Plural(len(runs), "run")))
	}
	return Outline{Parts: len(runs), RunBytes: config(runs[0]).MemoryBytes(), Warnings: warnings}, nil
}

// IsBadInput reports whether an error of this package lies in what it was given, and not in the machine or the program.
func IsBadInput(err error) bool { return usererr.Is(err) }
