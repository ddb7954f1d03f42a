package plan

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan/prevention"
)

// FormatVersion is the newest version of the study file that this program reads.
const FormatVersion = 1

// Limits on a study, beside the engine's.
const (
	FirstYear     = 1900
	LastYear      = 3000
	MaxRuns       = 100_000
	MaxScenarios  = 200
	MaxNameLength = 100 // letters in a scenario's name
)

const (
	defaultStart  = 2025
	defaultSpan   = 100 // years from start to end
	defaultAgents = 100_000
)

// Overrides holds the text of the flags that replace a study file's values, by the file's keys.
type Overrides map[string]string

// Keys returns the top-level keys of a study file.
func Keys() []string {
	return slices.Concat([]string{"version"}, scalarKeys(), []string{"parameters", "hiv", "scenarios"}, prevention.StudyKeys())
}

func scalarKeys() []string {
	return []string{"edition", "country", "start", "end", "burn_in", "agents", "sets", "replicates", "seed", "estimator", "precision", "max_replicates"}
}

// Resolve reads a study file, with the edition to use where it names none. With an empty root the overrides are the whole study.
func Resolve(edition configs.Edition, root *yamlfile.Node, overrides Overrides) (*Study, error) {
	if err := root.CheckVersion("version", FormatVersion); err != nil {
		return nil, err
	}
	fields, err := root.Fields(Keys()...)
	if err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(overrides)) {
		if !slices.Contains(scalarKeys(), key) {
			return nil, usererr.New("%q is not one of the keys that can be overridden: %s%s", key, strings.Join(scalarKeys(), ", "), usererr.Suggest(key, scalarKeys()))
		}
		fields[key] = yamlfile.FromText("--"+strings.ReplaceAll(key, "_", "-"), overrides[key])
	}
	s := &Study{}
	if s.Edition, err = ReadEdition(fields["edition"], edition); err != nil {
		return nil, err
	}
	if fields["country"] == nil {
		choices := strings.Join(configs.Countries(), ", ")
		if root.File == "" {
			return nil, usererr.New("name a study file, or a country with --country: %s, or a folder", choices)
		}
		return nil, root.Errorf(`the key "country" is missing: give one of %s, or a folder`, choices)
	}
	if s.Country, err = ReadCountry(s.Edition, fields["country"]); err != nil {
		return nil, err
	}
	if err := s.readSize(fields); err != nil {
		return nil, err
	}
	if err := s.readPrecision(fields); err != nil {
		return nil, err
	}
	if err := s.readParameters(fields["parameters"]); err != nil {
		return nil, err
	}
	if err := s.readHIV(fields["hiv"]); err != nil {
		return nil, err
	}
	if s.Catalogue, err = prevention.ParseCatalogue(root, s.Country); err != nil {
		return nil, err
	}
	if err := s.readScenarios(fields["scenarios"]); err != nil {
		return nil, err
	}
	s.Unused, s.epidemic = s.Catalogue.Unused(root, s.Programmes()), s.Country.Epidemic(s.HIV)
	if _, err := s.Configs(); err != nil {
		return nil, err
	}
	return s, nil
}

// ReadEdition reads the key or flag of that name, which may be nil.
func ReadEdition(node *yamlfile.Node, fallback configs.Edition) (configs.Edition, error) {
	if node == nil {
		return fallback, nil
	}
	number, err := node.Int(1, math.MaxInt32)
	if err != nil {
		return 0, err
	}
	if err := configs.Edition(number).Check(); err != nil {
		return 0, node.Errorf("%w", err)
	}
	return configs.Edition(number), nil
}

// ReadCountry loads the country that a key or flag names.
func ReadCountry(edition configs.Edition, node *yamlfile.Node) (*configs.Country, error) {
	name, err := node.Text()
	if err != nil {
		return nil, err
	}
	// A folder that a file names is sought beside that file first, so that the two can move together.
	if node.Line > 0 && !filepath.IsAbs(name) && !configs.Reserved(name) {
		beside := filepath.Join(filepath.Dir(node.File), name)
		if _, err := os.Stat(beside); err == nil {
			name = "." + string(filepath.Separator) + beside
			if filepath.IsAbs(beside) {
				name = beside
			}
		}
	}
	country, err := edition.LoadCountry(name)
	if err != nil {
		return nil, node.Errorf("%w", err)
	}
	return country, nil
}

func (s *Study) readSize(fields yamlfile.Fields) error {
	var failure error
	read := func(key string, fallback, low, high int64) int64 {
		if fields[key] == nil || failure != nil {
			return fallback
		}
		var value int64
		value, failure = fields[key].Int64(low, high)
		return value
	}
	available := len(s.Country.Sets)
	s.Start = int(read("start", defaultStart, FirstYear, LastYear))
	s.End = int(read("end", int64(min(s.Start+defaultSpan, LastYear)), FirstYear, LastYear))
	s.BurnIn = int(read("burn_in", int64(s.Edition.BurnIn()), 1, engine.MaxYears))
	s.Agents = int(read("agents", defaultAgents, engine.MinAgents, engine.MaxAgents))
	s.Sets = int(read("sets", int64(available), 1, MaxRuns))
	s.Replicates = int(read("replicates", 1, 1, MaxRuns))
	s.Seed = read("seed", 1, 0, math.MaxInt64)
	switch {
	case failure != nil:
		return failure
	case s.End < s.Start:
		return fields["end"].Errorf("%d is before the start, %d", s.End, s.Start)
	case s.Years() > engine.MaxYears:
		return fields["end"].Errorf("%d to %d is %d years, above the limit of %d", s.Start, s.End, s.Years(), engine.MaxYears)
	case s.Sets > available:
		return fields["sets"].Errorf("%d is more than the %d that %s has; for more runs use replicates", s.Sets, available, s.Country.Name)
	case s.Sets*s.Replicates > MaxRuns && fields["replicates"] != nil:
		return fields["replicates"].Errorf("%d sets with %d replicates are above the limit of %d runs", s.Sets, s.Replicates, MaxRuns)
	}
	return nil
}

func (s *Study) readParameters(node *yamlfile.Node) error {
	declared := engine.Parameters()
	names, defaults := make([]string, len(declared)), map[string]float64{}
	for i, p := range declared {
		if names[i] = p.Name; p.Edition <= s.Edition.Number() {
			defaults[p.Name] = p.Default
		}
	}
	if node == nil {
		node = &yamlfile.Node{}
	}
	pairs, err := node.Pairs()
	if err != nil {
		return err
	}
	s.Parameters = map[string]float64{}
	for _, p := range pairs {
		i := slices.Index(names, p.Name)
		if i < 0 {
			return p.Key.Errorf("unknown parameter %q (docs/parameters.md lists them)%s", p.Name, usererr.Suggest(p.Name, names))
		}
		if s.Parameters[p.Name], err = p.Value.Float(declared[i].Min, declared[i].Max); err != nil {
			return err
		}
	}
	for i, set := range s.Country.Sets[:s.Sets] {
		resolved := maps.Clone(defaults)
		for _, layer := range []map[string]float64{s.Country.Parameters, set, s.Parameters} {
			maps.Copy(resolved, layer)
		}
		if err := engine.CheckParameters(resolved); err != nil && len(pairs) > 0 {
			return node.Errorf("with parameter set %d: %w", i+1, err)
		}
		s.ParameterSets = append(s.ParameterSets, resolved)
	}
	return nil
}

func (s *Study) readScenarios(node *yamlfile.Node) error {
	if node == nil {
		s.Scenarios = []Scenario{{Name: "baseline"}}
		return nil
	}
	items := node.Items()
	if len(items) == 0 || len(items) > MaxScenarios {
		return node.Errorf("there are %d; list from 1 to %d, or leave the key out for one baseline", len(items), MaxScenarios)
	}
	lines := map[string]int{}
	for _, item := range items {
		if item.Kind == yamlfile.Scalar {
			return item.Errorf(`start each scenario with "- name: ..."`)
		}
		fields, err := item.Fields(append([]string{"name"}, prevention.ScenarioKeys()...)...)
		if err == nil {
			err = item.Require("name")
		}
		if err != nil {
			return err
		}
		name, err := readName(fields["name"])
		if err != nil {
			return err
		}
		if first, taken := lines[name]; taken {
			return fields["name"].Errorf("the scenario name %q is used twice; it is on line %d too", name, first)
		}
		lines[name] = fields["name"].Line
		programmes, err := prevention.ParseProgrammes(item, s.Catalogue, s.Start)
		if err == nil && !s.HasHIV() {
			err = prevention.RefuseHIV(item, s.whyNoHIV())
		}
		if err != nil {
			return err
		}
		s.Scenarios = append(s.Scenarios, Scenario{name, programmes})
	}
	return nil
}

func readName(node *yamlfile.Node) (string, error) {
	name, err := node.Text()
	if err != nil {
		return "", err
	}
	if err := checkName(name); err != nil {
		return "", node.Errorf("%v", err)
	}
	return norm.NFC.String(name), nil // an accent may be a letter's own or a mark after it, and must compare equal
}

func checkName(name string) error {
	switch {
	case name == "" || utf8.RuneCountInString(name) > MaxNameLength:
		return fmt.Errorf("a name has from 1 to %d characters", MaxNameLength)
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("%q has a line break or another control character", name)
	}
	return nil
}
