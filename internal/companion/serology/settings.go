package serology

import (
	"math"
	"slices"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/companion/output"
	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/companion/survey"
	"hpvmicro/internal/input/yamlfile"
)

// Settings are a survey and how to fit it.
type Settings struct {
	Survey     *survey.Survey // of one sex and type
	Cohorts    []survey.Cohort
	StartAge   float64 // x₀
	Continuous bool
	Trend      bool // cohorts outside the table follow its trend, not its nearest value
	Additive   bool // the cohort effect adds to λ, and does not multiply it
	Models     []string
}

const defaultStartAge = 10

// Fields declares the one numeric parameter that is not fitted.
func (s *Settings) Fields() parameter.Set {
	return parameter.Set{{Name: "start_age", Meaning: "x₀, the age until which nobody is seropositive; 0 for a childhood infection", Source: parameter.Assumption, Range: parameter.Range{Max: 100}, Value: &s.StartAge}}
}

// Load reads the survey at path and the settings, and checks them.
func Load(path string, sources parameter.Sources) (*Settings, error) {
	s := &Settings{StartAge: defaultStartAge}
	given, err := s.Fields().Load(sources, s.Fields().Check, "sex", "type", "continuous", "first_sex", "cohort_rule", "cohort_form", "models")
	if err != nil {
		return nil, err
	}
	options := given.Options
	if err := s.readForm(options); err != nil {
		return nil, err
	}
	selection, err := survey.ReadSelection(options)
	if err != nil {
		return nil, err
	}
	if s.Survey, err = survey.Read(path, selection); err != nil {
		return nil, err
	}
	if n := options["first_sex"]; n != nil {
		if path, err = parameter.Path(n); err != nil {
			return nil, err
		}
		var warnings []string
		if s.Cohorts, warnings, err = survey.ReadCohorts(path, s.Survey.Rows[0].Sex); err != nil {
			return nil, err
		}
		s.Survey.Warnings = append(s.Survey.Warnings, warnings...)
	}
	if err := s.readModels(options["models"]); err != nil {
		return nil, err
	}
	return s, given.Locate(s.validate())
}

func (s *Settings) readForm(options yamlfile.Fields) (err error) {
	if n := options["start_age"]; n != nil {
		if s.StartAge, err = s.Fields()[0].Read(n); err != nil {
			return err
		}
	}
	if n := options["continuous"]; n != nil {
		if s.Continuous, err = n.Bool(); err != nil {
			return err
		}
	}
	isSecond := func(key, first, second string) (bool, error) {
		n := options[key]
		if n == nil {
			return false, nil
		}
		choice, err := n.OneOf(first, second)
		if err == nil && options["first_sex"] == nil {
			err = n.Errorf("this applies to the cohort models, which need --first-sex FILE")
		}
		return choice == second, err
	}
	if s.Trend, err = isSecond("cohort_rule", "nearest", "trend"); err != nil {
		return err
	}
	s.Additive, err = isSecond("cohort_form", "multiplicative", "additive")
	return err
}

func (s *Settings) readModels(n *yamlfile.Node) error {
	var names []string
	models := catalogue(s.Continuous)
	for _, m := range models {
		names = append(names, m.label())
	}
	for _, item := range parameter.List(n) {
		name, err := item.OneOf(names...)
		if err != nil {
			return err
		}
		m := models[slices.Index(names, name)]
		if m.cohort && s.Cohorts == nil {
			return item.Errorf("%s needs ages at first sex; give --first-sex FILE", name)
		}
		if k := len(m.allUnknowns(s.Additive)); k > len(s.Survey.Rows) {
			return item.Errorf("%s has %d parameters, more than the survey's %d rows", name, k, len(s.Survey.Rows))
		}
		s.Models = append(s.Models, name)
	}
	return nil
}

func (s *Settings) validate() error {
	if !s.Continuous && s.StartAge != math.Trunc(s.StartAge) {
		return usererr.New("start_age: %g is not a whole age, which yearly steps need; round it, or use --continuous", s.StartAge)
	}
	tooYoung := func(row survey.Row) bool {
		return row.Exact && row.Age <= s.StartAge || float64(row.To+1) <= s.StartAge
	}
	for _, row := range s.Survey.Rows {
		switch {
		case !tooYoung(row) || row.Positive == 0:
		case s.StartAge == 0:
			return row.Errorf("%d are positive at exact age 0, where the models have nobody positive; give the middle of the year of age (0.5), or leave out infants with maternal antibodies", row.Positive)
		default:
			return row.Errorf("%d are positive at age %s, but the models have nobody positive until the start age, %g; lower --start-age (0 for a childhood infection)", row.Positive, row.Label(), s.StartAge)
		}
	}
	if last := s.Survey.Rows[len(s.Survey.Rows)-1]; tooYoung(last) {
		return last.Errorf("the oldest age, %s, is not above the start age, %g; lower --start-age", last.Label(), s.StartAge)
	}
	return nil
}

// Job identifies the fit.
func (s *Settings) Job() output.Job {
	inputs := map[string]any{"survey": s.Survey, "start_age": s.StartAge, "continuous": s.Continuous}
	if s.Cohorts != nil {
		inputs["first_sex"], inputs["cohort_rule"], inputs["cohort_form"] = s.Cohorts, s.rule(), s.form()
	}
	if s.Models != nil {
		inputs["models"] = s.Models
	}
	return output.Job{Model: "serology", Inputs: inputs}
}

func (s *Settings) rule() string {
	if s.Trend {
		return "trend"
	}
	return "nearest"
}

func (s *Settings) form() string {
	if s.Additive {
		return "additive"
	}
	return "multiplicative"
}
