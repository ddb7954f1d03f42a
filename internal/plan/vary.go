package plan

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hpvmicro/internal/base/number"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan/prevention"
)

// Varied says which of a scenario's variations this one is.
type Varied struct {
	Of       string    `json:"of"` // the name in the study's file
	Settings []Setting `json:"settings"`
}

// Setting is one of the values that vary lists for a key, as it was written.
type Setting struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// Label is a setting's key without its list and entry, unless another then has the same.
func (v *Varied) Label(s Setting) string {
	short := func(key string) string { return placeInKey.ReplaceAllString(key, "") }
	if slices.ContainsFunc(v.Settings, func(other Setting) bool { return other.Key != s.Key && short(other.Key) == short(s.Key) }) {
		return s.Key
	}
	return short(s.Key)
}

var placeInKey = regexp.MustCompile(`^(` + strings.Join(prevention.ListKeys(), "|") + `)\.(\d+\.)?`)

// variation is a scenario, or an option of a search, with one value for each key of its vary.
type variation struct {
	name    string
	node    *yamlfile.Node // without vary
	varied  *Varied        // nil without vary
	choices []int          // the place of each value in its list
}

// countVariations returns how many a scenario's vary makes, which can be far more than an int holds.
func countVariations(scenario *yamlfile.Node) float64 {
	count := 1.0
	if vary := scenario.Get("vary"); vary != nil {
		pairs, _ := vary.Pairs() // expand reports it
		for _, p := range pairs {
			count *= float64(len(p.Value.Items()))
		}
	}
	return count
}

func inWords(count float64) string {
	if count < 1e15 {
		return number.Grouped(count, 0)
	}
	return number.Format(min(count, 1e300))
}

// expand gives every combination of a scenario's varied values, with the last key changing the fastest. It may have further keys, which the caller reads.
func expand(scenario *yamlfile.Node, further ...string) ([]variation, error) {
	if scenario.Kind == yamlfile.Scalar {
		return nil, scenario.Errorf(`start each one with "- name: ..."`)
	}
	fields, err := scenario.Fields(slices.Concat([]string{"name"}, prevention.ScenarioKeys(), []string{"vary"}, further)...)
	if err == nil {
		err = scenario.Require("name")
	}
	if err != nil {
		return nil, err
	}
	name, err := readName(fields["name"])
	all := []variation{{name: name, node: scenario.With("vary", nil)}}
	if err != nil || fields["vary"] == nil {
		return all, err
	}
	pairs, err := fields["vary"].Pairs()
	if err != nil {
		return nil, err
	}
	if len(pairs) == 0 {
		return nil, fields["vary"].Errorf("give a key with its values, such as {coverage: [50%%, 90%%]}")
	}
	all[0].varied = &Varied{Of: name}
	var taken [][]string
	for _, p := range pairs {
		paths, err := pathsOf(p, scenario)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			overlaps := func(other []string) bool { n := min(len(path), len(other)); return slices.Equal(path[:n], other[:n]) }
			if slices.ContainsFunc(taken, overlaps) {
				return nil, p.Key.Errorf("%s is varied by an earlier key too", strings.Join(path, "."))
			}
		}
		taken = append(taken, paths...)
		if all, err = combine(all, p, paths); err != nil {
			return nil, err
		}
	}
	for i := range all {
		var settings []string
		for _, s := range all[i].varied.Settings {
			settings = append(settings, all[i].varied.Label(s)+" "+s.Value)
		}
		all[i].name = fmt.Sprintf("%s (%s)", name, strings.Join(settings, ", "))
		if err := checkName(all[i].name); err != nil {
			return nil, fields["vary"].Errorf("it makes the name %q, and %v; shorten the name, or vary fewer keys", all[i].name, err)
		}
	}
	return all, nil
}

// combine gives each variation every value of one more key.
func combine(variations []variation, p yamlfile.Pair, paths [][]string) (more []variation, _ error) {
	values := p.Value.Items()
	if p.Value.Kind != yamlfile.List || len(values) == 0 {
		return nil, p.Value.Errorf("expected a list of the values to try, such as [1, 2]")
	}
	for _, v := range variations {
		for i, value := range values {
			text, err := value.Text()
			if err != nil {
				text = value.String()
			}
			if slices.ContainsFunc(values[:i], func(other *yamlfile.Node) bool { return other.String() == value.String() }) {
				return nil, value.Errorf("%s is listed twice", text)
			}
			next := variation{node: v.node, choices: append(slices.Clip(v.choices), i), varied: &Varied{v.varied.Of, append(slices.Clip(v.varied.Settings), Setting{p.Name, text})}}
			for _, path := range paths {
				next.node = set(next.node, path, value)
			}
			more = append(more, next)
		}
	}
	return more, nil
}

// pathsOf finds the places that a key of vary stands for. A list's entries are counted from 1.
//
//	coverage                   every entry that has it, or the only entry
//	screening.coverage         the same within one list
//	vaccination.2.coverage     one entry
//	second_dose.after          a key within a key
//	screening, dose_cap        the scenario's own
func pathsOf(p yamlfile.Pair, scenario *yamlfile.Node) (paths [][]string, _ error) {
	parts, lists := strings.Split(p.Name, "."), prevention.ListKeys()
	if len(parts) == 1 && slices.Contains(prevention.ScenarioKeys(), p.Name) {
		return [][]string{parts}, nil
	}
	if slices.Contains(lists, parts[0]) {
		lists, parts = parts[:1], parts[1:]
		if n, err := strconv.Atoi(parts[0]); err == nil {
			if entries := len(scenario.Get(lists[0]).Items()); n < 1 || n > entries || len(parts) == 1 {
				return nil, p.Key.Errorf("%q is no key of an entry, since %s has %d; write, for example, %[2]s.1.coverage", p.Name, lists[0], entries)
			}
			return [][]string{slices.Concat(lists, []string{strconv.Itoa(n)}, parts[1:])}, nil
		}
	}
	var all [][]string
	for _, list := range lists {
		for i, entry := range scenario.Get(list).Items() {
			path := slices.Concat([]string{list, strconv.Itoa(i + 1)}, parts)
			if all = append(all, path); entry.Get(parts[0]) != nil {
				paths = append(paths, path)
			}
		}
	}
	switch {
	case len(all) == 1:
		return all, nil
	case len(all) == 0:
		return nil, p.Key.Errorf("there is no entry in which to vary %s", p.Name)
	case len(paths) == 0:
		return nil, p.Key.Errorf("no entry has %s; write it in those in which it varies, or name one, as in %s", parts[0], strings.Join(all[0], "."))
	case paths[0][0] != paths[len(paths)-1][0]:
		return nil, p.Key.Errorf("%s is in both %s and %s; write %[2]s.%[4]s or %[3]s.%[4]s", parts[0], paths[0][0], paths[len(paths)-1][0], p.Name)
	}
	return paths, nil
}

func set(n *yamlfile.Node, path []string, value *yamlfile.Node) *yamlfile.Node {
	if len(path) == 0 {
		return value
	}
	if n == nil {
		n = value.WithItems()
	}
	if i, err := strconv.Atoi(path[0]); err == nil && i >= 1 && i <= len(n.Items()) {
		items := slices.Clone(n.Items())
		items[i-1] = set(items[i-1], path[1:], value)
		return n.WithItems(items...)
	}
	return n.With(path[0], set(n.Get(path[0]), path[1:], value))
}
