package assortativity

import (
	"strings"

	"hpvmicro/internal/companion/output"
	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/input/yamlfile"
)

// Settings are the parameters and the sweeps around them.
type Settings struct {
	Parameters
	Sweeps []Sweep
}

// Load reads the settings and checks them. Sweeps given as NAME=VALUES replace the file's.
func Load(sources parameter.Sources, sweeps []string) (*Settings, error) {
	s := &Settings{Parameters: Defaults()}
	given, err := s.Fields().Load(sources, s.Validate, "sweep")
	if err != nil {
		return nil, err
	}
	var pairs []yamlfile.Pair
	for _, text := range sweeps {
		name, values, _ := strings.Cut(text, "=")
		pairs = append(pairs, yamlfile.Pair{Name: strings.TrimSpace(name), Value: yamlfile.FromText("--sweep "+name, values)})
	}
	if n := given.Options["sweep"]; n != nil && pairs == nil {
		if pairs, err = n.Pairs(); err != nil {
			return nil, err
		}
	}
	for _, pair := range pairs {
		sweep, err := s.readSweep(pair.Name, pair.Value)
		if err != nil {
			return nil, err
		}
		s.Sweeps = append(s.Sweeps, sweep)
	}
	return s, nil
}

// Job identifies the run.
func (s *Settings) Job() output.Job {
	inputs := map[string]any{"parameters": s.Fields().Values()}
	if s.Sweeps != nil {
		inputs["sweeps"] = s.Sweeps
	}
	return output.Job{Model: "assortativity", Inputs: inputs}
}
