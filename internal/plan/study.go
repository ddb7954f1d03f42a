// Package plan reads study files, and resolves them into everything that the engine needs.
package plan

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"hpvmicro/configs"
	"hpvmicro/engine"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/plan/prevention"
)

// Study is a resolved study. It refers to nothing outside itself, and survives a round trip through JSON.
type Study struct {
	Edition configs.Edition `json:"edition,omitzero"`

	Start      int   `json:"start"`
	End        int   `json:"end"`
	BurnIn     int   `json:"burn_in"`
	Agents     int   `json:"agents"`
	Sets       int   `json:"sets"`
	Replicates int   `json:"replicates"`
	Seed       int64 `json:"seed"`
	// Estimator adds the table of estimates, on which the outcomes then rest.
	Estimator bool       `json:"estimator,omitempty"`
	Precision *Precision `json:"precision,omitempty"`
	// Condensed keeps only the counts on which the outcomes rest.
	Condensed bool `json:"condensed,omitempty"`

	History   *prevention.History  `json:"history,omitempty"`
	Scenarios []Scenario           `json:"scenarios"`
	Catalogue prevention.Catalogue `json:"catalogue"`
	// Parameters are the study's own overrides.
	Parameters map[string]float64 `json:"parameters"`
	Country    *configs.Country   `json:"country"`
	// HIV is set where the study assumes a future of its own.
	HIV *configs.HIVFuture `json:"hiv,omitempty"`
	// ParameterSets hold every parameter of each set: the defaults, replaced in turn
	// by the country's own, by the set's and by Parameters.
	ParameterSets []map[string]float64 `json:"parameter_sets"`

	// Unused names what the study's file gives to no effect. It is a remark on the file, and no part of the study's identity.
	Unused []string `json:"-"`
	// epidemic is kept from the reading of a study's file, since it takes a twentieth of a second to work out.
	epidemic *engine.Epidemic
	company  company
	// stored is set in a view of it.
	stored *Study
}

// Scenario is a named set of programmes.
type Scenario struct {
	Name       string                `json:"name"`
	Programmes prevention.Programmes `json:"programmes"`
	Varied     *Varied               `json:"varied,omitempty"`
}

// Programmes returns those of each scenario, with the courses of the history before its own.
func (s *Study) Programmes() (programmes []prevention.Programmes) {
	for _, scenario := range s.Scenarios {
		scenario.Programmes.Vaccination = append(s.History.Courses(s.Country), scenario.Programmes.Vaccination...)
		programmes = append(programmes, scenario.Programmes)
	}
	return programmes
}

// Screens reports whether any scenario adds screening to today's.
func (s *Study) Screens() bool {
	return slices.ContainsFunc(s.Scenarios, func(sc Scenario) bool { return len(sc.Programmes.Screening) > 0 })
}

// Years returns the number of recorded years.
func (s *Study) Years() int { return s.End - s.Start + 1 }

// Setting returns what the scenarios' programmes share.
func (s *Study) Setting() prevention.Setting {
	setting := prevention.Setting{Catalogue: s.Catalogue, Country: s.Country, Edition: s.Edition, Start: s.Start, End: s.End}
	for _, set := range s.ParameterSets {
		treated, fitted := set["cancer_treated"]
		if !fitted {
			treated = 1
		}
		setting.TreatedToday = append(setting.TreatedToday, treated)
	}
	return setting.After(s.History)
}

// FitsRelease1 reports whether release 1 would simulate the study as this program does. A view has the answer of its stored study.
func (s *Study) FitsRelease1() bool {
	s = s.Stored()
	later := func(p engine.Parameter) bool {
		return p.Edition > 1 && slices.ContainsFunc(s.ParameterSets, func(set map[string]float64) bool { _, has := set[p.Name]; return has })
	}
	return s.Edition.Number() == 1 && !s.Estimator && s.Precision == nil && !s.Condensed && s.History == nil &&
		s.Country.FitsRelease1() && s.Catalogue.FitsRelease1() && !slices.ContainsFunc(engine.Parameters(), later) &&
		!slices.ContainsFunc(s.Scenarios, func(sc Scenario) bool { return sc.Varied != nil || !sc.Programmes.FitsRelease1() })
}

// Configs works out the scenarios' offers, and returns a function that gives each run's settings.
func (s *Study) Configs() (func(Run) engine.Config, error) {
	scenarios, setting := make([]engine.Scenario, len(s.Scenarios)), s.Setting()
	for i, scenario := range s.Scenarios {
		var err error
		if scenarios[i], _, err = scenario.Programmes.Plan(setting); err != nil {
			return nil, usererr.New("scenario %q: %w", scenario.Name, err)
		}
	}
	epidemic := s.epidemic
	if epidemic == nil {
		epidemic = s.Country.Epidemic(s.HIV)
	}
	config := func(r Run) engine.Config {
		return engine.Config{
			Mortality: s.Country.Mortality, HIV: epidemic, AgeMixing: s.Country.AgeMixing, Parameters: s.ParameterSets[r.Set-1],
			Agents: s.Agents, Start: s.Start, End: s.End, BurnIn: s.BurnIn,
			Seed: s.Seed, Set: r.Set, Replicate: r.Replicate, History: setting.Past, Scenarios: scenarios,
			Stratified: s.Edition.Stratified(), Estimate: s.Estimator,
		}
	}
	for set := 1; set <= s.Sets; set++ {
		if err := config(Run{set, 1}).Validate(); err != nil {
			return nil, usererr.New("parameter set %d of %s: %w", set, s.Country.Name, err)
		}
	}
	return config, nil
}

// Check tells whether a study that was read from JSON has all its parts.
func (s *Study) Check() error {
	switch {
	case s == nil || s.Country == nil || len(s.Scenarios) == 0:
		return errors.New("the study lacks its country or scenarios")
	case s.Sets < 1 || s.Sets != len(s.ParameterSets) || s.Replicates < 1 || s.Replicates > MaxRuns/s.Sets:
		return errors.New("the study's sets or replicates are out of range")
	case s.Start < FirstYear || s.End > LastYear || s.Years() < 1 || s.Years() > engine.MaxYears:
		return errors.New("the study's years are out of range")
	}
	if err := cmp.Or(s.Edition.Check(), s.Country.HIV.Check(), s.Country.CheckVaccination(), s.History.Check(s.Catalogue, s.Country), s.checkPrecision()); err != nil {
		return err
	}
	for i, scenario := range s.Scenarios {
		if slices.IndexFunc(s.Scenarios, func(other Scenario) bool { return other.Name == scenario.Name }) < i {
			return fmt.Errorf("the scenario name %q is used twice", scenario.Name)
		}
		if err := cmp.Or(checkName(scenario.Name), scenario.Programmes.Check(s.Catalogue)); err != nil {
			return fmt.Errorf("in the scenario %q, %w", scenario.Name, err)
		}
	}
	return nil
}

// Digest identifies the study. Two files that differ only in layout give the same digest.
func (s *Study) Digest() (string, error) {
	text, err := json.Marshal(s)
	return fmt.Sprintf("%x", sha256.Sum256(text)), err
}

// Differences says where another study differs from s, such as "seed is 1 there and 2 here".
func (s *Study) Differences(there *Study) []string {
	if a, b := there.Edition.Number(), s.Edition.Number(); a != b {
		return []string{fmt.Sprintf("the edition is %d there and %d here", a, b)}
	}
	here, other := s.parts(), there.parts()
	for key, absent := range map[string]string{"hiv": "null", "estimator": "false", "precision": "null", "history": "null", "condensed": "false"} {
		for _, parts := range []map[string]json.RawMessage{here, other} {
			if parts[key] == nil {
				parts[key] = json.RawMessage(absent)
			}
		}
	}
	var differences []string
	for _, key := range slices.Sorted(maps.Keys(here)) {
		a, b := string(other[key]), string(here[key])
		switch {
		case a == b:
		case key == "country" && s.Country.Name != there.Country.Name:
			return []string{fmt.Sprintf("the country is %s there and %s here", there.Country.Name, s.Country.Name)}
		case key == "parameter_sets" && len(differences) > 0, key == "parameter_sets" && s.Sets != there.Sets:
		case key == "catalogue":
			differences = append(differences, "the products, prices or weights differ, and summary --economics takes other prices without a run")
		case key == "condensed":
			differences = append(differences, `"keep" differs`)
		case strings.ContainsAny(a+b, "{["):
			differences = append(differences, fmt.Sprintf("%q differs", key))
		default:
			differences = append(differences, fmt.Sprintf("%s is %s there and %s here", key, a, b))
		}
	}
	return differences
}

func (s *Study) parts() (parts map[string]json.RawMessage) {
	text, _ := json.Marshal(s) // a study that cannot be written has no parts to compare
	_ = json.Unmarshal(text, &parts)
	return parts
}
