package ode

import (
	"slices"
	"strings"
	"unicode"

	"hpvmicro/internal/companion/output"
	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/companion/population"
	"hpvmicro/internal/input/table"
	"hpvmicro/internal/input/yamlfile"
)

const maxScenarios = 50

// Load reads the parameters and scenarios, and checks them.
func Load(sources parameter.Sources) (*Parameters, error) {
	p := Defaults()
	given, err := p.Fields().Load(sources, p.Validate, "country", "edition", "year", "scenarios")
	if err != nil {
		return nil, err
	}
	if p.Demography, err = population.ReadDemography(given.Options, sources.Edition); err != nil {
		return nil, err
	}
	if n := given.Options["scenarios"]; n != nil {
		p.Scenarios, err = readScenarios(n)
	}
	return &p, err
}

// Job identifies the run.
func (p *Parameters) Job() output.Job {
	return output.Job{Model: "ode", Edition: int(p.Demography.Edition), Inputs: map[string]any{"parameters": p.Fields().Values(), "demography": p.Demography, "scenarios": p.Scenarios}}
}

func readScenarios(list *yamlfile.Node) (scenarios []Scenario, err error) {
	items := parameter.List(list)
	if len(items) == 0 || len(items) > maxScenarios {
		return nil, list.Errorf("%d scenarios; give 1 to %d", len(items), maxScenarios)
	}
	for _, n := range items {
		read := readScenario
		if n.Kind == yamlfile.Scalar {
			read = readPublished
		}
		s, err := read(n)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(scenarios, func(other Scenario) bool { return other.Name == s.Name }) {
			return nil, n.Errorf("two scenarios are named %q", s.Name)
		}
		scenarios = append(scenarios, s)
	}
	return scenarios, nil
}

// readPublished takes a published scenario by its number or name.
func readPublished(n *yamlfile.Node) (Scenario, error) {
	published := PublishedScenarios()
	names := make([]string, 2*len(published))
	for i, s := range published {
		names[i], _, _ = strings.Cut(s.Name, "-")
		names[len(published)+i] = s.Name
	}
	name, err := n.OneOf(names...)
	if err != nil {
		return Scenario{}, err
	}
	return published[slices.Index(names, name)%len(published)], nil
}

func readScenario(n *yamlfile.Node) (s Scenario, err error) {
	fields, err := n.Fields("name", "vaccination", "before_14")
	if err != nil {
		return s, err
	}
	if err := n.Require("name"); err != nil {
		return s, err
	}
	if s.Name, err = fields["name"].Text(); err != nil {
		return s, err
	}
	if strings.TrimSpace(s.Name) == "" || len(s.Name) > 100 || strings.ContainsFunc(s.Name, unicode.IsControl) {
		return s, fields["name"].Errorf("a name is one line of 1 to 100 characters")
	}
	if entry := fields["before_14"]; entry != nil {
		if err := s.readEntryCoverage(entry); err != nil {
			return s, err
		}
	}
	var taken [2][population.Groups]*yamlfile.Node
	for _, item := range fields["vaccination"].Items() {
		if err := s.readUptake(item, &taken); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (s *Scenario) readEntryCoverage(n *yamlfile.Node) error {
	if n.Kind != yamlfile.Mapping {
		return n.Errorf("give the coverage of each sex, as in {female: 0.8}")
	}
	fields, err := n.Fields(population.SexNames[:]...)
	for sex, name := range population.SexNames {
		if coverage := fields[name]; coverage != nil && err == nil {
			s.EntryCoverage[sex], err = coverage.Share()
		}
	}
	return err
}

// readUptake adds one {sex, ages, rate}. taken holds the entry that set each group.
func (s *Scenario) readUptake(n *yamlfile.Node, taken *[2][population.Groups]*yamlfile.Node) error {
	fields, err := n.Fields("sex", "ages", "rate", "coverage")
	if err != nil {
		return err
	}
	if coverage := fields["coverage"]; coverage != nil {
		return coverage.Errorf("this model takes a yearly rate of uptake, as in rate: 0.3; for a share vaccinated as children, use before_14: {female: 0.8}")
	}
	if err := n.Require("sex", "ages", "rate"); err != nil {
		return err
	}
	who, err := fields["sex"].OneOf("female", "male", "both")
	if err != nil {
		return err
	}
	rate, err := rateRange.Read(fields["rate"])
	if err != nil {
		return err
	}
	first, last, err := readGroups(fields["ages"])
	if err != nil {
		return err
	}
	for sex, name := range population.SexNames {
		for group := first; group <= last && (who == name || who == "both"); group++ {
			if other := taken[sex][group]; other != nil {
				return fields["ages"].Errorf("overlapping age groups: %s, %s, already has a rate from line %d", name, population.GroupName(group), other.Line)
			}
			taken[sex][group], s.Uptake[sex][group] = n, rate
		}
	}
	return nil
}

// readGroups takes a range of ages that is made of whole age groups.
func readGroups(n *yamlfile.Node) (first, last int, err error) {
	text, err := n.Text()
	if err != nil {
		return 0, 0, err
	}
	ages, err := table.ParseAges(text)
	if err != nil {
		return 0, 0, n.Errorf("%q %v", text, err)
	}
	if ages.Max == table.Open {
		ages.Max = population.ExitAge - 1
	}
	if ages.Min < population.EntryAge {
		return 0, 0, n.Errorf("%s begins below %d, the age of entry; for children use before_14: {female: 0.8}", text, population.EntryAge)
	}
	first, last = population.GroupOf(ages.Min), population.GroupOf(ages.Max)
	if first > last || last >= population.Groups || population.GroupStart(first) != ages.Min || population.GroupStart(last+1) != ages.Max+1 {
		return 0, 0, n.Errorf("%s is not made of the model's age groups: 14-19, 20-24, 25-29, …, 80-84", text)
	}
	return first, last, nil
}
