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
	resolved []*plan.Study // for each country
	warnings []string      // about how it was read
	// resolve reads it again, with the edition to use if it names none. It is nil for a manifest's study.
	resolve func(configs.Edition) ([]*plan.Study, error)
}

// Overrides replace values of a study file, as the flags of hpvmicro run do. The keys are country, countries, agents, sets,
// replicates, seed, start, end, burn_in, edition, estimator, precision, max_replicates, history and keep, and the values are written as in the file.
type Overrides map[string]string

// Load reads a study file, or the study in a manifest.json or a countries.json. With the path "" the overrides are the whole study.
func Load(path string, overrides Overrides) (*Study, error) {
	if _, err := os.Stat(path); err != nil && filepath.Ext(path) == "" {
		if _, known := configs.NewestEdition().Find(path); known || len(configs.NewestEdition().Group(path)) > 0 {
			return nil, usererr.New("there is no study file %s; did you mean --country %[1]s?", path)
		}
	}
	if filepath.Base(path) == results.GroupFile && results.IsGroup(filepath.Dir(path)) {
		return loadGroup(filepath.Dir(path), overrides)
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

// ParseBuiltIn is [Parse] for text that must lead to no file. It takes one built-in country, even where a folder has that name.
func ParseBuiltIn(name string, text []byte, overrides Overrides) (*Study, error) {
	root, err := yamlfile.Parse(name, text)
	if err != nil {
		return nil, err
	}
	return resolveStudy(plan.ResolveBuiltIn, root, overrides)
}

func newStudy(root *yamlfile.Node, overrides Overrides) (*Study, error) {
	return resolveStudy(plan.Resolve, root, overrides)
}

func resolveStudy(by func(configs.Edition, *yamlfile.Node, plan.Overrides) ([]*plan.Study, error), root *yamlfile.Node, overrides Overrides) (*Study, error) {
	own := plan.Overrides(maps.Clone(overrides))
	resolve := func(edition configs.Edition) ([]*plan.Study, error) { return by(edition, root, own) }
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
	return &Study{resolved: []*plan.Study{m.Study}, warnings: warnings}, nil
}

// loadGroup reads the manifest of each country in a folder.
func loadGroup(dir string, overrides Overrides) (*Study, error) {
	g, err := results.OpenGroup(dir)
	if err != nil {
		return nil, err
	}
	all := &Study{}
	for _, m := range g.Members {
		if !results.IsRun(g.Path(m)) {
			return nil, usererr.New("%s has not been begun in %s, so its study is not on record there; run the study's own file or command again", m.Name, dir)
		}
		s, err := loadManifest(filepath.Join(g.Path(m), results.ManifestFile), overrides)
		if err != nil {
			return nil, err
		}
		if digest, _ := s.resolved[0].Digest(); digest != m.StudyDigest {
			return nil, usererr.New("the manifest in %s is not that of the study which %s lists", g.Path(m), results.GroupFile)
		}
		all.resolved = append(all.resolved, s.resolved...)
	}
	return all, nil
}

// Countries returns the codes of the study's countries, in order: their ISO codes, where they have them.
func (s *Study) Countries() (codes []string) {
	for _, resolved := range s.resolved {
		codes = append(codes, plan.Code(resolved.Country))
	}
	return codes
}

// into returns the study as it runs into a folder. One that names no edition takes
// that with which the folder was begun, so that the same call goes on after an upgrade.
func (s *Study) into(dir string) ([]*plan.Study, error) {
	if s.resolved == nil {
		return nil, usererr.New("the study is empty; get one from Load or Parse")
	}
	if dir == "" {
		return nil, errNoFolder
	}
	if s.resolve == nil {
		return s.resolved, nil
	}
	if edition := results.EditionOf(dir); edition != configs.NewestEdition() && edition != s.resolved[0].Edition {
		return s.resolve(edition)
	}
	return s.resolved, nil
}

// Check returns what [Study.Run] would have to do, or why the folder cannot take it. It writes nothing.
func (s *Study) Check(dir string) (Outline, error) {
	studies, err := s.into(dir)
	if err != nil {
		return Outline{}, err
	}
	dirs, _, err := foldersOf(dir, studies, make([]*results.Folder, len(studies)))
	if err != nil {
		return Outline{}, err
	}
	outline := Outline{Warnings: s.warningsOf(studies)}
	for i, resolved := range studies {
		if folder, err := results.Check(dirs[i], resolved); err != nil {
			return Outline{}, err
		} else if folder != nil {
			resolved = resolved.WithReplicates(folder.Study.Replicates)
		}
		config, err := resolved.Configs()
		if err != nil {
			return Outline{}, err
		}
		runs := resolved.Runs()
		outline.Parts, outline.RunBytes = outline.Parts+len(runs), max(outline.RunBytes, config(runs[0]).MemoryBytes())
	}
	if studies[0].Precision != nil {
		outline.Warnings = append(outline.Warnings, fmt.Sprintf("slices share only the %s planned so far, and one process then does all that the precision adds; start with replicates near the number that it will need",
			number.Plural(outline.Parts, "run")))
	}
	return outline, nil
}

// foldersOf returns each country's folder, and their group if they are several. It refuses a study that the disk has no room for.
func foldersOf(dir string, studies []*plan.Study, old []*results.Folder) (dirs []string, group *results.Group, err error) {
	if dirs = []string{dir}; len(studies) > 1 {
		if group, err = results.CheckGroup(dir, studies); err != nil {
			return nil, nil, err
		}
		dirs = nil
		for _, m := range group.Members {
			dirs = append(dirs, group.Path(m))
		}
	}
	var bytes int64
	for i, s := range studies {
		bytes += max(results.BytesToCome(dirs[i], s)-old[i].BytesLent(s), 0)
	}
	return dirs, group, results.CheckRoom(dir, bytes, studies[0].Condensed)
}

func (s *Study) warningsOf(studies []*plan.Study) []string {
	names, warnings := make([]string, len(studies)), make([][]string, len(studies))
	for i, resolved := range studies {
		names[i], warnings[i] = resolved.Country.Name, resolved.Warnings()
	}
	all := slices.Concat(s.warnings, plan.Combine(names, warnings))
	if len(studies) > 1 && slices.ContainsFunc(studies[0].Scenarios, func(sc plan.Scenario) bool { return sc.Programmes.DoseCap != nil }) {
		all = append(all, "each country has the whole dose_cap to itself")
	}
	if len(studies) > 1 && slices.ContainsFunc(studies[0].Scenarios, func(sc plan.Scenario) bool { return len(sc.Programmes.StartUps()) > 0 }) {
		all = append(all, "each country pays the whole of a start_up")
	}
	return all
}

// IsBadInput reports whether an error of this package lies in what it was given, and not in the machine or the program.
func IsBadInput(err error) bool { return usererr.Is(err) }
