package plan

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan/prevention"
)

// Stored returns the study that was simulated. That is s itself, unless it comes from [Study.View].
func (s *Study) Stored() *Study {
	if s.stored != nil {
		return s.stored
	}
	return s
}

// View returns the study that a stored one would be with another comparator first, and with the [prevention.EconomicKeys] of a file.
// Either may be empty. Neither changes what is simulated. The warnings name what the file gives to no effect.
func (s *Study) View(comparator string, economics *yamlfile.Node) (view *Study, warnings []string, err error) {
	view = new(*s)
	view.stored, view.Scenarios = s, slices.Clone(s.Scenarios)
	if economics != nil {
		if warnings, err = view.reprice(economics); err != nil {
			return nil, nil, err
		}
	}
	if comparator == "" {
		return view, warnings, nil
	}
	i, err := s.find(comparator)
	if err != nil {
		return nil, nil, usererr.New("--comparator: %w", err)
	}
	if i > 0 {
		chosen := view.Scenarios[i]
		view.Scenarios, view.Precision = slices.Insert(slices.Delete(view.Scenarios, i, i+1), 0, chosen), nil // which went by the first
	}
	return view, warnings, nil
}

// find takes a scenario's name in any letter case, unless that leaves two.
func (s *Study) find(name string) (int, error) {
	const mostNamed = 20
	names := s.Names()
	name = norm.NFC.String(strings.TrimSpace(name))
	alike := slices.DeleteFunc(slices.Clone(names), func(other string) bool { return !strings.EqualFold(name, other) })
	if len(alike) == 1 {
		name = alike[0]
	}
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	listed := strings.Join(names[:min(len(names), mostNamed)], "; ") + map[bool]string{true: "; ..."}[len(names) > mostNamed]
	return 0, usererr.New("there is no scenario %q (the study has: %s)%s", name, listed, usererr.Suggest(name, names))
}

// Names returns those of the scenarios.
func (s *Study) Names() (names []string) {
	for _, scenario := range s.Scenarios {
		names = append(names, scenario.Name)
	}
	return names
}

func (s *Study) reprice(root *yamlfile.Node) (warnings []string, err error) {
	if err := root.CheckVersion("version", FormatVersion); err != nil {
		return nil, err
	}
	allowed := append(prevention.EconomicKeys(), "scenarios", "version")
	pairs, _ := root.Pairs()
	for _, p := range pairs {
		if slices.Contains(Keys(), p.Name) && !slices.Contains(allowed, p.Name) {
			return nil, p.Key.Errorf("%s cannot change without a new run; this file takes only %s", p.Name, strings.Join(allowed, ", "))
		}
	}
	fields, err := root.Fields(allowed...)
	if err != nil {
		return nil, err
	}
	if s.Catalogue, warnings, err = s.Catalogue.Reprice(root, s.Programmes()); err != nil {
		return nil, err
	}
	if s.FitsRelease1() {
		costs := fields["costs"]
		for _, key := range prevention.CostsAfterRelease1() {
			if costs.Get(key) != nil {
				return nil, costs.Get(key).Errorf("the folder has format version 1, whose tables do not count what it is for; leave it out, or run the study again with it")
			}
		}
	}
	for _, item := range fields["scenarios"].Items() {
		if err := item.Require("name"); err != nil {
			return nil, err
		}
		name, err := readName(item.Get("name"))
		if err != nil {
			return nil, err
		}
		// The name of a scenario that varies stands for all its variations.
		chosen := func(sc Scenario) bool { return sc.Name == name || sc.Varied != nil && sc.Varied.Of == name }
		if !slices.ContainsFunc(s.Scenarios, chosen) {
			i, err := s.find(name)
			if err != nil {
				return nil, item.Get("name").Errorf("%v", err)
			}
			name = s.Scenarios[i].Name
		}
		for i, scenario := range s.Scenarios {
			if chosen(scenario) {
				if s.Scenarios[i].Programmes, err = scenario.Programmes.Reprice(item); err != nil {
					return nil, err
				}
			}
		}
	}
	return warnings, nil
}

// GDPPerHead is in US dollars, and 0 where it is not known.
func (s *Study) GDPPerHead() float64 {
	if own := s.Catalogue.Costs.GDPPerHead; own > 0 {
		return own
	}
	return s.Country.Costs.GDPPerHead
}
