package plan

import (
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/sync/errgroup"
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
	return []string{"edition", "country", "countries", "start", "end", "burn_in", "agents", "sets", "replicates", "seed", "estimator", "precision", "max_replicates", "history", "keep"}
}

// Resolve reads a study file, with the edition to use where it names none. With an empty root the overrides are the whole study.
// It returns a study for each country, in the order of their codes.
func Resolve(edition configs.Edition, root *yamlfile.Node, overrides Overrides) ([]*Study, error) {
	return resolve(edition, root, overrides, readCountries)
}

// ResolveBuiltIn is [Resolve] without a look at the disk, and so without countries' folders.
func ResolveBuiltIn(edition configs.Edition, root *yamlfile.Node, overrides Overrides) ([]*Study, error) {
	return resolve(edition, root, overrides, readBuiltIn)
}

func resolve(edition configs.Edition, root *yamlfile.Node, overrides Overrides, read func(configs.Edition, *yamlfile.Node) ([]*configs.Country, error)) ([]*Study, error) {
	if err := root.CheckVersion("version", FormatVersion); err != nil {
		return nil, err
	}
	if search := root.Get(searchKey); search != nil {
		return nil, search.Errorf("this study is a search; give it to hpvmicro optimise, which writes the best plan as a study to run")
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
	if edition, err = ReadEdition(fields["edition"], edition); err != nil {
		return nil, err
	}
	node, err := countriesNode(root, fields, overrides)
	if err != nil {
		return nil, err
	}
	countries, err := read(edition, node)
	if err != nil {
		return nil, err
	}
	// Totals add the countries set by set, so by default each has as many as the one with the fewest.
	shared := company{sets: math.MaxInt, countries: countries}
	for _, c := range countries {
		shared.sets, shared.hasHIV = min(shared.sets, len(c.Sets)), shared.hasHIV || c.HasHIV()
	}
	studies, failures := make([]*Study, len(countries)), make([]error, len(countries))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, country := range countries {
		studies[i] = &Study{Edition: edition, Country: country}
		group.Go(func() error {
			failures[i] = studies[i].read(root, fields, shared)
			return nil
		})
	}
	_ = group.Wait() // the first country's error is given, whichever came first
	if i := slices.IndexFunc(failures, func(err error) bool { return err != nil }); i >= 0 {
		if len(countries) > 1 && !strings.Contains(failures[i].Error(), countries[i].Name) && slices.Contains(failures, nil) {
			return nil, usererr.New("%w (in %s)", failures[i], countries[i].Name)
		}
		return nil, failures[i]
	}
	return studies, nil
}

// company is what a country's study takes from the others of its file.
type company struct {
	countries []*configs.Country
	sets      int
	hasHIV    bool // in any of them; the rest then pass over what the file says of HIV
}

func (s *Study) read(root *yamlfile.Node, fields yamlfile.Fields, others company) (err error) {
	spared := others.hasHIV && !s.Country.HasHIV()
	s.company = others
	for _, read := range []func() error{
		func() error { return s.readSize(fields, others.sets) },
		func() error { return s.readPrecision(fields) },
		func() error { return s.readKeep(fields["keep"]) },
		func() error { return s.readParameters(fields["parameters"]) },
		func() error { return s.readHIV(fields["hiv"], spared) },
		func() (err error) { s.Catalogue, err = prevention.ParseCatalogue(root, s.Country); return err },
		func() error { return s.readHistory(fields["history"], spared) },
		func() error { return s.readScenarios(fields["scenarios"], spared) },
	} {
		if err := read(); err != nil {
			return err
		}
	}
	s.Unused, s.epidemic = append(s.Unused, s.Catalogue.Unused(root, s.Programmes())...), s.Country.Epidemic(s.HIV)
	_, err = s.Configs()
	return err
}

func (s *Study) readKeep(node *yamlfile.Node) error {
	if node == nil {
		return nil
	}
	choice, err := node.OneOf("tables", "outcomes")
	s.Condensed = choice == "outcomes"
	return err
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

func (s *Study) readSize(fields yamlfile.Fields, sets int) error {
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
	s.Sets = int(read("sets", int64(sets), 1, MaxRuns))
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
			return p.Key.Errorf("unknown parameter %q (docs/reference/parameters.md lists them)%s", p.Name, usererr.Suggest(p.Name, names))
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

func (s *Study) readScenarios(node *yamlfile.Node, spared bool) error {
	if node == nil {
		s.Scenarios = []Scenario{{Name: "baseline"}}
		return nil
	}
	items, count := node.Items(), 0.0
	for _, item := range items {
		count += max(countVariations(item), 1)
	}
	if count > MaxScenarios && count > float64(len(items)) {
		return node.Errorf("with vary there are %s, above the limit of %d; vary fewer values, or let hpvmicro optimise search among them", inWords(count), MaxScenarios)
	}
	if len(items) == 0 || len(items) > MaxScenarios {
		return node.Errorf("there are %d; list from 1 to %d, or leave the key out for one baseline", len(items), MaxScenarios)
	}
	lines := map[string]int{}
	for _, item := range items {
		variations, err := expand(item)
		if err != nil {
			return err
		}
		for _, v := range variations {
			if first, taken := lines[v.name]; taken {
				return item.Get("name").Errorf("the scenario name %q is used twice; it is on line %d too", v.name, first)
			}
			lines[v.name] = item.Get("name").Line
			programmes, err := s.readProgrammes(v.node, spared)
			if err != nil {
				return err
			}
			s.Scenarios = append(s.Scenarios, Scenario{v.name, programmes, v.varied})
		}
	}
	return nil
}

// readProgrammes reads a scenario for the study's country.
func (s *Study) readProgrammes(scenario *yamlfile.Node, spared bool) (prevention.Programmes, error) {
	programmes, err := prevention.ParseProgrammes(scenario, s.Catalogue, s.Start)
	if err == nil {
		programmes, err = s.ownEntries(programmes, scenario)
	}
	if err == nil && !s.HasHIV() && programmes.Any(func(s *prevention.Schedule) bool { return s.HIV != "" }) {
		programmes, err = s.withoutHIV(programmes, spared, prevention.RefuseHIV(scenario, s.whyNoHIV()))
	}
	if err == nil && programmes.Continues && s.Edition.Number() == 1 && s.Country.Programme == nil {
		err = scenario.Get("continue_current").Errorf(noPastInEdition1)
	}
	programmes.Continue(s.Country, s.Start)
	return programmes, err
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
