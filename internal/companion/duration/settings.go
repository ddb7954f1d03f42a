package duration

import (
	"slices"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/companion/output"
	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/companion/population"
	"hpvmicro/internal/companion/survey"
	"hpvmicro/internal/input/table"
	"hpvmicro/internal/input/yamlfile"
)

// Settings are the parameters, and perhaps a survey to fit some of them to.
type Settings struct {
	Parameters
	Survey   *survey.Survey
	Estimate []string
}

// Load reads the settings and checks them.
func Load(sources parameter.Sources) (*Settings, error) {
	s := &Settings{Parameters: Defaults()}
	given, err := s.Fields().Load(sources, s.Validate, "country", "edition", "fit", "estimate", "sex", "type")
	if err != nil {
		return nil, err
	}
	if s.Demography, err = population.ReadDemography(given.Options, sources.Edition); err != nil {
		return nil, err
	}
	if given.Options["fit"] == nil {
		for _, key := range []string{"estimate", "sex", "type"} {
			if n := given.Options[key]; n != nil {
				return nil, n.Errorf("this applies to a fit; give the prevalence table with --fit FILE")
			}
		}
		return s, nil
	}
	if err := s.readEstimate(given.Options["estimate"]); err != nil {
		return nil, err
	}
	return s, s.readSurvey(given.Options)
}

func (s *Settings) readEstimate(n *yamlfile.Node) error {
	for _, item := range parameter.List(n) {
		name, err := item.OneOf(fitTransmission, fitImmunity, fitActivity)
		if err != nil {
			return err
		}
		if !slices.Contains(s.Estimate, name) {
			s.Estimate = append(s.Estimate, name)
		}
	}
	if slices.Contains(s.Estimate, fitTransmission) && slices.Contains(s.Estimate, fitActivity) {
		return n.Errorf("prevalence determines only the product of transmission and activity_scale; estimate one of them")
	}
	if s.Estimate == nil {
		s.Estimate = []string{fitTransmission, fitImmunity}
	}
	return nil
}

func (s *Settings) readSurvey(options yamlfile.Fields) error {
	path, err := parameter.Path(options["fit"])
	if err != nil {
		return err
	}
	selection, err := survey.ReadSelection(options)
	if err != nil {
		return err
	}
	selection.SeveralSexes = true
	if s.Survey, err = survey.Read(path, selection); err != nil {
		return err
	}
	if s.Survey.Rows[0].Sex == "" {
		s.Survey.Warnings = append(s.Survey.Warnings, "the table has no sex column, so its rows are taken as women; --sex says which they are")
	}
	for i, row := range s.Survey.Rows {
		switch {
		case row.Sex == table.Both:
			return row.Errorf("this row is for both sexes together; give women and men their own rows, or choose one with --sex")
		case row.From < population.EntryAge || row.To >= population.ExitAge:
			return row.Errorf("age %s is outside the model's ages, %d-%d", row.Label(), population.EntryAge, population.ExitAge-1)
		}
		s.Survey.Rows[i].Sex, s.Survey.Rows[i].Ages = table.Sex(population.SexNames[sexOf(row)]), survey.Group(row.From, row.To)
	}
	if len(s.Survey.Rows) < len(s.Estimate) {
		return usererr.New("%s: one row cannot determine %d parameters; add age groups, or name one parameter with --estimate", s.Survey.File, len(s.Estimate))
	}
	return nil
}

// Job identifies the run.
func (s *Settings) Job() output.Job {
	inputs := map[string]any{"parameters": s.Fields().Values(), "demography": s.Demography}
	if s.Survey != nil {
		inputs["survey"], inputs["estimate"] = s.Survey, s.Estimate
	}
	return output.Job{Model: "duration", Edition: int(s.Demography.Edition), Inputs: inputs}
}
