package plan

import (
	"maps"
	"path/filepath"
	"slices"
	"strconv"

	"hpvmicro/configs"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan/prevention"
)

// standalone returns the search's study as a file that runs anywhere on this machine, with no flags.
func (s *Search) standalone(overrides Overrides) (*yamlfile.Node, error) {
	root, first := s.root, s.Studies[0]
	fields, err := root.Fields(Keys()...)
	if err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(overrides)) {
		fields[key] = yamlfile.FromText("--"+key, overrides[key])
		root = root.With(key, fields[key])
	}
	node, err := countriesNode(root, fields, overrides)
	if err != nil {
		return nil, err
	}
	var countries []*yamlfile.Node
	for _, item := range items(first.Edition, node) {
		name, _ := locate(item)
		if configs.IsCountry(name) && !configs.Reserved(name) {
			if name, err = filepath.Abs(name); err != nil {
				return nil, err
			}
		}
		countries = append(countries, item.WithText(name))
	}
	key, value := "countries", node.WithItems(countries...)
	if len(s.Studies) == 1 {
		key, value = "country", countries[0]
	}
	pairs, _ := root.With("country", nil).With("countries", nil).With("edition", nil).Pairs()
	root = root.WithItems().With(key, value).With("edition", root.WithText(strconv.Itoa(first.Edition.Number())))
	for _, p := range pairs {
		root = root.With(p.Name, p.Value)
	}
	return root, nil
}

// scenario gives the base with the entries of a plan: one for every country, or one for each.
func (s *Search) scenario(name string, plans ...Plan) *yamlfile.Node {
	scenario := s.base.With("name", s.base.WithText(name))
	for i, option := range s.Options {
		for level, v := range option.levels {
			var takers []int
			for country, p := range plans {
				if p[i] == level+1 {
					takers = append(takers, country)
				}
			}
			for _, list := range prevention.ListKeys() {
				for _, entry := range v.node.Get(list).Items() {
					if len(takers) < len(plans) {
						entry = s.onlyFor(takers, entry)
					}
					if entry != nil {
						scenario = scenario.With(list, entry.WithItems(append(slices.Clip(scenario.Get(list).Items()), entry)...))
					}
				}
			}
		}
	}
	return scenario
}

// onlyFor narrows an entry to some countries. It is nil if that leaves none.
func (s *Search) onlyFor(countries []int, entry *yamlfile.Node) *yamlfile.Node {
	var codes []*yamlfile.Node
	for _, i := range countries {
		study, named := s.Studies[i], entry.Get("countries").Items()
		if len(named) == 0 || slices.ContainsFunc(named, func(n *yamlfile.Node) bool { name, _ := n.Text(); return study.isNamed(study.Country, name) }) {
			codes = append(codes, entry.WithText(Code(study.Country)))
		}
	}
	if len(codes) == 0 {
		return nil
	}
	return entry.With("countries", entry.WithItems(codes...))
}

// Chosen is a plan for each of a search's countries, under a name.
type Chosen struct {
	Name  string
	Plans []int
}

// File returns a study file with the base and some choices as its scenarios.
func (s *Search) File(choices ...Chosen) *yamlfile.Node {
	scenarios := []*yamlfile.Node{s.base}
	for _, choice := range choices {
		var plans []Plan
		for _, i := range choice.Plans {
			plans = append(plans, s.Plans[i])
		}
		scenarios = append(scenarios, s.scenario(choice.Name, plans...))
	}
	return s.root.With("scenarios", s.root.WithItems(scenarios...))
}

// Unused returns a name for a scenario that the base does not have.
func (s *Search) Unused(name string) string {
	if name == s.Studies[0].Scenarios[0].Name {
		return name + " plan"
	}
	return name
}
