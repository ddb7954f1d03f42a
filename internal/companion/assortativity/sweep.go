package assortativity

import (
	"math"
	"strconv"
	"strings"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/companion/parameter"
	"hpvmicro/internal/input/yamlfile"
)

const maxSweep = 1001

// Sweep varies one parameter and holds the others.
type Sweep struct {
	Parameter string    `json:"parameter"`
	Values    []float64 `json:"values"`
}

// SweepPoint is the result at one value of a swept parameter.
type SweepPoint struct {
	Parameter string  `json:"parameter"`
	Value     float64 `json:"value"`
	Result
}

// with returns the parameters with a known one changed.
func (p Parameters) with(name string, value float64) *Parameters {
	fields, _ := p.Fields().Find(name)
	*fields[0].Value = value
	return &p
}

// readSweep takes a list of values, FROM:TO:STEP, FROM:TO for eleven values, or
// nothing for the parameter's valid range.
func (p *Parameters) readSweep(name string, n *yamlfile.Node) (Sweep, error) {
	fields, err := p.Fields().Find(name)
	if err != nil {
		return Sweep{}, usererr.New("%s: %v", n.Where(), err)
	}
	field, sweep := fields[0], Sweep{Parameter: name}
	switch text, _ := n.Text(); {
	case text == "" && n.Kind != yamlfile.List && n.Kind != yamlfile.Mapping:
		return p.wholeRange(field), nil
	case strings.Contains(text, ":"):
		sweep.Values, err = readSteps(n, strings.Split(text, ":"), field.Range)
	default:
		sweep.Values, err = readValues(parameter.List(n), field.Range)
	}
	if err != nil {
		return sweep, err
	}
	if len(sweep.Values) == 0 || len(sweep.Values) > maxSweep {
		return sweep, n.Errorf("%d values; give 1 to %d", len(sweep.Values), maxSweep)
	}
	for _, value := range sweep.Values {
		if err := p.with(name, value).Validate(); err != nil {
			return sweep, n.Errorf("at %g: %v", value, err)
		}
	}
	return sweep, nil
}

func readValues(items []*yamlfile.Node, allowed parameter.Range) ([]float64, error) {
	values := make([]float64, len(items))
	for i, item := range items {
		var err error
		if values[i], err = allowed.Read(item); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func readSteps(n *yamlfile.Node, parts []string, allowed parameter.Range) ([]float64, error) {
	if len(parts) > 3 {
		return nil, n.Errorf("write FROM:TO:STEP, such as 0:1:0.1")
	}
	var items []*yamlfile.Node
	for i, part := range parts {
		items = append(items, yamlfile.FromText(n.Where()+": "+[]string{"FROM", "TO", "STEP"}[i]+" of FROM:TO:STEP", part))
	}
	v, err := readValues(items, allowed)
	if err != nil {
		return nil, err
	}
	from, to, step := v[0], v[1], (v[1]-v[0])/10
	if len(v) == 3 {
		step = v[2]
	}
	switch {
	case from >= to || step <= 0 || step > (to-from)*(1+1e-9):
		return nil, n.Errorf("in FROM:TO:STEP, FROM must be below TO, and STEP above 0 and at most their difference")
	case (to-from)/step >= maxSweep:
		return nil, n.Errorf("a step of %g gives more than the limit of %d values", step, maxSweep)
	}
	return steps(from, to, step), nil
}

// steps counts from `from` to `to`, rounding so that 0.1 × 3 is 0.3.
func steps(from, to, step float64) (values []float64) {
	for i := range int(math.Floor((to-from)/step+1e-9)) + 1 {
		v, _ := strconv.ParseFloat(strconv.FormatFloat(from+float64(i)*step, 'g', 12, 64), 64)
		values = append(values, v)
	}
	return values
}

// wholeRange sweeps a share from 0 to 1, and anything else up to twice its
// value, leaving out what the other parameters do not allow.
func (p *Parameters) wholeRange(field parameter.Field) Sweep {
	top := 1.0
	if !field.Percent && *field.Value > 0 {
		top = 2 * *field.Value
	}
	sweep := Sweep{Parameter: field.Name}
	for _, value := range steps(0, top, top/20) {
		if p.with(field.Name, value).Validate() == nil {
			sweep.Values = append(sweep.Values, value)
		}
	}
	if sweep.Values == nil {
		sweep.Values = []float64{*field.Value}
	}
	return sweep
}

func (s Sweep) run(p Parameters) ([]SweepPoint, error) {
	points := make([]SweepPoint, len(s.Values))
	for i, value := range s.Values {
		r, err := Solve(*p.with(s.Parameter, value))
		if err != nil {
			return nil, err
		}
		points[i] = SweepPoint{s.Parameter, value, r}
	}
	return points, nil
}
