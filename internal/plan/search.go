package plan

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/internal/input/yamlfile"
	"hpvmicro/internal/plan/prevention"
)

const searchKey = "optimise"

// Limits on a search.
const (
	MaxOptions  = 30
	MaxPlans    = 5_000
	MaxAllPlans = 20_000 // those of all its countries
)

// Search is a study that lists options, among whose combinations the best is sought.
type Search struct {
	// Studies has one for each country. Its scenarios are the base, and the base with each level of each option.
	Studies   []*Study
	Objective string // cancers, deaths or dalys
	Limit     Limit
	Options   []Option
	// Plans lists every combination, from the base.
	Plans []Plan
	// MostSimulated bounds the plans that are simulated in each country, where it is not 0.
	MostSimulated int

	root, base, node *yamlfile.Node // the study without scenarios, the base scenario, and the key optimise
}

// Option is a programme that a plan can leave out, or have at one of its levels.
type Option struct {
	Name string
	// Values has the number of each key of its vary.
	Values []int

	levels []variation
	needs  []int
}

// Plan has each option's level, from 1, or 0 where it is left out.
type Plan []int

// Choices returns the place of each of a level's values in its list.
func (o *Option) Choices(level int) []int { return o.levels[level-1].choices }

// Levels returns their number.
func (o *Option) Levels() int { return len(o.levels) }

// ResolveSearch is [Resolve] for a search.
func ResolveSearch(edition configs.Edition, root *yamlfile.Node, overrides Overrides) (*Search, error) {
	if err := root.CheckVersion("version", FormatVersion); err != nil {
		return nil, err
	}
	if _, err := root.Fields(append(Keys(), searchKey)...); err != nil {
		return nil, err
	}
	s := &Search{node: root.Get(searchKey), root: root.With(searchKey, nil).With("scenarios", nil), base: root.WithItems().With("name", root.WithText("base"))}
	if s.node == nil {
		return nil, root.Errorf("the key %q is missing; it lists the options, the objective and the limit, as in examples/best-use-of-doses.yaml", searchKey)
	}
	fields, err := s.node.Fields("objective", "limit", "options", "max_plans")
	if err == nil {
		err = s.node.Require("options")
	}
	if err == nil {
		err = s.readBase(root.Get("scenarios"))
	}
	if err == nil {
		err = s.readOptions(fields["options"])
	}
	if s.Objective = "cancers"; err == nil && fields["objective"] != nil {
		s.Objective, err = fields["objective"].OneOf("cancers", "deaths", "dalys")
	}
	if err == nil && fields["max_plans"] != nil {
		s.MostSimulated, err = fields["max_plans"].Int(len(s.Options)+1, MaxPlans)
	}
	if err != nil {
		return nil, err
	}
	// Each level is read beside the base once, which finds most faults and every warning.
	scenarios := []*yamlfile.Node{s.base}
	for i := range s.Options {
		for level, v := range s.Options[i].levels {
			alone := make(Plan, len(s.Options))
			alone[i] = level + 1
			scenarios = append(scenarios, s.scenario(v.name, alone))
		}
	}
	if s.Studies, err = Resolve(edition, s.root.With("scenarios", root.WithItems(scenarios...)), overrides); err != nil {
		return nil, err
	}
	first := s.Studies[0]
	if all := len(s.Studies) * len(s.Plans); all > MaxAllPlans {
		return nil, fields["options"].Errorf("%d plans in each of %d countries are %s, above the limit of %s", len(s.Plans), len(s.Studies), inWords(float64(all)), inWords(MaxAllPlans))
	}
	if first.Precision != nil {
		return nil, s.node.Errorf("a search compares plans on the same runs, so it takes replicates and no precision")
	}
	if s.root, err = s.standalone(overrides); err == nil {
		s.Limit, err = readLimit(fields["limit"], first.Start, first.End)
	}
	return s, err
}

func (s *Search) readBase(scenarios *yamlfile.Node) error {
	items := scenarios.Items()
	if len(items) > 1 || len(items) == 1 && items[0].Get("vary") != nil {
		return scenarios.Errorf("a search takes one scenario, to which its options are added; put the rest under optimise: options")
	}
	if len(items) == 0 {
		return nil
	}
	s.base = items[0]
	_, err := expand(s.base)
	return err
}

func (s *Search) readOptions(node *yamlfile.Node) error {
	items, plans, levels := node.Items(), 1.0, 0.0
	if len(items) == 0 || len(items) > MaxOptions {
		return node.Errorf("there are %d; list from 1 to %d", len(items), MaxOptions)
	}
	for _, item := range items {
		plans, levels = plans*(1+countVariations(item)), levels+countVariations(item)
	}
	if levels >= MaxScenarios {
		return node.Errorf("with vary there are %s, above the limit of %d", inWords(levels), MaxScenarios-1)
	}
	s.Plans = []Plan{{}}
	for _, item := range items {
		option, err := s.readOption(item)
		if err != nil {
			return err
		}
		var more []Plan
		for level := range 1 + len(option.levels) {
			for _, p := range s.Plans {
				if level == 0 || !slices.ContainsFunc(option.needs, func(other int) bool { return p[other] == 0 }) {
					more = append(more, append(slices.Clip(p), level))
				}
			}
			if len(more) > MaxPlans {
				return node.Errorf("they make up to %s plans, above the limit of %s; list fewer, or tie one to another with needs", inWords(plans), inWords(MaxPlans))
			}
		}
		s.Options, s.Plans = append(s.Options, option), more
	}
	return nil
}

func (s *Search) readOption(item *yamlfile.Node) (o Option, err error) {
	if o.levels, err = expand(item, "needs"); err != nil {
		return o, err
	}
	o.Name, _ = readName(item.Get("name")) // as expand has
	var earlier []string
	for _, other := range s.Options {
		earlier = append(earlier, other.Name)
	}
	if slices.Contains(earlier, o.Name) {
		return o, item.Get("name").Errorf("the name %q is used twice", o.Name)
	}
	for _, need := range item.Get("needs").Items() {
		name, err := need.OneOf(earlier...)
		if err != nil {
			return o, fmt.Errorf("%w; it names an option that stands above this one", err)
		}
		o.needs = append(o.needs, slices.Index(earlier, name))
	}
	for _, v := range o.levels {
		for _, key := range prevention.ScenarioKeys() {
			if n := v.node.Get(key); n != nil && !slices.Contains(prevention.ListKeys(), key) {
				return o, n.Errorf("an option only adds entries; put this in the one scenario under scenarios")
			}
		}
		if !slices.ContainsFunc(prevention.ListKeys(), func(key string) bool { return len(v.node.Get(key).Items()) > 0 }) {
			return o, item.Errorf("the option %q has no entry; give it one of %s", v.name, strings.Join(prevention.ListKeys(), ", "))
		}
	}
	for _, last := range o.levels[len(o.levels)-1].choices {
		o.Values = append(o.Values, last+1)
	}
	return o, nil
}

// Parts names a plan's options, each with its values.
func (s *Search) Parts(p Plan) (parts []string) {
	for i, level := range p {
		if level > 0 {
			parts = append(parts, s.Options[i].levels[level-1].name)
		}
	}
	return parts
}

// Name names a plan.
func (s *Search) Name(p Plan) string {
	if parts := s.Parts(p); len(parts) > 0 {
		return strings.Join(parts, " + ")
	}
	return s.Studies[0].Scenarios[0].Name
}

// Change says in words how a plan differs from one before it.
func (s *Search) Change(from, to Plan) string {
	var changes []string
	for i, o := range s.Options {
		switch {
		case from[i] == to[i]:
		case from[i] == 0:
			changes = append(changes, "add "+o.levels[to[i]-1].name)
		case to[i] == 0:
			changes = append(changes, "drop "+o.Name)
		default:
			changes = append(changes, "go to "+o.levels[to[i]-1].name)
		}
	}
	return strings.Join(changes, "; ")
}

// Programmes returns those of a plan in a country.
func (s *Search) Programmes(country, plan int) (prevention.Programmes, error) {
	own := *s.Studies[country] // reading can add to its remarks
	own.Unused = nil
	return own.readProgrammes(s.scenario("plan", s.Plans[plan]), own.company.hasHIV && !own.Country.HasHIV())
}

// Trial returns a country's study of some plans, which keeps only what outcomes rest on.
func (s *Search) Trial(country int, plans []int) (*Study, error) {
	trial := *s.Studies[country]
	trial.Scenarios, trial.Unused, trial.Condensed = nil, nil, true
	for _, plan := range plans {
		programmes, err := s.Programmes(country, plan)
		if err != nil {
			return nil, err
		}
		trial.Scenarios = append(trial.Scenarios, Scenario{Name: fmt.Sprint("plan ", plan), Programmes: programmes})
	}
	return &trial, nil
}

// Digest identifies the search. Two files that differ only in layout give the same digest.
func (s *Search) Digest() (string, error) {
	text := fmt.Sprint(s.Objective, s.Limit, s.Plans, s.MostSimulated)
	for _, study := range s.Studies {
		digest, err := study.Digest()
		if text += digest; err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(text))), nil
}
