// Package parameter declares the companion models' parameters. A declaration
// gives the name, bounds and source once; checking, the YAML file, --set,
// sweeps and the stored record all follow from it.
package parameter

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"hpvmicro/internal/base/usererr"
	"hpvmicro/internal/input/yamlfile"
)

// Assumption is the source of a value that comes from no publication.
const Assumption = "assumption"

// Range is the values that a parameter may take.
type Range struct {
	Min, Max float64
	Open     bool // the ends themselves are not allowed
	Whole    bool
	Percent  bool // a share, which may be written as 80%
}

// Share is the range of a probability.
var Share = Range{Max: 1, Percent: true}

// Check says why v is outside the range, or returns nil.
func (r Range) Check(v float64) error {
	inside := v >= r.Min && v <= r.Max
	allowed := fmt.Sprintf("from %g to %g", r.Min, r.Max)
	if r.Open {
		inside = v > r.Min && v < r.Max
		allowed = fmt.Sprintf("above %g and below %g", r.Min, r.Max)
	}
	switch {
	case !inside:
		return usererr.New("%g is not allowed; it must be %s", v, allowed)
	case r.Whole && v != math.Trunc(v):
		return usererr.New("%g is not a whole number", v)
	}
	return nil
}

// Read takes a number in the range from a file or flag: 0.8, or 80% for a share.
func (r Range) Read(n *yamlfile.Node) (v float64, err error) {
	if r.Percent {
		v, err = n.Share()
	} else {
		v, err = n.Float(r.Min, r.Max)
	}
	if err != nil {
		return 0, err
	}
	if err := r.Check(v); err != nil {
		return 0, n.Errorf("%v", err)
	}
	return v, nil
}

// Field is one parameter, bound to the variable that holds it.
type Field struct {
	Name, Meaning, Source string
	Range
	Value *float64   // a number, or
	List  *[]float64 // a list of numbers
}

func (f Field) text(format string) string {
	if f.List == nil {
		return fmt.Sprintf(format, *f.Value)
	}
	return strings.ReplaceAll(fmt.Sprintf(format, *f.List), " ", ", ")
}

// BySex declares name.female and name.male; the bare name sets both.
func BySex(f Field, values *[2]float64) Set {
	set := sexes(f)
	set[0].Value, set[1].Value = &values[0], &values[1]
	return set
}

// ListsBySex is BySex for lists.
func ListsBySex(f Field, lists *[2][]float64) Set {
	set := sexes(f)
	set[0].List, set[1].List = &lists[0], &lists[1]
	return set
}

func sexes(f Field) Set {
	set := Set{f, f}
	set[0].Name += ".female"
	set[1].Name += ".male"
	return set
}

// Set is the parameters of one model.
type Set []Field

// Names lists the parameters without their .female and .male endings.
func (s Set) Names() []string {
	names := make([]string, len(s))
	for i, f := range s {
		names[i], _, _ = strings.Cut(f.Name, ".")
	}
	return slices.Compact(names)
}

// Find returns the fields that name stands for: one, or one for each sex.
func (s Set) Find(name string) (Set, error) {
	var found Set
	for _, f := range s {
		if f.Name == name || strings.HasPrefix(f.Name, name+".") {
			found = append(found, f)
		}
	}
	if found == nil {
		known := s.Names()
		for _, f := range s {
			if strings.Contains(f.Name, ".") && strings.Contains(name, ".") {
				known = append(known, f.Name)
			}
		}
		return nil, usererr.New("unknown parameter %q (allowed: %s)%s", name, strings.Join(s.Names(), ", "), usererr.Suggest(name, known))
	}
	return found, nil
}

// Check holds every value to its range.
func (s Set) Check() error {
	for _, f := range s {
		var values []float64
		if f.List != nil {
			values = *f.List
		} else {
			values = []float64{*f.Value}
		}
		for _, v := range values {
			if err := f.Check(v); err != nil {
				return usererr.New("%s: %v", f.Name, err)
			}
		}
	}
	return nil
}

// Values maps each name to its number or list, for JSON.
func (s Set) Values() map[string]any {
	values := make(map[string]any, len(s))
	for _, f := range s {
		if f.List != nil {
			values[f.Name] = *f.List
		} else {
			values[f.Name] = *f.Value
		}
	}
	return values
}
