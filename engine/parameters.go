package engine

import (
	"maps"
	"slices"

	"hpvmicro/agents"
	"hpvmicro/internal/base/usererr"
	"hpvmicro/partnerships"
)

// Parameter describes one parameter of the model.
type Parameter struct {
	Name, Unit, Meaning string
	// Source is where Default comes from.
	Source            string
	Default, Min, Max float64
	// Part is the first part of the model that the parameter can change: "debut",
	// "partnerships", "infection" or "cancer". Each part is blind to the later ones, or nearly so.
	Part string
	// Edition is the first that has the parameter. The studies of earlier ones run with Default, and do not record it.
	Edition int
}

// Parameters lists every parameter.
func Parameters() []Parameter {
	declared := new(model).declare()
	list := make([]Parameter, len(declared))
	for i, d := range declared {
		list[i] = d.Parameter
	}
	return list
}

// CheckParameters returns an error for an unknown name or a value outside its bounds.
func CheckParameters(values map[string]float64) error {
	return new(model).set(values)
}

// HadSexBy returns the share of women who have had sex by an exact age, under the given
// parameters. It needs no simulation.
func HadSexBy(values map[string]float64, age int) (float64, error) {
	m, err := newModel(&Config{Parameters: values})
	if err != nil {
		return 0, err
	}
	var share, total float64
	for level, weight := range m.demography.LevelShares[Female] {
		share += float64(weight * m.behaviour.HadSexBy(agents.Level(level), age))
		total += weight
	}
	return (1 - m.demography.NeverSex) * share / total, nil
}

// model holds every parameter's value.
type model struct {
	demography   agents.Demography
	behaviour    partnerships.Behaviour
	biology      agents.Biology
	transmission transmission
	treatment    Treatment
	byHIV        [HIVStatuses]agents.HIVEffects

	everScreened, firstScreenAge, smearLoss float64
	cancerTreated                           float64
}

func newModel(c *Config) (*model, error) {
	m := &model{}
	if err := m.set(c.Parameters); err != nil {
		return nil, err
	}
	m.demography.Mortality, m.demography.Stratified = c.Mortality, c.Stratified
	if c.HIV != nil {
		m.demography.HIV, m.demography.FirstYear, m.demography.Mortality = c.HIV, c.Start-c.burnIn(), c.HIV.OtherMortality(c.Mortality)
	}
	for status := range agents.HIVStatus(HIVStatuses) {
		if m.byHIV[status] = m.biology.HIV.Of(agents.HIVNegative); c.HIV != nil {
			m.byHIV[status] = m.biology.HIV.Of(status)
		}
		m.transmission.byHIV[status] = m.byHIV[status].Acquisition
	}
	if c.AgeMixing != nil {
		m.behaviour.StableMixing, m.behaviour.CasualMixing = &c.AgeMixing.Stable, &c.AgeMixing.Casual
	}
	for sex, name := range [Sexes]string{"women", "men"} {
		if m.demography.LevelShares[sex] == [Levels]float64{} {
			return nil, usererr.New("%[1]s_share_l0 to %[1]s_share_l3 are all 0; at least one must be above 0", name)
		}
	}
	return m, nil
}

// set gives every parameter its value in values, or else its default.
func (m *model) set(values map[string]float64) error {
	declared := m.declare()
	names := make([]string, len(declared))
	for i, d := range declared {
		*d.field, names[i] = d.Default, d.Name
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		i := slices.Index(names, name)
		if i < 0 {
			return usererr.New("unknown parameter %q%s", name, usererr.Suggest(name, names))
		}
		d, value := declared[i], values[name]
		if !(value >= d.Min && value <= d.Max) {
			return usererr.New("parameter %s: %v is outside %v to %v (%s)", name, value, d.Min, d.Max, d.Unit)
		}
		if d.Unit == onOrOff && value != d.Min && value != d.Max {
			return usererr.New("parameter %s: %v is neither 0 (off) nor 1 (on)", name, value)
		}
		*d.field = value
	}
	return nil
}
